"""`Services`, `Context` and `Turn`: what every handler is given, and its ways to send messages."""

import logging
from collections.abc import AsyncIterator, Iterable, Mapping
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import TYPE_CHECKING

from bot import attention
from bot.attention import Level
from bot.channels.base import Channel
from bot.chat import Card, Message, Update, channel_of, room_of
from bot.clock import Clock
from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from bot.problem import NotACommand
from bot.reading.model.client import Model
from bot.reading.reports.sentence import Reading
from bot.settings import Settings
from bot.township.township import Township
from storage import rate_limits, rings
from storage.database import Database, Db, is_disk_trouble
from storage.folder import DataFolder
from storage.jobs import Job
from storage.kinds import JobKind
from storage.log import LogLine
from storage.outbox import Outgoing, Posting, Priority
from storage.people import Person, Role

if TYPE_CHECKING:
    from bot.handlers.core.routes import Listener, Routes

log = logging.getLogger(__name__)
Content = Message | Card | str


@dataclass(frozen=True)
class Services:
    """The running bot's parts. A job gets these, and opens a context only for the moments that it writes."""

    settings: Settings
    township: Township
    clock: Clock
    database: Database
    channels: Mapping[str, Channel]
    routes: "Routes"

    @property
    def folder(self) -> DataFolder:
        return self.settings.folder

    @cached_property
    def model(self) -> Model:
        return Model(self.folder.model, self.clock)

    @asynccontextmanager
    async def context(self) -> AsyncIterator["Context"]:
        """Opens a transaction. Before it commits, listeners hear of whatever it logged."""
        async with self.database.transaction() as db, self.context_in(db) as context:
            yield context

    @asynccontextmanager
    async def context_in(self, db: Db) -> AsyncIterator["Context"]:
        """Gives a context in a transaction that is already open, and runs the listeners at its end."""
        context = Context(self, db, self.clock.now())
        yield context
        await context.run_listeners()


