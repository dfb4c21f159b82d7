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

    @classmethod
    async def first_of_each_lane(cls, db: Db) -> list[Self]:
        firsts = "SELECT min(id) FROM inbox WHERE state = 'waiting' GROUP BY lane"
        return await cls._select(db, f"WHERE id IN ({firsts}) ORDER BY id")

    @classmethod
    async def set_aside(cls, db: Db) -> list[Self]:
        return await cls._select(db, "WHERE state = 'set_aside' ORDER BY id")

    @classmethod
    async def forget_done(cls, db: Db, before: datetime) -> None:
        await db.run("DELETE FROM inbox WHERE state = 'done' AND received_at < ?", before)
