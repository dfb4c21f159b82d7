"""Things that must happen at a time. They are rows, so a restart loses none."""

from datetime import datetime
from typing import Self

from storage.database import Db
from storage.kinds import DeadlineKind
from storage.record import Record


class Deadline(Record):
    table = "deadlines"

    kind: DeadlineKind
    subject: str
    due_at: datetime
    stage: int = 0

    @classmethod
    async def arm(
        cls, db: Db, kind: DeadlineKind, subject: int | str, due_at: datetime, stage: int = 0
    ) -> None:
        """A subject has one deadline of each kind: arming it again moves it."""
        await db.run(
            "INSERT INTO deadlines (kind, subject, due_at, stage) VALUES (?, ?, ?, ?)"
            " ON CONFLICT (kind, subject) DO UPDATE SET due_at = excluded.due_at, stage = excluded.stage",
            *(kind, str(subject), due_at, stage),
        )

    @classmethod
    async def disarm(cls, db: Db, kind: DeadlineKind, subject: int | str) -> None:
        await db.run("DELETE FROM deadlines WHERE kind = ? AND subject = ?", kind, str(subject))

    @classmethod
    async def of(cls, db: Db, kind: DeadlineKind, subject: int | str) -> Self | None:
        return await cls._first(db, "WHERE kind = ? AND subject = ?", kind, str(subject))

    @classmethod
    async def next_due(cls, db: Db, now: datetime) -> Self | None:
        return await cls._first(db, "WHERE due_at <= ? ORDER BY due_at, id", now)

    @classmethod
    async def of_kind(cls, db: Db, kind: DeadlineKind) -> list[Self]:
        return await cls._select(db, "WHERE kind = ? ORDER BY subject", kind)
