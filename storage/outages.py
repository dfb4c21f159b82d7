"""The ways in that have stopped working: a channel by its name, or a feed."""

from datetime import datetime
from typing import Self

from pydantic import BaseModel

from storage import facts
from storage.database import Db

_PREFIX = "outage:"


class Outage(BaseModel):
    way: str
    since: datetime
    cause: str = ""
    confirmed: bool = False  # it has lasted long enough to tell of
    repeats: bool = False  # it follows closely on others, and so rings no alarm
    told: list[str] = []  # the chats that were told, and are owed word of its end

    @classmethod
    async def of(cls, db: Db, way: str) -> Self | None:
        written = await facts.recall(db, _PREFIX + way)
        return cls.model_validate_json(written) if written else None

    @classmethod
    async def every(cls, db: Db) -> list[Self]:
        return list(map(cls.model_validate_json, (await facts.recall_all(db, _PREFIX)).values()))

    @classmethod
    async def standing(cls, db: Db) -> list[Self]:
        return [outage for outage in await cls.every(db) if outage.confirmed]

    async def save(self, db: Db) -> None:
        await facts.remember(db, _PREFIX + self.way, self.model_dump_json())

    async def delete(self, db: Db) -> None:
        await facts.forget(db, _PREFIX + self.way)
