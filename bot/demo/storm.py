"""The worst hour in half a minute: fictional patrols report through the chat."""

import asyncio
import random
import secrets
from contextlib import suppress
from typing import NamedTuple

import shapely

from bot.app import App
from bot.channels.base import Pace
from bot.channels.practice.channel import GROUP, PracticeChannel, Speaker
from bot.chat import Media, Pin
from bot.demo import scenes
from bot.demo.cast import fictional_phone
from bot.eoc.people import invites, roster
from bot.paperwork.map_outline import largest
from bot.township.atlas import Area
from storage.categories import Category
from storage.folder import write_private
from storage.outbox import Outgoing
from storage.people import Account, Person

REPORTS = 60
_SECONDS = 30.0
_PATROLS = 19  # no multiple of ten, or the same two would find every rescue
_RESCUE_EVERY, _PHOTO_EVERY = 10, 3
_ROUTINE = (Category.TREE, Category.FLOOD, Category.TREE, Category.SIGNBOARD)
_TELEGRAMS_PACE = Pace(20, 60)
_LONGEST_TAIL_SECONDS = 60


class Incident(NamedTuple):
    after_seconds: float
    category: Category
    pin: Pin
    words: str
    with_photo: bool


class Storm:
    def __init__(self, app: App, channel: PracticeChannel) -> None:
        self._app, self._services, self._channel = app, app.services, channel
        self._called = asyncio.Event()
        self._random = random.Random(0)
        self._seconds = _SECONDS
        self.reported = 0  # in the latest storm

    @property
    def raging(self) -> bool:
        return self._called.is_set()

    def start(self, seconds: float = _SECONDS) -> None:
        if not self.raging:
            self._seconds, self.reported = seconds, 0
            self._called.set()
            self._channel.transcript.touch()

    async def run(self) -> None:
        while await self._called.wait():
            self._channel.group_pace = _TELEGRAMS_PACE
            await self._rage()
            await self._let_the_group_catch_up()
            self._channel.group_pace = None
            self._called.clear()
            self._app.outbox.wake()
            self._channel.transcript.touch()

    async def _rage(self) -> None:
        patrols = await self._patrols()
        incidents = [self._incident(n) for n in range(REPORTS)]
        began = asyncio.get_running_loop().time()
        async with asyncio.TaskGroup() as tasks:
            for n, patrol in enumerate(patrols):
                tasks.create_task(self._walk(patrol, incidents[n::_PATROLS], began))

    async def _patrols(self) -> list[Speaker]:
        """They join the roster with the first storm, so that it stays short until then."""
        patrols = []
        async with self._services.context() as context:
            for n in range(1, _PATROLS + 1):
                address, name = f"practice:patrol{n}", context.t("demo.storm.patrol", number=n)
                if not await Account.at(context.db, address):
                    person = await roster.add(
                        context, None, Person(name=name, phone=fictional_phone(100 + n))
                    )
                    await invites.link(context, person, address)
                patrols.append(Speaker(address, name, address))
        return patrols

    def _incident(self, n: int) -> Incident:
        township = self._services.township
        category = Category.TRAPPED if (n + 1) % _RESCUE_EVERY == 0 else self._random.choice(_ROUTINE)
        words = self._random.choice(township.t(f"demo.storm.{category}").splitlines())
        pin, with_photo = random_spot(township.area, self._random), n % _PHOTO_EVERY == 0
        return Incident(n * self._seconds / REPORTS, category, pin, words, with_photo)

    async def _walk(self, patrol: Speaker, incidents: list[Incident], began: float) -> None:
        for incident in incidents:
            await asyncio.sleep(began + incident.after_seconds - asyncio.get_running_loop().time())
            await self._report(patrol, incident)
            self.reported += 1

    async def _report(self, patrol: Speaker, incident: Incident) -> None:
        channel, t = self._channel, self._services.township.t
        asked_at = channel.transcript.revision
        await channel.say(patrol, "/report")
        with suppress(TimeoutError):  # a trainee has taken them off the roster
            async with asyncio.timeout(_SECONDS):
                await self._press(patrol, t(f"category_button.{incident.category}"), asked_at)
        await channel.share(patrol, incident.pin)
        await channel.say(patrol, incident.words)
        if incident.with_photo:
            await self._show(patrol, incident.category)
        await channel.say(patrol, "/send")

    async def _show(self, patrol: Speaker, scene: str) -> None:
        reference = f"uploads/{secrets.token_hex(8)}.jpg"
        path = self._services.folder.root / reference
        await asyncio.to_thread(lambda: write_private(path, scenes.drawn(scene)))
        await self._channel.attach(patrol, Media(kind="photo", reference=reference), reference)

    async def _press(self, patrol: Speaker, label: str, revision: int) -> None:
        """Waits for the bot to offer that button."""
        transcript = self._channel.transcript
        while True:
            await transcript.changed_since(revision)
            theirs = [bubble for bubble in transcript.since(revision) if bubble.chat == patrol.chat]
            revision = transcript.revision
            for bubble in theirs:
                offered = {button.label: button.data for row in bubble.message.buttons for button in row}
                if data := offered.get(label):
                    await self._channel.press(patrol, bubble.id, data)
                    return

    async def _let_the_group_catch_up(self) -> None:
        """Lifting the pace sooner would pour out the last cards one by one, as Telegram never would."""
        for _ in range(_LONGEST_TAIL_SECONDS):
            await asyncio.sleep(1)
            async with self._services.database.snapshot() as db:
                if all(backlog.chat != GROUP for backlog in await Outgoing.backlogs(db)):
                    return


def random_spot(area: Area, chance: random.Random) -> Pin:
    """Each village is as likely as another, so spots crowd where people live."""
    ground = largest(chance.choice(area.villages).shape)
    west, south, east, north = ground.bounds
    while True:
        longitude, latitude = round(chance.uniform(west, east), 6), round(chance.uniform(south, north), 6)
        if shapely.contains_xy(ground, longitude, latitude):
            return Pin(latitude=latitude, longitude=longitude)
