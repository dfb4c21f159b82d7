"""The township's map, as the page draws it and as the storm strikes it."""

import math
import random
from typing import Any

import shapely

from bot.chat import Pin
from bot.township.atlas import Area

_TINTS = 5  # as in dialogs.css
_OFFSHORE_DEGREES = 0.25  # 旗津區 administers islands 1,600 km away, which would shrink it to a dot


def outline(area: Area) -> dict[str, Any]:
    """Points are [longitude, latitude]."""
    mainland = _largest(area.shape)
    near = [part for part in _polygons(area.shape) if part.distance(mainland) < _OFFSHORE_DEGREES]
    villages = [
        {
            "name": village.name,
            "tint": tint,
            "centre": _middle(village.shape).coords[0],
            "size": math.sqrt(_largest(village.shape).area),
            "rings": [list(ring.coords) for ring in shapely.get_rings(_polygons(village.shape))],
        }
        for village, tint in zip(area.villages, _tints(area), strict=True)
    ]
    return {"bounds": shapely.total_bounds(near).tolist(), "villages": villages}


def random_spot(area: Area, chance: random.Random) -> Pin:
    """Each village is as likely as another, so spots crowd where people live."""
    ground = _largest(chance.choice(area.villages).shape)
    west, south, east, north = ground.bounds
    while True:
        longitude, latitude = round(chance.uniform(west, east), 6), round(chance.uniform(south, north), 6)
        if shapely.contains_xy(ground, longitude, latitude):
            return Pin(latitude=latitude, longitude=longitude)


def _tints(area: Area) -> list[int]:
    """Each village takes the tint that the fewest of its neighbours have, and then the least used."""
    tints: list[int] = []
    for village in area.villages:
        earlier = zip(area.villages, tints, strict=False)
        beside = [tint for other, tint in earlier if other.shape.intersects(village.shape)]
        tints.append(min((beside.count(tint), tints.count(tint), tint) for tint in range(_TINTS))[2])
    return tints


def _middle(shape: shapely.Geometry) -> shapely.Point:
    """The point furthest from any edge, where a label fits best."""
    return shapely.Point(shapely.maximum_inscribed_circle(_largest(shape)).coords[0])


def _largest(shape: shapely.Geometry) -> shapely.Polygon:
    return max(_polygons(shape), key=lambda polygon: polygon.area)


def _polygons(shape: shapely.Geometry) -> list[shapely.Polygon]:
    parts = shapely.get_parts(shapely.get_parts(shape))  # a repaired shape can nest one collection in another
    return [part for part in parts if isinstance(part, shapely.Polygon)]
