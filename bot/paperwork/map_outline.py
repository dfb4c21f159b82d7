"""The township's villages, ready to be drawn: on the picture, on the board and in the practice room."""

import math
from typing import TypedDict

import shapely

from bot.township.atlas import Area

TINTS = 5
_OFFSHORE_DEGREES = 0.25  # 旗津區 administers islands 1,600 km away, which would shrink it to a dot

Point = tuple[float, float]  # longitude, latitude


class Patch(TypedDict):
    name: str
    tint: int  # differs from its neighbours'
    centre: Point  # where its name fits best
    size: float
    rings: list[list[Point]]


class Outline(TypedDict):
    bounds: tuple[float, float, float, float]  # west, south, east, north
    villages: list[Patch]


def outline(area: Area) -> Outline:
    mainland = largest(area.shape)
    near = [part for part in _polygons(area.shape) if part.distance(mainland) < _OFFSHORE_DEGREES]
    villages = [
        Patch(
            name=village.name,
            tint=tint,
            centre=_middle(village.shape),
            size=math.sqrt(largest(village.shape).area),
            rings=[_points(ring) for ring in shapely.get_rings(_polygons(village.shape))],
        )
        for village, tint in zip(area.villages, _tints(area), strict=True)
    ]
    return Outline(bounds=shapely.MultiPolygon(near).bounds, villages=villages)


def largest(shape: shapely.Geometry) -> shapely.Polygon:
    return max(_polygons(shape), key=lambda polygon: polygon.area)


def _tints(area: Area) -> list[int]:
    """Each village takes the tint that the fewest of its neighbours have, and then the least used."""
    tints: list[int] = []
    for village in area.villages:
        earlier = zip(area.villages, tints, strict=False)
        beside = [tint for other, tint in earlier if other.shape.intersects(village.shape)]
        tints.append(min((beside.count(tint), tints.count(tint), tint) for tint in range(TINTS))[2])
    return tints


def _middle(shape: shapely.Geometry) -> Point:
    """The point furthest from any edge."""
    return _points(shapely.maximum_inscribed_circle(largest(shape)))[0]


def _points(line: shapely.Geometry) -> list[Point]:
    return [(x, y) for x, y in shapely.get_coordinates(line).tolist()]


def _polygons(shape: shapely.Geometry) -> list[shapely.Polygon]:
    parts = shapely.get_parts(shapely.get_parts(shape))  # a repaired shape can nest one collection in another
    return [part for part in parts if isinstance(part, shapely.Polygon)]
