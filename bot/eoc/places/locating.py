"""From words to a position, and from a position to words."""

import re
import string
from collections.abc import AsyncIterator
from dataclasses import replace
from functools import cache
from itertools import pairwise

from bot.eoc.centre import Centre
from bot.eoc.places import houses, landmarks, roads
from bot.eoc.places.located import Located, at_plate, distinct
from bot.reading.places.house_numbers import tidy
from bot.reading.places.streets import Address, Fit, Mention, StreetReader
from bot.township.atlas import Area, townships
from bot.township.distances import METRES_A_DEGREE, metres_between
from storage import plates
from storage.database import Db
from storage.named_places import NamedPlace

NEAR_METRES = 150
_LONGEST_TEXT, _MOST_STREETS = 200, 4  # people say where at the start
_MOST_TO_ASK_ABOUT = 6

_readers: dict[tuple[str | None, str], StreetReader] = {}  # only the latest, by the plates' edition


async def locate(centre: Centre, address: str, village: str | None = None) -> list[Located]:
    """Empty when unknown, one when sure, and several when someone must be asked which.

    `address` may be a whole sentence. `village` only chooses among candidates, and yields to one in the text.
    """
    text = address if len(address) <= _LONGEST_TEXT else address[:_LONGEST_TEXT].rstrip(string.digits)
    said = (await _street_reader(centre)).read(text)
    del said.mentions[_MOST_STREETS:]
    if _is_elsewhere(said, centre.township.area):
        return []
    village = (village if said.is_village_respelt else None) or said.village or village
    async for candidates in _best_first(centre, text, said, village):
        if found := distinct(candidates, village):
            return _for_asking(found) if len(found) > 1 else found
    return []


async def plate_of(centre: Centre, address: str, village: str | None = None) -> Located | None:
    """For a list's address, which nobody can be asked about: only what is certain."""
    found = await locate(centre, address, village) if address else []
    return found[0] if len(found) == 1 and not (found[0].approximate or found[0].respelt) else None


async def nearest_address(centre: Centre, latitude: float, longitude: float) -> str | None:
    """The nearest door plate, or where there is none the nearest named place. None when nothing is near."""
    pin, degrees = (latitude, longitude), 1.1 * NEAR_METRES / METRES_A_DEGREE
    plate = await plates.nearest(centre.db, *pin, degrees)
    if plate and metres_between(pin, plate.position) <= NEAR_METRES:
        return at_plate(plate).label
    around = await NamedPlace.around(centre.db, *pin, degrees)
    metres, name = min(((metres_between(pin, each.position), each.name) for each in around), default=(0, ""))
    return name if name and metres <= NEAR_METRES else None


async def _best_first(
    centre: Centre, text: str, said: Address, village: str | None
) -> AsyncIterator[list[Located]]:
    """Each way of placing the text, from the most precise down."""
    db, mentions = centre.db, sorted(said.mentions, key=lambda mention: mention.fit == Fit.RESPELT)
    numbered = [mention for mention in mentions if mention.door.number]
    named = None
    for mention in numbered:  # a later house may be only where the caller lives
        yield _as_found(await houses.exact(db, said, mention), mention)
        yield landmarks.pole(centre, text)
        named = await landmarks.named(centre, text) if named is None else named
        neighbours = await houses.beside(db, mention.streets, mention.door, village)
        yield [place for place in named if any(_is_by(place, each) for each in neighbours)]
        yield _as_found(neighbours, mention)
    in_village = [
        replace(each, respelt=each.respelt or said.is_village_respelt)
        for each in await houses.by_village(db, said, village)
    ]
    if len(in_village) == 1 and not (in_village[0].approximate or in_village[0].respelt):
        yield in_village
    yield landmarks.pole(centre, text)
    yield await landmarks.named(centre, text) if named is None else named
    yield in_village
    for one, other in pairwise(said.mentions):
        yield _as_found(await roads.junction(centre, one, other), one, other)
    yield await landmarks.between_marks(centre, text)
    for mention in numbered or sorted(mentions, key=lambda mention: not any(mention.door)):
        if not said.text.endswith("往", 0, mention.start):
            yield _as_found(await _roughly(db, said, mention, village), mention)


async def _roughly(db: Db, said: Address, mention: Mention, village: str | None) -> list[Located]:
    """The middle of a street or lane. For 巷口, or a lane with no plates, where it leaves its road."""
    middle = await roads.middle(db, mention, village)
    if middle and not said.text.startswith(("口", "巷口"), mention.end):
        return middle
    return await houses.beside(db, mention.streets, mention.door, village) or middle


def _is_by(place: Located, house: Located) -> bool:
    """A landmark far from the house number is mentioned for some other reason."""
    return metres_between(place.position, house.position) <= 2 * NEAR_METRES


def _as_found(candidates: list[Located], *mentions: Mention) -> list[Located]:
    respelt = any(mention.fit == Fit.RESPELT for mention in mentions)
    return [replace(each, respelt=respelt) for each in candidates]


def _for_asking(found: list[Located]) -> list[Located]:
    """Each label names its village. Too many to put on buttons is as good as unknown."""
    if len(found) > _MOST_TO_ASK_ABOUT:
        return []
    return [
        replace(each, label=each.village + each.label)
        if each.village and each.village not in each.label
        else each
        for each in found
    ]


async def _street_reader(centre: Centre) -> StreetReader:
    area, key = centre.township.area, (await plates.edition(centre.db), centre.township.name)
    if not (reader := _readers.get(key)):
        reader = StreetReader(await plates.streets(centre.db), area.village_names, [area.county, area.town])
        _readers.clear()
        _readers[key] = reader
    return reader


def _is_elsewhere(said: Address, area: Area) -> bool:
    """Every town has a 中山路, so 田中鎮中山路 must not land on ours."""
    lead = said.text[: said.mentions[0].start] if said.mentions else said.text
    known, named = _counties_and_towns(area.county), []
    for found in re.finditer("[縣市鄉鎮區](?![場界長]|公所|政?府|方向)", lead):
        endings = (lead[: found.end()][-length:] for length in (4, 3, 2))
        named += [name for name in endings if name in known][:1]  # 安南區 is not 南區
    county, town = tidy(area.county), tidy(area.town)
    if any(other + town in lead for other in _counties_with(town) - {county}):
        return True  # 台南市東區 is not 嘉義市's
    return bool(named) and town not in named and named[-1] != county


@cache
def _counties_with(town: str) -> frozenset[str]:
    return frozenset(tidy(county) for county, its_town in townships().values() if tidy(its_town) == town)


@cache
def _counties_and_towns(own_county: str) -> frozenset[str]:
    """A name as short as 北區 counts only in its own county."""
    every = townships().values()
    towns = {town for county, town in every if len(town) > 2 or county == own_county}
    return frozenset(map(tidy, towns | {county for county, _ in every}))
