"""Addresses as people write them."""

import re
from collections.abc import Iterable, Sequence

from bot.reading.folding import fold
from bot.reading.lexicon import Lexicon, any_of, words
from bot.reading.numbers import NUMERAL, value_of

_ROAD = (
    r"(?<=[\u4e00-\u9fff]{2})(?<![條的這那該個有沒無在到往走斷封此])(?:路|街|大道)(?![樹燈面基上邊旁況人過])"
)
_NUMBERED = (
    rf"{NUMERAL}(?:[之-]{NUMERAL})? ?(?:[巷弄段鄰]|號(?![誌碼]))(?:之{NUMERAL})?"
    rf"|[台縣國][道線]? ?[0-9]{{1,3}}[甲乙丙丁]?線?|[0-9]{{1,3}}[甲乙丙丁]?(?:線|縣道)"
    r"|(?<![0-9.])[0-9]{1,3}(?:\.[0-9]{1,3})? ?(?:k(?![a-z])(?:\+[0-9]{1,3})?|公里)"
)
_ENGLISH = (
    r"(?:\b(?:no\. ?)?[0-9]{1,4},? )?\b(?!(?:the|a|this|that|our|my|main|whole) )[a-z]{2,20} "
    r"(?:road|rd|street|st|avenue|ave|lane|bridge|temple|school|park|station|market)\b"
)
_ANCHOR = re.compile(f"{_ROAD}|{_NUMBERED}")
_ENGLISH_ADDRESS = re.compile(_ENGLISH)
_TAIL = re.compile(rf"(?: ?(?:{any_of('place.bearings')}|{NUMERAL}(?:樓|f(?![a-z]))(?![高深]))){{0,3}}")
_BREAK = re.compile(r"[^\w .+\-、]|\.(?![0-9])")
_PEOPLE = re.compile(rf"{NUMERAL}[人位名個大小棵點]")
_LONGEST_LEAD, _LONGEST_LINK = 14, 10  # before the first road or landmark, and between two
_NUMBER_IN_ADDRESS = re.compile(rf"{NUMERAL}(?=[段巷弄號樓鄰之路街])|(?<=之){NUMERAL}")


class AddressReader:
    def __init__(self, places: Sequence[str]) -> None:
        """`places` are a township's own landmarks, folded."""
        landmarks = [*words("place.landmarks"), *places]
        self._lexicon = Lexicon(
            {"other": words("place.others"), "kind": words("place.kinds"), "name": landmarks}
        )

    def find(self, text: str, taken: Iterable[tuple[int, int]]) -> slice | None:
        """The stretch of a folded sentence that says where. The `taken` stretches say what."""
        if english := _ENGLISH_ADDRESS.search(text):
            return slice(*english.span())
        found = self._lexicon.find(text)
        landmarks = [word for word in found if word.meaning != "other"]
        walls = _covered([*taken, *(word[:2] for word in found if word.meaning == "other")])
        walls |= _covered(each.span() for pattern in (_BREAK, _PEOPLE) for each in pattern.finditer(text))
        walls -= _covered(word[:2] for word in landmarks if word.meaning == "name")
        anchors = [
            (each.start(), each.end(), 0 if each[0][0] not in "路街大" else 2)
            for each in _ANCHOR.finditer(text)
        ]
        anchors += [(word.start, word.end, int(word.meaning == "kind")) for word in landmarks]
        spans = [(start, end) for start, end, name in sorted(anchors) if _is_clear(start - name, end, walls)]
        return _stretch(text, spans, walls) if spans else None


def address_key(address: str, surroundings: Sequence[str]) -> str:
    """The same for two spellings of one address; empty if it says too little to tell.

    `surroundings` are the county, town and village names, which people add or leave out.
    """
    key = re.sub(r"(?<=[0-9])-(?=[0-9])", "之", fold(address))
    key = re.sub(r"[^\w.+]|\.(?![0-9])", "", key)
    names = [fold(name) for name in surroundings if fold(name) in key]
    for name in names:
        key = key.replace(name, "")
    key = _NUMBER_IN_ADDRESS.sub(lambda found: f"{value_of(found[0]) or 0:g}", key)
    key = re.sub(r"^(?:[0-9]{3,6}(?=\w{2,4}[路街]))?(?:[0-9]{1,3}鄰)?", "", key)
    key = re.sub(r"號之([0-9]+)", r"之\1號", key)
    key = re.sub(rf"{any_of('place.bearings')}{{1,3}}$", "", key)
    if house := re.match(r".*?號", key):
        has_road = re.search(r"[^0-9之號巷弄]", house[0])
        return house[0] if has_road else ""
    roads = re.findall(r"[與和跟及]?(\w{2,5}?(?:路|街|大道)(?:[0-9]段)?)", key)
    if len(roads) == 2:
        return "×".join(sorted(roads))
    whole_road = re.search(r"(?:[路街段線]|大道)$", key)
    return "" if whole_road or len(key) < 3 or key in words("place.vague") else key


def _covered(spans: Iterable[tuple[int, int]]) -> set[int]:
    return {at for start, end in spans for at in range(start, end)}


def _is_clear(start: int, end: int, walls: set[int]) -> bool:
    return start >= 0 and walls.isdisjoint(range(start, end))


def _stretch(text: str, anchors: list[tuple[int, int]], walls: set[int]) -> slice:
    """From the start of the first anchor's name, through those that follow closely, to a word such as 前."""
    start, end = anchors[0]
    earliest = max(0, start - _LONGEST_LEAD)
    while start > earliest and start - 1 not in walls:
        start -= 1
    for next_start, next_end in anchors[1:]:
        if next_start - end > _LONGEST_LINK or not _is_clear(end, next_start, walls):
            break
        end = max(end, next_end)
    tail = _TAIL.match(text, end)
    return slice(start, tail.end() if tail else end)
