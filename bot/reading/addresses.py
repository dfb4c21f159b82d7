"""Addresses as people write them."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bot.reading.folding import fold
from bot.reading.lexicon import Lexicon, any_of, words
from bot.reading.numbers import NUMERAL, value_of

_ROAD_OR_NUMBER = re.compile(
    r"(?<![條的這那該個有沒無在到往走斷封此])(?:路|街|大道)(?![樹燈面基上邊旁況人過])"
    rf"|{NUMERAL}(?:[之-]{NUMERAL})? ?(?:[巷弄段鄰]|號(?![誌碼]))(?:之{NUMERAL})?"
)
_HIGHWAY = re.compile(
    r"[台縣國][道線]? ?[0-9]{1,3}[甲乙丙丁]?線?|[0-9]{1,3}[甲乙丙丁]?(?:線|縣道)"
    r"|(?<![0-9.])[0-9]{1,3}(?:\.[0-9]{1,3})? ?(?:k(?![a-z0-9])(?:\+[0-9]{1,3})?|公里)"
)
_NUMBERED_ROAD = re.compile(rf"\w\w[路街](?={NUMERAL}[段巷號])")  # a name, whatever its characters mean
_ENGLISH = re.compile(
    r"(?:\b(?:no\. ?)?[0-9]{1,4},? )?\b(?!(?:the|a|this|that|our|my|main|whole|flooded|on) )[a-z]{2,20} "
    r"(?:road|rd|street|st|avenue|ave|lane|bridge|temple|school|park|station|market)\b"
)
_TAIL = re.compile(rf"(?: ?(?:{any_of('place.bearings')}|{NUMERAL}(?:樓|f(?![a-z]))(?![高深]))){{0,3}}")
_BREAK = re.compile(rf"[^\w .+\-、]|\.(?![0-9])|{NUMERAL}[人位名個大小棵點月]")
_LONGEST_LEAD, _LONGEST_LINK = 14, 10  # before the first anchor, and between two

_NUMBER = re.compile(rf"{NUMERAL}(?=[段巷弄號樓鄰之路街])|(?<=之){NUMERAL}")
_ROAD_NAME = re.compile(
    r"(?:(?<=[路街段道])[與跟及]|(?<=[路街段道])和(?!平))?(\w{2,3}?[東西南北0-9]{0,2}(?:路|街|大道)(?:[0-9]段)?)"
)
_BEARINGS = re.compile(rf"{any_of('place.bearings')}{{1,3}}$")
_WHOLE_ROAD = re.compile(r"(?:[路街段線]|大道)(?:口|上|旁|邊|附近)?$")


class _Anchor(NamedTuple):
    """A word that marks an address, such as 路, 100號 or 國小."""

    start: int
    end: int
    name: int  # how many characters of a name must come before it


class AddressReader:
    def __init__(self, places: Sequence[str]) -> None:
        """`places` are a township's own landmarks, folded."""
        landmarks = [*words("place.landmarks"), *places]
        self._lexicon = Lexicon(
            {"other": words("place.others"), "kind": words("place.kinds"), "name": landmarks}
        )

    def find(self, text: str, taken: Iterable[tuple[int, int]]) -> slice | None:
        """The stretch of a folded sentence that says where. The `taken` stretches say what."""
        if english := _ENGLISH.search(text):
            return slice(*english.span())
        found = self._lexicon.find(text)
        walls = _covered([*taken, *_spans(_BREAK, text), *(w[:2] for w in found if w.meaning == "other")])
        walls -= _covered([*_spans(_NUMBERED_ROAD, text), *(w[:2] for w in found if w.meaning == "name")])
        anchors = [
            *(_Anchor(start, end, 2) for start, end in _spans(_ROAD_OR_NUMBER, text)),
            *(_Anchor(start, end, 0) for start, end in _spans(_HIGHWAY, text)),
            *(_Anchor(w.start, w.end, int(w.meaning == "kind")) for w in found if w.meaning != "other"),
        ]
        named = [each for each in sorted(anchors) if _is_clear(each.start - each.name, each.end, walls)]
        return _stretch(text, named, walls) if named else None


def address_key(address: str, surroundings: Sequence[str]) -> str:
    """The same for two spellings of one address; empty if it says too little to tell.

    `surroundings` are the county, town and village names, which people add or leave out.
    """
    key = _tidied(address)
    named = [name for name in map(_tidied, surroundings) if name in key]
    village = next((name for name in named if name.endswith(("村", "里"))), "")
    for name in named:
        key = key.replace(name, "")
    key = re.sub("^[0-9]{1,3}鄰", "", key)
    if "號" in key:
        house = key[: key.index("號") + 1]
        if re.search("[^0-9之號巷弄]", house):
            return house
        return village and village + house  # in the country, houses are numbered by village
    if len(roads := _ROAD_NAME.findall(key)) == 2:
        return "×".join(sorted(roads))
    landmark = _BEARINGS.sub("", key)
    return (
        "" if _WHOLE_ROAD.search(key) or len(landmark) < 3 or landmark in words("place.vague") else landmark
    )


def _tidied(address: str) -> str:
    """Without punctuation or postcode, and with its numbers in one spelling."""
    text = re.sub(r"(?<=[0-9])-(?=[0-9])", "之", fold(address))
    text = re.sub(r"[^\w.+]|\.(?![0-9])", "", text)
    text = re.sub(r"^[0-9]{3,6}(?=\w{2,3}[縣市鄉鎮區])", "", text)
    text = _NUMBER.sub(lambda found: found[0] if (n := value_of(found[0])) is None else f"{n:g}", text)
    return re.sub(r"號之([0-9]+)", r"之\1號", text)


def _spans(pattern: re.Pattern[str], text: str) -> list[tuple[int, int]]:
    return [found.span() for found in pattern.finditer(text)]


def _covered(spans: Iterable[tuple[int, int]]) -> set[int]:
    return {at for start, end in spans for at in range(start, end)}


def _is_clear(start: int, end: int, walls: set[int]) -> bool:
    return start >= 0 and walls.isdisjoint(range(start, end))


def _stretch(text: str, anchors: list[_Anchor], walls: set[int]) -> slice:
    """From the start of the first anchor's name, through those that follow closely, to a word such as 前."""
    start, end, _ = anchors[0]
    earliest = max(0, start - _LONGEST_LEAD)
    while start > earliest and start - 1 not in walls:
        start -= 1
    for anchor in anchors[1:]:
        if anchor.start - end > _LONGEST_LINK or not _is_clear(end, anchor.start, walls):
            break
        end = max(end, anchor.end)
    tail = _TAIL.match(text, end)
    return slice(start, tail.end() if tail else end)
