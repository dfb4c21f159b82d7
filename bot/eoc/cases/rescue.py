"""How a case becomes a rescue, which is dispatched before anyone approves it."""

from bot.eoc.cases import deciding, lateness
from bot.eoc.centre import Centre
from storage.cases import Case
from storage.categories import Category
from storage.people import Person


def is_under_way(case: Case) -> bool:
    return case.life_at_risk and case.is_open


async def escalate(centre: Centre, actor: Person, case: Case) -> bool:
    """Makes the case a rescue, unless one is under way. Whoever was on the case stays on to assist."""
    if is_under_way(case):
        return False
    helping = case.units if case.is_open else []
    case.life_at_risk, case.done_at, case.closed_at, case.outcome = True, None, None, ""
    await centre.log("case.escalated", actor, case)
    await dispatch(centre, case, helping)
    return True


async def dispatch(centre: Centre, case: Case, helping: list[str] | None = None) -> None:
    unit = centre.township.unit_for(Category.TRAPPED)
    deciding.hand_to(case, unit)
    case.assisting = [other for other in helping or [] if other != unit]
    case.decider_id = case.decided_at = None
    await lateness.save(centre, case)
    await centre.log("case.dispatched", None, case, unit=unit)
