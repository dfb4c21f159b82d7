"""A unit works a case to its end, and the desk reviews it.

Where a rule takes a `unit`, it is the one that the work order was drawn for.
"""

from bot.eoc.cases import holds, lateness, rescue
from bot.eoc.cases.access import Overtaken, is_in_its_team, leads
from bot.eoc.cases.deciding import hand_to
from bot.eoc.centre import Centre
from bot.eoc.contractors import work
from bot.eoc.people import staffing
from bot.eoc.rescues import runs
from bot.eoc.rights import DECIDERS, DESK, ROSTER, require
from bot.problem import Problem
from bot.reading.reports.rescue_words import left_behind
from storage.attachments import Attachment
from storage.cases import Case, Status
from storage.log import LogLine
from storage.people import Person, Role
from storage.teams import Team

_IN_HAND = (Status.ASSIGNED, Status.ACCEPTED)
# What 完成 and 無法處理 overwrite. Their log lines keep it, so that 按錯了 can put it back.
_WORK = {
    "status",
    "assisting",
    "taker_id",
    "taken_at",
    "arrived_at",
    "hold",
    "hold_until",
    "support_asked_at",
    *("team_id", "team", "people", "ending", "unsettled", "rescued", "dead", "missing"),
}
_DECISIONS = ("case.approved", "case.approved_by_order", "case.confirmed", "case.redirected")


def snapshot(case: Case) -> dict[str, object]:
    return case.model_dump(mode="json", include=_WORK)


def is_on(person: Person, case: Case) -> bool:
    """Whether they are in a unit that leads or assists, or at the desk."""
    return leads(person, case) or _assists(person, case)


def is_in_hand(person: Person, case: Case) -> bool:
    """Whether they lead the case, and work on it has not ended."""
    return case.status in _IN_HAND and leads(person, case)


def check_in_hand(person: Person, case: Case, unit: str | None = None) -> None:
    _check_still_for(case, unit)
    if case.status not in _IN_HAND:
        raise Overtaken
    if not leads(person, case):
        raise Problem("case.not_your_unit", unit=case.unit)


async def may_note(centre: Centre, person: Person, case: Case) -> bool:
    """Whether they are on the case or once were, so that words typed while it changed hands are kept."""
    if is_on(person, case):
        return True
    return not person.removed and any(
        (line.kind in ("case.accepted", "case.joined") and line.actor_id == person.id)
        or person.unit in _units_named(line)
        or (person.team_id is not None and person.team_id == line.facts.get("team_id"))
        for line in await LogLine.of_cases(centre.db, [case.id])
    )


async def check_may_note(centre: Centre, person: Person, case: Case) -> None:
    if not await may_note(centre, person, case):
        raise Problem("order.never_yours")


async def accept(centre: Centre, actor: Person, case: Case, unit: str | None = None) -> None:
    _check_still_for(case, unit)
    if _assists(actor, case) and case.status in _IN_HAND:
        await _assist(centre, actor, case)
        return
    check_in_hand(actor, case)
    if case.status != Status.ASSIGNED:
        raise Overtaken
    case.status, case.taker_id, case.taken_at = Status.ACCEPTED, actor.id, centre.now
    case.unsettled = False
    await lateness.save(centre, case)
    await centre.log("case.accepted", actor, case, unit=case.unit)


async def decline(centre: Centre, actor: Person, case: Case, unit: str | None = None) -> bool:
    """無法處理. Returns whether the unit gave the case up: one member's no leaves it open to the rest."""
    _check_still_for(case, unit)
    if _assists(actor, case) and case.status in _IN_HAND:
        await centre.log("case.excused", actor, case, unit=actor.unit, round=case.round)
        return False
    check_in_hand(actor, case)
    if is_in_its_team(actor, case):  # only the team gives it up, and its unit still has it
        await runs.take_back(centre, actor, case)
        return False
    unit = case.unit or ""
    if case.status == Status.ACCEPTED and actor.role == Role.MEMBER and actor.id != case.taker_id:
        raise Overtaken
    excused = await _answered(centre, case, "case.excused")
    others = [p for p in await staffing.crew(centre, unit, everyone=True) if p.id not in {actor.id, *excused}]
    if others and actor.role in (Role.MEMBER, Role.REPORTER) and case.status == Status.ASSIGNED:
        if actor.id not in excused:
            await centre.log("case.excused", actor, case, unit=unit, round=case.round)
        return False
    relieved, was = case.units, snapshot(case)
    hand_to(case, None)
    case.declined_by = list(dict.fromkeys([*case.declined_by, unit]))
    case.decider_id = case.decided_at = None
    await lateness.save(centre, case)
    await centre.log(
        "case.declined", actor, case, unit=unit, relieved=relieved, team_id=was["team_id"], was=was
    )
    return True


