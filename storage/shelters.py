"""The places that can take people in, and each time that one is opened."""

from datetime import datetime
from enum import IntEnum
from typing import Any, Literal, Self

from storage.database import Db
from storage.record import Record

State = Literal["ordered", "open", "closing", "closed"]


class Shelter(Record):
    table = "shelters"

    name: str
    village: str | None = None
    address: str = ""
    latitude: float | None = None
    longitude: float | None = None
    outside: bool = False  # the position is not in this township, so it is probably wrong
    capacity: int | None = None
    serves: str = ""  # the villages it is meant for, as the list words them
    hazards: str = ""
    contact: str = ""  # who looks after the building
    phone: str = ""
    accessible: bool | None = None  # 適合避難弱者安置
    published: dict[str, Any] = {}  # as last imported, so that the next import undoes no correction
    retired: bool = False

    @property
    def position(self) -> tuple[float, float] | None:
        """Only one that can be trusted."""
        if self.latitude is None or self.longitude is None or self.outside:
            return None
        return self.latitude, self.longitude

    @classmethod
    async def in_use(cls, db: Db) -> list[Self]:
        return await cls._select(db, "WHERE NOT retired ORDER BY id")


class Crowding(IntEnum):
    ROOMY = 0
    NEARLY_FULL = 1
    FULL = 2


class Opening(Record):
    """A shelter from the order to open it until it closes. Its id is the subject of its entries."""

    table = "openings"

    shelter_id: int
    event_id: int | None
    drill: bool = False
    state: State = "ordered"
    manager_id: int
    reason: str = ""
    ordered_at: datetime
    opened_at: datetime | None = None  # none if the order was withdrawn first
    closed_at: datetime | None = None
    crowding: Crowding = Crowding.ROOMY  # as last seen, so that each crossing warns once

    @classmethod
    async def running(cls, db: Db) -> list[Self]:
        return await cls._select(db, "WHERE state != 'closed' ORDER BY id")

    @classmethod
    async def of_event(cls, db: Db, event_id: int | None) -> list[Self]:
        return await cls._select(db, "WHERE event_id IS ? ORDER BY id", event_id)

    @classmethod
    async def closed_since(cls, db: Db, moment: datetime) -> list[Self]:
        return await cls._select(db, "WHERE closed_at >= ? AND opened_at IS NOT NULL ORDER BY id", moment)

    async def join_event(self, db: Db, event_id: int, forms: list[str]) -> None:
        """Takes its entries of those forms along."""
        self.event_id = event_id
        await self.save(db)
        for form in forms:
            sql = "UPDATE entries SET event_id = ? WHERE form = ? AND subject = ?"
            await db.run(sql, event_id, form, str(self.id))
