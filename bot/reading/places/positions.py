"""Coordinates within a sentence: decimal, degrees and minutes, TWD97, a Plus Code, or in a map link."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import unquote, unquote_plus

from openlocationcode import openlocationcode

from bot.reading.places.twd97 import Zone, from_twd97

# A place's name within a map link may be Chinese, unlike the rest of any link.
_NAME_IN_A_LINK = r"(?<=/)[^\s/]{1,60}(?=(?:/[^\s/]{1,60})?/(?:@|data=|[0-9]{2}\.[0-9]))"
LINK = re.compile(rf"(?:https?://|geo:|www\.|maps\.|google\.com)(?:{_NAME_IN_A_LINK}|[!-~°])+")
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
_ROUTE = re.compile(r"/dir/|[?&](?:daddr|destination)=")
# A route's start and the middle of its map are never the place meant.
_IN_ROUTES = [
    re.compile(pattern)
    for pattern in (
        rf"[?&](?:daddr|destination)={_PAIR}",
        rf"/{_PAIR}/?(?:$|\?|(?<=/)(?:@|data=))",
        rf"!1d{_DECIMAL}!2d{_DECIMAL}(?!.*!1m[0-9])",  # a stop given by name, unless another stop follows
    )
]
_CODE = "[2-9cfghjmpqrvwx]"
_PLUS_CODE = re.compile(
    rf"(?<![0-9a-z])(?![0-9]+\+[0-9]{{2}})(?:{_CODE}{{2}}){{2,4}}\+{_CODE}{{2,3}}(?![0-9a-z])"
)
_SIXTIETHS = r"[0-5]?[0-9](?:\.[0-9]{1,12})?"
_ANGLE = re.compile(
    r"(?<![0-9.])(?:(?P<decimal>[0-9]{2,3}\.[0-9]{2,20})(?![0-9])°?"
    rf"|(?P<degrees>[0-9]{{2,3}}) ?[°度] ?(?P<minutes>{_SIXTIETHS})(?![0-9]) ?['分]?"
    rf"(?: ?(?P<seconds>{_SIXTIETHS}) ?(?:\"|''|秒|(?=[ne])))?)(?: ?[ne](?![a-z]))?"
)
_METRES = re.compile(r"(?<![0-9.])[1-9][0-9]{4,6}(?:\.[0-9]{1,12})?(?![0-9])")
_WIDEST_GAP = 16  # between the two halves, as in `, longitude: `


Middle = Callable[[], tuple[float, float]]  # the township's, which completes a short Plus Code


class Position(NamedTuple):
    latitude: float
    longitude: float
    start: int
    end: int


def find_position(text: str, zone: Zone, middle: Middle | None = None) -> Position | None:
    """In a folded sentence. A link is only ever read, never fetched."""
    for link in LINK.finditer(text):
        if found := _in_link(unquote_plus(link[0])):
            return Position(*found, *link.span())
        if not _ROUTE.search(link[0]) and (code := _plus_code(unquote(link[0]).lower(), middle)):
            return Position(code.latitude, code.longitude, *link.span())
    text = LINK.sub(lambda link: " " * len(link[0]), text)
    return _in_degrees(text) or _on_the_grid(text, zone) or _plus_code(text, middle)


def _in_link(link: str) -> tuple[float, float] | None:
    is_a_route = _ROUTE.search(link)
    for pattern in _IN_ROUTES if is_a_route else _IN_LINKS:
        for pair in reversed(pattern.findall(link)):  # Google puts the place searched before, first
            first, second = map(float, pair)
            latitude, longitude = (second, first) if abs(first) > 90 else (first, second)
            if abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude or longitude):
                return latitude, longitude
    position = None if is_a_route else _in_degrees(link)
    return position[:2] if position else None


def _plus_code(text: str, middle: Middle | None) -> Position | None:
    for found in _PLUS_CODE.finditer(text):
        code = found[0]
        if middle and openlocationcode.isShort(code):
            code = openlocationcode.recoverNearest(code, *middle())
        if openlocationcode.isFull(code):
            latitude, longitude = openlocationcode.decode(code).latlng()
            if _is_in_taiwan(latitude, longitude):
                return Position(round(latitude, 6), round(longitude, 6), *found.span())
    return None


def _is_in_taiwan(latitude: float, longitude: float) -> bool:
    """With its farthest islands."""
    return 10 <= latitude <= 27 and 114 <= longitude <= 125


def _in_degrees(text: str) -> Position | None:
    for first, second in _neighbours(_ANGLE, text):
        latitude, longitude = sorted((_degrees(first), _degrees(second)))
        if _is_in_taiwan(latitude, longitude):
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
