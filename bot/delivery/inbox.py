"""Stores updates, then handles each in one transaction."""

import logging
from collections.abc import Mapping, Sequence
from datetime import datetime

from bot.channels.base import Channel
from bot.chat import Update, channel_of
from bot.clock import Clock
from bot.delivery.handlers import Handlers
from bot.delivery.tokens import ReplyTokens
from bot.delivery.worker import Worker
from storage.database import Database, Db, is_disk_trouble
from storage.inbox import Incoming

log = logging.getLogger(__name__)


async def store(db: Db, update: Update, now: datetime) -> None:
    body = update.model_dump_json(exclude_defaults=True)
    await Incoming(key=update.key, lane=update.sender or update.chat, body=body, received_at=now).add_once(db)


class Inbox(Worker):
    def __init__(
        self,
        database: Database,
        clock: Clock,
        handlers: Handlers,
        channels: Mapping[str, Channel],
        tokens: ReplyTokens,
    ) -> None:
        super().__init__(clock)
        self._database, self._handlers, self._channels, self._tokens = database, handlers, channels, tokens
        database.watch(Incoming.table, self.wake)

    async def accept(self, updates: Sequence[Update]) -> None:
        async with self._database.transaction() as db:
            for update in updates:
                await store(db, update, self.clock.now())

    async def work(self) -> None:
        """One update of each person a round, so that nobody waits behind someone else's flood."""
        async with self._database.transaction() as db:
            firsts = await Incoming.first_of_each_lane(db)
        for incoming in firsts:
            await self._handle(incoming)
        if firsts:
            self.wake()

    async def _handle(self, incoming: Incoming) -> None:
        update = Update.model_validate_json(incoming.body)
        notice = ""
        try:
            async with self._database.transaction() as db:
                notice = await self._handlers.handle(db, update)
                await incoming.finish(db)
                self._tokens.offer(update, incoming.received_at)
        except Exception as error:
            if is_disk_trouble(error):
                raise
            log.exception("update %d is set aside", incoming.id)
            await self._set_aside(incoming, update)
        channel = self._channels.get(channel_of(update.chat))
        if channel and update.press and update.press.query_id:
            self.errand(channel.acknowledge(update.press, notice))

    async def _set_aside(self, incoming: Incoming, update: Update) -> None:
        async with self._database.transaction() as db:
            incoming.state = "set_aside"
            await incoming.save(db)
            self._tokens.offer(update, incoming.received_at)
            try:
                async with db.attempt():
                    await self._handlers.apologise(db, update)
            except Exception as error:
                if is_disk_trouble(error):
                    raise
                log.exception("nobody could be told of update %d", incoming.id)
