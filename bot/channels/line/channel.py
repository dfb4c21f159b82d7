"""The LINE channel: a webhook in, and free replies or paid pushes out."""

import asyncio
import logging
import uuid
from collections import deque
from contextlib import suppress
from datetime import datetime, timedelta
from urllib.parse import quote

from aiohttp import web

from bot.channels import base
from bot.channels.base import Accept, Batch, Channel, Quota
from bot.channels.line import webhook
from bot.channels.line.actions import Json
from bot.channels.line.api import Api
from bot.channels.line.directory import Directory
from bot.channels.line.drawing import Painter
from bot.channels.line.incoming import address, id_of, read_event
from bot.channels.line.meter import Meter
from bot.channels.line.webhook_watch import LOOK_EVERY_SECONDS, WebhookWatch
from bot.channels.reception import Reception
from bot.chat import ChatEvent, Update
from bot.clock import Clock

log = logging.getLogger(__name__)
_READ_METER_EVERY = timedelta(minutes=1)
_PAUSE_SECONDS = 5


class LineChannel(Channel):
    name = "line"
    edits = False
    batch_size = 5
    confirms_delivery = False
    keeps_updates = False  # redelivery is off by default, and never promised

    def __init__(self, secret: str, token: str, api_url: str | None, clock: Clock, painter: Painter) -> None:
        self._secret, self._clock, self._painter = secret, clock, painter
        self._api, self._meter, self._stirred = Api(token, api_url), Meter(), asyncio.Event()
        self._directory = Directory(self._api, self._stirred.set)
        self.watch = WebhookWatch(self._api, Reception(self.name, clock), clock)
        self._sent_ids: deque[str] = deque(maxlen=2000)  # to know a quote of our own message
        self._introduced = False
        self._account_name = ""
        self._read_at: datetime | None = None
        self._told_level: object = None

    def routes(self, accept: Accept) -> list[web.RouteDef]:
        return [webhook.route(self._secret, self._read, accept, self.watch.called)]

    async def listen(self, accept: Accept) -> None:
        """Events come by the webhook. This only watches it, and keeps what we know of LINE current."""
        watching = asyncio.create_task(self._keep_watching(accept))
        try:
            await self._keep_catching_up(accept)
        finally:
            watching.cancel()

    async def _keep_watching(self, accept: Accept) -> None:
        while True:
            await asyncio.sleep(LOOK_EVERY_SECONDS)
            try:
                await self.watch.look(accept)
            except (base.SendError, base.NotStored) as trouble:
                log.warning("cannot check the LINE webhook: %r", trouble)
            except Exception:  # the watch must outlive it
                log.exception("the check of the LINE webhook failed")

    async def _keep_catching_up(self, accept: Accept) -> None:
        while True:
            self._stirred.clear()
            try:
                await self.catch_up(accept)
                self.token_refused = False
            except (base.SendError, base.NotStored) as trouble:
                self.token_refused = isinstance(trouble, base.BadCredentials)
                if self.token_refused and not self._introduced:
                    raise
                log.warning("cannot catch up with LINE: %r", trouble)
                await asyncio.sleep(_PAUSE_SECONDS)
            with suppress(TimeoutError):
                async with asyncio.timeout(_PAUSE_SECONDS):
                    await self._stirred.wait()

    async def catch_up(self, accept: Accept) -> None:
        now = self._clock.steady()
        if not self._introduced:
            self._account_name, basic_id = await self._api.identity()
            link = f"https://line.me/R/oaMessage/{quote(basic_id)}/?{{code}}"
            await accept([self._news(ChatEvent(kind="connected", detail=link))])
            self._introduced = True
        await self._directory.count_groups(now)
        if not self._read_at or now - self._read_at >= _READ_METER_EVERY:
            paid_before = self._meter.paid
            self._meter.read(*await self._api.usage(), paid_before, now)
            self._read_at = now
        await self._tell_quota(accept)
        await self._directory.learn_names()

    async def send(self, batch: Batch) -> list[str]:
        try:
            sent = await self._send(batch, self._painter.rich(batch), batch.retry_key)
        except base.Refused as refusal:
            log.error("LINE refused a batch, which now goes as plain text: %s", refusal)
            other_key = batch.retry_key and str(uuid.uuid5(uuid.UUID(batch.retry_key), "plain"))
            sent = await self._send(batch, self._painter.plain(batch), other_key)
        self._sent_ids += sent
        return sent

    async def fetch(self, reference: str, most_bytes: int) -> bytes:
        return await self._api.content(quote(reference, safe=""), most_bytes)

    async def close(self) -> None:
        await self._api.aclose()

    def is_group(self, chat: str) -> bool:
        return id_of(chat).startswith(("C", "R"))

    def cost(self, chat: str) -> int:
        return self._directory.size(id_of(chat)) if self.is_group(chat) else 1

    def quota(self) -> Quota | None:
        return self._meter.quota()

    async def _send(self, batch: Batch, messages: list[Json], retry_key: str | None) -> list[str]:
        if batch.reply_token:
            return await self._api.reply(batch.reply_token, messages, silent=batch.silent)
        cost = self.cost(batch.chat)
        try:
            sent = await self._api.push(id_of(batch.chat), messages, retry_key, silent=batch.silent)
            self._meter.accepted(cost)
        except base.QuotaSpent:
            self._meter.refused(cost, self._clock.steady())
            raise
        finally:
            self._stirred.set()
        return sent

    def _read(self, event: Json) -> Update | None:
        update = read_event(base.well_formed(event), self._sent_ids, self._account_name)
        if update:
            self.cost(update.chat)  # so that a group is counted before its first push
            if update.sender and (update.private or update.mentions_bot):
                update.sender_name = self._directory.name(id_of(update.sender))
        return update

    async def _tell_quota(self, accept: Accept) -> None:
        """At each whole percent, up or down."""
        quota = self.quota()
        level = (quota.used * 100 // max(1, quota.limit), quota.limit) if quota else "unlimited"
        if level != self._told_level:
            detail = f"{quota.used}/{quota.limit}" if quota else ""
            await accept([self._news(ChatEvent(kind="quota", detail=detail))])
            self._told_level = level

    def _news(self, news: ChatEvent) -> Update:
        return Update(key=address(uuid.uuid4().hex), chat=address(""), sent_at=self._clock.now(), news=news)
