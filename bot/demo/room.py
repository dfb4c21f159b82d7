"""One session of practice: the real app over a temporary folder, with the cast already joined."""

import asyncio
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self
from urllib.parse import urlsplit

from bot.app import App
from bot.channels.practice.channel import GROUP, PracticeChannel
from bot.channels.practice.modem import PracticeModem
from bot.channels.sms.channel import SmsChannel
from bot.clock import Clock
from bot.demo.cast import CAST, PARTS, shelters
from bot.demo.storm import Storm
from bot.eoc.people import roster, staffing
from bot.running.sms_setup import sms_channel
from bot.settings import Settings
from bot.township.loading import load_township, write_settings
from locales import Language
from storage import facts
from storage.log import LogLine
from storage.people import Role


class Room:
    def __init__(self, app: App, channel: PracticeChannel, modem: PracticeModem, sms: SmsChannel) -> None:
        self.id = secrets.token_hex(4)  # tells a page that the room has started over
        self.app, self.services, self.channel = app, app.services, channel
        self.township, self.transcript = app.services.township, channel.transcript
        self.modem, self._sms = modem, sms
        self.storm = Storm(app, channel)
        self.skipped = timedelta()
        self.course = "case"
        self.opening = 0  # the transcript's revision when the cast had joined
        self.over = asyncio.Event()

    @classmethod
    @asynccontextmanager
    async def open(cls, township: str, language: Language, address: str) -> AsyncIterator[Self]:
        with TemporaryDirectory(prefix="eocbot-practice-", ignore_cleanup_errors=True) as folder:
            # Not `Settings(...)`, which would read the real tokens from the environment and `.env`.
            settings = Settings.model_construct(
                data_dir=Path(folder), public_url=address, http_port=urlsplit(address).port or 80
            )
            write_settings(settings.folder, township, language)
            clock = Clock()
            channel = PracticeChannel(settings.folder.root, clock)
            modem = PracticeModem(channel.transcript, clock, {part.address: part.mobile for part in CAST})
            sms = sms_channel([modem], settings.folder.root, loaded := load_township(settings.folder), clock)
            async with App.open(settings, loaded, clock, [channel, sms]) as app:
                channel.accept = app.inbox.accept
                # A hint comes at once, so what a deed sets off cannot wait for the next second's tick.
                app.services.database.watch(LogLine.table, app.tick.wake)
                room = cls(app, channel, modem, sms)
                await room._assemble()
                yield room

    async def run(self) -> None:
        """Until someone starts over, or a part of it dies."""
        tasks = [asyncio.create_task(work) for work in (self.app.serve(), self.storm.run(), self.over.wait())]
        try:
            ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
            for task in ended:
                task.result()
        finally:
            self.end()
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)

    def skip(self, span: timedelta) -> None:
        self.skipped += span
        self.services.clock.advance(span)
        for worker in self.app.workers:
            worker.wake()
        self.transcript.touch()

    def connect(self, online: bool) -> None:
        """Cuts or restores the internet. Without it only texts get through."""
        self.channel.online = online
        self.transcript.touch()

    async def text(self, chat: str, words: str) -> None:
        self.modem.say(chat, words)
        await self._sms.poll(self.app.inbox.accept)

    def end(self) -> None:
        self.over.set()
        self.transcript.touch()

    async def _assemble(self) -> None:
        """They join as real people do, so each phone opens on the bot's own welcome and menu."""
        township, staff = self.township, [part for part in CAST if part.role != Role.STRANGER]
        async with self.services.context() as context:
            await facts.remember(context.db, staffing.EOC_CHAT + self.channel.name, GROUP)
            people = {part: await roster.add(context, None, part.person(township)) for part in staff}
            for shelter in shelters(township):
                await shelter.add(context.db)
        for part in CAST:
            code = people[part].invite_code if part in people else ""
            await self.channel.say(part.speaker(township), f"/start {code}".strip())
        await self.app.settle()
        await self.channel.say(PARTS["commander"].speaker(township, in_group=True), "/eoc")
        await self.app.settle()
        self.opening = self.transcript.revision
