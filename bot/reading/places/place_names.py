"""One spelling for the names of temples, schools, street lights and kilometre marks."""

import re
from collections.abc import Iterator
from functools import lru_cache

from bot.reading.lexicon import words
from bot.reading.places.house_numbers import tidy

LONGEST_NAME = 40
KILOMETRE_MARK = re.compile(r"((?:[^\W\d])?[0-9]+[甲乙丙丁]?線)([0-9]+(?:\.[0-9]+)?)k")

_SHORTENINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        ("國民小學|小學", "國小"),
        ("國民中學", "國中"),
        ("高級中學", "高中"),
        ("(?:社區|[村里]民?)(?=活動中心)", ""),
        ("編號|(?<=[0-9])號(?=路燈)", ""),
        ("(?<=[0-9])(?:公里|km)", "k"),
        (r"(?:[縣市]道|[縣市](?=[0-9]{3}))([0-9]+[甲乙丙丁]?)[線 ]?", r"\1線"),
        (r"(?<=[0-9甲乙丙丁])(?:[縣市線]道|省道| (?=[0-9.]+k))", "線"),
        (r"(?<=[0-9][甲乙丙丁])(?=[0-9.]+k)", "線"),
        (r"k\+([0-9]{3})", r".\1k"),
        (r"(\.[0-9]*[1-9])0+k|\.0+k", r"\1k"),
        (r"[^\w.]|(?<![0-9])\.", ""),
        ("^([0-9]+)路燈$", r"路燈\1"),
    )
]
_BRACKETS = re.compile(r"[(（][^)）]*[)）]")
_WITH_A_ROOM = re.compile(r"(.{2,}?(?:國小|國中|高中|大學|活動中心|宮|寺|廟)).+")  # as in 北斗國小禮堂


def name_key(text: str) -> str:
    text = tidy(text)
    for pattern, replacement in _SHORTENINGS:
        text = pattern.sub(replacement, text)
    return text


@lru_cache(maxsize=1024)
def short_keys(name: str, county: str, town: str) -> frozenset[str]:
    """What people call a building whose name is official, as 北斗國小 for 彰化縣立北斗國民小學(禮堂)."""
    whole = name_key(_BRACKETS.sub("", name))
    owner = rf"^(?:{name_key(county)})?(?:{name_key(town)})?(?:[國縣市鄉鎮私]?立)?(?=...)"
    short = re.sub(owner, "", whole)
    building = _WITH_A_ROOM.sub(r"\1", short)
    keys = {name_key(name), whole, short, building} - set(words("place.vague"))
    return frozenset(key for key in keys if len(key) >= 2)


def stretches(key: str) -> Iterator[str]:
    """Every part of a text that could be a name. None cuts a number, so 路燈12 is not in 路燈123."""
    cuts = [at for at in range(len(key) + 1) if not _within_a_number(key, at)]
    for n, start in enumerate(cuts):
        yield from (key[start:end] for end in cuts[n + 1 : n + 17] if end - start >= 2)
    yield key


def _within_a_number(text: str, at: int) -> bool:
    return 0 < at < len(text) and {text[at - 1], text[at]} <= set("0123456789.")
