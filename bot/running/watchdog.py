"""Looks each second for what can go wrong around the bot: its clock, settings, tokens and port."""

import asyncio
import logging
from contextlib import suppress
from datetime import datetime, timedelta

from bot.chat import Message, channel_of
from bot.delivery.lifeline import Lifeline
from bot.delivery.worker import Worker
from bot.eoc.people import staffing
from bot.eoc.rights import DESK_ROLES
from bot.handlers.core.context import Context, Services
from bot.handlers.schedules.prompts import check_schedules
from bot.problem import Problem
from bot.township.loading import last_good_name, load_township
from storage import facts, rate_limits, timers
from storage.contacts import Contacts
from storage.database_file import damage
from storage.folder import write_private
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import SMS

log = logging.getLogger(__name__)
TROUBLES = "troubles"  # a fact: what the running bot knows to be wrong, for `doctor`
_STEP_WORTH_TELLING = timedelta(minutes=2)
_GATHER_EVERY = timedelta(seconds=30)  # a command in another process changes the roster unseen
_CHECK_FILE_SECONDS = 3600
_COULD_NOT_CHECK = ("is locked", "unable to open", "disk I/O", "is full")  # in SQLite's words


class Watchdog(Worker):
    longest_sleep = 1.0

    def __init__(self, services: Services, lifeline: Lifeline) -> None:
        super().__init__(services.clock)
        self._services, self._lifeline = services, lifeline
        self.port_trouble: Problem | None = None  # why the web server is not up
        self._troubles: list[str] | None = None
        self._stepped = self.clock.stepped()
        self._gathered_at: datetime | None = None
        self._saved: Contacts | None = None
        self._settings_seen: bytes | None = None
        self._settings_judged: bytes | None = None
        self._settings_wrong = False
        services.database.watch(LogLine.table, self._roster_may_have_changed)

    async def resume(self) -> None:
        """The clock may have been set back while the bot was off. Call it before any deadline is armed."""
        async with self._services.context() as context:
            if alive := await facts.recall(context.db, "alive_at"):
                await _follow_clock(context, datetime.fromisoformat(alive) - context.now)
            await self._look_for_dropped_platforms(context)
        self._settings_seen = self._read_settings()

    async def work(self) -> None:
        for channel in self._services.channels.values():
            if channel.is_contested():
                self._lifeline.note("second_copy")
            if channel.token_refused:
                self._lifeline.note("token")
        if self.port_trouble and self._needs_webhook():
            self._lifeline.note("port")
        if (stepped := self.clock.stepped()) != self._stepped:
            async with self._services.context() as context:
                await _follow_clock(context, self._stepped - stepped)
            self._stepped = stepped
        if not self._gathered_at or self.clock.steady() - self._gathered_at >= _GATHER_EVERY:
            await self._gather_contacts()
        await self._watch_settings()
        await self._record_troubles()

    async def check_the_file(self) -> None:
        """Runs until it is cancelled. A damaged page would otherwise be found by the rescue that needs it."""
        database = self._services.folder.database
        while True:
            cause = await asyncio.to_thread(damage, database)
            if cause and not any(sign in cause for sign in _COULD_NOT_CHECK):
                log.error("the database fails its check: %s", cause)
                self._lifeline.note("damaged")
            await asyncio.sleep(_CHECK_FILE_SECONDS)

    def _needs_webhook(self) -> bool:
        return any(not each.polls and each.name != SMS for each in self._services.channels.values())

    async def _record_troubles(self) -> None:
        """Where reports need no web server, its absence is no alarm, and is told only once."""
        troubles: list[str] = sorted({*self._lifeline.faults} & {"second_copy", "token"})
        troubles += ["port"] if self.port_trouble else []
        if troubles == self._troubles:
            return
        if self.port_trouble and "port" not in (self._troubles or []):
            t = self._services.township.t
            log.error(cause := self.port_trouble.worded(t))
            if not self._needs_webhook():
                await self._tell(Message(text=t("alarm.no_web_server", cause=cause)), Priority.CARD)
        async with self._services.context() as context:
            await facts.remember(context.db, TROUBLES, " ".join(troubles))
        self._troubles = troubles

    async def _look_for_dropped_platforms(self, context: Context) -> None:
        """A spare's `.env` may lack a token, and the bot would seem well on the other platform."""
        contacts, channels = self._lifeline.contacts, self._services.channels
        for name in sorted({*map(channel_of, contacts.names)} - {SMS, *channels}):
            log.error(text := context.t("alarm.dropped", app=context.t(f"channel.{name}")))
            if await rate_limits.allows(context.db, "dropped", name, context.now, 1, timedelta(days=1)):
                for chat in contacts.desk:
                    if (channel := channels.get(channel_of(chat))) and not channel.is_group(chat):
                        await context.send(chat, Message(text=text, drill=False), Priority.FAULT)

    def _roster_may_have_changed(self) -> None:
        self._gathered_at = None

    async def _gather_contacts(self) -> None:
        async with self._services.context() as context:
            contacts = await Contacts.gather(context.db, DESK_ROLES, await staffing.eoc_chats(context))
        self._lifeline.contacts, self._gathered_at = contacts, self.clock.steady()
        if contacts != self._saved:
            with suppress(OSError):  # tried again at the next gathering
                await asyncio.to_thread(contacts.save, self._services.folder)
                self._saved = contacts

    async def _watch_settings(self) -> None:
        """A file is judged once it has stood still between two looks, as an editor saves in steps."""
        before, self._settings_seen = self._settings_seen, self._read_settings()
        if (written := self._settings_seen) != before or written == self._settings_judged:
            return
        folder, t = self._services.folder, self._services.township.t
        try:
            check_schedules(township := await asyncio.to_thread(load_township, folder))
        except Problem as problem:
            log.error(text := t("alarm.settings", cause=problem.worded(t)))
            await self._tell(Message(title=t("alarm.settings_title"), text=text), Priority.FAULT)
            self._settings_wrong = True
        else:
            if self._settings_wrong:
                await self._tell(Message(text=t("alarm.settings_mended")), Priority.CARD)
            self._settings_wrong = False
            if (old := last_good_name(folder)) not in (None, township.name):
                text = t("alarm.other_township", old=old, new=township.name)
                await self._tell(Message(text=text), Priority.FAULT)
            with suppress(OSError):  # an older good copy stays
                if written == self._read_settings():
                    await asyncio.to_thread(write_private, folder.last_good_settings, written)
        self._settings_judged = written

    def _read_settings(self) -> bytes:
        try:
            return self._services.folder.settings.read_bytes()
        except OSError:
            return b""

    async def _tell(self, message: Message, priority: Priority) -> None:
        async with self._services.context() as context:
            message.drill = False
            await context.tell(await staffing.duty_officers(context), message, priority)


async def _follow_clock(context: Context, back: timedelta) -> None:
    """A step forward needs nothing: what it makes due fires at once, which errs on the safe side."""
    if back > timedelta():
        await timers.set_back(context.db, back, context.now)
    if back >= _STEP_WORTH_TELLING:
        span = context.township.span(context.now, context.now + back + timedelta(seconds=30))
        text = context.t("alarm.clock", span=span, time=context.time(context.now))
        message = Message(title=context.t("alarm.clock_title"), text=text, drill=False)
        await context.tell(await staffing.duty_officers(context), message)
