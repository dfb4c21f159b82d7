"""An activation of the centre, from opening to closing."""

from datetime import datetime
from typing import Literal, Self, get_args

from storage.cases import OPEN, Case
from storage.database import Db
from storage.record import AMONG, Record

Hazard = Literal["typhoon", "flood", "earthquake", "tsunami", "landslide", "fire", "traffic", "other"]
HAZARDS: tuple[str, ...] = get_args(Hazard)
LEVELS = (1, 2)


class Event(Record):
    table = "events"

    name: str
    hazard: str
    level: int  # 1 is 一級, the higher one
    drill: bool = False
    units: list[str] = []  # those called in, and not since sent back
    venue: str = ""
    basis: Literal["county", "township"] | None = None  # on whose word it was opened
    strength: int | None = None  # people to a shift, where the commander overrules the settings
    opener_id: int | None = None
    opened_at: datetime
    closer_id: int | None = None
    closed_at: datetime | None = None

    @classmethod
    async def current(cls, db: Db) -> Self | None:
        return await cls._first(db, "WHERE closed_at IS NULL ORDER BY id DESC")

    @classmethod
    async def latest(cls, db: Db) -> Self | None:
        return await cls._first(db, "ORDER BY id DESC")

    @classmethod
    async def recent(cls, db: Db, limit: int) -> list[Self]:
        return await cls._select(db, "ORDER BY id DESC LIMIT ?", limit)

    @classmethod
    async def latest_real(cls, db: Db) -> Self | None:
        return await cls._first(db, "WHERE NOT drill ORDER BY id DESC")

    async def left_by_others(self, db: Db) -> list[Case]:
        """The open real cases of other events, rescues first."""
        sql = f"SELECT id FROM cases WHERE status {AMONG} AND NOT drill AND event_id != ?"
        cases = await Case.among(db, [row[0] for row in await db.run(sql, OPEN, self.id)])
        return sorted(cases, key=lambda case: case.rank)

    async def adopt_cases(self, db: Db) -> int:
        """Takes in the open real cases of no event, with their duplicates. Returns how many are open."""
        strays = f"event_id IS NULL AND NOT drill AND status {AMONG}"
        rows = await db.run(f"UPDATE cases SET event_id = ? WHERE {strays} RETURNING id", self.id, OPEN)
        adopted = [row[0] for row in rows]
        await db.run(
            f"UPDATE cases SET event_id = ? WHERE event_id IS NULL AND merged_into {AMONG}", self.id, adopted
        )
        return len(adopted)