async def note_progress(
    centre: Centre, actor: Person, case: Case, words: str, attachments: list[int]
) -> None:
    """Notes a crew's words and photos on the case, in whatever state it now is."""
    await check_may_note(centre, actor, case)
    await Attachment.attach(centre.db, attachments, case.id, "during")
    if (case.status == Status.ACCEPTED or case.hold or case.passed_to) and is_on(actor, case):
        await lateness.save(centre, case)
    await centre.log("case.progressed", actor, case, words=words)


async def finish(
    centre: Centre,
    actor: Person,
    case: Case,
    words: str,
    attachments: list[int],
    *,
    crew_size: int | None = None,
    vehicles: int | None = None,
    was: dict[str, object] | None = None,
) -> None:
    """A rescue comes here through `rescues.endings`, with how it `was` before its ending was set."""
    check_in_hand(actor, case)
    if case.life_at_risk and not was:
        raise Problem("bulk.not_a_rescue.finish", number=case.number)
    await work.check_recorded(centre, actor, case)
    was, case.unsettled = was or snapshot(case), False
    case.status, case.done_at, case.outcome = Status.DONE, centre.now, words
    case.taker_id, case.taken_at = case.taker_id or actor.id, case.taken_at or centre.now
    case.crew_size, case.vehicles = crew_size, vehicles
    case.hold = case.hold_until = case.support_asked_at = None
    await Attachment.attach(centre.db, attachments, case.id, "after")
    await lateness.save(centre, case)
    await centre.log(
        "case.finished",
        actor,
        case,
        words=words,
        unit=case.team or case.unit,
        relieved=case.assisting,
        was=was,
    )


async def close(centre: Centre, actor: Person, case: Case) -> None:
    require(DESK, actor, centre.township)
    if case.status != Status.DONE:
        raise Overtaken
    case.status, case.closed_at = Status.CLOSED, centre.now
    await lateness.save(centre, case)
    await centre.log("case.closed", actor, case)


def check_reopenable(centre: Centre, actor: Person, case: Case) -> None:
    require(DESK, actor, centre.township)
    if case.status not in (Status.DONE, Status.CLOSED, Status.REJECTED):
        raise Overtaken


async def reopen(centre: Centre, actor: Person, case: Case, words: str) -> None:
    """Sends an ended case back to its unit, or to the commander if it was rejected.

    A rejected rescue is dispatched again at once.
    """
    check_reopenable(centre, actor, case)
    hand_to(case, case.unit)
    rescue.unfinish(case, more=left_behind(words))
    if not case.unit:
        case.decider_id = case.decided_at = None
    await lateness.save(centre, case)
    await centre.log("case.reopened", actor, case, words=words)
    if case.life_at_risk and not case.unit:
        await rescue.dispatch(centre, case)


async def arrive(centre: Centre, actor: Person, case: Case) -> None:
    """已到場: records that a crew is at the scene. That also takes the case, and ends a hold."""
    _check_on(actor, case)
    if case.status == Status.ASSIGNED and leads(actor, case):
        await accept(centre, actor, case)
    if leads(actor, case):
        if case.arrived_at:
            raise Overtaken
        case.arrived_at, case.hold, case.hold_until = centre.now, None, None
        await lateness.save(centre, case)
    await centre.log(
        "case.arrived", actor, case, unit=case.team or (actor.unit if actor.unit in case.units else case.unit)
    )


async def ask_for_support(centre: Centre, actor: Person, case: Case, words: str) -> None:
    """請求支援: asks for help, until a commander adds a unit, gives an instruction or says no."""
    _check_on(actor, case)
    case.support_asked_at = case.support_asked_at or centre.now
    await lateness.save(centre, case, moved_on=case.status == Status.ACCEPTED)
    await centre.log("case.support_asked", actor, case, words=words)


