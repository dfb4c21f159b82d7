"""Whether some words tell of a death or a serious injury, and of how many. A person then checks it."""

import re
from functools import cache
from typing import NamedTuple

from bot.reading.folding import fold
from bot.reading.numbers import NUMERAL, value_of
from locales import in_every_language

GRAVE = ("dead", "seriously_injured")
_CLAUSE = re.compile(r"[^,.;!?。\n]+")
_TRAILING = re.compile(rf"(?:人數)?已?(?:增加?[至到為]|[達為])? ?:? ?({NUMERAL}) ?(?:[人名位個]| |$)")
_ENDS_IN_A_COUNT = re.compile(rf"(?:{NUMERAL}) ?[人名位]? ?$")
_NEAR = 16  # characters before a word that can bear on it


class CasualtyMention(NamedTuple):
    state: str  # one of GRAVE
    people: int
    further: bool  # said to be on top of those already known


def mentions(text: str) -> list[CasualtyMention]:
    """At most one for each state. A number said twice counts once."""
    clauses = _CLAUSE.findall(fold(text))
    found = []
    for state in GRAVE:
        said = [
            mention
            for clause in clauses
            for word in _words(state).finditer(clause)
            if not _is_of_a_creature(clause, word.start())
            and (mention := _read(state, clause[: word.start()][-_NEAR:], clause[word.end() :][: 4 * _NEAR]))
        ]
        if said:
            found.append(
                CasualtyMention(state, max(each.people for each in said), any(each.further for each in said))
            )
    return found


def _is_of_a_creature(clause: str, at: int) -> bool:
    """In 被樹壓死 it is not the tree that died."""
    follows_one = _words("creatures", "(?:{})$").search(clause[:at][-_NEAR:])
    return bool(follows_one) and not _words("killing").match(clause, at)


def _read(state: str, before: str, after: str) -> CasualtyMention | None:
    if _words("denied_before", "(?:{})$").search(before) or _words("denied_after").match(after):
        return None
    leading = _words("counted", f"(?<![0-9第])({NUMERAL}) ?(?:{{}}) ?$").search(before)
    trailing = _TRAILING.match(after)
    numbers_come_last = _ENDS_IN_A_COUNT.search(after)  # as in 死亡2人重傷1人, and not 2人死亡1人重傷
    number = (trailing or leading) if numbers_come_last else (leading or trailing)
    people = value_of(number[1]) if number else None
    if people == 0:
        return None
    return CasualtyMention(state, max(1, int(people or 1)), bool(_words("further").search(before)))


@cache
def _words(name: str, around: str = "{}") -> re.Pattern[str]:
    """`casualty_words.<name>` in locales holds patterns, separated by commas."""
    patterns = [
        each.strip() for words in in_every_language(f"casualty_words.{name}") for each in words.split(",")
    ]
    return re.compile(around.replace("{}", "|".join(patterns)))
