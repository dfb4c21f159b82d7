"""The township's door plates. There can be 100,000, so they are tuples and not records."""

import secrets
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from storage import facts
from storage.database import Db
from storage.record import AMONG

_EDITION = "plates_edition"
_BATCH = 5000
_DOT_DEGREES = 0.00015  # about 16 m: plates closer than this are one dot on a map


class Plate(NamedTuple):
    street: str
    lane: int
    alley: int
    number: int
    prefix: str
    suffix: str
    village: str
    neighbourhood: int  # 鄰; 0 if the county does not say
    street_name: str  # as the county spells it
    latitude: float
    longitude: float

    @property
    def identity(self) -> tuple[object, ...]:
        return self[:8]

    @property
    def position(self) -> tuple[float, float]:
        return self.latitude, self.longitude


class Stretch(NamedTuple):
    """Some streets' own frontage, or one of their lanes or alleys; perhaps only within one village."""

    streets: Sequence[str]
    lane: int = 0
    alley: int = 0
    village: str | None = None


_IN_STRETCH = f"street {AMONG} AND lane = ? AND alley = ? AND village = ifnull(?, village)"
# A degree east is 0.92 of one north in Taiwan.
_NEAREST_FIRST = "ORDER BY (latitude - ?) * (latitude - ?) + 0.84 * (longitude - ?) * (longitude - ?)"


async def edition(db: Db) -> str | None:
    """Changes whenever the plates do, so that what is worked out from them can be kept. None without any."""
    return await facts.recall(db, _EDITION)


async def replace_all(db: Db, plates: Sequence[Plate]) -> None:
    await db.run("DELETE FROM plates")
    columns = ", ".join(f"json_extract(value, '$[{n}]')" for n in range(len(Plate._fields)))
    for start in range(0, len(plates), _BATCH):
        await db.run(f"INSERT INTO plates SELECT {columns} FROM json_each(?)", plates[start : start + _BATCH])
    await (facts.remember(db, _EDITION, secrets.token_hex(8)) if plates else facts.forget(db, _EDITION))


async def every(db: Db) -> list[Plate]:
    return await _select(db, "")


async def count_by_village(db: Db) -> dict[str, int]:
    return {row[0]: row[1] for row in await db.run("SELECT village, count(*) FROM plates GROUP BY village")}


async def streets(db: Db) -> list[str]:
    return [row[0] for row in await db.run("SELECT DISTINCT street FROM plates WHERE street != ''")]


async def dots(db: Db) -> list[tuple[float, float]]:
    """Longitude and latitude, thinned for drawing. It reads every plate, so take a snapshot."""
    cell = "round(longitude / ?1), round(latitude / ?1)"
    sql = f"SELECT round(avg(longitude), 5), round(avg(latitude), 5) FROM plates GROUP BY {cell}"
    return [(row[0], row[1]) for row in await db.run(sql, _DOT_DEGREES)]


async def numbered(db: Db, stretch: Stretch, lowest: int, highest: int) -> list[Plate]:
    return await _select(db, f"WHERE {_IN_STRETCH} AND number BETWEEN ? AND ?", *stretch, lowest, highest)


async def numbered_in_village(db: Db, village: str, number: int) -> list[Plate]:
    return await _select(db, "WHERE village = ? AND number = ?", village, number)


async def turnings(db: Db, stretch: Stretch, lowest: int, highest: int) -> list[Plate]:
    """The first house in each lane off a road, or each alley off a lane, that is numbered in that range."""
    within = "lane = ?4 AND alley" if stretch.lane else "?4 = 0 AND alley = 0 AND lane"
    rows = await db.run(
        f"SELECT *, min(number) FROM plates WHERE street {AMONG} AND {within} BETWEEN ?2 AND ?3"
        " GROUP BY street, lane, alley",
        stretch.streets,
        max(1, lowest),
        highest,
        stretch.lane,
    )
    return [Plate(*row[:-1]) for row in rows]


async def positions(db: Db, stretch: Stretch) -> list[tuple[float, float]]:
    rows = await db.run(f"SELECT latitude, longitude FROM plates WHERE {_IN_STRETCH}", *stretch)
    return [(row[0], row[1]) for row in rows]


async def first(db: Db, streets: Sequence[str], lane: int = 0) -> Plate | None:
    """The lowest number of a lane, or without one of anywhere on those streets."""
    clause = f"WHERE street {AMONG} AND lane BETWEEN ? AND ? ORDER BY street, lane, alley, number LIMIT 1"
    return _one(await _select(db, clause, streets, lane, lane or 10**6))


async def nearest_in(db: Db, stretch: Stretch, latitude: float, longitude: float) -> Plate | None:
    clause = f"WHERE rowid = (SELECT rowid FROM plates WHERE {_IN_STRETCH} {_NEAREST_FIRST} LIMIT 1)"
    return _one(await _select(db, clause, *stretch, latitude, latitude, longitude, longitude))


async def nearest(db: Db, latitude: float, longitude: float, degrees: float) -> Plate | None:
    box = (latitude - degrees, latitude + degrees, longitude - degrees, longitude + degrees)
    inside = "latitude BETWEEN ? AND ? AND longitude BETWEEN ? AND ?"
    clause = f"WHERE rowid = (SELECT rowid FROM plates WHERE {inside} {_NEAREST_FIRST} LIMIT 1)"
    return _one(await _select(db, clause, *box, latitude, latitude, longitude, longitude))


async def _select(db: Db, clause: str, *values: object) -> list[Plate]:
    return [Plate(*row) for row in await db.run(f"SELECT * FROM plates {clause}", *values)]


def _one(plates: Iterable[Plate]) -> Plate | None:
    return next(iter(plates), None)
