"""The cases that a typed command names, as in `完成 2 3 7` or `核准 2-5`."""

import re
from itertools import takewhile

from bot.chat import room_of
from bot.eoc.cases import bulk, lookup
from bot.handlers.core.context import Turn
from storage import case_messages
from storage.cases import Case

_MEASURES = ("點", "分", "個", "台", "棵", "號", "人", "小時", "件", "處", "戶", "趟")


async def named(turn: Turn, words: str) -> tuple[list[Case], str]:
    """Those whose numbers the words begin with, or else the one quoted; and the rest of the words."""
    parts = [
        each for part in re.split(r"[\s,，、]+|(?<=\d)[跟和與及](?=\d)", words) for each in _spelt_out(part)
    ]
    numbers = list(takewhile(lookup.is_number, parts))[: bulk.MOST_AT_ONCE]
    if numbers and "".join(parts[len(numbers) :]).startswith(_MEASURES):
        numbers.pop()  # the 3 of 完成 2 3 點再去
    cases = [await lookup.case_numbered(turn, number) for number in numbers]
    quoted = await case_messages.case_of(turn.db, room_of(turn.update.chat), turn.update.quotes)
    each_once = {case.id: case for case in cases or filter(None, [quoted])}
    return list(each_once.values()), " ".join(parts[len(numbers) :])


def _spelt_out(part: str) -> list[str]:
    """Expands a range such as 2-5 into its numbers. A year has three digits, so 115-3 is one case."""
    if span := re.fullmatch(r"(\d{1,2})[-~到至](\d{1,3})", part):
        return [str(serial) for serial in range(int(span[1]), int(span[2]) + 1)]
    return [part] if part else []