async def refuse_support(centre: Centre, actor: Person, case: Case) -> None:
    require(DECIDERS, actor, centre.township)
    if not case.support_asked_at:
        raise Overtaken
    case.support_asked_at = None
    await lateness.save(centre, case, moved_on=False)
    await centre.log("case.support_answered", actor, case)


async def take_again(centre: Centre, actor: Person, case: Case) -> None:
    """按錯了: puts the case back as it was before its 完成 or 無法處理.

    That can be done until the desk closes the case, or gives it to another unit.
    """
    log = await LogLine.of_cases(centre.db, [case.id])
    if case.status == Status.PENDING and case.declined_by and actor.unit == case.declined_by[-1]:
        require(ROSTER, actor, centre.township)
        hand_to(case, case.declined_by.pop())
        if decisions := [line for line in log if line.kind in _DECISIONS]:
            case.decider_id, case.decided_at = decisions[-1].actor_id, decisions[-1].at
        mistakes = [line for line in log if line.kind == "case.declined" and line.facts["unit"] == case.unit]
    elif case.unsettled and case.is_open:
        mistakes = [line for line in log if line.kind == "case.unaccounted"]
        if actor.id != mistakes[-1].actor_id:
            require(DESK, actor, centre.township)
    elif case.status == Status.DONE and leads(actor, case):
        mistakes = [line for line in log if line.kind == "case.finished"]
    else:
        raise Overtaken
    case.done_at, case.outcome, case.crew_size, case.vehicles = None, "", None, None
    if mistakes and "was" in mistakes[-1].facts:
        await _put_back(centre, case, mistakes[-1])
    else:  # logged by a release that kept no earlier state
        case.status = Status.ACCEPTED
        case.taker_id, case.taken_at = case.taker_id or actor.id, case.taken_at or centre.now
    await lateness.save(centre, case)
    await centre.log("case.taken_again", actor, case, unit=case.unit)


async def return_to_unit(centre: Centre, taker: Person, case: Case) -> None:
    """Gives the case back to its unit, to be taken again, because its taker has left."""
    if case.status != Status.ACCEPTED or case.taker_id != taker.id:
        raise Overtaken
    case.status, case.taker_id, case.taken_at, case.arrived_at = Status.ASSIGNED, None, None, None
    await lateness.save(centre, case)
    await centre.log("case.returned", None, case, name=taker.name, unit=case.unit)


async def _put_back(centre: Centre, case: Case, mistake: LogLine) -> None:
    """Restores what the line kept, except a taker who has since left or a hold that has since been lifted."""
    earlier = Case.model_validate(case.model_dump() | mistake.facts["was"])
    for name in _WORK:
        setattr(case, name, getattr(earlier, name))
    if (taker := await Person.find(centre.db, case.taker_id)) and not leads(taker, case):
        case.status, case.taker_id, case.taken_at, case.arrived_at = Status.ASSIGNED, None, None, None
    if (team := await Team.find(centre.db, case.team_id)) and team.disbanded:
        hand_to(case, case.unit)
    await holds.catch_up(centre, case, mistake)


def _assists(person: Person, case: Case) -> bool:
    return not person.removed and person.unit in case.assisting


def _units_named(line: LogLine) -> list[str]:
    named = [line.facts.get("unit"), *line.facts.get("added", []), *line.facts.get("relieved", [])]
    return [unit for unit in named if unit]


def _check_still_for(case: Case, unit: str | None) -> None:
    """Refuses an order whose unit has lost the case: the desk's press would act for the next unit."""
    if unit is not None and unit not in case.units:
        raise Overtaken


def _check_on(person: Person, case: Case) -> None:
    if case.status not in _IN_HAND:
        raise Overtaken
    if not is_on(person, case):
        raise Problem("case.not_your_unit", unit=case.unit)


async def _assist(centre: Centre, actor: Person, case: Case) -> None:
    if actor.id in await _answered(centre, case, "case.joined"):
        raise Overtaken
    await centre.log("case.joined", actor, case, unit=actor.unit, round=case.round)


async def _answered(centre: Centre, case: Case, kind: str) -> set[int | None]:
    log = await LogLine.of_cases(centre.db, [case.id])
    return {line.actor_id for line in log if line.kind == kind and line.facts["round"] == case.round}
