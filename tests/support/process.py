"""A township around a real bot process and a loopback Telegram, in real time. The benchmarks use it too."""

import asyncio
import itertools
import time
from contextlib import asynccontextmanager

from bot.clock import Clock
from bot.eoc.centre import outside_the_bot
from bot.eoc.people import roster
from bot.township.loading import load_township, write_settings
from bot.web.server import serving
from storage.cases import Case
from storage.database import Database
from storage.folder import DataFolder
from storage.people import Person
from tests.support.command import COMMAND, environment
from tests.support.screen import Screen
from tests.support.telegram import Telegram
from tests.support.town import CAST, turn_off_the_night


class LiveScreen(Screen):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self._changed = asyncio.Event()

    def show(self, message):
        super().show(message)
        self._changed.set()
        self._changed = asyncio.Event()

    async def until(self, look, within=60):
        async with asyncio.timeout(within):
            while not (found := look()):
                await self._changed.wait()
        return found

    async def expect(self, words, within=60):
        return await self.until(lambda: any(words in message for message in self.messages), within)


class Caller:
    """Each act waits for the bot's answer, and notes how long that took."""

    def __init__(self, telegram, chat):
        self.telegram, self.chat, self.user = telegram, chat, chat.chat_id
        self.waits, self.acted_at = [], 0.0

    async def act(self, deed, *arguments):
        turn, self.acted_at = self.chat.turn, time.monotonic()
        deed(self.user, self.user, *arguments)
        answer = await self.chat.until(lambda: self.chat.since(turn))
        self.waits.append(time.monotonic() - self.acted_at)
        return answer

    async def draft(self, kind, words, place, photo=None):
        """Fills in a report, and returns its 送出."""
        telegram = self.telegram
        await self.act(telegram.press, (await self.act(telegram.text, "/report")).button(kind))
        await self.act(telegram.location, *place)
        if photo:
            await self.act(telegram.photos, [photo])
        return (await self.act(telegram.text, words)).button("送出")

    async def report(self, *details):
        await self.act(self.telegram.press, await self.draft(*details))


class RunningTown:
    def __init__(self, path, telegram, url, command, **settings):
        self.folder, self.telegram, self._command = DataFolder(path / "data"), telegram, command
        self.env = environment(self.folder.root, **telegram.settings(url) | {"http_port": 0} | settings)
        self.process, self._log = None, path / "bot.log"
        self._ids = itertools.count(1)
        self.group = self._screen(-4001, "the EOC group")
        self.staff, self.chiefs = {}, []

    async def launch(self):
        with self._log.open("ab") as log:
            self.process = await asyncio.create_subprocess_exec(
                *self._command, env=self.env, stdout=log, stderr=log
            )

    async def start(self):
        self.telegram.polling.clear()
        await self.launch()
        async with asyncio.timeout(60):
            while not self.telegram.polling.is_set():
                assert self.process.returncode is None, self.log()
                await asyncio.sleep(0.02)

    async def kill(self):
        if self.process and self.process.returncode is None:
            self.process.kill()
            await self.process.wait()

    def log(self):
        return self._log.read_text("utf-8")

    async def cases(self):
        async with Database.open(self.folder) as database, database.snapshot() as db:
            return await Case.every(db)

    async def enrol(self, chiefs):
        write_settings(self.folder, "彰化縣北斗鎮")
        turn_off_the_night(self.folder)
        people = {part: CAST[part].model_copy() for part in ("commander", "cleaner", "rescuer")}
        people |= {n: Person(name=f"里長{n}", village="七星里") for n in range(chiefs)}
        async with (
            Database.open(self.folder) as database,
            outside_the_bot(database, Clock().now(), load_township(self.folder)) as centre,
        ):
            for person in people.values():
                await roster.add(centre, None, person)
        await self.start()
        self.staff = {
            part: Caller(self.telegram, self._screen(next(self._ids), p.name)) for part, p in people.items()
        }
        joining = (
            self.staff[part].act(self.telegram.text, f"/start {p.invite_code}") for part, p in people.items()
        )
        await asyncio.gather(*joining)
        self.chiefs = [self.staff.pop(n) for n in range(chiefs)]
        self.telegram.text(self.staff["commander"].user, self.group.chat_id, "/eoc")
        await self.group.expect("")

    def _screen(self, chat_id, name):
        return self.telegram.screens.setdefault(chat_id, LiveScreen(self.telegram, chat_id, name))


@asynccontextmanager
async def running_township(path, chiefs, command=(*COMMAND, "run")):
    telegram = Telegram(Clock())
    async with serving(telegram.routes(), "127.0.0.1", 0, largest_body=60 * 2**20) as port:
        town = RunningTown(path, telegram, f"http://127.0.0.1:{port}", command)
        try:
            await town.enrol(chiefs)
            yield town
        finally:
            await town.kill()
