"""An order that each person must acknowledge, and how each has answered."""

from datetime import datetime, timedelta
from enum import IntEnum
from typing import Literal, Self

from storage.database import Db
from storage.record import Record

Answer = Literal["acknowledged", "declined"]


class Callout(Record):
    table = "callouts"

    purpose: str  # "activation", "message", "test", or another order's own; worded by `purpose.<key>`
    subject: str = ""  # what it is about, in its sender's terms
    title: str = ""
    words: str = ""
    attend: bool = False  # those called must also come to the centre and sign in
    event_id: int | None
    drill: bool = False
    sender_id: int
    sent_at: datetime
    ended_at: datetime | None = None

    @classmethod
    async def of_event(cls, db: Db, event_id: int | None) -> list[Self]:
        return await cls._select(db, "WHERE event_id IS ? ORDER BY id", event_id)

    @classmethod
    async def about(cls, db: Db, purpose: str, subject: int | str) -> Self | None:
        """The latest."""
        return await cls._first(
            db, "WHERE purpose = ? AND subject = ? ORDER BY id DESC", purpose, str(subject)
        )

    @classmethod
    async def latest(cls, db: Db, limit: int) -> list[Self]:
        return await cls._select(db, "ORDER BY id DESC LIMIT ?", limit)


class Stage(IntEnum):
    """How far a call has been chased."""

    SENT = 0
    REPEATED = 1
    PASSED_ON = 2
    LISTED = 3
    LATE = 4  # raised for not arriving


class Call(Record):
    """One person's part of a callout."""

    table = "calls"

    callout_id: int
    person_id: int
    called_at: datetime
    as_substitute: bool = False  # called only to stand in for someone
    stage: Stage = Stage.SENT
    answer: Answer | None = None
    answered_at: datetime | None = None  # the first answer, even if they later changed it
    recorder_id: int | None = None  # who took the answer down, if it came by phone
    substitute_id: int | None = None  # who was asked to stand in
    expected_at: datetime | None = None  # when they said they would arrive
    arrive_by: datetime | None = None
    arrived_at: datetime | None = None
    released_at: datetime | None = None  # no longer needed; calling them again makes a new call

    @property
    def response_time(self) -> timedelta | None:
        return self.answered_at - self.called_at if self.answered_at else None

    @classmethod
    async def of(cls, db: Db, callout_id: int) -> list[Self]:
        """Released ones too."""
        return await cls._select(db, "WHERE callout_id = ? ORDER BY id", callout_id)

    @classmethod
    async def standing(cls, db: Db, callout_id: int) -> list[Self]:
        return await cls._select(db, "WHERE callout_id = ? AND released_at IS NULL ORDER BY id", callout_id)

    @classmethod
    async def to(cls, db: Db, callout_id: int, person_id: int) -> Self | None:
        clause = "WHERE callout_id = ? AND person_id = ? AND released_at IS NULL"
        return await cls._first(db, clause, callout_id, person_id)

    @classmethod
    async def running_for(cls, db: Db, person_id: int) -> list[Self]:
        """This person's calls in callouts that have not ended, oldest first."""
        running = "callout_id IN (SELECT id FROM callouts WHERE ended_at IS NULL)"
        clause = f"WHERE {running} AND person_id = ? AND released_at IS NULL ORDER BY id"
        return await cls._select(db, clause, person_id)

    async def covered(self, db: Db) -> list[Self]:
        """The calls that this person was asked to stand in for."""
        clause = "WHERE callout_id = ? AND substitute_id = ? AND released_at IS NULL ORDER BY id"
        return await self._select(db, clause, self.callout_id, self.person_id)
