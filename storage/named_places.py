"""Places that people know by name: temples, schools, bridges, street lights, kilometre marks."""

from collections.abc import Iterable
from typing import Self

from storage.database import Db
from storage.record import AMONG, Record


class NamedPlace(Record):
    table = "named_places"

    name: str
    key: str  # the name in the spelling that reports are compared in
    village: str | None = None  # none just over the border
    latitude: float
    longitude: float

    @property
    def position(self) -> tuple[float, float]:
        return self.latitude, self.longitude

    @classmethod
    async def with_keys(cls, db: Db, keys: Iterable[str]) -> list[Self]:
        return await cls._select(db, f"WHERE key {AMONG} ORDER BY id LIMIT 50", list(keys))

    @classmethod
    async def around(cls, db: Db, latitude: float, longitude: float, degrees: float) -> list[Self]:
        box = (latitude - degrees, latitude + degrees, longitude - degrees, longitude + degrees)
        return await cls._select(db, "WHERE latitude BETWEEN ? AND ? AND longitude BETWEEN ? AND ?", *box)

    @classmethod
    async def count(cls, db: Db) -> int:
        return int(await db.value("SELECT count(*) FROM named_places"))

    @classmethod
    async def delete_all(cls, db: Db) -> None:
        await db.run("DELETE FROM named_places")


async def shelter_sites(db: Db) -> list[tuple[str, str | None, float, float]]:
    """The name, village and position of each shelter that has one. Whole records would take too long."""
    sql = "SELECT name, village, latitude, longitude FROM shelters WHERE latitude IS NOT NULL AND NOT outside"
    return [tuple(row) for row in await db.run(sql)]
