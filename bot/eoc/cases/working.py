"""A unit works a case to its end, and the desk reviews it."""

from bot.eoc.cases import lateness
from bot.eoc.cases.deciding import Overtaken, hand_to
from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from bot.eoc.rights import DESK, DESK_ROLES, require
from bot.problem import Problem
from storage.attachments import Attachment
from storage.cases import Case, Status
from storage.log import LogLine
from storage.people import Person, Role

_IN_HAND = (Status.ASSIGNED, Status.ACCEPTED)


def leads(person: Person, case: Case) -> bool:
    """The desk may record for a unit that answers by phone or radio."""
    return person.role in DESK_ROLES or (person.unit is not None and person.unit == case.unit)


def check_in_hand(person: Person, case: Case) -> None:
    if case.status not in _IN_HAND:
        raise Overtaken
    if not leads(person, case):
        raise Problem("case.not_your_unit", unit=case.unit)


async def accept(centre: Centre, actor: Person, case: Case) -> None:
    if actor.unit in case.assisting and case.status in _IN_HAND:
        await _assist(centre, actor, case)
        return
    check_in_hand(actor, case)
    if case.status != Status.ASSIGNED:
        raise Overtaken
    case.status, case.taker_id, case.taken_at = Status.ACCEPTED, actor.id, centre.now
    await lateness.save(centre, case)
    await centre.log("case.accepted", actor, case, unit=case.unit)


async def decline(centre: Centre, actor: Person, case: Case) -> bool:
    """Says whether that settles it for the unit. One member's no leaves the case open to the rest."""
    if actor.unit in case.assisting and case.status in _IN_HAND:
        await centre.log("case.excused", actor, case, unit=actor.unit, round=case.round)
        return False
    check_in_hand(actor, case)
    unit = case.unit or ""
    if case.status == Status.ACCEPTED and actor.role == Role.MEMBER and actor.id != case.taker_id:
        raise Overtaken
    excused = await _answered(centre, case, "case.excused")
    others = [p for p in await staffing.crew(centre, unit, everyone=True) if p.id not in {actor.id, *excused}]
    if others and actor.role in (Role.MEMBER, Role.REPORTER) and case.status == Status.ASSIGNED:
        if actor.id not in excused:
            await centre.log("case.excused", actor, case, unit=unit, round=case.round)
        return False
    relieved = case.units
    hand_to(case, None)
    case.declined_by = list(dict.fromkeys([*case.declined_by, unit]))
    case.decider_id = case.decided_at = None
    await lateness.save(centre, case)
    await centre.log("case.declined", actor, case, unit=unit, relieved=relieved)
    return True


async def note_progress(
    centre: Centre, actor: Person, case: Case, words: str, attachments: list[int]
) -> None:
    """Taken whatever has become of the case since, so that a crew's words are never lost."""
    await Attachment.attach(centre.db, attachments, case.id, "during")
    if case.status == Status.ACCEPTED and (leads(actor, case) or actor.unit in case.units):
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
) -> None:
    check_in_hand(actor, case)
    case.status, case.done_at, case.outcome = Status.DONE, centre.now, words
    case.taker_id, case.taken_at = case.taker_id or actor.id, case.taken_at or centre.now
    case.crew_size, case.vehicles = crew_size, vehicles
    await Attachment.attach(centre.db, attachments, case.id, "after")
    await lateness.save(centre, case)
    await centre.log("case.finished", actor, case, words=words, unit=case.unit)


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
    """Back to its unit, or to the commander if it was rejected."""
    check_reopenable(centre, actor, case)
    hand_to(case, case.unit)
    case.done_at, case.closed_at, case.outcome = None, None, ""
    if not case.unit:
        case.decider_id = case.decided_at = None
    await lateness.save(centre, case)
    await centre.log("case.reopened", actor, case, words=words)


async def _assist(centre: Centre, actor: Person, case: Case) -> None:
    if actor.id in await _answered(centre, case, "case.joined"):
        raise Overtaken
    await centre.log("case.joined", actor, case, unit=actor.unit, round=case.round)


async def _answered(centre: Centre, case: Case, kind: str) -> set[int | None]:
    log = await LogLine.of_cases(centre.db, [case.id])
    return {line.actor_id for line in log if line.kind == kind and line.facts["round"] == case.round}
