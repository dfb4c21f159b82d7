"""Who may see a case, and who leads it."""

from bot.eoc.cases import lookup
from bot.eoc.centre import Centre
from bot.eoc.rights import DESK_ROLES, ROSTER, STAFF
from bot.problem import Problem
from storage.cases import Case
from storage.people import Person, Role


class Overtaken(Problem):
    """Refuses a step because the case has moved on, as it may have since a button was drawn."""

    def __init__(self) -> None:
        super().__init__("case.overtaken")


def leads(person: Person, case: Case) -> bool:
    """Whether they are in the case's own unit or team, or at the desk, which records for the radio."""
    is_theirs = person.unit in case.units[:1] or is_in_its_team(person, case)
    return not person.removed and (person.role in DESK_ROLES or is_theirs)


def is_in_its_team(person: Person, case: Case) -> bool:
    return case.team_id is not None and person.team_id == case.team_id


def works_on(person: Person, case: Case) -> bool:
    return person.unit in case.units or is_in_its_team(person, case)


def directs(person: Person, case: Case) -> bool:
    """The desk, and the leader of its unit, say how urgent a case is and which team goes."""
    is_its_leader = person.role == Role.LEADER and person.unit in case.units[:1]
    return not person.removed and (person.role in DESK_ROLES or is_its_leader)


async def may_see(centre: Centre, person: Person, case: Case) -> bool:
    """Staff see every case. A field reporter sees their own, and those of their unit and team."""
    if not ROSTER(person, centre.township):
        return False
    if STAFF(person, centre.township) or works_on(person, case):
        return True
    return person.id in await (await lookup.survivor(centre, case)).reporter_ids(centre.db)


async def check_may_see(centre: Centre, person: Person, case: Case) -> None:
    if not await may_see(centre, person, case):
        raise Problem("case.not_yours")
