"""Placing what has no house number: a junction, a lane, a road or a hamlet."""

import re
from dataclasses import replace
from statistics import fmean

from bot.eoc.centre import Centre
from bot.eoc.places.located import Located, at_plate
from bot.reading.places.house_numbers import DoorNumber
from bot.reading.places.streets import Mention, is_road
from bot.township.distances import METRES_A_DEGREE, Position, metres_between
from storage import plates
from storage.database import Db
from storage.plates import Stretch

_MEETING_METRES = 250  # between two roads' closest plates; in farmland no house may stand at the corner
_CORNER_METRES = 50  # closer than this, the plates are on the corner itself
_COMPACT_METRES = 400


async def junction(centre: Centre, one: Mention, other: Mention) -> list[Located]:
    """Halfway between the two roads' closest plates."""
    import shapely

    stretches = [Stretch(each.streets, *each.door[:2]) for each in (one, other)]
    if stretches[0] == stretches[1] or not all(is_road(each.streets[0]) for each in stretches):
        return []
    ours, theirs = [await plates.positions(centre.db, stretch) for stretch in stretches]
    if not ours or not theirs:
        return []
    pairs, gaps = shapely.STRtree(shapely.points(theirs)).query_nearest(
        shapely.points(ours), max_distance=_MEETING_METRES / METRES_A_DEGREE, return_distance=True
    )
    if not len(gaps):
        return []
    here, there = ours[pairs[0, gaps.argmin()]], theirs[pairs[1, gaps.argmin()]]
    middle = _centre_of([here, there])
    corners = [await plates.nearest_in(centre.db, stretch, *middle) for stretch in stretches]
    first, second = (at_plate(plate, DoorNumber(plate.lane, plate.alley)) for plate in corners if plate)
    label = centre.township.t("places.junction", one=first.label, other=second.label)
    return [Located(*middle, first.village, label, approximate=metres_between(here, there) > _CORNER_METRES)]


async def middle(db: Db, mention: Mention, village: str | None) -> list[Located]:
    """The plate nearest the middle of the street, lane or alley, or of its part in the village."""
    door = mention.door
    whole = Stretch(mention.streets, door.lane, door.alley)
    for stretch in dict.fromkeys([whole._replace(village=village), whole]):
        if not (points := await plates.positions(db, stretch)):
            continue
        centre = _centre_of(points)
        if door.number and max(metres_between(centre, point) for point in points) > _COMPACT_METRES:
            return []  # that would put a house anywhere along a long road
        if plate := await plates.nearest_in(db, stretch, *centre):
            located = at_plate(plate, door)
            several = len(mention.streets) > 1 and not any(door)
            return [
                replace(located, label=re.sub("(?<=[路街道]).{1,2}段", "", located.label))
                if several
                else located
            ]
    if not any(door) and (plate := await plates.first(db, mention.streets)):  # all its houses are in lanes
        return [at_plate(plate, door)]
    return []


def _centre_of(points: list[Position]) -> Position:
    latitudes, longitudes = zip(*points, strict=True)
    return round(fmean(latitudes), 6), round(fmean(longitudes), 6)
