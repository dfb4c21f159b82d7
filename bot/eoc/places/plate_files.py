"""Reads the township's door plates out of a county's file, whichever layout the county uses."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice

from bot import limits
from bot.eoc.places.territory import Territory
from bot.problem import Problem
from bot.reading.places.house_numbers import as_printed, split_plate, tidy
from bot.reading.synonyms import plain, synonyms, without_brackets
from bot.township.atlas import townships
from bot.township.distances import Position
from storage.plates import Plate

_PARTS = ("road", "section", "hamlet", "lane", "alley", "number")
_KEYS = ("town", "village", "neighbourhood", *_PARTS, "address", "x", "y", "longitude", "latitude")
_WORDS = {"section": "段", "lane": "巷", "alley": "弄"}  # for a cell that has only the number
_HEADER_WITHIN, _LONGEST_CELL = 50, 80


@dataclass(frozen=True)
class Columns:
    headers: list[str]
    places: dict[str, int]

    @property
    def ignored(self) -> list[str]:
        return [text for n, text in enumerate(self.headers) if text.strip() and n not in self.places.values()]


@dataclass
class Harvest:
    """What one or more files gave."""

    plates: dict[tuple[object, ...], Plate] = field(default_factory=dict)
    rows: int = 0
    ours: int = 0  # rows, of which each floor has its own
    skipped: Counter[str] = field(default_factory=Counter)  # of ours, by cause
    first_skipped: dict[str, int] = field(default_factory=dict)  # a row's number, by cause


def find_columns(rows: Iterator[tuple[int, list[str]]]) -> Columns | None:
    """Takes rows up to the header. None if this is no list of plates, as when its rows have names."""
    for _, cells in islice(rows, _HEADER_WITHIN):
        words = [plain(cell[:_LONGEST_CELL]) for cell in cells]
        if not set(words).isdisjoint(synonyms("column.places.name") + synonyms("column.places.light")):
            return None
        # TWD67 looks like TWD97, and is 850 m out.
        bare = [
            "" if "twd67" in word else plain(without_brackets(cell[:_LONGEST_CELL]))
            for cell, word in zip(cells, words, strict=True)
        ]
        places = {}
        for key in _KEYS:
            known = synonyms(f"column.plates.{key}")
            if fits := [each.index(word) for each in (words, bare) for word in known if word in each]:
                places[key] = fits[0]
        has_position = {"x", "y"} <= places.keys() or {"longitude", "latitude"} <= places.keys()
        if "address" in places and "road" not in places:
            places = {key: at for key, at in places.items() if key not in _PARTS}
        if "address" in places and has_position:
            return Columns(cells, places)
        if "number" in places and len(places) > 2:
            if not has_position:
                raise Problem("places.file.no_coordinates")
            if not places.keys() & {"road", "hamlet"}:
                raise Problem("places.file.no_road")
            return Columns(cells, places)
    return None


class PlateReader:
    def __init__(self, territory: Territory) -> None:
        self.harvest, self._territory, area = Harvest(), territory, territory.area
        county = re.sub("[臺台]", "[臺台]", area.county)
        towns = "|".join(re.sub("[臺台]", "[臺台]", t) for c, t in townships().values() if c == area.county)
        self._lead = re.compile(rf"(?:[0-9]{{3,6}}(?=\w\w[縣市]))?(?:{county})?(?P<town>{towns})?")
        self._position = lru_cache(maxsize=64)(territory.position)  # a building's floors come together

    def read(self, columns: Columns, rows: Iterable[tuple[int, list[str]]]) -> None:
        harvest, places, town_at = self.harvest, columns.places, columns.places.get("town")
        for number, cells in rows:
            if not any(cells) or cells == columns.headers:
                continue
            harvest.rows += 1
            claimed = (
                self._territory.claims(cells[town_at])
                if town_at is not None and town_at < len(cells)
                else None
            )
            if claimed is not False:
                row = {key: cells[at][:_LONGEST_CELL] for key, at in places.items() if at < len(cells)}
                self._take(number, row, claimed)
        if len(harvest.plates) > limits.PLATES:
            raise Problem("places.file.too_many_plates", most=limits.PLATES)

    def _take(self, number: int, row: dict[str, str], claimed: bool | None) -> None:
        position = self._position(row.get("x", ""), row.get("y", "")) or self._position(
            row.get("longitude", ""), row.get("latitude", "")
        )
        if not position and not claimed:
            return
        address = _joined(row) if row.get("number", "").strip() else as_printed(row.get("address", ""))
        lead = self._lead.match(address)
        assert lead  # every part is optional
        if not claimed and position and not self._is_ours(lead["town"], row.get("village", ""), position):
            return
        self.harvest.ours += 1
        if plate := position and self._plate(row, address[lead.end() :], position):
            self.harvest.plates.setdefault(plate.identity, plate)
        else:
            cause = "address" if position else "position"
            self.harvest.skipped[cause] += 1
            self.harvest.first_skipped.setdefault(cause, number)

    def _is_ours(self, town: str | None, village: str, position: Position) -> bool:
        """For a row with no township's code."""
        if town:
            return bool(self._territory.claims(town))
        return bool(self._territory.village_called(village) or self._territory.area.village_at(*position))

    def _plate(self, row: dict[str, str], address: str, position: Position) -> Plate | None:
        village, neighbourhood = as_printed(row.get("village", "")), row.get("neighbourhood", "")
        if found := re.match(r"(\w{1,4}?[村里])?([0-9]{1,3}|[一二三四五六七八九十]{1,3})鄰", address):
            village, neighbourhood, address = village or found[1] or "", found[2], address[found.end() :]
        elif (found := re.match(r"\w{1,4}?[村里](?![路街巷])", address)) and self._territory.village_called(
            found[0]
        ):
            village, address = village or found[0], address[found.end() :]
        if not (parts := split_plate(tidy(address))):
            return None
        street, door = parts
        known = self._territory.village_called(village)
        name = _street_name(address, street)
        if not known and not street and village.endswith(("村", "里")):  # it is newer than the boundaries
            street, name = tidy(village), village
        digits = re.match("[0-9]{1,3}", tidy(neighbourhood.removesuffix("鄰") + "鄰"))
        return Plate(
            street,
            door.lane,
            door.alley,
            door.number,
            door.prefix,
            door.suffix,
            known or self._territory.nearest_village(position),
            int(digits[0]) if digits else 0,
            name,
            *position,
        )


def _joined(row: dict[str, str]) -> str:
    """Counties split an address in the wrong places too, so it is put together and split again."""
    parts = {key: as_printed(row.get(key, "")) for key in _PARTS}
    for key, word in _WORDS.items():
        if re.fullmatch("[0-9]+|[一二三四五六七八九十]+", parts[key]):
            parts[key] += word
    if len(parts["hamlet"]) > 1 and parts["road"].startswith(parts["hamlet"]):
        parts["hamlet"] = ""
    return "".join(parts.values())


def _street_name(address: str, street: str) -> str:
    """The start of the address that reads as the street, with its own characters and numerals."""
    beginnings = (address[:end] for end in range(len(street), len(street) + 5))
    return next((name for name in beginnings if _tidy_name(name) == street), street)


_tidy_name = lru_cache(maxsize=4096)(tidy)
