"""Stores updates, then handles each in one transaction."""

import asyncio
import logging
import sqlite3
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from bot.channels.base import Channel, NotStored
from bot.chat import Update, channel_of
from bot.clock import Clock
from bot.delivery.handlers import Handlers
from bot.delivery.lifeline import Lifeline
from bot.delivery.tokens import ReplyTokens
from bot.delivery.worker import Worker
from storage.database import Database, Db, is_disk_trouble
from storage.inbox import Incoming

log = logging.getLogger(__name__)
_MOST_UNSTORED = 20_000
PATIENCE_SECONDS = 15.0  # for a disk that hangs, or a file that another program keeps locked
_WHILE_FAILING_SECONDS = 1.5  # LINE hangs up after two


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
        lifeline: Lifeline,
    ) -> None:
        super().__init__(clock)
        self._database, self._handlers, self._channels, self._tokens = database, handlers, channels, tokens
        self._lifeline = lifeline
        self._unstored: dict[str, Update] = {}  # LINE may never bring them again
        database.watch(Incoming.table, self.wake)

    async def accept(self, updates: Sequence[Update]) -> None:
        self._lifeline.hear(updates)
        try:
            await self._store_in_time(updates)
        except (sqlite3.DatabaseError, TimeoutError) as error:
            log.error("updates cannot be stored: %r", error)
            if len(self._unstored) < _MOST_UNSTORED:
                self._unstored |= {update.key: update for update in updates if not update.news}
            self._lifeline.updates_wait = bool(self._unstored)
            self._lifeline.relay(list(updates))
            self.wake()
            raise NotStored from error

    async def work(self) -> None:
        """One update of each person a round, so that nobody waits behind someone else's flood."""
        if self._unstored:
            await self._store([])
        async with self._database.transaction() as db:
            firsts = await Incoming.first_of_each_lane(db)
        for incoming in firsts:
            await self._handle(incoming)
        if firsts:
            self.wake()

    async def _store_in_time(self, updates: Sequence[Update]) -> None:
        """A commit that hangs cannot be cancelled, so it is left behind. Storing twice does no harm."""
        patience = min(PATIENCE_SECONDS, _WHILE_FAILING_SECONDS) if self._unstored else PATIENCE_SECONDS
        storing = asyncio.create_task(self._store(updates))
        try:
            await asyncio.wait_for(asyncio.shield(storing), patience)
        except TimeoutError:
            self._lifeline.note("unwritable")
            raise
        finally:
            storing.cancel()

    async def _store(self, updates: Sequence[Update]) -> None:
        """After any that could not be stored before, so that each person's order holds."""
        earlier = list(self._unstored.values())
        async with self._database.transaction() as db:
            for update in (*earlier, *updates):
                await store(db, update, self.clock.now())
        for update in earlier:
            self._unstored.pop(update.key, None)
        self._lifeline.updates_wait = bool(self._unstored)

    async def _handle(self, incoming: Incoming) -> None:
        try:
            update = Update.model_validate_json(incoming.body)
        except ValueError:
            log.error("update %d cannot be read, and is set aside", incoming.id)
            await self._set_aside(incoming, None)
            return
        self._lifeline.hear([update])
        notice = ""
        try:
            async with self._database.transaction() as db:
                notice = await self._handlers.handle(db, update)
                await incoming.finish(db)
                self._offer_token(incoming, update)
        except Exception as error:
            if is_disk_trouble(error):
                raise
            log.exception("update %d is set aside", incoming.id)
            await self._set_aside(incoming, update)
        channel = self._channels.get(channel_of(update.chat))
        if channel and update.press and update.press.query_id:
            self.errand(channel.acknowledge(update.press, notice))

    async def _set_aside(self, incoming: Incoming, update: Update | None) -> None:
        incoming.state = "set_aside"
        try:
            async with self._database.transaction() as db:
                await incoming.save(db)
                if update:
                    await self._handlers.apologise(db, update)
                    self._offer_token(incoming, update)
                else:
                    await self._handlers.report_fault(db, "message")
        except Exception as error:
            if is_disk_trouble(error):
                raise
            log.exception("the usual way to tell of update %d failed too", incoming.id)
            self._lifeline.relay([update] if update else [])
            self._lifeline.relay_danger()
            async with self._database.transaction() as db:
                await incoming.save(db)

    def _offer_token(self, incoming: Incoming, update: Update) -> None:
        age = max(self.clock.now() - incoming.received_at, timedelta())
        self._tokens.offer(update, self.clock.steady() - age)
