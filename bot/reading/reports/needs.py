"""Finds what is asked for in `2人在2樓平安 需要飲水和洗腎接送`."""

import re
from functools import cache

from bot.reading.folding import fold
from bot.reading.lexicon import Lexicon, any_of, words
from storage.loss_kinds import NEEDS

_SIGNS = ("asks", "has", "lacking", "enough", "other")
_CLAUSE = re.compile(r"[,。;!?\n]|但是?|不過|可是")
_MACHINE, _POWER_CUT = re.compile(any_of("need_power.machine")), re.compile(any_of("need_power.cut"))
_DENIAL = re.compile(r"(?:不用|不必|不需要?|不要|無需|已經?|沒有)\Z")
_REACH = 6  # characters between a word of asking, or the last thing asked for, and the next thing


def needs_in(text: str) -> list[str]:
    """Their kinds, in the order of NEEDS."""
    folded = fold(text)
    found = {kind for clause in _CLAUSE.split(folded) for kind in _in_clause(clause)}
    if _MACHINE.search(folded) and _POWER_CUT.search(folded):
        found.add("power")
    return [kind for kind in NEEDS if kind in found]


def _in_clause(clause: str) -> set[str]:
    found: set[str] = set()
    named: set[str] = set()  # the things just before this word
    asked_until, last_end = -1, 0
    for word in _lexicon().find(clause):
        is_next, last_end = word.start - last_end <= 2, word.end
        if word.meaning in NEEDS:
            named = {*(named if is_next else ()), word.meaning}
            if word.start <= asked_until:
                found.add(word.meaning)
                asked_until = word.end + _REACH
            continue
        if word.meaning == "lacking" and is_next:
            found |= named
        elif word.meaning == "asks":
            asked_until = word.end + _REACH
        elif word.meaning in ("has", "enough"):
            asked_until = -1
        elif word.meaning.startswith("said.") and not _DENIAL.search(clause[: word.start]):
            found.add(word.meaning.removeprefix("said."))
            asked_until = word.end + _REACH
        if word.meaning != "has":  # as in 藥已經吃完
            named = set()
    return found


@cache
def _lexicon() -> Lexicon[str]:
    lists = {name: words(f"need.{name}") for name in (*_SIGNS, *NEEDS)}
    return Lexicon(lists | {f"said.{kind}": words(f"need_said.{kind}") for kind in NEEDS})
