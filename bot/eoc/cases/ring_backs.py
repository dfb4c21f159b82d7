"""待回電: the list of callers who are still to be told how their case ended."""

from bot.eoc.centre import Centre
from bot.eoc.rights import STAFF, require
from storage import ring_backs
from storage.cases import Case
from storage.people import Person


async def list_callers(centre: Centre, case: Case) -> list[Case]:
    """Lists each call that left a phone number, among the case and its duplicates, and returns them."""
    family = (case, *await case.duplicates(centre.db))
    calls = [each for each in family if each.is_a_call and each.caller_phone]
    for call in calls:
        await ring_backs.add(centre.db, call.id)
    return calls


async def unlist_callers(centre: Centre, case: Case) -> None:
    for case_id in await case.family(centre.db):
        await ring_backs.remove(centre.db, case_id)


async def rang_back(centre: Centre, actor: Person, call: Case) -> None:
    """Takes the call off the list. If it is not there, nothing is logged."""
    require(STAFF, actor, centre.township)
    if await ring_backs.remove(centre.db, call.id):
        await centre.log("case.rang_back", actor, call)
