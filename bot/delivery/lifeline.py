"""Tells people of the bot's own failure, and passes on their words, without touching the database."""

import logging
import socket
import uuid
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Literal

from bot.channels import base
from bot.channels.base import Batch, Channel
from bot.chat import Message, Update, channel_of, lines
from bot.clock import Clock
from bot.delivery.worker import Worker
from bot.reading.excerpts import excerpt
from bot.reading.id_numbers import mask_id_numbers
from bot.township.township import Township
from storage.contacts import Contacts
from storage.failures import Failure

log = logging.getLogger(__name__)
Fault = Failure | Literal["second_copy", "token", "port"]  # each is worded by `alarm.<fault>` in locales

_OVER_AFTER = timedelta(minutes=1)  # without a sign of it; what is still broken fails again sooner
_REPEAT_EVERY = timedelta(minutes=30)
_REMEMBERED = timedelta(minutes=10)
_MOST_HEARD = 20_000
_MAYBE_UNANSWERED = timedelta(seconds=30)  # what came this shortly before a failure may be caught in it
_APOLOGISE_EVERY = timedelta(minutes=2)
_BETWEEN_MESSAGES = timedelta(seconds=4)  # inside a Telegram group's allowance
_ROOM = 3900  # characters in one message


async def send_directly(
    channels: Mapping[str, Channel],
    chat: str,
    message: Message,
    now: datetime,
    reply_token: str | None = None,
) -> bool:
    """The one path to a person that needs no database. False if it is worth trying again."""
    if channel := channels.get(channel_of(chat)):
        retry_key = None if reply_token else str(uuid.uuid4())
        try:
            await channel.send(Batch(chat, [message], now, reply_token=reply_token, retry_key=retry_key))
        except Exception as error:  # there is nothing left to fall back on
            log.warning("an alarm was not sent on %s: %s", channel.name, type(error).__name__)
            return isinstance(error, base.Unreachable | base.Refused)
    return True


@dataclass
class _Heard:
    update: Update
    at: datetime
    relayed: bool = False


