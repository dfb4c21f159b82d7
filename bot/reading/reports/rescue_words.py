"""What words say of how bad a rescue is, and of how it ended. They only ever suggest."""

import re
from typing import NamedTuple

from bot.reading.folding import fold
from bot.reading.lexicon import Lexicon, any_of, words
from bot.reading.reports.counts import count_people
from bot.reading.reports.remarks import without_the_remote
from storage.cases import Ending

_UNDENIED = r"(?<![不沒未無免])(?<!沒有)(?<!沒人)(?<!無人)(?<!不會)(?<!還沒)(?<!沒有人)"
_CRITICAL, _WORSE, _REMAIN, _OUT = (
    re.compile(_UNDENIED + any_of(key))
    for key in ("urgency.critical", "urgency.worse", "ending.remain", "ending.out")
)
_MORE = re.compile(_UNDENIED + any_of("ending.more"))
_FRAIL = Lexicon({"frail": [*words("subject.frail"), *words("urgency.needs")]})
# The first that is said counts.
_ENDINGS = {
    ending: re.compile(_UNDENIED + any_of(f"ending.{ending}"))
    for ending in (Ending.DEAD, Ending.NOT_FOUND, Ending.REFUSED, Ending.UNREACHABLE, Ending.ALREADY_SAFE)
}
_CLAUSE = re.compile(r"(?:[^\s,。;!]|(?<=[a-z0-9']) (?=[a-z0-9]))+")
_NONE_OUT = re.compile(rf"{any_of('ending.out')} ?[0零](?!\d)")
_ANIMAL, _NOBODY_LEFT = re.compile(any_of("subject.animals")), re.compile(any_of("ending.nobody_left"))


class EndingTold(NamedTuple):
    ending: Ending | None = None
    rescued: int | None = None
    dead: int | None = None


def is_critical(text: str) -> bool:
    return bool(_CRITICAL.search(fold(without_the_remote(text))))


def is_worse(text: str) -> bool:
    return bool(_WORSE.search(fold(text)))


def frail_in(text: str) -> list[str]:
    """Such as 長輩 or 洗腎, each once."""
    folded = fold(text)
    return list(dict.fromkeys(folded[word.start : word.end] for word in _FRAIL.find(folded)))


def left_behind(text: str) -> int:
    """How many the words say are still there, as 還有一個人在裡面 does. Zero if they do not say that."""
    said = fold(text)
    return (_count_beside(_MORE, said) or 1) if _MORE.search(said) else 0


def read_ending(text: str, waiting: int) -> EndingTold:
    """A crew's account of a rescue for which `waiting` people were still to be brought out."""
    said = " ".join(each for each in _CLAUSE.findall(fold(text)) if not _is_of_no_victim(each))
    said = _NONE_OUT.sub(" ", said)
    ending = next((each for each, pattern in _ENDINGS.items() if pattern.search(said)), None)
    rescued = _count_beside(_OUT, said)
    if ending is Ending.DEAD:
        return EndingTold(ending, rescued, _count_beside(_ENDINGS[ending], said) or 1)
    if ending is Ending.ALREADY_SAFE and _REMAIN.search(said):
        return EndingTold(Ending.PARTLY, rescued)
    if ending is Ending.ALREADY_SAFE or not _OUT.search(said):
        return EndingTold(ending)
    some_remain = ending or _REMAIN.search(said) or (rescued and rescued < waiting)
    return EndingTold(Ending.PARTLY if some_remain else Ending.RESCUED, rescued)


def _is_of_no_victim(clause: str) -> bool:
    """Such as 狗死亡, or 屋內沒有人了."""
    return bool(_NOBODY_LEFT.search(clause) or (_ANIMAL.search(clause) and not count_people(clause)))


def _count_beside(pattern: re.Pattern[str], said: str) -> int | None:
    counts = (
        count_people(clause, at_risk=True) for clause in _CLAUSE.findall(said) if pattern.search(clause)
    )
    return next(filter(None, counts), None)
