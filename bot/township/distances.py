"""Distances within a township, where the earth is as good as flat."""

import math

Position = tuple[float, float]  # latitude and longitude
METRES_A_DEGREE = 111_000


def metres_between(one: Position, other: Position) -> float:
    east = (one[1] - other[1]) * math.cos(math.radians(one[0]))
    return math.hypot(one[0] - other[0], east) * METRES_A_DEGREE
