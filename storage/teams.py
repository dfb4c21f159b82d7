"""Teams: whoever goes out together, such as a boat, a truck or a visiting fire company."""

from datetime import datetime
from typing import Literal, Self

from storage.database import Db
from storage.record import Record

TeamState = Literal["out", "on_scene", "returning", "standby"]


class Team(Record):
    table = "teams"

    name: str
    unit: str | None = None  # of the leader who made it
    code: str | None = None  # anyone who has it may join, until the team is disbanded
    state: TeamState = "standby"
    heard_at: datetime
    news: str = ""  # its latest words
    latitude: float | None = None
    longitude: float | None = None
    located_at: datetime | None = None
    contractor: bool = False  # or troops: it finishes a case with photos and quantities
    disbanded: bool = False  # the row stays, because cases name it

    @property
    def position(self) -> tuple[float, float] | None:
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)

    @classmethod
    async def active(cls, db: Db) -> list[Self]:
        return await cls._select(db, "WHERE NOT disbanded ORDER BY id")

    @classmethod
    async def with_code(cls, db: Db, code: str) -> Self | None:
        return await cls._first(db, "WHERE code = ?", code)