class Context(Centre):
    """One transaction, with ways to queue messages. They commit with the change that they tell of."""

    def __init__(self, services: Services, db: Db, now: datetime) -> None:
        super().__init__(db, now, services.township)
        self.services, self.t = services, services.township.t
        self._readings: dict[str, Reading] = {}

    @property
    def origin(self) -> str:
        """The chat that has just been answered, which needs no notification of the same thing."""
        return ""

    @property
    def sent_at(self) -> datetime:
        """When whatever caused this happened."""
        return self.now

    async def send(
        self,
        chat: str,
        content: Content,
        priority: Priority = Priority.CARD,
        *,
        replaces: str | None = None,
        not_before: datetime | None = None,
        hushed: bool = False,
    ) -> None:
        if priority == Priority.REMINDER and not hushed:
            not_before = await self._time_for_a_reminder(chat)
        row = Outgoing(
            chat=chat,
            priority=priority,
            replaces=replaces,
            hushed=hushed,
            created_at=self.now,
            not_before=not_before or self.now,
        )
        if isinstance(content, Card):
            row.view, row.subject = content.view, str(content.subject)
        else:
            message = Message(text=content) if isinstance(content, str) else content
            row.message = message.model_dump(mode="json", exclude_defaults=True)
        await row.queue(self.db)

    async def tell(
        self,
        people: Iterable[Person],
        content: Content,
        priority: Priority = Priority.CARD,
        *,
        not_before: datetime | None = None,
    ) -> None:
        """Sends it once to each person's private chat. Those who cannot be reached are passed over."""
        for address in (await staffing.addresses(self, people)).values():
            await self.send(address, content, priority, not_before=not_before)

    async def announce(
        self,
        content: Content,
        priority: Priority = Priority.CARD,
        *,
        besides: str = "",
        to_act: list[Person] | None = None,
        gathered: bool = False,
        not_before: datetime | None = None,
    ) -> None:
        """Tells the EOC. Where that will ring nobody, those who must act on it are rung in private.

        They are the duty officers, unless `to_act` names others. What is `gathered` waits a minute for more.
        """
        groups, level = await staffing.eoc_chats(self), attention.level(priority, in_a_group=True)
        is_quiet = level is Level.STATE or (level is Level.NEWS and bool(staffing.night_ends(self)))
        chats = dict.fromkeys(groups or await self.audience(), is_quiet)  # whether each is hushed
        unpushed = {channel_of(group) for group in groups if self.is_too_large_to_push(group)}
        if (is_quiet or groups) and attention.level(priority, in_a_group=False) is not Level.STATE:
            people = await staffing.duty_officers(self) if to_act is None else to_act
            if not (private := (await staffing.addresses(self, people)).values()):
                chats = dict.fromkeys(chats, False)
            heard_on = set() if is_quiet else {channel_of(group) for group in groups} - unpushed
            just_answered = {self.origin} if to_act is None else set()
            chats |= {c: False for c in private if channel_of(c) not in heard_on and c not in just_answered}
        for chat, hushed in chats.items():
            if room_of(chat) != room_of(besides):
                waits = await Outgoing.put_off_until(self.db, chat, priority) if gathered else None
                later = (waits or self.now + attention.GATHERING) if gathered else not_before
                await self.send(chat, content, priority, hushed=hushed, not_before=later)

    def is_too_large_to_push(self, chat: str) -> bool:
        """Whether a message to the group costs so much that most things go there only on free replies."""
        channel = self.services.channels.get(channel_of(chat))
        return bool(channel and channel.cost(chat) > self.township.config.line.small_group)

    async def audience(self) -> list[str]:
        """The EOC's chats; while it has none, the private chats of the commanders and duty officers."""
        if chats := await staffing.eoc_chats(self):
            return chats
        desk = [*await staffing.commanders(self), *await staffing.duty_officers(self)]
        return list((await staffing.addresses(self, desk)).values())

    async def is_eoc(self, chat: str) -> bool:
        return room_of(chat) in map(room_of, await staffing.eoc_chats(self))

    async def refresh(self, card: Card) -> None:
        """Redraws the card wherever it was posted. An edit rings nobody's phone."""
        await Outgoing.mark_stale(self.db, card.view, str(card.subject))
        for posting in await Posting.of(self.db, card.view, str(card.subject)):
            await posting.edit(Priority.EDIT, self.now).queue(self.db)

    async def later(self, kind: JobKind, /, **details: object) -> None:
        """Starts the `@job` of that kind once this transaction has committed."""
        await Job(kind=kind, details=details, not_before=self.now).add(self.db)

    async def run_listeners(self) -> None:
        """Runs the `@on_logged` handlers of whatever was logged, and of what they log in turn."""
        while self.db.unheard:
            line = self.db.unheard.pop(0)
            for listener, interest in self.services.routes.listeners_of(line.kind):
                await (listener(self, line) if interest.essential else self._isolated(listener, line))

    def attempt(self) -> AbstractAsyncContextManager[None]:
        """If the block raises, its changes are undone, and no listener hears of what it logged."""
        return self.db.attempt()

    async def report_fault(self, kind: str, every: timedelta = timedelta(hours=1)) -> None:
        """Tells the duty officers, only so often for each kind however often it recurs."""
        if not await rate_limits.count(self.db, "fault", kind, self.now - every):
            await rate_limits.add(self.db, "fault", kind, self.now)
            message = Message(title=self.t("fault.title"), text=self.t("fault.recurring", kind=kind))
            await self.tell(await staffing.duty_officers(self), message, Priority.FAULT)

    async def _time_for_a_reminder(self, chat: str) -> datetime | None:
        """When a routine reminder may go to this chat: the later, the more its person has been rung."""
        if not (person := await Person.at(self.db, chat)):
            return None
        if gathering_until := await Outgoing.put_off_until(self.db, chat, Priority.REMINDER):
            return gathering_until
        rung_at = await rings.times(self.db, person.id, Priority.REMINDER, self.now - attention.DAY)
        due_at = attention.next_reminder_at(rung_at, self.now)
        return await staffing.once_awake(self, person, due_at)

    async def _isolated(self, listener: "Listener", line: LogLine) -> None:
        try:
            async with self.attempt():
                await listener(self, line)
        except Exception as error:
            if is_disk_trouble(error):
                raise
            name = f"{listener.__module__.removeprefix('bot.handlers.')}.{listener.__name__}"
            log.exception("%s failed on log line %d", name, line.id)
            await self.report_fault(name)

    async def turn_of(self, update: Update) -> "Turn":
        person = await Person.at(self.db, update.sender) if update.sender else None
        turn = Turn(self, update, person or Person(name=update.sender_name, role=Role.STRANGER))
        if update.sender and not update.private and not await self.is_eoc(update.chat):
            turn.chat = update.sender  # who knows who else reads that group
        return turn

    async def turn_for(self, address: str) -> "Turn":
        """Lets a deadline or a job act for someone who is not typing just now."""
        return await self.turn_of(Update(key="", chat=address, sender=address, sent_at=self.now))

    def read(self, text: str) -> Reading:
        """Reads the text as a report, and keeps the result for the next caller."""
        if text not in self._readings:
            self._readings[text] = self.township.read(text, self.now)
        return self._readings[text]

    def time(self, moment: datetime) -> str:
        return self.township.clock_time(moment, self.now)

    def since(self, moment: datetime) -> str:
        return self.township.span(moment, self.now)


