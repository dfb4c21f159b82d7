"""Finds cases by any words. It reads them all, so it runs on a snapshot and holds up no reply.

A plain scan takes any length of word, needs no second copy of residents' data for `purge` to chase, and
is quick enough: see docs/performance.md.
"""

from collections.abc import Sequence

from storage.case_lists import Viewer
from storage.database import Db
from storage.record import AMONG

MOST_FOUND = 500
_OWN_WORDS = (
    "description || ' ' || address || ' ' || address_key || ' ' || near_address || ' ' || ifnull(village, '')"
    " || ' ' || caller || ' ' || ifnull(caller_phone, '') || ' ' || outcome || ' ' || emic_number"
    " || ' ' || ifnull(json_extract(answers, '$.contact'), '')"
)
_PERSON = "name || ' ' || ifnull(phone, '')"


async def find(db: Db, viewer: Viewer, terms: Sequence[Sequence[str]]) -> list[int]:
    """The newest cases that hold every term, in any spelling, or have it as their number or kind.

    A merged case stands for its survivor.
    """
    visible, values = viewer.condition()
    conditions = [visible]
    for spellings in terms:
        later_words = (
            f"SELECT case_id FROM log WHERE words != '' AND case_id NOT NULL AND {_holds('words', spellings)}"
        )
        reporters = f"SELECT id FROM people WHERE {_holds(_PERSON, spellings)}"
        conditions.append(
            f"({_holds(_OWN_WORDS, spellings)} OR id IN ({later_words}) OR reporter_id IN ({reporters})"
            f" OR category {AMONG} OR printf('%d%04d', year, serial) = ? OR printf('%04d', serial) = ?)"
        )
        values += [*[*spellings] * 3, list(spellings), spellings[0], spellings[0]]
    sql = (
        f"SELECT ifnull(merged_into, id) FROM cases WHERE {' AND '.join(conditions)} ORDER BY id DESC LIMIT ?"
    )
    return list(dict.fromkeys(case_id for (case_id,) in await db.run(sql, *values, MOST_FOUND)))


def _holds(text: str, spellings: Sequence[str]) -> str:
    """Digits are found through the dashes, spaces and brackets of a phone number."""
    if spellings[0].isdigit():
        for mark in "- ()":
            text = f"replace({text}, '{mark}', '')"
    elif any(spelling.upper() != spelling for spelling in spellings):
        text = f"lower({text})"
    return "(" + " OR ".join(f"instr({text}, ?)" for _ in spellings) + ")"
