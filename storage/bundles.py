"""Lists too long for a button's 64 bytes. The button carries the bundle's id instead."""

from typing import Any, Self

from storage.database import Db
from storage.record import Record


class Bundle(Record):
    table = "bundles"

    items: list[Any]

    @classmethod
    async def of(cls, db: Db, items: list[Any]) -> Self:
        return await cls._first(db, "WHERE items = ?", items) or await cls(items=items).add(db)
