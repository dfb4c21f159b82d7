"""Updates, kept from before the platform is told we have them until they are handled."""

from datetime import datetime
from typing import Literal, Self

from storage.database import Db
from storage.record import Record


class Incoming(Record):
    table = "inbox"

    key: str  # the same for a redelivery
    lane: str  # updates in one lane are handled in order
    body: str
    state: Literal["waiting", "done", "set_aside"] = "waiting"
    received_at: datetime

    async def add_once(self, db: Db) -> None:
        await db.run(
            "INSERT OR IGNORE INTO inbox (key, lane, body, state, received_at) VALUES (?, ?, ?, ?, ?)",
            *(self.key, self.lane, self.body, self.state, self.received_at),
        )
        db.grown.add(self.table)

    async def finish(self, db: Db) -> None:
        """Only the key is still needed, to know a redelivery."""
        await db.run("UPDATE inbox SET state = 'done', body = '' WHERE id = ?", self.id)

    async def run_again(self, db: Db) -> None:
        await db.run("UPDATE inbox SET state = 'waiting' WHERE id = ?", self.id)
        db.grown.add(self.table)

    @classmethod
    async def with_key(cls, db: Db, key: str) -> Self | None:
        return await cls._first(db, "WHERE key = ?", key)

    @classmethod
    async def still_set_aside(cls, db: Db, incoming_id: int) -> Self | None:
        return await cls._first(db, "WHERE id = ? AND state = 'set_aside'", incoming_id)

    @classmethod
    async def first_of_each_lane(cls, db: Db) -> list[Self]:
        firsts = "SELECT min(id) FROM inbox WHERE state = 'waiting' GROUP BY lane"
        return await cls._select(db, f"WHERE id IN ({firsts}) ORDER BY id")

    @classmethod
    async def set_aside(cls, db: Db) -> list[Self]:
        return await cls._select(db, "WHERE state = 'set_aside' ORDER BY id")

    @classmethod
    async def handlers_failed_since(cls, db: Db, since: datetime) -> bool:
        """An update is still set aside, or a fault was reported. It reads both tables, so use a snapshot."""
        sql = (
            "SELECT 1 FROM inbox WHERE state = 'set_aside' AND received_at > ?1"
            " UNION ALL SELECT 1 FROM strikes WHERE kind = 'fault' AND at > ?1 LIMIT 1"
        )
        return bool(await db.value(sql, since))

    @classmethod
    async def forget_done(cls, db: Db, before: datetime) -> None:
        await db.run("DELETE FROM inbox WHERE state = 'done' AND received_at < ?", before)
