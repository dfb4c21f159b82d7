"""A commander's word that routine cases of some kind are approved as suggested, for a time."""

from datetime import datetime
from typing import Self

from storage.categories import Category
from storage.database import Db
from storage.record import Record


class StandingOrder(Record):
    table = "standing_orders"

    category: Category | None  # none: every kind
    giver_id: int
    until: datetime

    @classmethod
    async def in_force(cls, db: Db, now: datetime) -> list[Self]:
        return await cls._select(db, "WHERE until > ? ORDER BY id", now)
