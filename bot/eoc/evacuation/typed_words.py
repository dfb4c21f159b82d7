"""What a chief types in place of pressing: 已撤離12人 2人不願撤離, or 王阿嬤已撤離.

Every word must be understood. Anything more may be news of an incident, and is left to be a report.
"""

import re
from collections.abc import Iterable
from functools import cache

from bot.reading.folding import fold
from bot.reading.numbers import NUMERAL, value_of
from locales import in_every_language
from storage.loss_kinds import EVACUEES

_OUTCOMES = ("evacuated", "refusing", "unreachable", "needs_rescue")
_MEANINGS = ("needs_rescue", "unreachable", "refusing", "not_home", "evacuated")  # 不願撤離 before 撤離
_LONGEST = 200

Token = tuple[str, str]  # what it is, and as it was written


def counts(text: str, village: str) -> dict[str, int]:
    """By kind of evacuee; each number stands on either side of its word."""
    tokens, found = _tokens(text, village, ()), {}
    for pair in map(dict, zip(tokens[::2], tokens[1::2], strict=False)):
        number = value_of(pair.pop("number", "?"))
        if number is None or not pair or (kind := next(iter(pair))) not in EVACUEES:
            return {}
        found[kind] = int(number)
    return found if 2 * len(found) == len(tokens) else {}


def outcomes(text: str, village: str, names: Iterable[str]) -> dict[str, str]:
    """By name, as it was given; an outcome is of the names before it."""
    known = {fold(name): name for name in names}
    found: dict[str, str] = {}
    waiting: list[str] = []
    for kind, written in _tokens(text, village, known):
        if kind == "name":
            waiting.append(known[written])
        elif kind in _OUTCOMES and waiting:
            found |= dict.fromkeys(waiting, kind)
            waiting = []
        else:
            return {}
    return {} if waiting else found


def _tokens(text: str, village: str, names: Iterable[str]) -> list[Token]:
    """Empty unless they make up the whole text."""
    patterns = {
        "name": "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)",
        "village": re.escape(fold(village)),
        **{meaning: _words(meaning) for meaning in _MEANINGS},
        "filler": rf"{_words('filler')}|[\s,.:;!、。]",
        "number": NUMERAL,  # after 一共
        "unknown": ".",
    }
    every = "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in patterns.items())
    found = [(each.lastgroup or "", each[0]) for each in re.finditer(every, fold(text[: _LONGEST + 1]))]
    if len(text) > _LONGEST or any(kind == "unknown" for kind, _ in found):
        return []
    return [token for token in found if token[0] not in ("village", "filler")]


@cache
def _words(name: str) -> str:
    """`evacuation_words.<name>` in locales holds patterns, separated by commas."""
    listed = in_every_language(f"evacuation_words.{name}")
    return "|".join(each.strip() for words in listed for each in words.split(","))
