"""A fictional township around the real app: real SQLite, the real SDKs, loopback platforms, a still clock.

Each act returns what then appeared in that chat, once the bot has done all it would. It takes one second.
"""

import io
import random
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from PIL import Image

from bot.app import App
from bot.clock import Clock
from bot.eoc.people import roster
from bot.service import configured_channels
from bot.settings import Settings
from bot.township.loading import load_township, write_settings
from bot.web.server import serving
from storage.cases import Case
from storage.log import LogLine
from storage.people import Person, Role
from tests.support import shortcuts
from tests.support.line import Line
from tests.support.screen import Button
from tests.support.telegram import Telegram

TAIPEI = ZoneInfo("Asia/Taipei")
START = datetime(2026, 8, 10, 9, 0, tzinfo=TAIPEI)
QIXING = (23.856291, 120.529008)  # inside 北斗鎮七星里
PLATFORMS = {"telegram": Telegram, "line": Line}
CAST = {
    "commander": Person(name="林鎮長", role=Role.COMMANDER, phone="0900000000"),
    "deputy": Person(name="黃主秘", role=Role.DEPUTY, phone="0900000001"),
    "duty": Person(name="吳值班", role=Role.DUTY, unit="民政組", phone="0900000002"),
    "cleaner": Person(name="張隊長", role=Role.LEADER, unit="環保組", phone="0900000003"),
    "builder": Person(name="李課長", role=Role.LEADER, unit="工務組", phone="0900000004"),
    "rescuer": Person(name="王分隊長", role=Role.LEADER, unit="防救組", phone="0900000005"),
    "chief": Person(name="陳里長", village="七星里", phone="0900000006"),
    "neighbour": Person(name="許里長", village="光復里", phone="0900000007"),
}


def spot(n):
    """Places at least 100 m apart inside 北斗鎮."""
    return 23.862 + n // 12 * 0.001, 120.521 + n % 12 * 0.001


def jpeg(seed=0, size=(320, 240), **options):
    tile = Image.frombytes("RGB", (8, 6), random.Random(seed).randbytes(8 * 6 * 3))
    tile.resize(size).save(content := io.BytesIO(), "JPEG", **options)
    return content.getvalue()


class StillClock(Clock):
    def __init__(self, start=START):
        super().__init__()
        self._start = start

    def now(self):
        return self._start.astimezone(ZoneInfo("UTC")) + self._ahead


class Actor:
    """Someone with a phone. `chat` is their private chat with the bot; `where` names another."""

    def __init__(self, town, chat):
        self.town, self.chat, self.name = town, chat, chat.name
        self.platform, self.user = chat.platform, chat.chat_id
        self.id = None  # on the roster

    async def say(self, text, where=None, **how):
        return await self._act(self.platform.text, where, text, **how)

    async def edit(self, text, where=None):
        """Rewrites their last text."""
        return await self._act(self.platform.edit, where, text)

    async def speak(self, where=None):
        return await self._act(self.platform.voice, where, b"OggS" + bytes(99))

    async def share(self, latitude, longitude, where=None, **how):
        return await self._act(self.platform.location, where, latitude, longitude, **how)

    async def show(self, *images, where=None):
        """Several make an album."""
        return await self._act(self.platform.photos, where, images)

    async def send_file(self, content, name):
        return await self._act(self.platform.document, None, content, name)

    async def press(self, button, where=None, *, on=""):
        """A Button, or words in the label of one on the latest message that has it and says `on`."""
        if not isinstance(button, Button):
            button = (where or self.chat).find(on, button).button(button)
        if button.data is None:
            return await self.say(button.label, where)
        return await self._act(self.platform.press, where, button)

    async def fill(self, *steps):
        """Presses each step that is a button on the last message, and types any other."""
        for step in steps:
            answer = await (self.press(step) if self.chat.last.button(step) else self.say(step))
        return answer

    async def report(self, kind="路樹", words="榕樹倒在路上", place=QIXING, photo=None):
        """Files a report the guided way, and returns its case."""
        await self.say("/report")
        await self.press(kind)
        await self.share(*place)
        if photo:
            await self.show(photo)
        await self.say(words)
        await self.press("送出")
        return (await self.town.cases())[-1]

    async def _act(self, act, where, *arguments, **how):
        chat = where or self.chat
        turn = chat.turn
        receipt = act(self.user, chat.chat_id, *arguments, **how)
        await self.town.settle()
        seen = chat.since(turn)
        seen.popup = self.platform.popups.get(receipt, "") if isinstance(receipt, str) else ""
        return seen


