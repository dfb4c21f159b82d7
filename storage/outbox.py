"""Messages to send, and where the cards that keep themselves current were posted."""

from datetime import datetime
from enum import IntEnum
from typing import Any, Literal, NamedTuple, Self

from storage.database import Db
from storage.record import AMONG, Record


class Priority(IntEnum):
    """What kind of message it is. Lower goes first, and `bot/attention.py` gives each its level."""

    RESCUE = 0  # a new rescue, or what may be one
    URGENT = 5  # word that cannot wait, such as news of an open rescue
    REPLY = 10
    UNANSWERED = 15  # a rescue that nobody has answered
    FAULT = 17  # the bot's own failure
    CALLOUT = 20  # also an official alert that calls for one
    CARD = 30  # something new to act on
    DESK = 32  # for the duty officer to act on, and for the group only to know
    APPROVAL = 35  # a routine case that waits for a decision
    REMINDER = 40  # routine work is late
    EDIT = 50
    NOTE = 60  # nice to know


class Backlog(NamedTuple):
    chat: str
    priority: Priority
    ready_at: datetime


class Outgoing(Record):
    """A ready `message`, or a `view` of a `subject` to be drawn when it is sent.

    A `held` one could not be paid for, and waits for a free reply to ride on.
    """

    table = "outbox"

    chat: str
    priority: Priority
    view: str = ""
    subject: str = ""
    message: dict[str, Any] | None = None
    replaces: str | None = None
    state: Literal["waiting", "sending", "held", "sent", "dropped", "failed"] = "waiting"
    stale: bool = False  # its subject changed while it was on its way
    hushed: bool = False  # silent whatever its priority, as someone else was rung instead
    attempts: int = 0
    retry_key: str | None = None
    cause: str = ""
    created_at: datetime
    not_before: datetime
    settled_at: datetime | None = None

    async def queue(self, db: Db) -> None:
        """A view that is already waiting will be drawn fresh, so it is not queued twice."""
        if self.view and await db.run(
            "UPDATE outbox SET priority = min(priority, ?), not_before = min(not_before, ?),"
            " hushed = min(hushed, ?), state = 'waiting'"
            " WHERE view != '' AND view = ? AND subject = ? AND chat = ?"
            " AND state IN ('waiting', 'held') AND replaces IS ? AND retry_key IS NULL RETURNING id",
            *(self.priority, self.not_before, self.hushed, self.view, self.subject, self.chat, self.replaces),
        ):
            db.grown.add(self.table)
        else:
            await self.add(db)

    async def copied_to(self, db: Db) -> set[str]:
        """The chats that were given this same card when it was queued here, or since."""
        rows = await db.run(
            "SELECT chat FROM outbox WHERE view != '' AND view = ? AND subject = ? AND created_at >= ?"
            " AND replaces IS NULL",
            *(self.view, self.subject, self.created_at),
        )
        return {chat for (chat,) in rows}

    @classmethod
    async def release(cls, db: Db, priorities: list[Priority], channel: str = "*") -> None:
        """What the quota held back is weighed against it again."""
        held = f"state = 'held' AND cause != 'not_worth_it' AND chat GLOB ? AND priority {AMONG}"
        sql = f"UPDATE outbox SET state = 'waiting' WHERE {held} RETURNING id"
        if await db.run(sql, f"{channel}:*", priorities):
            db.grown.add(cls.table)

    @classmethod
    async def backlogs(cls, db: Db) -> list[Backlog]:
        """What waits in each chat at each priority, most pressing first."""
        rows = await db.run(
            "SELECT chat, priority, min(not_before) FROM outbox WHERE state = 'waiting'"
            " GROUP BY chat, priority ORDER BY 2, 3"
        )
        return [Backlog(chat, Priority(rank), datetime.fromisoformat(at)) for chat, rank, at in rows]

    @classmethod
    async def ready(cls, db: Db, chat: str, now: datetime, *, riders: bool, limit: int) -> list[Self]:
        """With `riders`, also what would otherwise be held back to save money."""
        which = "state IN ('waiting', 'held')" if riders else "state = 'waiting'"
        clause = f"WHERE {which} AND chat = ? AND (not_before <= ? OR ?) ORDER BY priority, id LIMIT ?"
        return await cls._select(db, clause, chat, now, riders, limit)

    @classmethod
    async def with_retry_key(cls, db: Db, chat: str, key: str) -> list[Self]:
        return await cls._select(
            db, "WHERE state = 'waiting' AND chat = ? AND retry_key = ? ORDER BY priority, id", chat, key
        )

    @classmethod
    async def of_card(cls, db: Db, view: str, subject: str, since: datetime) -> list[Self]:
        """Its copies that are still to go, or were settled since then. Edits are left out."""
        clause = "WHERE view != '' AND view = ? AND subject = ? AND replaces IS NULL"
        unsettled = "state IN ('waiting', 'sending', 'held')"
        return await cls._select(db, f"{clause} AND ({unsettled} OR settled_at >= ?)", view, subject, since)

    @classmethod
    async def undelivered(cls, db: Db, priorities: list[Priority], failed_since: datetime) -> list[Self]:
        """What is stalled or held back, and what has failed since then. Most pressing and newest first."""
        clause = (
            "WHERE state IN ('waiting', 'sending', 'held', 'failed') AND cause NOT IN ('', 'not_worth_it')"
            f" AND (state != 'failed' OR settled_at >= ?) AND priority {AMONG} AND replaces IS NULL"
            " AND NOT hushed ORDER BY priority, id DESC LIMIT 1000"
        )
        return await cls._select(db, clause, failed_since, priorities)

    @classmethod
    async def last_sent_at(cls, db: Db, chat: str, view: str, subject: str) -> datetime | None:
        sql = "SELECT max(settled_at) FROM outbox WHERE view != '' AND view = ? AND subject = ?"
        at = await db.value(f"{sql} AND +state = 'sent' AND chat = ?", view, subject, chat)
        return datetime.fromisoformat(at) if at else None

    @classmethod
    async def in_state(cls, db: Db, state: str) -> list[Self]:
        return await cls._select(db, "WHERE state = ? ORDER BY id", state)

    @classmethod
    async def sent_since(cls, db: Db, since: datetime) -> list[tuple[str, datetime]]:
        rows = await db.run(
            "SELECT DISTINCT chat, settled_at FROM outbox WHERE settled_at > ? AND +state = 'sent'"
            " ORDER BY settled_at",
            since,
        )
        return [(chat, datetime.fromisoformat(at)) for chat, at in rows]

    @classmethod
    async def put_off_until(cls, db: Db, chat: str, priority: Priority) -> datetime | None:
        """When what waits in that chat at that priority will go."""
        sql = "SELECT min(not_before) FROM outbox WHERE state = 'waiting' AND chat = ? AND priority = ?"
        at = await db.value(f"{sql} AND NOT hushed", chat, priority)
        return datetime.fromisoformat(at) if at else None

    @classmethod
    async def failing_since_before(cls, db: Db, moment: datetime) -> bool:
        """Whether something queued before then has been tried, and still is not sent."""
        unsent = "state IN ('waiting', 'sending') AND (attempts > 0 OR state = 'sending')"
        oldest = "iif(attempts > 0, created_at, settled_at)"
        return bool(await db.value(f"SELECT 1 FROM outbox WHERE {unsent} AND {oldest} < ? LIMIT 1", moment))

    @classmethod
    async def is_stalled(cls, db: Db, chat: str) -> bool:
        sql = "SELECT 1 FROM outbox WHERE state IN ('waiting', 'sending') AND chat = ? AND cause = 'stalled'"
        return bool(await db.value(sql, chat))

    @classmethod
    async def mark_stale(cls, db: Db, view: str, subject: str) -> None:
        await db.run(
            "UPDATE outbox SET stale = 1 WHERE view != '' AND view = ? AND subject = ? AND state = 'sending'",
            *(view, subject),
        )

    @classmethod
    async def resume(cls, db: Db) -> None:
        """After a crash nobody knows what arrived. Twice is better than never."""
        await db.run("UPDATE outbox SET state = 'waiting' WHERE state = 'sending'")

    @classmethod
    async def redirect(cls, db: Db, old: str, new: str) -> None:
        """Follows a chat to its new address, where the old messages can no longer be edited."""
        await db.run(
            "UPDATE outbox SET chat = ?, state = iif(replaces IS NULL, state, 'dropped')"
            " WHERE state IN ('waiting', 'held') AND chat = ?",
            *(new, old),
        )
        await db.run("DELETE FROM postings WHERE chat = ?", old)
        db.grown.add(cls.table)

    @classmethod
    async def forget_chat(cls, db: Db, chat: str) -> None:
        await db.run("DELETE FROM outbox WHERE state IN ('waiting', 'held') AND chat = ?", chat)
        await db.run("DELETE FROM postings WHERE chat = ?", chat)

    @classmethod
    async def tidy(cls, db: Db, *, held_before: datetime, made_before: datetime) -> None:
        await db.run(
            "UPDATE outbox SET state = 'dropped', message = NULL WHERE state = 'held' AND created_at < ?",
            held_before,
        )
        await db.run(
            "DELETE FROM outbox WHERE state IN ('sent', 'dropped', 'failed') AND created_at < ?", made_before
        )


class Posting(Record):
    """A digest has one for each subject it lists."""

    table = "postings"

    chat: str
    message_id: str
    view: str
    subject: str

    @classmethod
    async def of(cls, db: Db, view: str, subject: str) -> list[Self]:
        return await cls._select(db, "WHERE view = ? AND subject = ? ORDER BY id", view, subject)

    @classmethod
    async def at(cls, db: Db, chat: str, message_id: str) -> list[Self]:
        return await cls._select(db, "WHERE chat = ? AND message_id = ? ORDER BY id", chat, message_id)

    @classmethod
    async def forget(cls, db: Db, chat: str, message_id: str) -> None:
        await db.run("DELETE FROM postings WHERE chat = ? AND message_id = ?", chat, message_id)

    def edit(self, priority: Priority, now: datetime) -> Outgoing:
        """Names no subject, so that changes to several cases of one digest make one edit."""
        return Outgoing(
            chat=self.chat,
            priority=priority,
            view=self.view,
            replaces=self.message_id,
            created_at=now,
            not_before=now,
        )
