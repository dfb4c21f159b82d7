"""Coordinates within a sentence: decimal, degrees and minutes, TWD97, or in a map link."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import unquote_plus

from bot.reading.places.twd97 import Zone, from_twd97

LINK = re.compile(r"(?:https?://|geo:|www\.|maps\.)[!-~°]+")
_DECIMAL = r"(-?[0-9]{1,3}\.[0-9]+)"
_PAIR = f"{_DECIMAL}, *{_DECIMAL}"
# In order of trust: a link's pin, the place it asks for, and last the middle of the map that it shows.
_IN_LINKS = [
    re.compile(pattern)
    for pattern in (
        rf"!3d{_DECIMAL}!4d{_DECIMAL}",
        rf"mlat={_DECIMAL}&mlon={_DECIMAL}",
        rf"(?:[?&](?:q|query|destination|daddr|coordinate)=(?:loc:)?|/(?:place|search)/){_PAIR}",
        rf"(?:@|geo:|[?&](?:ll|center)=){_PAIR}",
        rf"map=[0-9]+/{_DECIMAL}/{_DECIMAL}",
    )
]
_SIXTIETHS = r"[0-5]?[0-9](?:\.[0-9]{1,12})?"
_ANGLE = re.compile(
    r"(?<![0-9.])(?:(?P<decimal>[0-9]{2,3}\.[0-9]{2,20})(?![0-9])°?"
    rf"|(?P<degrees>[0-9]{{2,3}}) ?[°度] ?(?P<minutes>{_SIXTIETHS})(?![0-9]) ?['分]?"
    rf"(?: ?(?P<seconds>{_SIXTIETHS}) ?(?:\"|''|秒|(?=[ne])))?)(?: ?[ne](?![a-z]))?"
)
_METRES = re.compile(r"(?<![0-9.])[1-9][0-9]{4,6}(?:\.[0-9]{1,12})?(?![0-9])")
_WIDEST_GAP = 16  # between the two halves, as in `, longitude: `


class Position(NamedTuple):
    latitude: float
    longitude: float
    start: int
    end: int


def find_position(text: str, zone: Zone) -> Position | None:
    """In a folded sentence. A link is only ever read, never fetched."""
    for link in LINK.finditer(text):
        if found := _in_link(unquote_plus(link[0])):
            return Position(*found, *link.span())
    return _in_degrees(text) or _on_the_grid(LINK.sub(lambda link: " " * len(link[0]), text), zone)


def _in_link(link: str) -> tuple[float, float] | None:
    for pattern in _IN_LINKS:
        for pair in reversed(pattern.findall(link)):  # Google puts the place searched before, first
            first, second = map(float, pair)
            latitude, longitude = (second, first) if abs(first) > 90 else (first, second)
            if abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude or longitude):
                return latitude, longitude
    position = _in_degrees(link)
    return position[:2] if position else None


def _in_degrees(text: str) -> Position | None:
    for first, second in _neighbours(_ANGLE, text):
        latitude, longitude = sorted((_degrees(first), _degrees(second)))
        if 10 <= latitude <= 27 and 114 <= longitude <= 125:  # Taiwan, with its farthest islands
            return Position(latitude, longitude, first.start(), second.end())
    return None


def _on_the_grid(text: str, zone: Zone) -> Position | None:
    for first, second in _neighbours(_METRES, text):
        x, y = sorted((float(first[0]), float(second[0])))
        if 100_000 <= x <= 420_000 and 2_400_000 <= y <= 2_930_000:
            latitude, longitude = from_twd97(x, y, zone)
            return Position(round(latitude, 6), round(longitude, 6), first.start(), second.end())
    return None


def _neighbours(pattern: re.Pattern[str], text: str) -> Iterator[tuple[re.Match[str], re.Match[str]]]:
    return (
        pair for pair in pairwise(pattern.finditer(text)) if pair[1].start() - pair[0].end() <= _WIDEST_GAP
    )


def _degrees(angle: re.Match[str]) -> float:
    if angle["decimal"]:
        return float(angle["decimal"])
    seconds = float(angle["minutes"]) * 60 + float(angle["seconds"] or 0)
    return round(int(angle["degrees"]) + seconds / 3600, 6)
