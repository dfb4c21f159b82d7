"""A report's words without its address, which a text gives once, as it now stands."""

import re

from bot.handlers.core.context import Context
from bot.reading.numbers import NUMERAL

_CLAUSE_ENDS = re.compile(r"[\s，,。；;！!]+")
_UP_TO_A_HOUSE = re.compile(rf".*(?:{NUMERAL})號")
_PUTS_RIGHT = re.compile(
    r"^(?:[啊欸喔]?不[是對]|應該|是|改|歹勢|拍謝|抱歉|不好意思|sorry)|不是|才對", re.IGNORECASE
)


def gist(context: Context, words: str, address: str) -> str:
    """A correction goes too, with every address before it. What else it said is kept."""
    said = words.splitlines()
    last = max((n for n, each in enumerate(said) if context.read(each).corrects), default=-1)
    kept = []
    for n, message in enumerate(said):
        reading, rest = context.read(message), message.replace(address or "\n", " ")
        if n <= last:
            rest = rest.replace(reading.address or "\n", " ")
            clauses = [_UP_TO_A_HOUSE.sub("", each) for each in _CLAUSE_ENDS.split(rest)]
            rest = " ".join(
                each for each in clauses if not (reading.corrects and _only_corrects(context, each))
            )
        kept += rest.split()
    return " ".join(kept)


def _only_corrects(context: Context, clause: str) -> bool:
    reading = context.read(clause)
    return not reading.danger and (len(clause) < 2 or reading.corrects or bool(_PUTS_RIGHT.search(clause)))