class Turn(Context):
    """A context in which one person has just done something."""

    def __init__(self, context: Context, update: Update, person: Person) -> None:
        super().__init__(context.services, context.db, context.now)
        self.update, self.person = update, person
        self.chat = update.chat  # where answers go
        self.popup = ""
        self.not_a_command: NotACommand | None = None  # why its keyword was passed over
        self._went_private = False

    @property
    def origin(self) -> str:
        return self.chat

    @property
    def sent_at(self) -> datetime:
        """When the person sent the update: long before `now` after an outage, and never after it."""
        return min(self.update.sent_at, self.now)

    def words_only(self) -> "Turn":
        """The same turn without its media, pin or contact card."""
        bare = self.update.model_copy(update={"media": None, "pin": None, "phone": None})
        turn = Turn(self, bare, self.person)
        turn.chat = self.chat
        return turn

    async def reply(self, content: Content) -> None:
        await self.send(self.chat, content, Priority.REPLY)

    async def redraw(self, content: Content) -> None:
        """Replaces the pressed message with the content, where that can be done; otherwise replies."""
        pressed = (
            self.update.press.message_id if self.update.press and self.chat == self.update.chat else None
        )
        if pressed and isinstance(content, Card):
            for posting in await Posting.at(self.db, self.chat, pressed):
                if (posting.view, posting.subject) == (content.view, str(content.subject)):
                    await posting.edit(Priority.REPLY, self.now).queue(self.db)
                    return
        await self.send(self.chat, content, Priority.REPLY, replaces=pressed)

    async def notice(self, text: str) -> None:
        """Shows a pop-up that only the presser sees, or sends a short answer where there are none."""
        if self.update.press and self.update.press.query_id:
            self.popup = text
        else:
            await self.send(self.update.chat, text, Priority.REPLY)

    async def confirm(self, text: str) -> None:
        """Shows a pop-up, or nothing where there are none. Use it when the redrawn message says the same."""
        self.popup = text

    async def go_private(self) -> None:
        """From here on answers go to the person's own chat, and they are told to look there."""
        if self.update.sender and not self.update.private and not self._went_private:
            self.chat, self._went_private = self.update.sender, True
            await self.notice(self.t("chat.see_private"))
