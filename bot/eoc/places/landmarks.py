"""Placing what is known by a name or a code: named places, shelters, kilometre marks and power poles."""

import math
from itertools import pairwise

from bot.eoc.centre import Centre
from bot.eoc.places.located import Located
from bot.eoc.rights import DESK, require
from bot.problem import Problem
from bot.reading.places.place_names import KILOMETRE_MARK, name_key, short_keys, stretches
from bot.reading.places.pole_codes import find_poles
from bot.township.distances import Position
from storage.named_places import NamedPlace, shelter_sites
from storage.people import Person

_NAMESAKES = ("路", "街", "巷")  # 公園路 is not the park
_ROADSIDE = (
    "路樹",
    "路燈",
    "路面",
    "路口",
    "路邊",
    "路旁",
    "路段",
    "路基",
    "巷口",
    "巷子",
)  # but 公園路樹 is


async def named(centre: Centre, text: str) -> list[Located]:
    """The places whose name is the longest in the text. A township's own names outrank the shelter list."""
    said, area = name_key(text), centre.township.area
    found = [(place.key, _located(place)) for place in await NamedPlace.with_keys(centre.db, stretches(said))]
    own = {key for key, _ in found}
    for name, village, latitude, longitude in await shelter_sites(centre.db):
        keys = (key for key in short_keys(name, area.county, area.town) - own if key in said)
        found += [(key, Located(latitude, longitude, village, name)) for key in keys]
    found = [(key, place) for key, place in found if _stands_alone(key, said)]
    longest = max((key for key, _ in found), key=len, default=None)
    return [place for key, place in found if key == longest]


async def between_marks(centre: Centre, text: str) -> list[Located]:
    """台1線200.5K, from the marks of the whole kilometres on either side."""
    if not (mark := KILOMETRE_MARK.search(name_key(text))):
        return []
    kilometres, ends = float(mark[2]), []
    for whole in (math.floor(kilometres), math.ceil(kilometres)):
        ends += (await NamedPlace.with_keys(centre.db, [f"{mark[1]}{whole}k", f"{mark[1][1:]}{whole}k"]))[:1]
    if not ends:
        return []
    share, start, end = kilometres % 1, ends[0], ends[-1]
    latitude = round(start.latitude + share * (end.latitude - start.latitude), 6)
    longitude = round(start.longitude + share * (end.longitude - start.longitude), 6)
    village = centre.township.area.village_at(latitude, longitude)
    return [Located(latitude, longitude, village, mark[0].upper(), approximate=True)]


def pole(centre: Centre, text: str) -> list[Located]:
    """The first that lands in the township. One that does not was mistyped."""
    for code, latitude, longitude in find_poles(text):
        if village := centre.township.area.village_at(latitude, longitude):
            label = centre.township.t("places.pole", code=code)
            return [Located(round(latitude, 6), round(longitude, 6), village, label)]
    return []


def key_of(name: str) -> str:
    """Refuses a name that any report might hold by chance."""
    key = name_key(name)
    if len(key) < 2 or (key.isdigit() and len(key) < 5):
        raise Problem("places.name_too_short", name=name)
    return key


async def give_name(centre: Centre, actor: Person, name: str, position: Position) -> tuple[NamedPlace, bool]:
    """Also says whether it moved a place of that name in that village. Each village may have its 土地公廟."""
    require(DESK, actor, centre.township)
    key, village = key_of(name), centre.township.area.village_at(*position)
    if not village:
        raise Problem("places.pin_outside", town=centre.township.area.town)
    old = [each for each in await NamedPlace.with_keys(centre.db, [key]) if each.village == village]
    for each in old:
        await each.delete(centre.db)
    place = NamedPlace(name=name, key=key, village=village, latitude=position[0], longitude=position[1])
    await centre.log("places.named", actor, name=name)
    return await place.add(centre.db), bool(old)


async def forget(centre: Centre, actor: Person, place: NamedPlace) -> None:
    require(DESK, actor, centre.township)
    await place.delete(centre.db)
    await centre.log("places.forgotten", actor, name=place.name)


def _stands_alone(key: str, said: str) -> bool:
    """Not as part of a road's name, or only as a direction."""
    return any(
        not before.endswith("往") and (not after.startswith(_NAMESAKES) or after.startswith(_ROADSIDE))
        for before, after in pairwise(said.split(key))
    )


def _located(place: NamedPlace) -> Located:
    return Located(place.latitude, place.longitude, place.village, place.name)
