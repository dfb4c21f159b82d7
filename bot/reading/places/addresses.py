"""Addresses as people write them."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import Literal, NamedTuple

from bot.reading.folding import Span, fold
from bot.reading.lexicon import Lexicon, any_of, words
from bot.reading.numbers import NUMERAL, value_of
from bot.reading.places import english

_ROAD_OR_NUMBER = re.compile(
    r"(?<![條的這那該個有沒無在到往走斷封此至及於亙倒排與跟了占佔塞堵])(?:路|街|大道)(?![樹燈面基上邊旁況人過])"
    rf"|{NUMERAL}(?:[之-]{NUMERAL})? ?(?:[巷弄段鄰]|號(?![誌碼]|路[0-9]{{1,4}}[巷號]))(?:之{NUMERAL})?"
)
_HIGHWAY = re.compile(
    r"[台縣國][道線]? ?[0-9]{1,3}[甲乙丙丁]?線?|[0-9]{1,3}[甲乙丙丁]?(?:線|縣道)"
    r"|(?<![0-9.])[0-9]{1,3}(?:\.[0-9]{1,3})? ?(?:k(?![a-z0-9])(?:\+[0-9]{1,3})?|公里)"
)
_NUMBERED_ROAD = re.compile(rf"\w\w[路街](?={NUMERAL}[段巷號])")  # a name, whatever its characters mean
# 神農路 is no 農路, but 大馬路 and 該農路 are what they seem.
_NAMED_LIKE_A_KIND = re.compile(
    r"(?<![^\W在是跟與和近鄉鎮市區村里])[^\W\d大小過該此本整全旁邊往近佔占內外][農馬]路"
)
_TAIL = re.compile(
    rf"(?: ?(?:{any_of('place.bearings')}|{NUMERAL}(?:樓|f(?![a-z]))(?![高深]))(?!(?<=下)[不雨])){{0,3}}"
)
_BREAK = re.compile(
    rf"(?!(?<=[路街段])/\w{{2,3}}[路街]口)[^\w .+\-、]|\.(?![0-9])|{NUMERAL}[人位名個大小棵點月]"
)
_LONGEST_LEAD, _LONGEST_LINK = 14, 10  # before the first anchor, and between two

_NUMBER = re.compile(rf"{NUMERAL}(?=[段巷弄號樓鄰之路街])|(?<=之){NUMERAL}")
_ROAD_NAME = re.compile(
    r"(?:(?<=[路街段道])[與跟及]|(?<=[路街段道])和(?!平))?(\w{2,3}?[東西南北0-9]{0,2}(?:路|街|大道)(?:[0-9]段)?)"
)
_BEARINGS = re.compile(rf"{any_of('place.bearings')}{{1,3}}\Z")
_WHOLE_ROAD = re.compile(r"(?:[路街段線]|大道)(?:口|上|旁|邊|附近)?\Z")

_DISTRICTS = re.compile(
    r"(?:\w\w[縣市] ?)?(?:(?:\w\w[鄉鎮市區]|[東西南北中]區) ?)?(?:\w\w[村里] ?)?(?:[0-9]{1,3}鄰 ?)?\Z"
)
_AFTER_A_DISTRICT = re.compile(r"(?<=\w\w[縣市鄉鎮區村里鄰])[^\W縣市鄉鎮區村里]{2,4}[路街]\Z")
_WITH_ITS_DISTRICT = re.compile(r"\w\w[縣市鄉鎮區村里鄰](\w{1,5}[路街])\Z")  # 北斗鎮鎮南街
_UP_TO = re.compile(r"口?[到至][^\W了的有]{0,4}")  # 中山路到光復路
_NEXT_DOOR = re.compile(r"號(?:[之-][0-9]{1,2})?[ ,、]*(?:[跟和與及或,、 ]|還有)[ ,、]*\Z")
_ROAD_ENDING = re.compile(r"[東西南北中]?[一二三四五六七八九十0-9]{0,2}\Z")
_HOUSE = re.compile(rf"{NUMERAL} ?號(?![道橋線]|公路|省道|水門|出口)")
_A_ROAD = re.compile(
    r"(?:[路街巷弄段線k]|[大縣省國]道|公里|\+[0-9]+"
    r"|\b(?:road|rd|street|st|avenue|ave|lane|blvd|boulevard|sec(?:tion)?\.? ?[0-9]))"
    rf"(?:{any_of('place.bearings')}| ){{0,4}}\Z"
)
_HOUSE_NUMBER = rf"{NUMERAL}(?:[之-]{NUMERAL})? ?號(?:之{NUMERAL})?"
_NUMBER_FOLLOWS = re.compile(rf"(?:{NUMERAL}[段巷弄]){{0,3}}{_HOUSE_NUMBER}")
_BARE_NUMBER = re.compile(
    rf"(?<![月0-9編]){_HOUSE_NUMBER}(?!電[線桿]|路燈|[道橋線]|公路|省道|水門|[早晚凌]|[上下中]午)"
)
_HAMLET = re.compile(rf"(?<!\w)[^\W\d]{{2,3}}(?<![水電了塌落])(?=[0-9]){_BARE_NUMBER.pattern}")
_NEAR = re.compile(rf"(?:{any_of('place.near')}|\()\Z")
_NOT_THE_SCENE = re.compile(rf"{any_of('place.not_the_scene')} ?\Z")
_ASKED = re.compile(r"(?:請|叫|拜託|麻煩|通知|聯絡|打給)\Z")
_I_AM_AT, _AT_HOME = re.compile(r"我們?(?:人|現在|目前)?在\Z"), re.compile("在(?:家|厝)|家裡|厝內")
_SHOP_ON_A_ROAD = re.compile(r"(?<=[路街段]) ?[^\W\d]{2,5}?(?:門口|前面|旁邊|對面|後面|附近|隔壁)")
_IS_FINE = re.compile(r"(?:這邊|目前|都)?(?:沒事|沒問題|還好|沒有?[淹積]水)")
_TELLS = re.compile(rf" ?(?:的?(?:校長|主任|老師|人員?|員工|警衛|主委|廟公))?{any_of('voice.tells')}")
_CHAIN_STORE = re.compile("全家")  # whose 家 would end an address
_LINKS = re.compile("[與跟及至到往近或]|和(?!平)|靠近")

AddressKind = Literal["house", "road", "landmark"]


class PlaceRole(IntEnum):
    """What the words around a place make of it, from the best claim to be the scene."""

    SCENE = 0
    NEAR = 1  # passed by, reached or given as a guide: the scene, if no other is
    NOT_THE_SCENE = 2  # a detour, a refuge, a mistake or who tells


class WrittenPlace(NamedTuple):
    """A stretch of a sentence that says where."""

    start: int
    end: int
    kind: AddressKind
    role: PlaceRole = PlaceRole.SCENE
    bare: bool = False  # a house number without its road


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

    def find(self, text: str, taken: Iterable[Span]) -> list[WrittenPlace]:
        """Every place in a folded sentence. The `taken` stretches say what happened."""
        in_english = [_place(text, *span) for span in english.find_addresses(text)]
        in_chinese = self._in_chinese(text, taken)
        return in_chinese if any(each.kind == "house" for each in in_chinese) else in_english or in_chinese

    def _in_chinese(self, text: str, taken: Iterable[Span]) -> list[WrittenPlace]:
        found = self._lexicon.find(text)
        others = [word[:2] for word in found if word.meaning == "other"]
        walls = _covered([*taken, *_spans(_BREAK, text), *others])
        walls -= _road_names(text, others, walls)
        walls -= _covered([*_spans(_NUMBERED_ROAD, text), *(w[:2] for w in found if w.meaning == "name")])
        names = _covered(_spans(_CHAIN_STORE, text))
        anchors = [
            *(_Anchor(start, end, 2) for start, end in _spans(_ROAD_OR_NUMBER, text)),
            *(_Anchor(start, end, 0) for start, end in _spans(_HIGHWAY, text)),
            *(_Anchor(w.start, w.end, int(w.meaning == "kind")) for w in found if w.meaning != "other"),
        ]
        named = [
            each
            for each in sorted(anchors)
            if (_is_clear(each.start - each.name, each.end, walls) or text.endswith("號到", 0, each.start))
            and not (each.name and text[each.start - 1] == " " and "號" not in text[each.start : each.end])
            and not (each.name and _NEXT_DOOR.search(text, max(0, each.start - 8), each.start))
        ]
        places: list[WrittenPlace] = []
        for run in _runs(text, named, walls):
            start = _start_of_name(text, run[0], walls, places[-1].end if places else 0)
            end = max(anchor.end for anchor in run)
            shop = _SHOP_ON_A_ROAD.match(text, end)  # 復興路全家門口
            tail = shop if shop and _is_clear(end, shop.end() - 2, walls - names) else _TAIL.match(text, end)
            places.append(_place(text, start, tail.end() if tail else end))
        return places

    def hamlets(self, text: str) -> list[WrittenPlace]:
        """Houses whose hamlet has a word of an incident in its name, as 烏樹林44號 and 崩山52之9號 do."""
        others = _covered(word[:2] for word in self._lexicon.find(text) if word.meaning == "other")
        return [_place(text, *span) for span in _spans(_HAMLET, text) if _is_clear(*span, others)]


def bare_numbers(text: str, places: Sequence[WrittenPlace]) -> list[WrittenPlace]:
    """House numbers without a road, which say where only to someone who knows the road."""
    known = _covered((place.start, place.end) for place in places)
    numbers = (found.span() for found in _BARE_NUMBER.finditer(text) if found.start() not in known)
    return [_place(text, start, end)._replace(bare=True) for start, end in numbers]


def road_of(house: str) -> str:
    """What comes before the house number, as written."""
    number = re.search(_HOUSE_NUMBER, fold(house))
    return house[: number.start()] if number else ""


def address_key(address: str, surroundings: Sequence[str]) -> str:
    """The same for two spellings of one address; empty if it says too little to tell.

    `surroundings` are the county, town and village names, which people add or leave out.
    """
    key = tidied(address)
    named = [name for name in map(tidied, surroundings) if name in key]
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


def tidied(address: str) -> str:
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


def _road_names(text: str, others: Sequence[Span], walls: set[int]) -> set[int]:
    """Where a common word is part of a road's name, as in 阿公店路12號 and 神農路."""
    starts = {start for start, _ in _spans(_NUMBERED_ROAD, text)}
    return _covered(
        [
            *((start, end) for start, end in others if start + 1 in starts and text[start] == "阿"),
            *((start, end) for start, end in _spans(_NAMED_LIKE_A_KIND, text) if start not in walls),
        ]
    )


