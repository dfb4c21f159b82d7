"""Who was at the centre, who is down for which shift, and what one shift handed to the next."""

from datetime import datetime
from typing import Self

from pydantic import BaseModel

from storage.cases import Status
from storage.database import Db
from storage.record import Record


class Attendance(Record):
    """A line of the 簽到(退)表. The unit and title are as they were on the day."""

    table = "attendances"

    event_id: int
    person_id: int
    unit: str | None
    title: str
    signed_in_at: datetime
    signed_out_at: datetime | None = None

    @classmethod
    async def of_event(cls, db: Db, event_id: int) -> list[Self]:
        return await cls._select(db, "WHERE event_id = ? ORDER BY id", event_id)

    @classmethod
    async def present(cls, db: Db, event_id: int) -> list[Self]:
        return await cls._select(db, "WHERE event_id = ? AND signed_out_at IS NULL ORDER BY id", event_id)

    @classmethod
    async def last_of(cls, db: Db, event_id: int, person_id: int) -> Self | None:
        return await cls._first(
            db, "WHERE event_id = ? AND person_id = ? ORDER BY id DESC", event_id, person_id
        )

    @classmethod
    async def is_kept(cls, db: Db, event_id: int) -> bool:
        """Whether anyone has signed in to the event at all."""
        return await cls._first(db, "WHERE event_id = ?", event_id) is not None


class Slot(Record):
    """A line of the 輪值表: one person, one shift. The rota is made ahead, so it belongs to no event."""

    table = "rota"

    person_id: int
    starts_at: datetime
    ends_at: datetime
    stands_in_for: int | None = None
    excused: bool = False  # they said they cannot; a substitute has a slot of their own

    @classmethod
    async def between(cls, db: Db, start: datetime, end: datetime) -> list[Self]:
        """Those that stand and overlap the span, or cover the moment if it has no length."""
        overlaps = "ends_at > ?1 AND (starts_at < ?2 OR starts_at <= ?1)"
        return await cls._select(db, f"WHERE {overlaps} AND NOT excused ORDER BY starts_at, id", start, end)

    @classmethod
    async def starting(cls, db: Db, moment: datetime) -> list[Self]:
        """Excused ones too."""
        return await cls._select(db, "WHERE ends_at > ?1 AND starts_at = ?1 ORDER BY id", moment)


class HandedCase(BaseModel):
    id: int
    status: Status
    unit: str | None


class Handover(Record):
    """A 交接記錄: the cases and instructions as they stood when it was last confirmed by either side."""

    table = "handovers"

    event_id: int
    giver_id: int
    taker_id: int
    words: str = ""
    cases: list[HandedCase] = []
    instruction_ids: list[int] = []  # lines of the log
    standing_order_ids: list[int] = []
    offered_at: datetime
    confirmed_at: datetime | None = None
    withdrawn: bool = False  # the giver handed over to someone else instead

    @classmethod
    async def of_event(cls, db: Db, event_id: int) -> list[Self]:
        return await cls._select(db, "WHERE event_id = ? AND NOT withdrawn ORDER BY id", event_id)

    @classmethod
    async def unconfirmed(cls, db: Db, event_id: int) -> list[Self]:
        clause = "WHERE event_id = ? AND NOT withdrawn AND confirmed_at IS NULL ORDER BY id"
        return await cls._select(db, clause, event_id)
