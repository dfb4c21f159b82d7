"""Whether a row of a county's or the nation's list is this township's, and where it is."""

import re
import unicodedata
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from bot.reading.places.house_numbers import tidy
from bot.reading.places.twd97 import Zone, from_twd97, to_twd97, zone_of
from bot.township.atlas import Area
from bot.township.distances import METRES_A_DEGREE, Position

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

_MARGIN_METRES = 3000  # round the township's bounds; wider than any `margin`


class Territory:
    def __init__(self, area: Area, margin: int = 1500) -> None:
        """`margin` is in metres. Some of 北斗鎮's plates stand 500 m beyond its boundary."""
        self._margin = margin
        self.area, code = area, area.code
        old_code = code[:2] + code[4:7] + "00" if code.startswith("6") else code[:7]
        self._codes = {code.lstrip("0"), old_code.lstrip("0"), code[:7].lstrip("0")}
        self._villages = {
            tidy(name)[:-1] + end: name for name in area.village_names for end in ("村", "里", "")
        }
        self.claims = lru_cache(maxsize=1024)(self._claims)  # asked of every row, with few different cells

    def _claims(self, town: str) -> bool | None:
        """Whether a cell with a township's code or name means ours. None if it is neither."""
        written = tidy(town).strip("='\"").removesuffix(".0").replace(",", "").replace(".", "")
        if re.fullmatch("[0-9]{6,8}", written):
            return written.lstrip("0") in self._codes
        if written.endswith(("鄉", "鎮", "市", "區")) and written != tidy(self.area.county):
            return written.removeprefix(tidy(self.area.county)) == tidy(self.area.town)
        return None

    def village_called(self, written: str) -> str | None:
        return self._villages.get(tidy(written))

    def nearest_village(self, position: Position) -> str:
        import shapely

        point = shapely.Point(position[::-1])
        return min(self.area.villages, key=lambda village: village.shape.distance(point)).name

    def position(self, one: str, other: str) -> Position | None:
        """From degrees or TWD97 in either order and either zone. None unless it is in or by the township."""
        import shapely

        try:
            low, high = sorted((_number(one), _number(other)))
        except ValueError:
            return None
        if high <= 180:
            candidates = [(low, high)]
        else:
            zones = [zone for zone, (x, y, xx, yy) in self._grids.items() if x < low < xx and y < high < yy]
            candidates = [from_twd97(low, high, zone) for zone in zones]
        for latitude, longitude in candidates:
            if shapely.contains_xy(self._with_margin, longitude, latitude):
                return round(latitude, 6), round(longitude, 6)
        return None

    @staticmethod
    def is_in_taiwan(one: str, other: str) -> bool:
        """Whether two cells are a position at all."""
        try:
            low, high = sorted((_number(one), _number(other)))
        except ValueError:
            return False
        return (21 < low < 27 and 118 < high < 123) or (0 < low < 500_000 and 2_400_000 < high < 2_950_000)

    @cached_property
    def _with_margin(self) -> "BaseGeometry":
        import shapely

        shapely.prepare(shape := self.area.shape.buffer(self._margin / METRES_A_DEGREE))
        return shape

    @cached_property
    def _grids(self) -> dict[Zone, tuple[float, float, float, float]]:
        """The township's bounds in each zone, the county's own first, so most rows need no projecting."""
        west, south, east, north = self.area.shape.bounds
        zones: tuple[Zone, ...] = (zone_of(self.area.county), 121, 119)
        grids = {}
        for zone in zones:
            xs, ys = zip(*(to_twd97(y, x, zone) for y in (south, north) for x in (west, east)), strict=True)
            margin = _MARGIN_METRES
            grids[zone] = (min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)
        return grids


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        text = re.sub(r"[\s'\"=°]", "", unicodedata.normalize("NFKC", cell))
        if re.fullmatch(r"[0-9]{1,3}(,[0-9]{3})+(\.[0-9]+)?", text):
            return float(text.replace(",", ""))
        return float(text.replace(",", "."))
