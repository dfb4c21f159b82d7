"""How far a request to an outside body has come. What it asks for is its entry."""

from datetime import datetime
from typing import Literal, Self

from storage.database import Db
from storage.record import Record

# `cleared` is approved with no answer to wait for, as a press release is.
State = Literal["pending", "returned", "approved", "answered", "cleared", "withdrawn"]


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
        """Of any event, except a drill that is over. One that was sent back lapses when its event closes."""
        lapsed = (
            "SELECT 1 FROM events WHERE events.id = requests.event_id"
            " AND closed_at NOT NULL AND (drill OR requests.state = 'returned')"
        )
        waiting = "state IN ('pending', 'returned', 'approved')"
        return await cls._select(db, f"WHERE {waiting} AND NOT EXISTS ({lapsed}) ORDER BY id")

    @classmethod
    async def join_event(cls, db: Db, event_id: int) -> None:
        """Those made before it opened that are still unsettled, and those of the cases that it adopted."""
        waiting = "SELECT entry_id FROM requests WHERE state IN ('pending', 'approved')"
        stray = f"event_id IS NULL AND case_id IS NULL AND id IN ({waiting})"
        await db.run(f"UPDATE entries SET event_id = ? WHERE {stray}", event_id)
        theirs = (
            "SELECT entries.id FROM entries LEFT JOIN cases ON cases.id = case_id"
            " WHERE ?1 IN (entries.event_id, cases.event_id)"
        )
        await db.run(
            f"UPDATE requests SET event_id = ?1 WHERE event_id IS NULL AND entry_id IN ({theirs})", event_id
        )
