"""查案: the spellings under which words, addresses and phone numbers are looked for."""

import re

from bot.eoc.rights import STAFF
from bot.reading.folding import fold
from bot.reading.phones import read_phone
from bot.reading.places.addresses import tidied
from bot.township.township import Township
from storage import case_search
from storage.case_lists import Viewer
from storage.categories import Category
from storage.database import Db
from storage.people import Person

_MOST_TERMS, _LONGEST_TERM = 5, 40
_FULL_WIDTH = {code: code + 0xFEE0 for code in range(ord("0"), ord("9") + 1)}


def viewer(person: Person, township: Township) -> Viewer:
    return Viewer(person.id, person.unit, STAFF(person, township), person.team_id)


async def find(db: Db, township: Township, looking: Viewer, words: str) -> list[int]:
    """The ids of the cases that match the words. It reads many rows, so `db` should be a snapshot."""
    terms = [_spellings(township, term) for term in _terms(words)]
    return await case_search.find(db, looking, terms) if terms else []


def _terms(words: str) -> list[str]:
    if phone := read_phone(words):
        return [phone.partition("#")[0][-8:]]  # with or without its area code, or +886
    if re.fullmatch(r"[\d\s()-]+", words):
        return list(filter(None, [re.sub(r"\D", "", words)]))
    return [term[:_LONGEST_TERM] for term in re.split(r"[\s,，、]+", words) if term][:_MOST_TERMS]


def _spellings(township: Township, term: str) -> list[str]:
    folded = fold(term)
    spellings = [
        folded,
        folded.translate(_FULL_WIDTH),
        term.lower(),
        folded.replace("台", "臺"),
        folded.replace("臺", "台"),
    ]
    if re.search("[段巷弄號]", folded):
        spellings += filter(None, [township.address_key(term), tidied(term)])
    spellings += [kind.value for kind in Category if township.t(f"category.{kind}") == term]
    return list(dict.fromkeys(spellings))
