"""Wires the database, the handlers, the channels and the workers together, and runs them."""

import asyncio
import logging
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Self

from aiohttp import web

from bot.channels.base import BadCredentials, Channel
from bot.clock import Clock
from bot.delivery.inbox import Inbox
from bot.delivery.jobs import Jobs
from bot.delivery.lifeline import Lifeline
from bot.delivery.outbox import Outbox
from bot.delivery.quota import Budget
from bot.delivery.tick import Tick
from bot.delivery.tokens import ReplyTokens
from bot.handlers.core.context import Services
from bot.handlers.core.dispatch import Dispatcher
from bot.handlers.wiring import every_route
from bot.problem import Problem
from bot.running import health
from bot.running.succession import Succession
from bot.running.watchdog import Watchdog
from bot.settings import Settings
from bot.township.township import Township
from bot.web.site import Site
from storage.contacts import Contacts
from storage.database import Database

log = logging.getLogger(__name__)
_BAD_TOKEN_RETRY_SECONDS = 60


class App:
    def __init__(self, services: Services) -> None:
        database, clock, channels, line = (
            services.database,
            services.clock,
            services.channels,
            services.township.config.line,
        )
        self.services, self.handlers = services, Dispatcher(services)
        tokens, budget = ReplyTokens(), Budget(line)
        self.lifeline = Lifeline(services.township, clock, channels, Contacts.load(services.folder))
        self.watchdog = Watchdog(services, self.lifeline)
        self.succession = Succession(services, self.lifeline)
        self.inbox = Inbox(database, clock, self.handlers, channels, tokens, self.lifeline)
        self.tick = Tick(database, clock, self.handlers, self.lifeline)
        self.jobs = Jobs(database, clock, self.handlers)
        self.outbox = Outbox(database, clock, self.handlers, channels, tokens, budget)
        self.workers = (
            self.succession,
            self.watchdog,
            self.inbox,
            self.tick,
            self.jobs,
            self.outbox,
            self.lifeline,
        )
        database.on_failure = self.lifeline.note
        self.inbox.on_database_failure = self.outbox.on_database_failure = self.lifeline.relay_latest
        self._opened_at = clock.steady()

    @classmethod
    @asynccontextmanager
    async def open(
        cls, settings: Settings, township: Township, clock: Clock, channels: Sequence[Channel]
    ) -> AsyncIterator[Self]:
        """Ready to `serve`. The channels are closed with it."""
        async with AsyncExitStack() as stack:
            for channel in channels:
                stack.push_async_callback(channel.close)
            database = await stack.enter_async_context(Database.open(settings.folder))
            app = cls(
                Services(settings, township, clock, database, {c.name: c for c in channels}, every_route())
            )
            stack.push_async_callback(app.services.model.aclose)
            for worker in app.workers:
                stack.push_async_callback(worker.stop)
            await asyncio.to_thread(_warm_up, township)
            await app.succession.resume()
            await app.watchdog.resume()
            await app.outbox.resume()
            await app.handlers.start()
            yield app

    async def serve(self) -> None:
        """Runs until it is cancelled. If any part dies all of it stops, for a supervisor to start again."""
        try:
            async with asyncio.TaskGroup() as tasks:
                for worker in self.workers:
                    tasks.create_task(worker.run())
                for channel in self.services.channels.values():
                    tasks.create_task(self._listen(channel))
                tasks.create_task(self.watchdog.check_the_file())
                tasks.create_task(self.services.model.warm_up())
                if url := self.services.settings.heartbeat_url:
                    tasks.create_task(health.heartbeat(url, self.stalled))
        except ExceptionGroup as group:
            raise group.exceptions[0] from None

    async def settle(self) -> None:
        """In place of `serve`, for tests: does all that there is to do at this moment."""
        for worker in self.workers:
            worker.wake()
        while any([await worker.drain() for worker in self.workers]):
            pass

    def routes(self) -> list[web.AbstractRouteDef]:
        webhooks = [
            route for each in self.services.channels.values() for route in each.routes(self.inbox.accept)
        ]
        return [*Site(self.services, self.stalled).routes(), *webhooks]

    async def stalled(self) -> list[str]:
        polling = {c.name: c.heard_at or self._opened_at for c in self.services.channels.values() if c.polls}
        working = {
            "inbox": self.inbox.busy_since,
            "tick": self.tick.ticked_at,
            "outbox": self.outbox.busy_since,
        }
        return await health.stalled(self.services, polling | working, self.lifeline.faults)

    async def _listen(self, channel: Channel) -> None:
        while True:
            try:
                return await channel.listen(self.inbox.accept)
            except BadCredentials as error:
                if len(self.services.channels) == 1:
                    app = self.services.township.t(f"channel.{channel.name}")
                    raise Problem("cli.run.bad_token", app=app) from error
                log.error("%s refuses our token; the other channel goes on", channel.name)
            await asyncio.sleep(_BAD_TOKEN_RETRY_SECONDS)


def _warm_up(township: Township) -> None:
    """The first pin and the first sentence must not pay for loading the map and the vocabulary."""
    township.area.village_at(0, 0)
    township.read("", Clock().now())
