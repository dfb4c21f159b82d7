"""Taiwan's 368 townships and their villages' boundaries."""

import json
import zipfile
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, cached_property
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bot.problem import Problem

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

# The boundaries are simplified, so a pin this near a village (about 30 m) counts as in it.
_EDGE_DEGREES = 0.0003
_NAME_KEYS = ("VILLNAME", "name", "村里")


@dataclass(frozen=True)
class Village:
    name: str
    code: str
    geometry: dict[str, Any]  # GeoJSON

    @cached_property
    def shape(self) -> "BaseGeometry":
        import shapely  # a tenth of a second that most commands need not spend

        return shapely.make_valid(shapely.geometry.shape(self.geometry))


@dataclass(frozen=True)
class Area:
    county: str
    town: str
    code: str  # the Ministry of the Interior's eight digits
    villages: list[Village]

    @property
    def village_names(self) -> list[str]:
        return list(dict.fromkeys(village.name for village in self.villages))

    @cached_property
    def shape(self) -> "BaseGeometry":
        import shapely

        return shapely.union_all([village.shape for village in self.villages])

    def middle(self) -> tuple[float, float]:
        """As latitude and longitude."""
        point = self.shape.centroid
        return point.y, point.x

    def village_at(self, latitude: float, longitude: float) -> str | None:
        """None outside the township."""
        import shapely

        distances = shapely.distance([v.shape for v in self.villages], shapely.Point(longitude, latitude))
        nearest = int(distances.argmin())
        return self.villages[nearest].name if distances[nearest] <= _EDGE_DEGREES else None


@cache
def _packed() -> zipfile.ZipFile:
    return zipfile.ZipFile(str(files(__package__) / "villages.zip"))


@cache
def townships() -> dict[str, tuple[str, str]]:
    """County and town, by full official name."""
    parts = (name.removesuffix(".json").split("/") for name in _packed().namelist())
    return {county + town: (county, town) for county, town in parts}


def official_name(written: str) -> str:
    """Takes 台 for 臺, and a township without its county where only one has that name."""
    name = "".join(written.split()).replace("台", "臺")
    if name in townships():
        return name
    namesakes = [full for full, (_, town) in townships().items() if town == name]
    if len(namesakes) == 1:
        return namesakes[0]
    if near := namesakes or get_close_matches(name, townships(), n=3, cutoff=0.5):
        raise Problem("township.which", name=written, near="、".join(near))
    raise Problem("township.unknown", name=written)


@cache
def area_of(name: str) -> Area:
    county, town = townships()[name]
    features = json.loads(_packed().read(f"{county}/{town}.json"))["features"]
    return Area(county, town, features[0]["properties"]["TOWNCODE"], [_village(f) for f in features])


def with_boundaries(area: Area, path: Path) -> Area:
    """The same township with a newer GeoJSON's villages. A county's or the nation's file will do."""
    from shapely.errors import ShapelyError

    try:
        features = json.loads(path.read_bytes())["features"]
        ours = [f for f in features if _belongs(f["properties"], area) and _name(f["properties"])]
        villages = [_village(feature) for feature in ours]
        overlaps = [village.shape.intersects(area.shape) for village in villages]
    except OSError as error:
        raise Problem("township.boundaries.unreadable", path=path, cause=error.strerror) from error
    except (ValueError, KeyError, TypeError, AttributeError, ShapelyError) as error:
        raise Problem("township.boundaries.not_geojson", path=path) from error
    if not villages:
        raise Problem("township.boundaries.no_villages", path=path, keys=", ".join(_NAME_KEYS))
    if not any(overlaps):
        raise Problem("township.boundaries.elsewhere", path=path, town=area.town)
    return Area(area.county, area.town, area.code, villages)


def _belongs(properties: dict[str, Any], area: Area) -> bool:
    if "TOWNCODE" in properties:
        return str(properties["TOWNCODE"]).zfill(8) == area.code
    county, town = properties.get("COUNTYNAME", area.county), properties.get("TOWNNAME", area.town)
    return bool((county + town).replace("台", "臺") == area.county + area.town)


def _name(properties: dict[str, Any]) -> str:
    """The source brackets a stand-in for a rare character, as in 石[曹]里."""
    name = next((str(properties[key]) for key in _NAME_KEYS if properties.get(key)), "")
    return name.replace("[", "").replace("]", "").strip()


def _village(feature: dict[str, Any]) -> Village:
    properties = feature["properties"]
    return Village(_name(properties), str(properties.get("VILLCODE", "")), feature["geometry"])