def _is_clear(start: int, end: int, walls: set[int]) -> bool:
    return start >= 0 and walls.isdisjoint(range(start, end))


def _runs(text: str, anchors: list[_Anchor], walls: set[int]) -> list[list[_Anchor]]:
    """Anchors that follow closely are one address, until another road or number follows a house."""
    runs: list[list[_Anchor]] = []
    end, numbered = 0, False
    for anchor in anchors:
        gap, word = text[end : anchor.start], text[anchor.start : anchor.end]
        is_close = len(gap) <= _LONGEST_LINK and _is_clear(end, anchor.start, walls)
        if numbered:
            is_another = anchor.end > end and (word[-1] in "路街" or "號" in word)
        else:
            is_a_house = word[-1] in "路街" and _NUMBER_FOLLOWS.match(text, anchor.end)
            is_another = " " in gap and bool(is_a_house or not _A_ROAD.search(text, max(0, end - 2), end))
        if runs and _UP_TO.fullmatch(gap):
            numbered = False
        elif not runs or not is_close or is_another:
            runs.append([])
            numbered = False
        runs[-1].append(anchor)
        end, numbered = max(end, anchor.end), numbered or "號" in word
    return runs


def _start_of_name(text: str, anchor: _Anchor, walls: set[int], earliest: int) -> int:
    """A name reaches back to a word that is no part of it, if that is near. Its districts come before it."""
    earliest = max(earliest, anchor.start - _LONGEST_LEAD)
    clear = next((at + 1 for at in range(anchor.start - 1, earliest - 1, -1) if at in walls), earliest)
    start = max(clear, *(text.rfind(each, clear, anchor.start - anchor.name) + 1 for each in " 、"))
    if (link := _LINKS.match(text, start)) and link.end() <= anchor.start - anchor.name:
        start = link.end() if start == earliest > 0 or not text[start - 1 : start].isalpha() else start
    if _HIGHWAY.match(text, anchor.start):
        start = anchor.start if text[anchor.start] in "台縣國" else max(start, anchor.start - 1)
    elif text[anchor.end - 1] in "路街":
        whole = _WITH_ITS_DISTRICT.search(text, start, anchor.end)
        starts = [_start_of_road(text, start, anchor), *([whole.start(1)] if whole else [])]
        return min(_with_districts(text, clear, each) for each in starts)
    return _with_districts(text, clear, start)


