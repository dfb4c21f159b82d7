"""The commander's decisions. `seen` is the round that the pressed button was drawn in."""

from bot.eoc.cases import holds, lateness
from bot.eoc.cases.access import Overtaken as Overtaken
from bot.eoc.centre import Centre
from bot.eoc.losses import deaths
from bot.eoc.rights import DECIDERS, require
from bot.problem import Problem
from bot.township.township import Township
from storage.cases import UNCOUNTED, Case, Status
from storage.categories import Category
from storage.kinds import LogKind
from storage.people import Person


def suggestion(case: Case, township: Township) -> str | None:
    """The unit that approval would send it to. None once the usual unit has declined it."""
    unit = case.unit or township.unit_for(Category.TRAPPED if case.life_at_risk else case.category)
    return None if unit in case.declined_by and not case.unit else unit


def awaits_approval(case: Case, township: Township) -> bool:
    return case.is_open and case.decided_at is None and suggestion(case, township) is not None


def hand_to(case: Case, unit: str | None) -> None:
    case.status, case.unit = Status.ASSIGNED if unit else Status.PENDING, unit
    case.assisting = [other for other in case.assisting if unit and other != unit]
    case.taker_id = case.taken_at = case.arrived_at = case.hold = case.hold_until = None
    case.support_asked_at = case.team_id = case.team = None
    case.unsettled = False
    case.round += 1


def check_open(centre: Centre, actor: Person, case: Case, seen: int | None = None) -> None:
    require(DECIDERS, actor, centre.township)
    if not case.is_open or seen not in (None, case.round):
        raise Overtaken


async def approve(centre: Centre, actor: Person, case: Case, seen: int, *, standing: bool = False) -> None:
    check_open(centre, actor, case, seen)
    if not awaits_approval(case, centre.township):
        raise Overtaken
    already_sent = case.unit is not None
    if already_sent:
        case.round += 1
    else:
        hand_to(case, suggestion(case, centre.township))
    await _decided(centre, actor, case, moved_on=not already_sent)
    kind: LogKind = (
        "case.confirmed" if already_sent else "case.approved_by_order" if standing else "case.approved"
    )
    await centre.log(kind, actor, case, unit=case.unit)


async def redirect(centre: Centre, actor: Person, case: Case, seen: int, unit: str) -> None:
    check_open(centre, actor, case, seen)
    if unit == case.unit:
        await approve(centre, actor, case, seen)
        return
    _check_units(centre, [unit])
    relieved, team_id = [case.unit] if case.unit else [], case.team_id
    hand_to(case, unit)
    await _decided(centre, actor, case)
    await centre.log("case.redirected", actor, case, unit=unit, relieved=relieved, team_id=team_id)


async def set_assisting(centre: Centre, actor: Person, case: Case, units: list[str]) -> None:
    check_open(centre, actor, case)
    if not case.unit:
        raise Overtaken
    _check_units(centre, [unit for unit in units if unit not in case.units])
    before, case.assisting = case.assisting, [unit for unit in dict.fromkeys(units) if unit != case.unit]
    if set(case.assisting) - set(before):
        case.support_asked_at = None
    await lateness.save(centre, case, moved_on=False)
    if added := [unit for unit in case.assisting if unit not in before]:
        await centre.log("case.assisted", actor, case, added=added)
    if relieved := [unit for unit in before if unit not in case.assisting]:
        await centre.log("case.relieved", actor, case, relieved=relieved)


async def reject(centre: Centre, actor: Person, case: Case, seen: int | None, reason: str) -> None:
    check_open(centre, actor, case, seen)
    await deaths.check_may_reject(centre.db, case)
    relieved, team_id = case.units, case.team_id
    hand_to(case, None)
    case.status, case.outcome = Status.REJECTED, reason
    await _decided(centre, actor, case)
    await centre.log("case.rejected", actor, case, words=reason, relieved=relieved, team_id=team_id)


async def instruct(centre: Centre, actor: Person, case: Case, words: str) -> None:
    require(DECIDERS, actor, centre.township)
    if case.status in UNCOUNTED:
        raise Overtaken
    case.instruction = "\n".join(filter(None, [case.instruction, words]))
    case.support_asked_at = None  # an instruction answers a request for support
    await lateness.save(centre, case, moved_on=False)
    await centre.log("case.instructed", actor, case, words=words)


def _check_units(centre: Centre, units: list[str]) -> None:
    for unit in units:
        if unit not in centre.township.config.units:
            raise Problem("decide.no_such_unit", unit=unit)


async def _decided(centre: Centre, actor: Person, case: Case, *, moved_on: bool = True) -> None:
    case.decider_id, case.decided_at = actor.id, centre.now
    if moved_on and await holds.applies_to(centre, case):
        case.hold = "wind"
    await lateness.save(centre, case, moved_on=moved_on)
