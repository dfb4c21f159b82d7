"""The alarms that went out by SMS: so that each goes once, and a bare 1 or 2 has something to answer."""

from collections.abc import Iterable
from datetime import datetime
from typing import Literal, Self

from storage.database import Db
from storage.outbox import Outgoing
from storage.record import AMONG, Record

# Its subject: a case, a call, a 待確認 item, an update that a handler failed on, a log line, an outbox row.
AlarmKind = Literal["rescue", "call", "unconfirmed", "set_aside", "news", "message"]
STOOD_DOWN = "stood_down"  # the version of a rescue's text that calls a crew off

OUTDATED = "outdated"  # and of one from before the rescue began again
_ANYONE = "person_id IN (SELECT id FROM people)"  # the index begins with the person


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

    async def before_it(self, db: Db) -> list[Self]:
        """The texts that anyone has had about this subject."""
        clause = f"WHERE {_ANYONE} AND kind = ? AND subject = ? AND id < ? AND NOT lost AND version != ?"
        return await self._select(db, clause, self.kind, self.subject, self.id, OUTDATED)

    @classmethod
    async def outdate(cls, db: Db, case_id: int) -> None:
        sql = f"UPDATE texted_alarms SET version = ? WHERE {_ANYONE} AND kind = 'rescue' AND subject = ?"
        await db.run(sql, OUTDATED, case_id)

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
