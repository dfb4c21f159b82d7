"""A team's run: the cases that it was given, in order."""

from bot.eoc.cases import deciding, lateness
from bot.eoc.cases.access import Overtaken, directs
from bot.eoc.centre import Centre
from bot.eoc.intake.places import Where
from bot.eoc.rescues import teams
from bot.eoc.rights import DECIDERS
from bot.problem import Problem
from storage import rescues
from storage.cases import Case, Status
from storage.categories import Category
from storage.deadlines import Deadline
from storage.people import Person
from storage.teams import Team


def may_give(centre: Centre, person: Person, case: Case) -> bool:
    """Routine work needs its approval first, unless whoever gives it could approve it."""
    is_cleared = case.life_at_risk or case.unit is not None or DECIDERS(person, centre.township)
    return case.is_open and is_cleared and directs(person, case)


async def give(centre: Centre, actor: Person, case: Case, team: Team) -> None:
    """Puts the case at the end of the team's run. That takes it, and relieves whoever had it."""
    teams.check_directs(centre, actor, team)
    if not case.is_open or case.team_id == team.id:
        raise Overtaken
    if not may_give(centre, actor, case):
        raise Problem(
            "rescues.not_yours_to_direct" if case.unit else "teams.approve_first", number=case.number
        )
    if not case.unit and case.life_at_risk:
        deciding.hand_to(case, centre.township.unit_for(Category.TRAPPED))
    elif not case.unit:
        unit = team.unit or centre.township.unit_for(case.category)
        await deciding.redirect(centre, actor, case, case.round, unit)
    run, before = await Case.run_of(centre.db, team.id), {"team_id": case.team_id, "taker_id": case.taker_id}
    case.status, case.taker_id, case.taken_at, case.arrived_at = Status.ACCEPTED, None, centre.now, None
    case.team_id, case.team, case.unsettled = team.id, team.name, False
    case.run_order = run[-1].run_order + 1 if run else 1
    await lateness.save(centre, case)
    if not await Deadline.of(centre.db, teams.SILENCE, team.id) or (team.state == "standby" and not run):
        await teams.hear(centre, team)
    await centre.log("case.given", actor, case, team=team.name, before=before)


async def take_back(centre: Centre, actor: Person, case: Case) -> None:
    """The case waits again. The team may hand it back itself."""
    if not (case.is_open and (team := await Team.find(centre.db, case.team_id))):
        raise Overtaken
    teams.check_speaks_for(centre, actor, team)
    deciding.hand_to(case, case.unit)
    await lateness.save(centre, case)
    await centre.log("case.taken_from_team", actor, case, team=team.name, team_id=team.id)


async def put_first(centre: Centre, actor: Person, case: Case) -> None:
    if not (case.is_open and (team := await Team.find(centre.db, case.team_id))):
        raise Overtaken
    teams.check_speaks_for(centre, actor, team)
    case.run_order = (await Case.run_of(centre.db, team.id))[0].run_order - 1
    await case.save(centre.db)
    await centre.log("case.put_first", actor, case, team=team.name)


async def next_for(centre: Centre, team: Team, most: int) -> list[Case]:
    """The waiting rescues on the street where its run ends, nearest first. With no run, the worst."""
    waiting = [case for case in await rescues.open_rescues(centre.db) if case.is_waiting_rescue]
    if not (run := await Case.run_of(centre.db, team.id)):
        return waiting[:most]
    last = Where(run[-1].address_key)
    near = [case for case in waiting if Where(case.address_key).roads.items() & last.roads.items()]
    return sorted(near, key=lambda case: abs(_along(Where(case.address_key)) - _along(last)))[:most]


def _along(place: Where) -> int:
    """How far along its road a house is. A lane is numbered as the houses beside its mouth are."""
    road, section = next(iter(place.roads.items()))
    beyond = place.key.partition(road + section)[2]
    digits = beyond[: len(beyond) - len(beyond.lstrip("0123456789"))]
    return int(digits or 0)
