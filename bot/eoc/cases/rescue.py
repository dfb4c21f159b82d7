"""How a case becomes a rescue, which is dispatched before anyone approves it, and stops being one."""

from bot.eoc.cases import deciding, lateness, lookup
from bot.eoc.cases.access import Overtaken
from bot.eoc.centre import Centre
from bot.eoc.rescues import surge, urgency
from bot.eoc.rights import DESK, ROSTER, require
from storage import rescues
from storage.cases import Case, Ending, Status, Urgency
from storage.categories import EMIC_TYPES, Category
from storage.log import LogLine
from storage.people import Person


def is_under_way(case: Case) -> bool:
    return case.life_at_risk and case.is_open


async def escalate(centre: Centre, actor: Person | None, case: Case) -> bool:
    """Makes the case a rescue, unless one is under way. Whoever was on the case stays on to assist.

    Anyone on the roster may, whoever's case it is. With no actor, it is the bot's own decision.
    """
    if actor:
        require(ROSTER, actor, centre.township)
    case = await lookup.survivor(centre, case)
    if is_under_way(case):
        return False
    helping = case.units if case.is_open else []
    unfinish(case, more=1)
    case.life_at_risk, case.heard_at = True, centre.now
    case.urgency = urgency.suggested(case)
    await centre.log("case.escalated", actor, case)
    await dispatch(centre, case, helping)
    return True


def unfinish(case: Case, more: int) -> None:
    """`more` people are still there. With none, the crew's account is in doubt. The dead stay counted."""
    if more and case.ending:
        case.people = max(case.people or 1, case.rescued + case.dead + more)
    elif case.ending is Ending.RESCUED:
        case.rescued = 0
    case.done_at, case.closed_at, case.outcome, case.ending, case.missing = None, None, "", None, 0


async def dispatch(centre: Centre, case: Case, helping: list[str] | None = None) -> None:
    unit = centre.township.unit_for(Category.TRAPPED)
    team_id = case.team_id if helping else None
    deciding.hand_to(case, unit)
    case.assisting = [other for other in helping or [] if other != unit]
    case.decider_id = case.decided_at = None
    case.declined_by = [other for other in case.declined_by if other != unit]
    await lateness.save(centre, case)
    if await rescues.is_surge(centre.db):
        await surge.waive_approval(centre, case)
    await centre.log("case.dispatched", None, case, unit=unit, team_id=team_id)


def check_may_downgrade(centre: Centre, actor: Person, case: Case) -> None:
    require(DESK, actor, centre.township)
    if not case.life_at_risk or case.status == Status.MERGED:
        raise Overtaken


async def downgrade(centre: Centre, actor: Person, case: Case) -> None:
    """不是救援: makes it a routine case. A crew that has taken it keeps it; otherwise it is routed anew."""
    check_may_downgrade(centre, actor, case)
    await _lower(centre, actor, case)


async def take_back(centre: Centre, actor: Person, case: Case) -> None:
    """Whoever's words made it a rescue says that they were about another place. Nobody else may."""
    raised = [line for line in await LogLine.of_cases(centre.db, [case.id]) if line.kind == "case.escalated"]
    if not (is_under_way(case) and raised and raised[-1].actor_id == actor.id):
        raise Overtaken
    await _lower(centre, actor, case)


async def _lower(centre: Centre, actor: Person, case: Case) -> None:
    case.life_at_risk, case.urgency, case.unsettled, relieved = False, Urgency.URGENT, False, []
    if case.category == Category.TRAPPED:
        causes = {emic_type: kind for kind, emic_type in EMIC_TYPES.items()}
        case.category = causes.get(case.emic_type, Category.OTHER)
    if case.status == Status.ASSIGNED and case.decider_id is None:
        relieved, case.decided_at = case.units[:1], None
        deciding.hand_to(case, next(iter(case.assisting), None))
    await lateness.save(centre, case)
    await centre.log("case.downgraded", actor, case, relieved=relieved)
