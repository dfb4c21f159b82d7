"""待確認: something that was said, and that a person at the desk must settle."""

from datetime import datetime
from typing import Literal, Self

from storage.database import Db
from storage.record import Record

Origin = Literal[
    "report",  # said to the bot by someone on the roster
    "group",  # overheard in a group
    "stranger",  # from an account that is not on the roster
    "form",  # typed into a form that is no report
    "finished",  # news of a rescue that has ended
    "emic",  # a row of EMIC's feed
]
Outcome = Literal["filed", "added", "answered", "dismissed", "dispatched", "no_danger", "withdrawn"]


class Unconfirmed(Record):
    """Its id is that of the draft which holds the words, media and place."""

    table = "unconfirmed"

    origin: Origin
    danger: bool = False  # a life may be at risk, and nobody has said yes or no
    dispatch_at: datetime | None = None  # when rescuers go if that stays so
    raised_at: datetime
    outcome: Outcome | None = None
    settled_by: str = ""

    async def put(self, db: Db) -> None:
        marks = ", ".join("?" * len(type(self).model_fields))
        await db.run(f"INSERT OR REPLACE INTO unconfirmed VALUES ({marks})", self.id, *self._columns())

    @classmethod
    async def open(cls, db: Db, draft_id: int) -> Self | None:
        return await cls._first(db, "WHERE id = ? AND outcome IS NULL", draft_id)

    @classmethod
    async def waiting(cls, db: Db) -> list[Self]:
        """Danger first, then oldest first, but a flood of EMIC's rows buries nobody's message."""
        return await cls._select(db, "WHERE outcome IS NULL ORDER BY danger DESC, origin = 'emic', id")
