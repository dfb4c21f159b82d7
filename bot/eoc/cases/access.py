"""Who may see a case, and who leads it."""

from bot.eoc.cases import lookup
from bot.eoc.centre import Centre
from bot.eoc.rights import DESK_ROLES, ROSTER, STAFF
from bot.problem import Problem
from storage.cases import Case
from storage.people import Person


class Overtaken(Problem):
    """Refuses a step because the case has moved on, as it may have since a button was drawn."""

    def __init__(self) -> None:
        super().__init__("case.overtaken")


def leads(person: Person, case: Case) -> bool:
    """Whether they are in the case's own unit, or at the desk, which records for a unit on the radio."""
    return not person.removed and (person.role in DESK_ROLES or person.unit in case.units[:1])


async def may_see(centre: Centre, person: Person, case: Case) -> bool:
    """Staff see every case. A field reporter sees their own, and those of their unit if they have one."""
    if not ROSTER(person, centre.township):
        return False
    if STAFF(person, centre.township) or person.unit in case.units:
        return True
    return person.id in await (await lookup.survivor(centre, case)).reporter_ids(centre.db)


async def check_may_see(centre: Centre, person: Person, case: Case) -> None:
    if not await may_see(centre, person, case):
        raise Problem("case.not_yours")
