"""Telling whether two entries give the same door."""

from functools import lru_cache

from bot.eoc.intake.places import Where
from bot.reading.places.addresses import address_key
from bot.township.township import Township


def house_of(address: str, township: Township) -> str:
    """The same for two spellings of one door, and empty with no house number."""
    area = township.area
    return _house(address, (area.county, area.town, *area.village_names)) if address else ""


@lru_cache(maxsize=8192)  # whole registers are compared again after each change
def _house(address: str, surroundings: tuple[str, ...]) -> str:
    place = Where(address_key(address, surroundings))
    return place.key if place.number and not place.is_bare else ""
