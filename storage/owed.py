"""Reports that somebody owes: a row for each time one falls due."""

from datetime import datetime, timedelta
from typing import Literal, Self

from pydantic import BaseModel, Json, field_serializer

from storage.database import Db
from storage.people import Role
from storage.record import Record


class Owers(BaseModel):
    """Everyone who fits any of these. They owe one report between them."""

    unit: str | None = None
    role: Role | None = None
    village: str | None = None
    names: list[str] = []
    person_ids: list[int] = []


class Owed(Record):
    """It is `missed` when it never came, and `waived` when it was called off before it was late."""

    table = "owed_reports"

    form: str
    subject: str  # as on its entry
    heading: str  # the subject, for people
    event_id: int | None
    owers: Json[Owers] | Owers
    due_at: datetime
    late_at: datetime
    alarms: list[datetime]  # the prompts and reminders still to come
    by_calendar: bool = False  # planned from township.toml, and called off if that changes
    every_hours: float | None = None  # only on the newest of a series that repeats
    lasting: bool = False  # the end of its event does not call it off
    prompted_at: datetime | None = None
    raised: bool = False  # the EOC has heard that it is late
    replaces: int = 0  # how many missed rounds it stands for
    state: Literal["open", "submitted", "missed", "waived"] = "open"
    settled_at: datetime | None = None
    entry_id: int | None = None

    @field_serializer("alarms")
    def _as_text(self, alarms: list[datetime]) -> list[str]:
        return [alarm.isoformat() for alarm in alarms]

    @property
    def series(self) -> tuple[str, str, int | None]:
        return self.form, self.subject, self.event_id

    @property
    def is_awaited(self) -> bool:
        return self.state == "open" and self.prompted_at is not None

    @property
    def delay(self) -> timedelta | None:
        """How long after it was due it came: zero if it was in time, None if it has not come."""
        if self.state != "submitted" or not self.settled_at:
            return None
        return max(timedelta(), self.settled_at - self.due_at)

    def is_ringing(self, now: datetime) -> bool:
        return bool(self.alarms) and self.alarms[0] <= now

    def is_late(self, now: datetime) -> bool:
        return self.state == "open" and self.late_at <= now

    @classmethod
    async def still_open(cls, db: Db) -> list[Self]:
        """Soonest first, with those that nobody has been asked for yet."""
        return await cls._select(db, "WHERE state = 'open' ORDER BY due_at, id")

    @classmethod
    async def late(cls, db: Db, now: datetime) -> list[Self]:
        return await cls._select(db, "WHERE state = 'open' AND late_at <= ? ORDER BY due_at, id", now)

    @classmethod
    async def of_event(cls, db: Db, event_id: int | None) -> list[Self]:
        """All that was asked for, and what became of it."""
        clause = "WHERE event_id IS ? AND (prompted_at IS NOT NULL OR state = 'missed') ORDER BY due_at, id"
        return await cls._select(db, clause, event_id)

    @classmethod
    async def of_round(cls, db: Db, form: str, due_at: datetime) -> list[Self]:
        return await cls._select(db, "WHERE form = ? AND due_at = ? ORDER BY id", form, due_at)

    @classmethod
    async def latest_asked(cls, db: Db, form: str, event_id: int | None) -> Self | None:
        clause = "WHERE form = ? AND +event_id IS ? AND prompted_at IS NOT NULL ORDER BY due_at DESC"
        return await cls._first(db, clause, form, event_id)

    @classmethod
    async def repeating(cls, db: Db) -> list[Self]:
        return await cls._select(db, "WHERE every_hours IS NOT NULL ORDER BY due_at, id")

    async def awaited_in_series(self, db: Db) -> list[Self]:
        same = "form = ? AND subject = ? AND event_id IS ?"
        clause = f"WHERE state = 'open' AND prompted_at IS NOT NULL AND {same} ORDER BY due_at"
        return await self._select(db, clause, *self.series)
