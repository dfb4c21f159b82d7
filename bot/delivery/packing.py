"""Turns a chat's waiting rows into one batch, drawing cards as their subjects stand now."""

import logging
import uuid
from datetime import datetime

from bot.attention import ALARMS
from bot.channels.base import Batch, Channel
from bot.chat import Message
from bot.delivery import digest
from bot.delivery.flight import Flight, give_up
from bot.delivery.handlers import Handlers
from storage.database import Db, is_disk_trouble
from storage.outbox import Outgoing, Posting, Priority

log = logging.getLogger(__name__)


def _place(row: Outgoing, message: Message) -> tuple[bool, bool, bool, int]:
    """Oldest first. A rescue, and then the answer to what the person just did, go last, where they look."""
    still_an_alarm = row.priority in ALARMS and message.urgent
    return row.priority == Priority.REPLY, still_an_alarm, row.priority < Priority.REPLY, row.id


class Packer:
    def __init__(self, db: Db, handlers: Handlers, channel: Channel, now: datetime) -> None:
        self._db, self._handlers, self._channel, self._now = db, handlers, channel, now

    async def pack(self, rows: list[Outgoing], room: int, *, paid: bool) -> Flight | None:
        """None when none of the rows has anything left to say."""
        retry_key = str(uuid.uuid4()) if paid else None
        packed: list[tuple[list[Outgoing], Message]] = []
        shows: list[str] = []
        for group in digest.merge(rows, room, self._handlers.traits):
            subjects = await self._subjects(group)
            if message := await self._message(group, subjects):
                await self._mark_sending(group, message, retry_key)
                packed.append((group, message))
                shows = subjects if subjects and self._handlers.traits(group[0].view).live else []
            if len(packed) == self._channel.batch_size:
                break
        return await self._flight(packed, shows) if packed else None

    async def repack(self, head: Outgoing, retry_key: str) -> Flight | None:
        """The very same request as last time, so that the platform can tell if it already has it."""
        rows = await Outgoing.with_retry_key(self._db, head.chat, retry_key)
        if await self._is_overtaken(rows):  # the rest go under a new key: twice is better than untrue
            for row in rows:
                row.retry_key, row.message = None, None if row.view else row.message
                await row.save(self._db)
            self._db.grown.add(Outgoing.table)
            return None
        for row in rows:
            row.state = "sending"
            await row.save(self._db)
        flight = await self._flight(
            [([row], Message.model_validate(row.message)) for row in rows if row.message], []
        )
        flight.rows = rows
        return flight

    async def _is_overtaken(self, rows: list[Outgoing]) -> bool:
        """Whether a card among them has nothing left to say."""
        for group in digest.merge(rows, 0, self._handlers.traits):
            head, subjects = group[0], await self._subjects(group)
            if subjects and not await self._handlers.draw(self._db, head.view, subjects, head.chat):
                return True
        return False

    async def _flight(self, packed: list[tuple[list[Outgoing], Message]], shows: list[str]) -> Flight:
        rows = [row for group, _ in packed for row in group]
        in_order = sorted(packed, key=lambda pair: _place(pair[0][0], pair[1]))
        messages = [await self._handlers.finish(self._db, message) for _, message in in_order]
        head = rows[0]
        made_at = head.settled_at or self._now
        batch = Batch(head.chat, messages, made_at, replaces=head.replaces, retry_key=head.retry_key)
        return Flight(self._channel, batch, rows, shows)

    async def _subjects(self, group: list[Outgoing]) -> list[str]:
        head = group[0]
        if head.view and head.replaces and not head.subject:
            return [posting.subject for posting in await Posting.at(self._db, head.chat, head.replaces)]
        return list(dict.fromkeys(row.subject for row in group if row.view))

    async def _message(self, group: list[Outgoing], subjects: list[str]) -> Message | None:
        head = group[0]
        if not head.view:
            return Message.model_validate(head.message)
        try:
            message = (
                await self._handlers.draw(self._db, head.view, subjects, head.chat) if subjects else None
            )
        except Exception as error:
            if is_disk_trouble(error):
                raise
            log.exception("outbox row %d cannot be drawn", head.id)
            await give_up(self._db, group, "failed", "fault", self._now)
            return None
        if message is None:
            for row in group:
                row.state = "dropped"
                await row.save(self._db)
        elif message.photos and self._channel.edits and self._words_first(head):
            head.stale = not head.replaces
            return message.model_copy(update={"photos": []})
        return message

    def _words_first(self, head: Outgoing) -> bool:
        """A slow upload must not delay a rescue or sink a card. The photos follow in an edit."""
        hurried = head.attempts > 0 or (head.priority == Priority.RESCUE and not head.replaces)
        return hurried and self._handlers.traits(head.view).live

    async def _mark_sending(self, group: list[Outgoing], message: Message, retry_key: str | None) -> None:
        if retry_key:
            group[0].message = message.model_dump(mode="json", exclude_defaults=True)
        for row in group:
            row.state, row.retry_key, row.settled_at = "sending", retry_key, self._now
            await row.save(self._db)
