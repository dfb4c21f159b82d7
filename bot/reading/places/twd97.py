"""TWD97, the national grid: metres east and north in a two-degree transverse Mercator zone."""

from functools import cache
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from pyproj import Proj

Zone = Literal[119, 121]  # the central meridian
_EPSG = {119: 3825, 121: 3826}
_WESTERN_ISLANDS = ("澎湖縣", "金門縣", "連江縣")


def zone_of(county: str) -> Zone:
    return 119 if county in _WESTERN_ISLANDS else 121


def to_twd97(latitude: float, longitude: float, zone: Zone) -> tuple[float, float]:
    """x and y."""
    x, y = _projection(zone)(longitude, latitude)
    return x, y


def from_twd97(x: float, y: float, zone: Zone) -> tuple[float, float]:
    """Latitude and longitude."""
    longitude, latitude = _projection(zone)(x, y, inverse=True)
    return latitude, longitude


@cache
def _projection(zone: Zone) -> "Proj":
    from pyproj import Proj  # a tenth of a second that most runs need not spend

    return Proj(f"EPSG:{_EPSG[zone]}")
