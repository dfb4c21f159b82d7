"""A batch being sent, and what becomes of its outbox rows when the platform answers."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from bot.channels.base import Batch, Channel, SendError
from bot.chat import ChatEvent, Update, room_of
from bot.delivery import retry
from bot.delivery.inbox import store
from storage import case_messages, rings
from storage.cases import Case
from storage.database import Db
from storage.outbox import Outgoing, Posting, Priority
from storage.people import Account


@dataclass
class Flight:
    channel: Channel
    batch: Batch
    rows: list[Outgoing]  # most pressing first
    shows: list[str] = field(default_factory=list)  # the subjects of a card that keeps itself current
    cost: int = 0
    sent_ids: list[str] = field(default_factory=list)  # of the batch's messages, in order
    trouble: SendError | None = None

    @property
    def rang(self) -> bool:
        """An answer to someone who is looking does not count, unless it had to be paid for."""
        if self.batch.silent or self.batch.replaces or self.batch.reply_token:
            return False
        return bool(self.batch.retry_key) or self.rows[0].priority != Priority.REPLY

    async def arrived(self, db: Db, now: datetime) -> None:
        rows = await self.current_rows(db)
        for row in rows:
            row.state, row.settled_at, row.message = "sent", now, None
            await row.save(db)
        await self._note_cases(db)
        if self.rang:
            await self._note_rings(db, now)
        if self.channel.confirms_delivery:
            await Account.unblock(db, self.batch.chat)
        chat, head = self.batch.chat, self.rows[0]
        message_id = self.sent_ids[0] if self.sent_ids and self.channel.edits else None
        if head.replaces and head.view and not head.subject and head.replaces == message_id:
            return  # a redraw in place: its postings stand
        if head.replaces:
            await Posting.forget(db, chat, head.replaces)
        if not (message_id and self.shows):
            return
        for subject in self.shows:
            posting = await Posting(chat=chat, message_id=message_id, view=head.view, subject=subject).add(db)
        if any(row.stale for row in rows):
            await posting.edit(Priority.EDIT, now).queue(db)

    async def _note_rings(self, db: Db, now: datetime) -> None:
        """A reminder that rode on another push counts against the person's allowance all the same."""
        chat, head = self.batch.chat, self.rows[0]
        await rings.add(db, chat, head.priority, self.channel.cost(chat), now)
        if Priority.REMINDER in {row.priority for row in self.rows if not row.hushed} - {head.priority}:
            await rings.add(db, chat, Priority.REMINDER, 0, now)

    async def _note_cases(self, db: Db) -> None:
        for message, message_id in zip(self.batch.messages, self.sent_ids, strict=False):
            if (number := message.case_number) and (case := await Case.numbered(db, *number)):
                await case_messages.note(db, room_of(self.batch.chat), message_id, case)

    async def put_back(self, db: Db, not_before: datetime | None = None, *, in_doubt: bool = False) -> None:
        """`in_doubt`: it may have arrived, so a retry key and its exact messages are kept."""
        for row in await self.current_rows(db):
            row.state, row.not_before = "waiting", not_before or row.not_before
            row.attempts += in_doubt
            if not (row.retry_key and (in_doubt or row.attempts)):
                _thaw(row)
            await row.save(db)

    async def current_rows(self, db: Db) -> list[Outgoing]:
        """Read again, because handlers mark rows stale while they are on their way."""
        return await Outgoing.among(db, [row.id for row in self.rows])


async def give_up(
    db: Db, rows: list[Outgoing], state: Literal["held", "failed"], cause: str, now: datetime
) -> None:
    """Handlers hear of it through the inbox: once, and again only if the row becomes more pressing."""
    for row in rows:
        row.state, row.cause, row.settled_at = state, cause, now
        _thaw(row)
        await row.save(db)
        if cause != "not_worth_it":
            await _tell_handlers(db, row, now)


async def raise_stalled(db: Db, rows: list[Outgoing], now: datetime) -> None:
    """What cannot wait for the platform to come back is tried on, while handlers look for another way."""
    for row in rows:
        if row.cause != "stalled" and retry.is_stalled(row, now):
            row.cause = "stalled"
            await row.save(db)
            await _tell_handlers(db, row, now)


async def _tell_handlers(db: Db, row: Outgoing, now: datetime) -> None:
    key, news = (
        f"outbox:{row.id}:{row.cause}:{row.priority.value}",
        ChatEvent(kind="undelivered", detail=str(row.id)),
    )
    await store(db, Update(key=key, chat=row.chat, sent_at=now, news=news), now)


def _thaw(row: Outgoing) -> None:
    row.retry_key = None
    if row.view:
        row.message = None
