"""An answer to "where is this?", and how several candidates become one answer or a question."""

from collections.abc import Iterable
from dataclasses import dataclass

from bot.reading.places.house_numbers import DoorNumber
from bot.reading.places.streets import is_road
from bot.township.distances import Position, metres_between
from storage.plates import Plate

SAME_PLACE_METRES = 100


@dataclass(frozen=True)
class Located:
    latitude: float
    longitude: float
    village: str | None
    label: str  # the address as we understood it
    approximate: bool = False  # a neighbouring number, or a bare road or lane
    respelt: bool = (
        False  # found by a character of the same sound, or a likely hamlet, so offer it as a question
    )

    @property
    def position(self) -> Position:
        return self.latitude, self.longitude


def at_plate(plate: Plate, door: DoorNumber | None = None) -> Located:
    """With `door`, the plate only stands in for that address."""
    own = DoorNumber(plate.lane, plate.alley, plate.prefix, plate.number, plate.suffix)
    lead = "" if is_road(plate.street) else plate.village
    label = f"{lead}{plate.street_name}{own if door is None else door}"
    return Located(plate.latitude, plate.longitude, plate.village, label, approximate=door is not None)


def distinct(candidates: Iterable[Located], village: str | None) -> list[Located]:
    """Those in the village, if any is. Of several that a crew would see from one spot, the first."""
    listed = list(candidates)
    kept: list[Located] = []
    for each in [each for each in listed if each.village == village] or listed:
        if all(metres_between(each.position, other.position) > SAME_PLACE_METRES for other in kept):
            kept.append(each)
    return kept
