"""How many people a sentence tells of."""

import re

from bot.reading.folding import Span
from bot.reading.lexicon import any_of
from bot.reading.numbers import NUMERAL, value_of

_COUNT = re.compile(
    rf"(?<![第0-9])(?P<sex>[男女]性?)?(?P<number>{NUMERAL}) ?[多餘幾]?(?:"
    rf"[個位名]? ?(?P<kind>{any_of('people.kinds')})"
    r"|(?P<short>[大小老男女])(?:(?<=[大老男女]..)|(?=[0-9一二兩三四五六七八九]|受困|被|待|在|\W|$))"
    r"|(?P<couples>對)(?=老?夫[妻婦])"
    r"|個?人(?![高孔行座份深次])|[位名](?![置於間])|口(?=人|受困|被|都)|個?(?=疑?受困|被困)|people|persons?"
    r")"
)
_AFTER_TRAPPED = re.compile(rf"(?:受困人數|人數|一家)[: ]{{0,2}}({NUMERAL})")


def count_people(text: str) -> int | None:
    """In a folded sentence. Kinds add up, as in 2大1小; a total said twice counts once."""
    totals = [_at_most(found[1]) for found in _AFTER_TRAPPED.finditer(text)]
    kinds: dict[str, int] = {}
    for found in _COUNT.finditer(text):
        number = _at_most(found["number"]) * (2 if found["couples"] else 1)
        if kind := found["kind"] or found["short"] or found["sex"]:
            kinds[kind[0]] = max(number, kinds.get(kind[0], 0))  # 大 and 大人 are one kind
        else:
            totals.append(number)
    return max([*totals, sum(kinds.values())]) or None


def head_counts(text: str) -> list[Span]:
    """Where a folded sentence counts people."""
    return [found.span() for found in _COUNT.finditer(text)]


def _at_most(numeral: str) -> int:
    """兩三 is three: better a seat too many in the boat."""
    return int(value_of(numeral) or value_of(numeral[1:]) or 0)