def _with_districts(text: str, earliest: int, start: int) -> int:
    districts = _DISTRICTS.search(text, earliest, start)
    return districts.start() if districts else start


def _start_of_road(text: str, earliest: int, anchor: _Anchor) -> int:
    """Most roads have two characters, and perhaps a 東 or a number: the rest is the writer's talk."""
    if district := _AFTER_A_DISTRICT.search(text, earliest, anchor.end):
        return district.start()
    ending = _ROAD_ENDING.search(text, earliest, anchor.start) if anchor.name else None
    usual = (ending.start() if ending else anchor.start) - anchor.name
    return usual if usual - earliest > (1 if anchor.name else 0) else earliest


def _place(text: str, start: int, end: int) -> WrittenPlace:
    words = text[start:end]
    house = _HOUSE.search(words) or english.is_a_house(words)
    kind: AddressKind = "house" if house else "road" if _A_ROAD.search(words) else "landmark"
    return WrittenPlace(start, end, kind, _role(text, start, end, kind))


def _role(text: str, start: int, end: int, kind: AddressKind) -> PlaceRole:
    reach = max(0, start - 8)
    is_asked = _ASKED.search(text, reach, start) and not _BEARINGS.search(text, start, end)
    is_away = _I_AM_AT.search(text, reach, start) and _AT_HOME.search(text, end)
    if _NOT_THE_SCENE.search(text, reach, start) or (
        kind == "landmark" and (is_asked or is_away or _TELLS.match(text, end))
    ):
        return PlaceRole.NOT_THE_SCENE
    return (
        PlaceRole.NEAR if _NEAR.search(text, reach, start) or _IS_FINE.match(text, end) else PlaceRole.SCENE
    )
