"""The Telegram channel: long polling that confirms an update only after it is on our disk."""

import asyncio
import logging
import sqlite3
import warnings
from collections.abc import Mapping
from datetime import datetime, timedelta
from pathlib import Path

from telegram import Bot, User
from telegram.warnings import PTBUserWarning

from bot.channels import base
from bot.channels.base import Accept, Batch, Channel, Pace
from bot.channels.telegram.errors import translated
from bot.channels.telegram.incoming import WANTED, Json, read_update
from bot.channels.telegram.sending import Sender
from bot.channels.telegram.transport import Transport
from bot.chat import ChatEvent, Press, Update, clip
from bot.clock import Clock

log = logging.getLogger(__name__)
# We call getUpdates by name on purpose: `get_updates` fails a whole batch for one update it cannot parse.
warnings.filterwarnings("ignore", "Please use 'Bot.getUpdates'", PTBUserWarning)

_POLL_SECONDS = 25
_WORTH_TELLING = timedelta(minutes=1)


class TelegramChannel(Channel):
    name = "telegram"
    overall_pace: Pace | None = Pace(30, 1)
    polls = True

    def __init__(
        self, token: str, api_url: str | None, folder: Path, clock: Clock, commands: Mapping[str, str]
    ) -> None:
        """`commands` fills the menu beside the message box: a description for each name."""
        root = api_url or "https://api.telegram.org"
        self._http = Transport(root)
        self.bot = Bot(
            token, f"{root}/bot", f"{root}/file/bot", request=self._http, get_updates_request=self._http
        )
        self._folder, self._clock, self._commands = folder, clock, commands
        self._me: User | None = None
        self._offset: int | None = None
        self._down_since: datetime | None = None

    async def listen(self, accept: Accept) -> None:
        pause = 0.5
        while True:
            try:
                await self.poll(accept, 0 if self._down_since else _POLL_SECONDS)
                pause = 0.5
            except (base.SendError, sqlite3.OperationalError) as trouble:
                if isinstance(trouble, base.BadCredentials) and not self._me:
                    raise
                log.warning("cannot receive from Telegram: %s", trouble)
                self._down_since = self._down_since or self._clock.now()
                await asyncio.sleep(trouble.seconds if isinstance(trouble, base.Busy) else pause)
                pause = min(pause * 2, 5)

    async def poll(self, accept: Accept, seconds: int) -> None:
        me = self._me = self._me or await self._introduce(accept)
        with translated():
            batch: list[Json] = await self.bot.do_api_request(
                "getUpdates",
                {"offset": self._offset, "timeout": seconds, "allowed_updates": WANTED},
                read_timeout=seconds,
            )
        now = self._clock.now()
        updates = [update for raw in batch if (update := _read(raw, me, now))]
        if self._down_since and now - self._down_since >= _WORTH_TELLING:
            updates.append(
                self._news(ChatEvent(kind="outage", detail=f"{(now - self._down_since).total_seconds():.0f}"))
            )
        if updates:
            await accept(updates)
        self.heard_at, self._down_since = now, None
        # From this batch alone: after a quiet week Telegram starts again at a random, maybe lower, id.
        self._offset = batch[-1]["update_id"] + 1 if batch else None

    async def send(self, batch: Batch) -> list[str]:
        sender, (message,) = Sender(self.bot, self._folder, batch.chat), batch.messages
        with translated():
            if batch.replaces:
                return [str(await sender.edit(int(batch.replaces), message))]
            return [str(await sender.post(message))]

    async def fetch(self, reference: str, most_bytes: int) -> bytes:
        with translated():
            file = await self.bot.get_file(reference)
            if (file.file_size or 0) > most_bytes:
                raise base.TooLarge
            return bytes(await file.download_as_bytearray(read_timeout=60))

    async def acknowledge(self, press: Press, notice: str) -> None:
        try:
            with translated():
                await self.bot.answer_callback_query(
                    press.query_id or "", clip(notice, 200) or None, show_alert=len(notice) > 30 or None
                )
        except base.SendError as trouble:
            log.info("a press was handled but not answered: %s", trouble)

    async def close(self) -> None:
        await self._http.shutdown()

    def is_group(self, chat: str) -> bool:
        return chat.startswith("telegram:-")

    def pace(self, chat: str) -> Pace | None:
        return Pace(20, 60) if self.is_group(chat) else Pace(10, 10)

    async def _introduce(self, accept: Accept) -> User:
        with translated():
            me = await self.bot.get_me()
            await self.bot.delete_webhook()
            await self.bot.set_my_commands(list(self._commands.items()))
        await accept(
            [self._news(ChatEvent(kind="connected", detail=f"https://t.me/{me.username}?start={{code}}"))]
        )
        return me

    def _news(self, news: ChatEvent) -> Update:
        now = self._clock.now()
        return Update(key=f"telegram:{news.kind}:{now.timestamp()}", chat="telegram:", sent_at=now, news=news)


def _read(raw: Json, me: User, now: datetime) -> Update | None:
    try:
        return read_update(raw, me.id, me.username or "", now)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        log.error("Telegram update %s cannot be read: %s", raw.get("update_id"), type(error).__name__)
        return None
