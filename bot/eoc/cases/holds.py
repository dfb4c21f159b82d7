"""暫緩: a routine case waits for the wind to drop, for a time, or for equipment. A rescue never waits."""

from datetime import datetime

from bot.eoc.cases import lateness
from bot.eoc.cases.access import Overtaken, leads
from bot.eoc.centre import Centre
from bot.eoc.rights import COMMANDERS, require
from bot.problem import Problem
from storage import facts
from storage.cases import Case, Hold
from storage.log import LogLine
from storage.people import Person

_OUTDOORS = "outdoor_work_held"  # the fact that holds who ordered it


def can_wait(case: Case) -> bool:
    return case.is_open and bool(case.unit) and not case.life_at_risk


def check_may_hold(actor: Person, case: Case) -> None:
    _check_theirs(actor, case)
    if case.life_at_risk:
        raise Problem("hold.not_a_rescue")
    if not can_wait(case):
        raise Overtaken


async def hold(
    centre: Centre, actor: Person, case: Case, reason: Hold, until: datetime | None = None
) -> None:
    check_may_hold(actor, case)
    case.hold, case.hold_until = reason, until
    await lateness.save(centre, case)
    await centre.log("case.held", actor, case, hold=reason)


async def resume(centre: Centre, actor: Person | None, case: Case) -> None:
    """Ends the hold, and starts the case's clock afresh. With no actor, the hold's time is up."""
    if actor:
        _check_theirs(actor, case)
    if not (case.hold and case.is_open):
        raise Overtaken
    case.hold = case.hold_until = None
    await lateness.save(centre, case)
    await centre.log("case.resumed", actor, case)


async def outdoors_held_by(centre: Centre) -> str | None:
    return await facts.recall(centre.db, _OUTDOORS)


async def applies_to(centre: Centre, case: Case) -> bool:
    """Whether a case that is handed out now starts on hold."""
    return can_wait(case) and await outdoors_held_by(centre) is not None


async def catch_up(centre: Centre, case: Case, ended: LogLine) -> None:
    """For a case that is open again: applies the last order on outdoor work given since it `ended`."""
    event = await centre.event()
    orders = await LogLine.of_event(
        centre.db, event.id if event else None, ["outdoors.held", "outdoors.released"]
    )
    if not can_wait(case):
        case.hold = case.hold_until = None
    elif orders and orders[-1].id > ended.id and case.hold in (None, "wind"):
        case.hold = "wind" if await applies_to(centre, case) else None


async def hold_outdoors(centre: Centre, actor: Person) -> list[Case]:
    """Holds every routine case that a unit has, and each that it is given until the release."""
    require(COMMANDERS, actor, centre.township)
    if await outdoors_held_by(centre) is not None:
        raise Problem("hold.outdoors_already")
    await facts.remember(centre.db, _OUTDOORS, actor.name)
    cases = [case for case in await Case.still_open(centre.db) if can_wait(case) and not case.hold]
    await _set_all(centre, cases, "wind")
    await centre.log("outdoors.held", actor, count=len(cases), units=_units_of(cases))
    return cases


async def release_outdoors(centre: Centre, actor: Person) -> list[Case]:
    """Ends every hold for the wind, including those that crews set themselves."""
    require(COMMANDERS, actor, centre.township)
    cases = [case for case in await Case.still_open(centre.db) if case.hold == "wind"]
    if not cases and await outdoors_held_by(centre) is None:
        raise Problem("hold.outdoors_not_held")
    await forget_outdoors(centre)
    await _set_all(centre, cases, None)
    await centre.log("outdoors.released", actor, count=len(cases), units=_units_of(cases))
    return cases


async def forget_outdoors(centre: Centre) -> None:
    await facts.forget(centre.db, _OUTDOORS)


async def _set_all(centre: Centre, cases: list[Case], reason: Hold | None) -> None:
    """Sets or clears the hold on each case. The caller logs one line for them all."""
    for case in cases:
        case.hold = reason
        await lateness.save(centre, case)


def _units_of(cases: list[Case]) -> list[str]:
    return sorted({unit for case in cases for unit in case.units})


def _check_theirs(actor: Person, case: Case) -> None:
    if not leads(actor, case):
        raise Problem("case.not_your_unit", unit=case.unit) if case.unit else Overtaken
