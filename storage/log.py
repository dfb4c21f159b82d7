"""The event log (大事紀要): the audit trail. The database refuses to change or delete a line."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, Self

from storage.database import Db
from storage.kinds import LogKind
from storage.record import AMONG, Record


class LogLine(Record):
    table = "log"

    at: datetime
    kind: LogKind  # what happened
    actor_id: int | None = None  # none: the bot, or the command line
    actor: str = ""
    event_id: int | None = None
    case_id: int | None = None
    facts: dict[str, Any] = {}  # kept for good, so never a resident's personal data
    words: str = ""  # what a person wrote

    @classmethod
    async def of_cases(cls, db: Db, case_ids: Iterable[int]) -> list[Self]:
        return await cls._select(db, f"WHERE case_id {AMONG} ORDER BY id", list(case_ids))

    @classmethod
    async def of_event(
        cls, db: Db, event_id: int | None, kinds: Iterable[LogKind] | None = None
    ) -> list[Self]:
        if kinds is None:
            return await cls._select(db, "WHERE event_id IS ? ORDER BY id", event_id)
        return await cls._select(
            db, f"WHERE event_id IS ? AND kind {AMONG} ORDER BY id", event_id, list(kinds)
        )

    @classmethod
    async def latest(cls, db: Db, limit: int) -> list[Self]:
        return (await cls._select(db, "ORDER BY id DESC LIMIT ?", limit))[::-1]
