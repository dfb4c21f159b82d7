"""The Telegram channel: long polling that confirms an update only after it is on our disk."""

import asyncio
import logging
import warnings
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from telegram import Bot, User
from telegram.warnings import PTBUserWarning

from bot.channels import base
from bot.channels.base import Accept, Batch, Channel, Pace
from bot.channels.reception import Reception
from bot.channels.telegram.content import Json
from bot.channels.telegram.errors import translated
from bot.channels.telegram.incoming import WANTED, read_update
from bot.channels.telegram.sending import Sender
from bot.channels.telegram.transport import API_URL, Transport
from bot.chat import ChatEvent, Press, Update, clip
from bot.clock import Clock

log = logging.getLogger(__name__)
# We call getUpdates by name on purpose: `get_updates` fails a whole batch for one update it cannot parse.
warnings.filterwarnings("ignore", "Please use 'Bot.getUpdates'", PTBUserWarning)

_POLL_SECONDS = 25
_FULL_BATCH = 100
_CONFLICTS, _CONFLICTS_WITHIN = 3, timedelta(minutes=2)  # one alone may be a poll of our own, repeated
_MENU_RETRY_SECONDS = 60


class TelegramChannel(Channel):
    name = "telegram"
    overall_pace: Pace | None = Pace(30, 1)
    polls = True

    def __init__(
        self, token: str, api_url: str | None, folder: Path, clock: Clock, commands: Mapping[str, str]
    ) -> None:
        """`commands` fills the menu beside the message box: a description for each name."""
        root = api_url or API_URL
        self._http = Transport(root)
        self.bot = Bot(
            token, f"{root}/bot", f"{root}/file/bot", request=self._http, get_updates_request=self._http
        )
        self._folder, self._clock, self._commands = folder, clock, commands
        self._me: User | None = None
        self._offset: int | None = None
        self._reception = Reception(self.name, clock)
        self._introduced = False
        self._conflicts: deque[datetime] = deque(maxlen=_CONFLICTS)

    async def listen(self, accept: Accept) -> None:
        menu = asyncio.create_task(self._set_menu())
        try:
            await self._keep_polling(accept)
        finally:
            menu.cancel()

    async def poll(self, accept: Accept, seconds: int) -> None:
        with translated():
            me = self._me = self._me or await self.bot.get_me()
        batch = await self._get_updates(seconds if self._introduced else 0)
        now = self._clock.now()
        self.heard_at, self.token_refused = self._clock.steady(), False
        updates = [update for raw in batch for update in _read(raw, me, now)]
        # From this batch alone: after a quiet week Telegram starts again at a random, maybe lower, id.
        offset = batch[-1]["update_id"] + 1 if batch else None
        try:
            if updates := [*self._introduction(me, now), *updates]:
                await accept(updates)
        except base.NotStored:
            if len(batch) >= _FULL_BATCH:  # left unconfirmed, these would hide every later cry for help
                self._offset = offset
            raise
        self._offset, self._introduced = offset, True
        await self._reception.worked(accept)

    async def send(self, batch: Batch) -> list[str]:
        sender, (message,) = Sender(self.bot, self._folder, batch.chat, silent=batch.silent), batch.messages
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

    def is_contested(self) -> bool:
        since = self._clock.steady() - _CONFLICTS_WITHIN
        return sum(at > since for at in self._conflicts) == _CONFLICTS

    def is_group(self, chat: str) -> bool:
        return chat.startswith("telegram:-")

    def pace(self, chat: str) -> Pace | None:
        return Pace(20, 60) if self.is_group(chat) else Pace(10, 10)

    async def _keep_polling(self, accept: Accept) -> None:
        pause = 0.5
        while True:
            try:
                await self.poll(accept, 0 if self._reception.failing_since else _POLL_SECONDS)
                pause = 0.5
                continue
            except base.NotStored:
                wait = pause
            except base.SendError as trouble:
                self.token_refused = isinstance(trouble, base.BadCredentials)
                if self.token_refused and not self._me:
                    raise
                log.warning("cannot receive from Telegram: %s", trouble)
                has_its_own_alarm = isinstance(trouble, base.BadCredentials | base.Contested)
                with suppress(base.NotStored):
                    await self._reception.failed(accept, None if has_its_own_alarm else "unreachable")
                wait = trouble.seconds if isinstance(trouble, base.Busy) else pause
            await asyncio.sleep(wait)
            pause = min(pause * 2, 5)

    async def _get_updates(self, seconds: int) -> list[Json]:
        asked = {"offset": self._offset, "timeout": seconds, "allowed_updates": WANTED}
        try:
            with translated():
                return list(await self.bot.do_api_request("getUpdates", asked, read_timeout=seconds))
        except base.Contested as conflict:
            self._conflicts.append(self._clock.steady())
            if "webhook" in str(conflict).lower():
                with translated():
                    await self.bot.delete_webhook()
            raise

    async def _set_menu(self) -> None:
        """Beside the polling, because Telegram may refuse it for minutes after a few restarts."""
        while True:
            try:
                with translated():
                    await self.bot.set_my_commands(list(self._commands.items()))
                return
            except base.SendError as trouble:
                log.debug("the command menu is not set yet: %s", trouble)
                await asyncio.sleep(
                    trouble.seconds if isinstance(trouble, base.Busy) else _MENU_RETRY_SECONDS
                )

    def _introduction(self, me: User, now: datetime) -> list[Update]:
        news = ChatEvent(kind="connected", detail=f"https://t.me/{me.username}?start={{code}}")
        update = Update(key=f"telegram:connected:{now.timestamp()}", chat="telegram:", sent_at=now, news=news)
        return [] if self._introduced else [update]


def _read(raw: Json, me: User, now: datetime) -> list[Update]:
    try:
        return read_update(base.well_formed(raw), me.id, me.username or "", now)
    except Exception as error:  # it would come again at every start
        log.error("Telegram update %s cannot be read: %s", raw.get("update_id"), type(error).__name__)
        return []
