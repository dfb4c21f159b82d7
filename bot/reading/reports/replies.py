"""What people type in place of pressing a button: 收到，30 分鐘到; 無法出勤; 平安."""

import re
from dataclasses import dataclass
from functools import cache

from bot.reading.folding import fold
from bot.reading.numbers import value_of
from bot.reading.synonyms import plain, synonyms

_BETWEEN_CLAUSES = re.compile(r"[^\w .'’]+|\.(?!\d)|(?<=[^ -~]) +(?=[^ -~])")  # or a space amid Chinese
_NUMERAL = r"\d{1,3}(?:\.\d)?|[一二兩三四五六七八九十半]{1,3}"
_KINDS = ("acknowledged", "declined", "safe", "padding")
_MINUTES_IN = {"minutes": 1, "hours": 60}


@dataclass(frozen=True)
class Reply:
    says: frozenset[str] = frozenset()  # of "acknowledged", "declined" and "safe"
    minutes: int = 0  # until they arrive
    has_more: bool = False  # some of it is none of these, and may be news


def read_reply(text: str) -> Reply:
    """Only a clause made wholly of known phrases counts: 收到民眾通報 acknowledges nothing."""
    says: set[str] = set()
    minutes, has_more = 0, False
    for clause in _BETWEEN_CLAUSES.split(fold(text)):
        rest, its_minutes = _without_duration(clause)
        found = _phrases(*_KINDS).findall(rest)
        if "".join(found) != rest:
            has_more = True
            continue
        says |= {kind for kind in _KINDS if {*found} & {*synonyms(f"reply.{kind}")}}
        says |= {"acknowledged"} if its_minutes else set()
        minutes += its_minutes
    return Reply(frozenset(says - {"padding"}), minutes, has_more)


def _without_duration(clause: str) -> tuple[str, int]:
    minutes = 0.0
    for unit, length in _MINUTES_IN.items():
        if found := re.search(rf"({_NUMERAL})\s*(?:{_phrases(unit).pattern})", clause):
            minutes += (value_of(found[1]) or 0) * length
            clause = clause.replace(found[0], "", 1)
    return plain(clause), int(minutes)


@cache
def _phrases(*kinds: str) -> re.Pattern[str]:
    """Longest first, so that 不好意思 is not read as 好."""
    listed = [phrase for kind in kinds for phrase in synonyms(f"reply.{kind}")]
    return re.compile("|".join(map(re.escape, sorted(listed, key=len, reverse=True))))
