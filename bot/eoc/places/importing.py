"""Putting door plates and sheets of named places into the database."""

from collections import Counter
from dataclasses import dataclass, field

from bot.eoc.centre import Centre
from bot.eoc.places import landmarks
from bot.eoc.places.locating import plate_of
from bot.eoc.places.plate_files import Harvest
from bot.eoc.places.territory import Territory
from bot.problem import Problem
from bot.reading.places.house_numbers import MISSING
from bot.reading.places.place_names import LONGEST_NAME, short_keys
from bot.reading.tables.layouts import Block, Header, best_columns
from bot.reading.tables.sheets import Sheet
from bot.reading.tables.table import Layout, Row, Table
from bot.township.distances import Position
from storage import plates
from storage.named_places import NamedPlace
from storage.plates import Plate

_OVER_THE_BORDER_METRES = 300  # a bridge on the boundary is ours too
_DETAILS = ("aliases", "town", "address", "x", "y", "longitude", "latitude")


def _one_column_each(header: Header, sheet: Sheet) -> list[Block]:
    return [Block(best_columns(header.places))]


NAMED_PLACES = Layout("places", ("name",), _DETAILS, split=_one_column_each)
STREET_LIGHTS = Layout("places", ("light",), _DETAILS, split=_one_column_each)


@dataclass
class PlaceCounts:
    added: int = 0
    changed: int = 0
    unchanged: int = 0
    removed: int = 0
    elsewhere: int = 0  # rows of other townships
    remarks: list[Problem] = field(default_factory=list)


def merge_plates(stored: list[Plate], harvest: Harvest, town: str) -> tuple[list[Plate], PlaceCounts]:
    """A file that repeats most of a village's plates is a new edition, and replaces them.

    Otherwise it is a further part of the county's list, and adds to them.
    """
    if not harvest.rows:
        raise Problem("table.no_rows")
    if not harvest.ours:
        raise Problem("places.file.none_of_ours", rows=harvest.rows, town=town)
    if harvest.skipped.total() > harvest.ours / 2:
        cause, count = harvest.skipped.most_common(1)[0]
        raise Problem(f"places.file.bad_{cause}", count=count, row=harvest.first_skipped[cause], town=town)
    new = harvest.plates
    had = Counter(plate.village for plate in stored)
    repeated = Counter(plate.village for plate in stored if plate.identity in new)
    missing = [plate for plate in stored if plate.identity not in new]
    kept = [plate for plate in missing if repeated[plate.village] <= had[plate.village] / 2]
    unchanged = sum(new.get(plate.identity) == plate for plate in stored)
    changes = PlaceCounts(
        added=len(new) - repeated.total(),
        changed=repeated.total() - unchanged,
        unchanged=unchanged,
        removed=len(missing) - len(kept),
        elsewhere=harvest.rows - harvest.ours,
        remarks=[
            Problem(f"places.skipped.{cause}", count=count, row=harvest.first_skipped[cause])
            for cause, count in harvest.skipped.items()
        ],
    )
    if damaged := [plate for plate in new.values() if MISSING in plate.street]:
        changes.remarks.append(Problem("places.damaged", count=len(damaged), street=damaged[0].street_name))
    return sorted([*kept, *new.values()]), changes


async def read_named_places(centre: Centre, table: Table) -> tuple[list[NamedPlace], PlaceCounts]:
    """Slow for a long sheet, so give it a snapshot. A row with only an address is placed by the plates."""
    area, changes, places = centre.township.area, PlaceCounts(), []
    territory = Territory(area, _OVER_THE_BORDER_METRES)
    for row in table:
        if territory.claims(row["town"]) is False:
            changes.elsewhere += 1
            continue
        try:
            if position := await _position(centre, territory, row):
                places += _under_each_name(centre, row, position)
            else:
                changes.elsewhere += 1
        except Problem as problem:
            changes.remarks.append(Problem("places.skipped.row", row=row.number, cause=problem))
    if not places:
        if changes.remarks:
            raise Problem("places.file.no_places", cause=changes.remarks[0])
        raise Problem("places.file.none_of_ours", rows=len(table), town=area.town)
    return places, changes


async def save_named_places(
    centre: Centre, places: list[NamedPlace], changes: PlaceCounts, *, dry: bool
) -> None:
    """A name that is listed again in its village moves. No other place is touched."""
    before: dict[tuple[str, str | None], list[NamedPlace]] = {}
    for old in await NamedPlace.every(centre.db):
        before.setdefault((old.key, old.village), []).append(old)
    listed: dict[tuple[str, str | None], dict[Position, NamedPlace]] = {}
    for place in places:
        listed.setdefault((place.key, place.village), {})[place.position] = place
    counted: dict[tuple[str, Position], str] = {}  # a place counts once, under however many keys
    for identity, namesakes in listed.items():
        olds = before.get(identity, [])
        same = {old.position for old in olds} == namesakes.keys()
        for place in namesakes.values():
            counted.setdefault(
                (place.name, place.position), "unchanged" if same else "changed" if olds else "added"
            )
        if not (same or dry):
            for old in olds:
                await old.delete(centre.db)
            for place in namesakes.values():
                await place.add(centre.db)
    counts = Counter(counted.values())
    changes.added, changes.changed, changes.unchanged = (
        counts["added"],
        counts["changed"],
        counts["unchanged"],
    )


async def clear(centre: Centre) -> None:
    await plates.replace_all(centre.db, [])
    await NamedPlace.delete_all(centre.db)


async def _position(centre: Centre, territory: Territory, row: Row) -> Position | None:
    """None for a place in another township."""
    pairs = [pair for pair in ((row["longitude"], row["latitude"]), (row["x"], row["y"])) if any(pair)]
    for pair in pairs:
        if position := territory.position(*pair):
            return position
    if any(territory.is_in_taiwan(*pair) for pair in pairs):
        return None
    if plate := await plate_of(centre, row["address"]):
        return plate.position
    if pairs:
        raise Problem("places.bad_position", position=", ".join(pairs[0])[:60])
    raise Problem("places.unknown_address" if row["address"] else "places.no_position")


def _under_each_name(centre: Centre, row: Row, position: Position) -> list[NamedPlace]:
    area = centre.township.area
    name = " ".join((row["name"] or (row["light"] and "路燈" + row["light"].removeprefix("路燈"))).split())
    if not name:
        raise Problem("places.no_name")
    if len(name) > LONGEST_NAME:
        raise Problem("flow.too_long", most=LONGEST_NAME)
    aliases = row["aliases"].translate(str.maketrans("、，,;；/", "      ")).split()
    keys = [*map(landmarks.key_of, [name, *aliases]), *sorted(short_keys(name, area.county, area.town))]
    village = area.village_at(*position)
    return [
        NamedPlace(name=name, key=key, village=village, latitude=position[0], longitude=position[1])
        for key in dict.fromkeys(keys)
    ]
