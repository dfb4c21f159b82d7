"""The alarms that went out by SMS: so that each goes once, and a bare 1 or 2 has something to answer."""

from collections.abc import Iterable
from datetime import datetime
from typing import Literal, Self

from storage.database import Db
from storage.outbox import Outgoing
from storage.record import AMONG, Record

# Its subject is a case, a call, a 待確認 item, or an update that a handler failed on.
AlarmKind = Literal["rescue", "call", "unconfirmed", "set_aside"]
STOOD_DOWN = "stood_down"  # the version of a rescue's text that calls a crew off


class TextedAlarm(Record):
    table = "texted_alarms"

    person_id: int
    kind: AlarmKind
    subject: int
    version: str = ""  # changes when the same subject is worth another text
    texted_at: datetime
    lost: bool = False
    answered: bool = False

    async def repeats(self, db: Db, since: datetime) -> list[Self]:
        """The earlier texts to this person about this subject, newest first."""
        clause = "WHERE person_id = ? AND kind = ? AND subject = ? AND texted_at > ? ORDER BY id DESC"
        return await self._select(db, clause, self.person_id, self.kind, self.subject, since)

    @classmethod
    async def last_delivered(
        cls, db: Db, person_id: int, kind: AlarmKind, subjects: Iterable[int] | None = None
    ) -> Self | None:
        """About any of these subjects, or any at all."""
        clause = "WHERE person_id = ? AND kind = ? AND NOT lost"
        if subjects is None:
            return await cls._first(db, f"{clause} ORDER BY id DESC", person_id, kind)
        clause += f" AND subject {AMONG} ORDER BY id DESC"
        return await cls._first(db, clause, person_id, kind, list(subjects))

    @classmethod
    async def to_phone(cls, db: Db, phone: str, since: datetime, until: datetime) -> list[Self]:
        """Newest first. A couple on the roster may share a phone."""
        owners = "SELECT id FROM people WHERE phone = ? AND NOT removed"
        clause = f"WHERE person_id IN ({owners}) AND texted_at BETWEEN ? AND ? ORDER BY id DESC"
        return await cls._select(db, clause, phone, since, until)


async def outbox_row(db: Db, chat: str, retry_key: str) -> Outgoing | None:
    sql = "SELECT id FROM outbox WHERE state IN ('sent', 'sending') AND chat = ? AND retry_key = ?"
    return await Outgoing.find(db, await db.value(sql, chat, retry_key))
