"""SMS as a channel. An address is `sms:0912345678`, and only a message worded `for_sms` is sent."""

import asyncio
import logging
import uuid
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from functools import partial

from bot.channels.base import Accept, Batch, CapReached, Channel, Down, NotStored, Refused, SendError
from bot.channels.reception import Reception
from bot.channels.sms.daily_cap import DailyCap
from bot.channels.sms.shaping import shape
from bot.channels.sms.transport import IncomingText, LostText, OutgoingText, SmsTransport, UnreadableText
from bot.chat import ChatEvent, Update
from bot.clock import Clock
from storage.people import SMS

log = logging.getLogger(__name__)
_POLL_SECONDS = 1.0
_TOO_LATE = timedelta(hours=1)


class SmsChannel(Channel):
    name = SMS
    edits = confirms_delivery = False

    def __init__(self, transports: Sequence[SmsTransport], cap: DailyCap, sender: str, clock: Clock) -> None:
        """The transports are in order of preference. Every text begins with `sender`."""
        self._transports, self._cap, self._sender, self._clock = transports, cap, sender, clock
        self._in_doubt: dict[tuple[str, str], str] = {}  # the key of a try that may have arrived
        self._other_ways: dict[str, tuple[Batch, list[SmsTransport]]] = {}  # by key, should it be lost
        self._failing: set[SmsTransport] = set()
        self._reception = Reception(self.name, clock)

    async def listen(self, accept: Accept) -> None:
        async def watch(transport: SmsTransport) -> None:
            while True:
                await self._poll(transport, accept)
                await asyncio.sleep(_POLL_SECONDS)

        await asyncio.gather(*map(watch, self._transports))

    async def poll(self, accept: Accept) -> None:
        """In place of `listen`, for tests: looks once."""
        for transport in self._transports:
            await self._poll(transport, accept)

    async def send(self, batch: Batch) -> list[str]:
        (message,) = batch.messages
        if not message.for_sms:
            return []
        if self._clock.now() - batch.made_at > _TOO_LATE:
            raise Refused("too late to be of use")
        if not self._cap.take(urgent=message.urgent, spares_the_reserve=message.spares_the_reserve):
            raise CapReached("today's texts are used up")
        # Those that bypass the outbox come with a new key each time.
        words = batch.chat, message.plain
        key = self._in_doubt.pop(words, None) or batch.retry_key or str(uuid.uuid4())
        try:
            await self._hand_over(batch, key, sorted(self._transports, key=lambda each: each.is_jammed()))
        except SendError as trouble:
            self._cap.give_back()
            if isinstance(trouble, Down):
                self._in_doubt[words] = key
            raise
        self._cap.save()
        return []

    async def fetch(self, reference: str, most_bytes: int) -> bytes:
        raise Refused("a text has no attachments")

    async def close(self) -> None:
        return

    def cost(self, chat: str) -> int:
        """So the outbox gives each text a retry key, and keeps its words for the retry."""
        return 1

    async def _hand_over(self, batch: Batch, key: str, transports: list[SmsTransport]) -> None:
        """To the first that takes it. If none does, it is worth trying again while any is only down."""
        (message,), phone, troubles = batch.messages, batch.chat.removeprefix(f"{SMS}:"), []
        for n, transport in enumerate(transports, 1):
            body = shape(message, transport, self._sender)
            try:
                await transport.send(OutgoingText(key, phone, body, batch.made_at, message.urgent))
            except SendError as trouble:
                troubles.append(trouble)
            else:
                since = self._clock.now() - _TOO_LATE
                self._other_ways = {k: way for k, way in self._other_ways.items() if way[0].made_at > since}
                self._other_ways |= {key: (batch, transports[n:])} if transports[n:] else {}
                return
        raise max(troubles, key=lambda trouble: isinstance(trouble, Down))

    async def _poll(self, transport: SmsTransport, accept: Accept) -> None:
        """No trouble here may stop the other channels. It is logged when it begins."""
        try:
            await transport.poll(partial(self._report, accept))
        except NotStored:
            return
        except Exception as error:
            if transport not in self._failing:
                expected = isinstance(error, SendError)
                log.error("texts cannot be checked: %s", error if expected else "", exc_info=not expected)
            self._failing.add(transport)
        else:
            self._failing.discard(transport)
        if transport.takes_replies:
            with suppress(NotStored):
                failing = transport in self._failing
                await (
                    self._reception.failed(accept, "folder") if failing else self._reception.worked(accept)
                )

    async def _report(self, accept: Accept, text: IncomingText | LostText | UnreadableText) -> None:
        address, key = f"{SMS}:{text.phone}", f"{SMS}:{text.key}"
        if isinstance(text, IncomingText):
            update = Update(key=key, chat=address, sender=address, sent_at=text.sent_at, text=text.body)
            await accept([update.model_copy(update={"sender_name": text.phone, "forgeable": True})])
        elif isinstance(text, UnreadableText):
            news = ChatEvent(kind="passed_over", detail=text.phone)
            await accept([Update(key=f"{key}:passed_over", chat=address, sent_at=text.sent_at, news=news)])
        elif not await self._try_another_way(text.key):
            news = ChatEvent(kind="lost", detail=text.key)
            await accept([Update(key=f"{key}:lost", chat=address, sent_at=self._clock.now(), news=news)])

    async def _try_another_way(self, key: str) -> bool:
        if not (way := self._other_ways.pop(key, None)):
            return False
        try:
            await self._hand_over(way[0], key, way[1])
        except SendError as trouble:
            log.warning("a lost text found no other way: %s", trouble)
            return False
        return True