class Lifeline(Worker):
    longest_sleep = 1.0

    def __init__(
        self, township: Township, clock: Clock, channels: Mapping[str, Channel], contacts: Contacts
    ) -> None:
        super().__init__(clock)
        self.channels, self.contacts, self._township = channels, contacts, township
        self.faults: dict[Fault, datetime] = {}  # those that stand, and when each was last seen
        self.updates_wait = False  # some are not stored yet, so no fault is over
        self._told_at: dict[Fault, datetime] = {}
        self._heard: dict[str, _Heard] = {}  # oldest first
        self._apologised_at: dict[str, datetime] = {}
        self._owed: defaultdict[str, list[Message]] = defaultdict(list)  # by chat
        self._reply_tokens: dict[str, str | None] = {}
        self._sending: set[str] = set()
        self._free_at: dict[str, datetime] = {}

    def note(self, fault: Fault) -> None:
        """The desk is told now, then every half hour for as long as it is noted again."""
        now = self.faults[fault] = self.clock.steady()
        if fault not in self._told_at or now - self._told_at[fault] >= _REPEAT_EVERY:
            is_new, self._told_at[fault], t = fault not in self._told_at, now, self._township.t
            log.error(text := t(f"alarm.{fault}", computer=socket.gethostname()))
            self._tell_desk(Message(title=t("alarm.title"), text=text, urgent=True), by_sms=is_new)

    def hear(self, updates: Iterable[Update]) -> None:
        """Keeps what people send for some minutes, in case it has to be relayed."""
        for update in updates:
            if not update.news:
                self._heard.setdefault(update.key, _Heard(update, self.clock.steady()))

    def relay_latest(self) -> None:
        """For when nothing can be stored or answered."""
        since = self.clock.steady() - _MAYBE_UNANSWERED
        self.relay([heard.update for heard in self._heard.values() if heard.at >= since])

    def relay_danger(self) -> None:
        """For when our code failed at something that may have been passing a rescue on."""
        self._relay([h.update for h in self._heard.values() if self._is_dangerous(h.update)], apologise=False)

    def relay(self, updates: list[Update]) -> None:
        """The desk gets their words as they are, and each sender is told to phone. Once for each update."""
        self.hear(updates)
        self._relay(updates, apologise=True)

    async def work(self) -> None:
        now = self.clock.steady()
        self._end_faults(now)
        self._forget_old(now)
        for chat, owed in self._owed.items():
            if owed and chat not in self._sending and self._free_at.get(chat, now) <= now:
                self._sending.add(chat)
                self.errand(self._send(chat, owed))

    def _relay(self, updates: list[Update], *, apologise: bool) -> None:
        fresh = [heard for update in updates if (heard := self._heard.get(update.key)) and not heard.relayed]
        for heard in fresh:
            heard.relayed, update = True, heard.update
            danger = self._is_dangerous(update)
            addressed = update.private or update.mentions_bot or update.press is not None
            known = update.sender in self.contacts.names or (addressed and self._has_cried(update))
            if danger or (addressed and known and not update.text.startswith("/")):
                self._pass_on(update, danger=danger)
            sees_the_alarm = update.chat in self.contacts.desk and self.faults
            if apologise and (addressed or danger) and not sees_the_alarm:
                self._apologise(update)

    def _pass_on(self, update: Update, *, danger: bool) -> None:
        t, pin = self._township.t, update.pin
        said = lines(
            update.text,
            f"{pin.latitude:.6f}, {pin.longitude:.6f} {pin.label}" if pin else "",
            t("alarm.attachment") if update.media else "",
        )
        if said:
            who = self.contacts.names.get(update.sender or "") or t("alarm.stranger", name=update.sender_name)
            time = self._township.clock_time(update.sent_at, self.clock.now())
            text = t(
                "alarm.cry" if danger else "alarm.words", who=who, time=time, words=excerpt(said, _ROOM - 200)
            )
            message = Message(title=t("alarm.relayed"), text=mask_id_numbers(text), urgent=danger)
            self._tell_desk(message, by_sms=danger)

    def _apologise(self, update: Update) -> None:
        chat, now = update.chat, self.clock.steady()
        if chat not in self._apologised_at or now - self._apologised_at[chat] >= _APOLOGISE_EVERY:
            self._apologised_at[chat], self._reply_tokens[chat] = now, update.reply_token
            self._owed[chat].append(Message(text=self._township.t("alarm.phone_instead")))
            self.wake()

    def _is_dangerous(self, update: Update) -> bool:
        try:
            return self._township.read(update.text, self.clock.now()).life_at_risk
        except Exception:  # the reader may be what failed, so a person must judge
            return True

    def _has_cried(self, update: Update) -> bool:
        """A stranger's address or pin matters if it follows words of danger."""
        theirs = (heard.update for heard in self._heard.values() if heard.update.sender == update.sender)
        return any(map(self._is_dangerous, theirs))

    def _forget_old(self, now: datetime) -> None:
        """Not while a fault stands, as Telegram then brings the same updates again and again."""
        while self._heard and (not self.faults or len(self._heard) > _MOST_HEARD):
            oldest = next(iter(self._heard.values()))
            if now - oldest.at < _REMEMBERED:
                break
            del self._heard[oldest.update.key]

    def _end_faults(self, now: datetime) -> None:
        for fault, seen_at in list(self.faults.items()):
            if fault == "damaged":  # it does not heal, however seldom it shows
                self.note(fault)
            elif now - seen_at >= _OVER_AFTER and not self.updates_wait:
                del self.faults[fault], self._told_at[fault]
                if not self.faults:
                    t = self._township.t
                    self._tell_desk(Message(title=t("outage.title"), text=t("alarm.over")))

    def _tell_desk(self, message: Message, *, by_sms: bool = False) -> None:
        for chat in self.contacts.desk:
            self._owed[chat].append(message)
        for mobile in self.contacts.mobiles if by_sms else []:
            self._owed[mobile].append(message.model_copy(update={"for_sms": True}))
        self.wake()

    async def _send(self, chat: str, owed: list[Message]) -> None:
        """As many as fit go in one message, the urgent first."""
        owed.sort(key=lambda message: not message.urgent)
        first, text, count = owed[0], owed[0].text, 1
        for before, message in pairwise(owed):
            if first.for_sms or len(text) + len(message.plain) > _ROOM:
                break
            text += "\n\n" + (message.text if message.title == before.title else message.plain)
            count += 1
        token, whole = self._reply_tokens.pop(chat, None), first.model_copy(update={"text": text})
        try:
            if await send_directly(self.channels, chat, whole, self.clock.now(), token):
                del owed[:count]
        finally:
            self._free_at[chat] = self.clock.steady() + _BETWEEN_MESSAGES
            self._sending.remove(chat)
