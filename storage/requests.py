"""How far a request to an outside body has come. What it asks for is its entry."""

from datetime import datetime
from typing import Literal, Self

from storage.database import Db
from storage.record import Record

State = Literal["pending", "returned", "approved", "answered", "withdrawn"]


class Request(Record):
    table = "requests"

    entry_id: int
    event_id: int | None
    state: State = "pending"
    round: int = 0  # rises each time that it is put to the commander, so an older button is known
    drafter_id: int  # who last put it to the commander
    submitted_at: datetime
    decider_id: int | None = None
    decided_at: datetime | None = None
    words: str = ""  # why it was sent back

    @property
    def is_approved(self) -> bool:
        return self.state in ("approved", "answered")

    @classmethod
    async def of(cls, db: Db, entry_id: int) -> Self | None:
        return await cls._first(db, "WHERE entry_id = ?", entry_id)

    @classmethod
    async def unsettled(cls, db: Db) -> list[Self]:
        """Of any event, except a drill that is over."""
        over = "SELECT id FROM events WHERE drill AND closed_at NOT NULL"
        waiting = "state IN ('pending', 'returned', 'approved')"
        return await cls._select(db, f"WHERE {waiting} AND ifnull(event_id, 0) NOT IN ({over}) ORDER BY id")