class Town:
    """Each of CAST is an attribute, as in `town.chief`. `group` is the EOC's chat."""

    def __init__(self, settings, clock, platforms):
        self.settings, self.folder, self.clock, self.platforms = settings, settings.folder, clock, platforms
        self.platform = next(iter(platforms.values()))  # everyone's, unless a test says otherwise
        self.app = self.group = None
        self._running = AsyncExitStack()

    async def start(self):
        township = load_township(self.folder)
        channels = configured_channels(self.settings, township, self.clock)
        self.app = await self._running.enter_async_context(
            App.open(self.settings, township, self.clock, channels)
        )
        if line := self.platforms.get("line"):
            port = await self._running.enter_async_context(serving(self.app.routes(), "127.0.0.1", 0))
            await self._running.enter_async_context(line.calling(f"http://127.0.0.1:{port}"))
        for platform in self.platforms.values():
            await platform.connect(self.app)
        await self.settle()

    async def stop(self):
        await self._running.aclose()

    async def restart(self, **downtime):
        await self.stop()
        self.clock.advance(timedelta(**downtime))
        await self.start()

    async def configure(self, old, new):
        """Edits `township.toml` and restarts."""
        edit_settings(self.folder, old, new)
        await self.restart()

    async def settle(self):
        await self._work()
        self.clock.advance(timedelta(seconds=1))
        await self._work()

    async def wait(self, **span):
        """The bot runs on, but sees the time pass in one step."""
        self.clock.advance(timedelta(**span))
        await self.settle()

    def stranger(self, name="路人", on=None):
        return Actor(self, self.platforms.get(on, self.platform).private_chat(name))

    async def enrol(self, name, on=None, **details):
        """Puts someone on the roster and has them join."""
        actor = await self._invite(Person(name=name, **details), on)
        await self.settle()
        actor.chat.news()
        return actor

    async def cases(self):
        return await self.read(Case.every)

    async def case(self, case=None):
        """As it stands now; the latest, unless one is given."""
        return await self.read(Case.get, case.id) if case else (await self.cases())[-1]

    async def log(self):
        return await self.read(LogLine.every)

    async def read(self, query, *arguments):
        async with self.app.services.database.transaction() as db:
            return await query(db, *arguments)

    async def approve(self, case):
        """From the case's own card, asked for afresh, which every platform can show."""
        await self.commander.say(f"/case {case.number}")
        await self.commander.press("核准", on=case.number)

    async def _work(self):
        for platform in self.platforms.values():
            await platform.deliver(self.app)
        await self.app.settle()

    async def _invite(self, person, on):
        async with self.app.services.context() as context:
            await roster.add(context, None, person)
        actor = self.stranger(person.name, on)
        actor.id = person.id
        actor.platform.text(actor.user, actor.user, person.invite_code)
        return actor

    async def _assemble(self, on):
        cast = {part: await self._invite(person.model_copy(), on.get(part)) for part, person in CAST.items()}
        vars(self).update(cast)
        await self.settle()
        self.group = self.commander.platform.group_chat("the EOC group")
        await self.commander.say("/eoc", self.group)
        for screen in (self.group, *(actor.chat for actor in cast.values())):
            screen.news()


def edit_settings(folder, old, new):
    written = folder.settings.read_text("utf-8")
    assert old in written
    folder.settings.write_text(written.replace(old, new, 1), "utf-8")


def turn_off_the_night(folder):
    """For tests on the real clock, which must pass at any hour."""
    edit_settings(folder, "until_hour = 6", "until_hour = 23")


@asynccontextmanager
async def township(
    path, platform="telegram", *, on=None, cast=True, language="zh-TW", start=START, **settings
):
    """`on` puts some of the cast on another platform, as in `on={"chief": "line"}`."""
    clock, on = StillClock(start), on or {}
    platforms = {name: PLATFORMS[name](clock) for name in dict.fromkeys([platform, *on.values()])}
    routes = [route for each in platforms.values() for route in each.routes()]
    async with serving(routes, "127.0.0.1", 0, largest_body=60 * 2**20) as port:
        for each in platforms.values():
            settings = each.settings(f"http://127.0.0.1:{port}") | settings
        town = Town(Settings(_env_file=None, data_dir=path / "data", **settings), clock, platforms)
        write_settings(town.folder, "彰化縣北斗鎮", language)
        edit_settings(town.folder, "digest_minutes = 5", "digest_minutes = 0.01")  # so stories need not wait
        shortcuts.lay_empty_database(town.folder)
        if "line" in platforms:
            shortcuts.share_lines_certificates()
        try:
            await town.start()
            if cast:
                await town._assemble(on)
            yield town
        finally:
            await town.stop()
    assert not [mistake for each in platforms.values() for mistake in each.mistakes]
