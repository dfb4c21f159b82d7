"""Stops a bot whose place another computer has taken, and has a restored bot take that place."""

import asyncio
import hashlib
import socket
from contextlib import suppress
from datetime import datetime, timedelta

from bot.chat import Message, lines
from bot.delivery.lifeline import Lifeline, send_directly
from bot.delivery.worker import Worker
from bot.eoc.number_lists import some_numbers
from bot.handlers.core.context import Services
from bot.problem import Problem
from bot.running.backups import Backups
from bot.settings import Settings
from storage.cases import Case
from storage.generations import Generation, Takeover
from storage.restore import missed_since_restore

_LOOK_EVERY = timedelta(seconds=15)
_PATIENCE_SECONDS = 10  # a backup disk that hangs must not keep the bot from starting


class Succession(Worker):
    """It stops the bot by raising a `Problem` that says why."""

    longest_sleep = _LOOK_EVERY.total_seconds()

    def __init__(self, services: Services, lifeline: Lifeline) -> None:
        super().__init__(services.clock)
        self._services, self._lifeline = services, lifeline
        self._accounts, self._generation = _accounts(services.settings), Generation()
        self._looked_at = self.clock.steady()

    async def resume(self) -> None:
        """Call it before anything is received or sent."""
        self._generation = await asyncio.to_thread(Generation.of, self._services.folder.database)
        successor = self._known_successor()
        with suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE_SECONDS):
                await asyncio.to_thread(self._refuse_stale_restore)
                successor = successor or await asyncio.to_thread(self._look)
        if successor:
            await self._stop_for(successor)

    async def work(self) -> datetime | None:
        if self.clock.steady() - self._looked_at >= _LOOK_EVERY:
            self._looked_at = self.clock.steady()
            if successor := await asyncio.to_thread(self._look):
                await self._stop_for(successor)
        return None

    def _backups(self) -> Backups:
        return Backups(self._services.folder, self._services.township, self.clock.now())

    def _known_successor(self) -> Takeover | None:
        """Kept in the data folder, since the backup disk may have gone to the other computer."""
        known = Takeover.read(self._services.folder.replaced_by)
        return known if known and self._replaces_us(known) else None

    def _replaces_us(self, other: Takeover) -> bool:
        """A spare that is tried out on a bot account of its own replaces nobody."""
        return other.generation > self._generation.number and bool({*other.accounts} & {*self._accounts})

    def _look(self) -> Takeover | None:
        """Returns the bot that replaced this one. Otherwise a restored bot leaves word that it runs."""
        backups, ours = self._backups(), self._generation
        with suppress(Problem, OSError):  # the backups themselves tell the desk of a missing disk
            backups.check_disk()
            found = Takeover.read(backups.place.takeover_path)
            if found and found.generation >= ours.number:
                return found if self._replaces_us(found) else None
            if ours.backup_made_at:
                Takeover(
                    generation=ours.number,
                    computer=socket.gethostname(),
                    at=backups.now,
                    backup_made_at=ours.backup_made_at,
                    accounts=self._accounts,
                ).write(backups.place.takeover_path)
        return None

    def _refuse_stale_restore(self) -> None:
        place, t = self._backups().place, self._services.township.t
        if numbers := missed_since_restore(self._services.folder, place):
            raise Problem("replaced.stale", numbers=some_numbers(t, numbers), path=place.folder)

    async def _stop_for(self, successor: Takeover) -> None:
        """The desk is told once, however often a supervisor starts the bot again."""
        township, now = self._services.township, self.clock.now()
        cause = Problem(
            "replaced.cause",
            computer=socket.gethostname(),
            successor=successor.computer,
            time=township.clock_time(successor.at, now),
            path=self._backups().place.folder,
        )
        if not successor.told:
            successor.told = await self._tell_desk(cause, successor)
            with suppress(OSError):
                await asyncio.to_thread(successor.write, self._services.folder.replaced_by)
        raise cause

    async def _tell_desk(self, cause: Problem, successor: Takeover) -> bool:
        t, now = self._services.township.t, self.clock.now()
        async with self._services.context() as context:
            stranded = [
                c for c in await Case.still_open(context.db) if c.received_at > successor.backup_made_at
            ]
        numbers = [t("replaced.rescue", number=c.number) if c.life_at_risk else c.number for c in stranded]
        message = Message(
            title=t("replaced.title"),
            text=lines(
                t("replaced.stranded", numbers=some_numbers(t, numbers)) if numbers else "", cause.worded(t)
            ),
            urgent=any(case.life_at_risk for case in stranded),
        )
        channels, desk = self._services.channels, self._lifeline.contacts.desk
        return any(await asyncio.gather(*(send_directly(channels, chat, message, now) for chat in desk)))


def _accounts(settings: Settings) -> list[str]:
    """A Telegram token begins with its bot's id, which outlasts a new token."""
    secrets = (
        each.get_secret_value() for each in (settings.telegram_token, settings.line_channel_secret) if each
    )
    return [hashlib.sha256(secret.strip().partition(":")[0].encode()).hexdigest()[:16] for secret in secrets]
