"""One spelling of an address for door plates and reports alike, and the numbers that follow its street."""

import re
import unicodedata
from typing import NamedTuple

from bot.reading.folding import fold
from bot.reading.lexicon import any_of
from bot.reading.numbers import value_of

MISSING = "?"  # what counties' files have in place of a rare character

_CHINESE = "[零一二兩三四五六七八九十百千廿卅]{1,7}"
_NUMERAL = re.compile(
    rf"{_CHINESE}(?=[段巷弄衖號樓鄰路街線]|[之-](?:[0-9]|{_CHINESE}))"
    rf"|(?<=[0-9號一二三四五六七八九十百][之附-])(?!(?<=號-).[^\W號]){_CHINESE}"  # not 38號-六信高中
    rf"|(?<=[路街段巷弄]){_CHINESE}$"
)
_VARIANTS = str.maketrans("仔邨藔竂葱", "子村寮寮蔥")
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")
_STAND_IN = re.compile(r"[\[{(]([^\W\d])[\]})]")  # as in 石[曹]里
_RESPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        ("[■□\ufffd\ue000-\uf8ff\U000f0000-\U0010ffff]", MISSING),
        (r"(?<![0-9])0+(?=[0-9]+[段巷弄號鄰])|第(?=[0-9]+[段鄰])", ""),
        (r"(?<=[0-9])[-‐‑ー至](?=[0-9]{1,2}(?![0-9]))|(?<=[0-9])-(?=[0-9])", "之"),  # dictation writes 至
        (r"(?<=[0-9])[~至到][0-9]+號", "號"),  # a range counts as its first number
        (r"號(?:[之附]|-(?![0-9]+號))([0-9]{1,4})(?![0-9樓f人名位戶棵])號?", r"之\1號"),
    )
]
_SPACE = re.compile(r"(?<![0-9]) | (?![0-9])")  # one between two numbers keeps them apart

_N = "[0-9]{1,5}"
_LANES = rf"(?:(?P<lane>{_N})巷)?,?(?:(?P<alley>{_N})弄)?"
_HOUSE = rf"(?P<prefix>[臨建特附]?)(?P<number>{_N})(?P<suffix>(?:之{_N}){{0,3}})"
_PLATE = re.compile(rf"(?P<street>.*?)(?<![0-9之]){_LANES}{_HOUSE}(?:號(?![路街道])|$)")
_WITHOUT_ITS_WORD = (
    rf"(?=$|[^\w.+:]|住戶|{any_of('place.bearings')})"
    r"|(?<=[0-9]{2})(?=[淹積]水|停[電水]|路?樹|路面|招牌|電[線桿]|有)"
    r"|(?:(?<=之[0-9])|(?<=之[0-9]{2}))(?![0-9])"
)
# As in 中山路上，靠近102號, but not 靠近3號水門.
_LEADING_TO_IT = r"上?[,(]?(?:的|靠?近|大?約|門牌)?(?=[0-9之]+[巷號](?![橋水出公國省縣道]))|[,、 -]?"
_TYPED = re.compile(rf"(?:{_LEADING_TO_IT}){_LANES}(?:[,、]?{_HOUSE}(?:號(?!誌)|{_WITHOUT_ITS_WORD}))?")


class DoorNumber(NamedTuple):
    """What follows a street's name. A part that is not there is 0 or empty."""

    lane: int = 0
    alley: int = 0
    prefix: str = ""  # the 臨 of 臨168號
    number: int = 0
    suffix: str = ""  # the 之9 of 52之9號

    def __str__(self) -> str:
        parts = (
            self.lane and f"{self.lane}巷",
            self.alley and f"{self.alley}弄",
            self.number and f"{self.prefix}{self.number}{self.suffix}號",
        )
        return "".join(part for part in parts if part)


def as_printed(text: str) -> str:
    """Half-width, and without the brackets round a rare character's stand-in."""
    text = " ".join(unicodedata.normalize("NFKC", _INVISIBLE.sub("", text)).split())
    return _STAND_IN.sub(r"\1", _SPACE.sub("", text))


def tidy(text: str) -> str:
    """`中山路二段１００號之３` and `中山路 2段 100-3號` both become `中山路2段100之3號`."""
    text = _NUMERAL.sub(_in_digits, fold(as_printed(text)).translate(_VARIANTS))
    for pattern, replacement in _RESPELLINGS:
        text = pattern.sub(replacement, text)
    return text


def split_plate(address: str) -> tuple[str, DoorNumber] | None:
    """A tidy address as a county lists it: its street, perhaps none, and its door. Floors and notes go."""
    found = _PLATE.match(address)
    return (found["street"], _door(found)) if found and int(found["number"]) else None


def door_at(text: str, start: int) -> tuple[DoorNumber, int]:
    """The door that a tidy text gives at that point, and where it ends."""
    found = _TYPED.match(text, start)
    assert found  # every part is optional
    return (door, found.end()) if any(door := _door(found)) else (door, start)


def _door(found: re.Match[str]) -> DoorNumber:
    lane, alley, number = (int(found[part] or 0) for part in ("lane", "alley", "number"))
    return DoorNumber(lane, alley, found["prefix"] or "", number, found["suffix"] or "")


def _in_digits(found: re.Match[str]) -> str:
    numeral = found[0].replace("廿", "二十").replace("卅", "三十")
    gap = " " if found.string[: found.start()][-1:].isdigit() else ""  # 之9二樓 is not 之92樓
    if not set(numeral) & set("十百千"):  # digit by digit, and in an address 二三 is no "two or three"
        return gap + "".join(f"{value_of(digit):g}" for digit in numeral)
    return found[0] if (value := value_of(numeral)) is None else f"{gap}{value:g}"
