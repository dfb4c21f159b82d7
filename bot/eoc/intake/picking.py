"""Which of several cases some words pick out: by order, caller, house, road, head count or kind."""

import re
from collections.abc import Sequence

from bot.eoc.intake.places import overlap, same_house
from bot.eoc.intake.situation import Known, Told
from bot.reading.folding import fold
from bot.reading.numbers import value_of
from bot.reading.reports.remarks import kinds_named
from storage.categories import Category

_ORDINAL = re.compile(r"第([1-9一二三四五六七八九])[件個通處筆項]")


def pick(told: Told, knowns: Sequence[Known]) -> Known | None:
    """None unless exactly one fits best."""
    knowns = list({each.case_id or -(each.telling_id or 0): each for each in reversed(knowns)}.values())
    words = fold(told.text)
    if (ordinal := _ORDINAL.search(words)) and (told.goes_on or told.corrects or words.startswith("第")):
        lately = sorted((each for each in knowns if each.told and each.is_at_hand), key=_order_of_telling)
        nth = int(value_of(ordinal[1]) or 0)
        return lately[nth - 1] if nth <= len(lately) else None
    scores = [_fit(told, words, each) for each in knowns]
    best = max(scores, default=0)
    return knowns[scores.index(best)] if best and scores.count(best) == 1 else None


def _order_of_telling(known: Known) -> tuple[bool, int]:
    return known.case_id is None, known.case_id or known.telling_id or 0


def _fit(told: Told, words: str, known: Known) -> int:
    number = known.where.number
    by_number = number and re.search(rf"不是 ?{number}(?!\d)|(?<![\d是]){number}號(?!才對)", words)
    by_place = any(road in words for road in known.where.roads) or (
        bool(told.where) and not told.where.is_bare and overlap(told.where, known.where)
    )
    clues = [
        8 * any(each in words for each in known.caller),
        4 * bool(same_house(told.where, known.where) or by_number),
        2 * by_place,
    ]
    is_within_reach = known.is_at_hand or (known.is_theirs and told.goes_on) or any(clues)
    return sum(clues) + (is_within_reach and _describes(told, words, known))


def _describes(told: Told, words: str, known: Known) -> bool:
    """As 受困那件, 3個人那件 and 招牌處理好了 do."""
    if told.remarks.points and told.reading.people and not told.corrects and known.people:
        return told.reading.people == known.people
    kinds = kinds_named(words)
    if known.rescue:
        return Category.TRAPPED in kinds or told.remarks.freed
    return known.category in kinds
