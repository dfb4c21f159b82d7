"""Passing a case to an outside body, and noting the number that EMIC gave it."""

import re
import unicodedata

from bot.eoc.cases import lateness, lookup
from bot.eoc.cases.access import Overtaken, leads
from bot.eoc.centre import Centre
from bot.problem import Problem
from storage import emic
from storage.cases import UNCOUNTED, Case
from storage.people import Person


def may_refer(person: Person, case: Case) -> bool:
    return leads(person, case) and case.status not in UNCOUNTED


def check_may_refer(person: Person, case: Case) -> None:
    if not may_refer(person, case):
        raise Overtaken if leads(person, case) else Problem("referral.not_yours")


async def refer(centre: Centre, actor: Person, case: Case, body: str) -> None:
    """Passes the case to the body, or takes it back if that is empty. Its unit is asked about it daily."""
    check_may_refer(actor, case)
    if body != case.passed_to:
        case.passed_to = body
        await lateness.save(centre, case)
        await centre.log("case.passed_out" if body else "case.taken_back", actor, case, words=body)


async def note_emic_number(centre: Centre, actor: Person, case: Case, written: str) -> None:
    """Notes EMIC's 15 digits, which no other case may have. An empty number clears it."""
    case = await lookup.survivor(centre, case)
    if not leads(actor, case):
        raise Problem("referral.not_yours")
    number = "".join(unicodedata.normalize("NFKC", written).split())
    if case.emic_number in (written, number):
        return
    if number and not re.fullmatch("[0-9]{15}", number):
        raise Problem("emic.not_a_number")
    if other := await emic.case_numbered(centre.db, number):
        raise Problem("emic.number_taken", number=other.number)
    case.emic_number = number
    await case.save(centre.db)
    await centre.log("case.emic_noted", actor, case, words=number)
