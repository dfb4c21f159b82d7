"""An activation of the centre, from opening to closing."""

from datetime import datetime
from typing import Self

from storage.database import Db
from storage.record import Record


class Event(Record):
    table = "events"

    name: str
    hazard: str
    level: int  # 1 is 一級, the higher one
    drill: bool = False
    opened_at: datetime
    closed_at: datetime | None = None

    @classmethod
    async def current(cls, db: Db) -> Self | None:
        return await cls._first(db, "WHERE closed_at IS NULL ORDER BY id DESC")

    @classmethod
    async def latest(cls, db: Db) -> Self | None:
        return await cls._first(db, "ORDER BY id DESC")
