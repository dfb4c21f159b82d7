"""待回電: the list of callers who are still to be told how their case ended."""

from bot.eoc.centre import Centre
from bot.eoc.rights import STAFF, require
from storage import ring_backs
from storage.cases import Caller, Case
from storage.people import Person


async def list_callers(centre: Centre, case: Case) -> list[Case]:
    """Lists each call that left a phone number, among the case and its duplicates, and returns them."""
    family = (case, *await case.duplicates(centre.db))
    calls = [each for each in family if (each.is_a_call and each.caller_phone) or each.other_callers]
    for call in calls:
        await ring_backs.add(centre.db, call.id)
    return calls


async def add_caller(centre: Centre, case: Case, caller: Caller) -> None:
    """Someone else has rung about the same house, and will want to know too."""
    if caller.phone not in (case.caller_phone, *(each.phone for each in case.other_callers)):
        case.other_callers = [*case.other_callers, caller]
        await case.save(centre.db)


async def unlist_callers(centre: Centre, case: Case) -> None:
    for case_id in await case.family(centre.db):
        await ring_backs.remove(centre.db, case_id)


async def rang_back(centre: Centre, actor: Person, call: Case) -> None:
    """Takes the call off the list. If it is not there, nothing is logged."""
    require(STAFF, actor, centre.township)
    if await ring_backs.remove(centre.db, call.id):
        await centre.log("case.rang_back", actor, call)
