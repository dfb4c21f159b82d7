"""更正: the one way in which a filed case's facts change. The log keeps what they were."""

from collections.abc import Mapping

from bot.eoc.cases import lateness, lookup, positions, rescue
from bot.eoc.cases.access import works_on
from bot.eoc.cases.deciding import hand_to
from bot.eoc.centre import Centre
from bot.eoc.losses import deaths
from bot.eoc.rights import DESK, ROSTER, require
from bot.problem import Problem
from storage.cases import PLACE, Case, Changes, Status
from storage.categories import EMIC_TYPES, Category
from storage.events import Event
from storage.kinds import LogKind
from storage.log import LogLine
from storage.people import Person

_PLAIN_FACTS = ("category", "people", "depth_cm", "caller", "caller_phone", "reported_at")


async def may_correct(centre: Centre, person: Person, case: Case) -> bool:
    """The desk may correct any case, and a reporter or a crew their own."""
    theirs = works_on(person, case) or person.id in await case.reporter_ids(centre.db)
    return (theirs and ROSTER(person, centre.township)) or DESK(person, centre.township)


async def correctable(centre: Centre, person: Person, case: Case) -> Case:
    """Returns the case that a correction would change, which differs after a merge, or refuses the person."""
    case = await lookup.survivor(centre, case)
    if not await may_correct(centre, person, case):
        raise Problem("correction.not_yours")
    return case


async def correct(centre: Centre, actor: Person, case: Case, changes: Changes, words: str = "") -> bool:
    """Changes the facts. Returns whether one was replaced, in which case it logs that with the `words`.

    Whoever may correct a case may say that a life is at risk or that it is real. Only the desk denies it.
    """
    case = await correctable(centre, actor, case)
    at_the_desk, before = DESK(actor, centre.township), case.model_copy(deep=True)
    if not at_the_desk and changes.event_id is not None:
        raise Problem("correction.desk_only")
    _set_facts(case, changes)
    if changes.place:
        await positions.complete(centre, case)
    if changes.drill is False or (changes.drill and at_the_desk):
        await _set_drill(centre, case, changes.drill)
    if changes.event_id is not None:
        await _set_event(centre, case, changes.event_id or None)
    if case.drill and not before.drill:  # which would take its dead out of the real toll
        await deaths.check_may_reject(centre.db, case)
    await case.save(centre.db)
    await _take_the_family_along(centre, case, before)
    if differences := await _differences(centre, before, case):
        kind: LogKind = "case.relocated" if _where(before) != _where(case) else "case.corrected"
        told = "\n".join(filter(None, [*differences, words]))
        only_refiled = len(differences) == 1 and case.event_id != before.event_id
        await centre.log(kind, actor, case, words=told, only_refiled=only_refiled)
    if before.drill and not case.drill:
        await _revive(centre, actor, case)
    if changes.life_at_risk or changes.category == Category.TRAPPED:
        await rescue.escalate(centre, actor, case)
    elif changes.life_at_risk is False and case.life_at_risk:
        await (
            rescue.downgrade(centre, actor, case)
            if at_the_desk
            else centre.log("case.risk_denied", actor, case)
        )
    return bool(differences)


async def correct_and_log(centre: Centre, actor: Person, case: Case, changes: Changes, words: str) -> None:
    """As `correct`, for a correction that stands alone: it is logged even if it only fills in a gap."""
    case = await correctable(centre, actor, case)
    if changes == Changes() and not words:
        raise Problem("correction.nothing_changed")
    if not await correct(centre, actor, case, changes, words):
        await centre.log("case.amended", actor, case, words=words, answered=bool(changes.answers))


async def adopt(centre: Centre, actor: Person, event: Event, cases: list[Case]) -> list[Case]:
    """Moves into the event those of the cases that belong to none, and returns them."""
    require(DESK, actor, centre.township)
    loose = [case for case in cases if case.event_id is None and case.status != Status.MERGED]
    for case in loose:
        await correct(centre, actor, case, Changes(event_id=event.id))
    return loose


def set_place(case: Case, place: Mapping[str, object]) -> None:
    """Replaces the whole place, since half of an old place beside half of a new one would mislead."""
    for name in PLACE:
        setattr(case, name, place.get(name, Case.model_fields[name].default))


def _set_facts(case: Case, changes: Changes) -> None:
    if changes.category and changes.category not in (case.category, Category.TRAPPED):
        case.emic_type = EMIC_TYPES[changes.category]
    for name in _PLAIN_FACTS:
        if (fact := getattr(changes, name)) is not None:
            setattr(case, name, fact)
    if changes.place:
        set_place(case, changes.place)
    case.answers = case.answers | changes.answers
    for name in changes.cleared:
        setattr(case, name, None)
        case.answers.pop(name, None)


async def _set_drill(centre: Centre, case: Case, drill: bool) -> None:
    if drill != case.drill:
        event = await centre.event()
        case.drill, case.event_id = drill, event.id if event and event.drill == drill else None


async def _set_event(centre: Centre, case: Case, event_id: int | None) -> None:
    """Moves the case to the event. It becomes a drill if that is one, and real if not."""
    event = await Event.get(centre.db, event_id) if event_id else None
    if event_id != case.event_id:
        case.event_id, case.drill = event_id, event.drill if event else case.drill


async def _take_the_family_along(centre: Centre, case: Case, before: Case) -> None:
    """Moves its merged cases and register entries to the case's new event."""
    if (case.event_id, case.drill) != (before.event_id, before.drill):
        for duplicate in await case.duplicates(centre.db):
            duplicate.event_id, duplicate.drill = case.event_id, case.drill
            await duplicate.save(centre.db)
        await case.move_entries(centre.db)


async def _revive(centre: Centre, actor: Person, case: Case) -> None:
    """Reopens a case that was closed unfinished when a drill ended, and has turned out to be real."""
    log = await LogLine.of_cases(centre.db, [case.id])
    if (
        case.status == Status.CLOSED
        and not case.done_at
        and any(n.kind == "case.ended_with_drill" for n in log)
    ):
        case.closed_at = None
        hand_to(case, case.unit)
        await lateness.save(centre, case)
        await centre.log("case.reopened", actor, case)


async def _differences(centre: Centre, before: Case, after: Case) -> list[str]:
    """A line for each fact that was replaced. A place counts even if there was none: crews wait for it."""
    t = centre.township.t
    old, new = await _in_words(centre, before), await _in_words(centre, after)
    return [
        t("correction.line", label=t(f"correction.fact.{name}"), old=old[name], new=new[name])
        for name in new
        if old[name] and old[name] != new[name]
    ]


async def _in_words(centre: Centre, case: Case) -> dict[str, str]:
    t, event = centre.township.t, await Event.find(centre.db, case.event_id)
    return {
        "category": t(f"category.{case.category}"),
        "place": _where(case) or t("case.no_place"),
        "people": t("field.people.shown", number=case.people) if case.people else "",
        "depth_cm": t("field.depth_cm.shown", number=case.depth_cm) if case.depth_cm is not None else "",
        "caller": case.caller,
        "caller_phone": case.caller_phone or "",
        "reported_at": centre.township.clock_time(case.reported_at, centre.now),
        "drill": t("field.real.options.no" if case.drill else "field.real.options.yes"),
        "event": event.name if event else t("correction.no_event"),
    }


def _where(case: Case) -> str:
    pin = f"({case.latitude:.5f}, {case.longitude:.5f})" if case.position_source == "pin" else ""
    return " ".join(filter(None, [case.address, pin]))
