"""The real process on Telegram and LINE through a simulated week, in which its memory must stay flat.

Each hour a chief reports with photos and the case is worked to its end. Every third hour brings a map, and
every twelfth, forms. People only type commands and press buttons by their labels. Linux only.
"""

import asyncio
import io
import os
import random
import re
import signal
import socket
import statistics
import sys
import tempfile
from datetime import timedelta
from pathlib import Path

from PIL import Image

from benchmarks.kills import places, redeliver, until
from benchmarks.storm import megabytes
from bot.clock import Clock
from bot.eoc.centre import outside_the_bot
from bot.eoc.people import roster
from bot.township.loading import load_township, write_settings
from bot.web.server import serving
from storage.database import Database
from storage.people import Person
from tests.support.line import Line
from tests.support.process import RunningTown
from tests.support.telegram import Telegram
from tests.support.town import CAST, turn_off_the_night

DAYS, CHIEFS, MOST_GROWTH_MB = 7, 12, 5
BOT = [sys.executable, "-m", "benchmarks.hurried_bot", "run"]
PHOTO_SIZES = {"telegram": (1280, 960), "line": (2048, 1536)}


def photo(seed, size):
    """Grainy, so that it weighs what a phone's does."""
    grain = Image.frombytes("RGB", (160, 120), random.Random(seed).randbytes(160 * 120 * 3))
    grain.resize(size).save(content := io.BytesIO(), "JPEG", quality=70)
    return content.getvalue()


class Phone:
    def __init__(self, platform, person):
        self.platform, self.person = platform, person.model_copy()
        self.chat, self._turn = platform.private_chat(person.name), 0

    async def do(self, deed, *arguments):
        self._turn = self.chat.turn
        getattr(self.platform, deed)(self.chat.chat_id, self.chat.chat_id, *arguments)
        await self.sees("an answer", lambda _: True)

    async def sees(self, what, fits):
        """The latest message since their last act that fits."""
        what = f"{what}, in {self.person.name}'s chat"
        return (await until(what, lambda: [*filter(fits, self.chat.since(self._turn))]))[-1]

    async def press(self, label, on=""):
        message = await self.sees(f"the button {label}", lambda m: on in m and m.button(label))
        await self.do("press", message.button(label))

    async def show(self, seed, count=1):
        size = PHOTO_SIZES[self.platform.name]
        await self.do("photos", [photo(f"{seed}/{n}", size) for n in range(count)])


class Week:
    def __init__(self, town, clock, telegram, line):
        self.town, self.clock, self.places, self.numbers = town, clock, places(), []
        self.group = telegram.group_chat("the EOC group")
        self.commander, self.cleaner = Phone(telegram, CAST["commander"]), Phone(line, CAST["cleaner"])
        self.desk = [Phone(telegram, CAST["deputy"]), Phone(line, CAST["duty"])]
        self.chiefs = [
            Phone((telegram, line)[n % 2], Person(name=f"里長{n}", village="七星里")) for n in range(CHIEFS)
        ]

    async def begin(self):
        folder, boss = self.town.folder, self.commander
        write_settings(folder, "彰化縣北斗鎮")
        turn_off_the_night(folder)
        phones = [boss, self.cleaner, *self.desk, *self.chiefs]
        async with (
            Database.open(folder) as database,
            outside_the_bot(database, self.clock.now(), load_township(folder)) as centre,
        ):
            for phone in phones:
                await roster.add(centre, None, phone.person)
        await self.town.start()
        for phone in phones:
            await phone.do("text", phone.person.invite_code)
        boss.platform.text(boss.chat.chat_id, self.group.chat_id, "/eoc")
        await until("the EOC's chat", lambda: self.group.messages)
        await boss.do("text", "/activate")
        await boss.press("風災")
        await boss.press("一級")
        await boss.do("text", "測試颱風")
        await boss.press("送出")

    async def hour(self, n):
        self.clock.advance(timedelta(hours=1))
        self.town.process.send_signal(signal.SIGUSR1)
        await asyncio.sleep(0.05)
        await asyncio.gather(self._case(n), self._paperwork(n))

    async def _case(self, n):
        chief, boss, crew = self.chiefs[n % CHIEFS], self.commander, self.cleaner
        await chief.do("text", "/report")
        await chief.press("路樹")
        await chief.do("location", *self.places[n])
        await chief.show(n, count=1 + n % 3)
        await chief.do("text", f"榕樹倒在路上，第{n}棵")
        await chief.press("送出")
        number = self._new_number(await chief.sees("the receipt", self._new_number))
        self.numbers.append(number)
        await boss.do("text", f"/case {number}")
        await boss.press("核准", on=number)
        await crew.sees("the work order", lambda m: number in m and m.button("接案"))
        await crew.press("接案", on=number)
        await crew.press("完成", on=number)
        await crew.show(f"cleared {n}")
        await crew.press("送出")

    def _new_number(self, message):
        return next(
            (each for each in re.findall(r"\d{3}-\d{4}", message.text) if each not in self.numbers), None
        )

    async def _paperwork(self, n):
        officer = self.desk[n % 2]
        if n % 3 == 0:
            await officer.do("text", "/status")
            await officer.sees("the map", lambda m: m.content)
        if n % 12 == 11:  # one case's forms, and then the whole event's
            officer, case = self.desk[n // 12 % 2], self.numbers[-1]
            for words, label in ((case, "ODT"), (case, "PDF"), ("大事紀要", "XLSX")):
                await officer.do("text", f"/forms {words}")
                await officer.press(label)
                await officer.sees(f"the {label} file", lambda m: m.filename or m.links)


def processor_seconds(pid):
    """With its children's."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")


async def live_through(week):
    """Returns the bot's memory on each day. One reading would depend on what is being decoded just then."""
    await week.begin()
    pid, days = week.town.process.pid, []
    print(f"start: {megabytes(pid, 'VmRSS'):.0f} MB", flush=True)
    for day in range(DAYS):
        hours = []
        for hour in range(24):
            await week.hour(24 * day + hour)
            hours.append(megabytes(pid, "VmRSS"))
        days.append(statistics.median(hours[12:]))  # by the first noon, everything has been used once
        print(
            f"day {day + 1}: {days[-1]:.0f} MB, peak {megabytes(pid, 'VmHWM'):.0f} MB; "
            f"the stand-ins {megabytes('self', 'VmRSS'):.0f} MB",
            flush=True,
        )
    print(
        f"{len(await week.town.cases())} cases; the bot took {processor_seconds(pid):.0f} s of processor time"
    )
    return days


async def measure(path):
    clock = Clock()
    telegram, line = Telegram(clock), Line(clock)
    line.quota = None
    with socket.create_server(("127.0.0.1", 0)) as spare:
        bot_port = spare.getsockname()[1]
    async with (
        serving([*telegram.routes(), *line.routes()], "127.0.0.1", 0, largest_body=60 * 2**20) as port,
        line.calling(f"http://127.0.0.1:{bot_port}"),
    ):
        url = f"http://127.0.0.1:{port}"
        town = RunningTown(path, telegram, url, BOT, **line.settings(url), http_port=bot_port)
        courier = asyncio.create_task(redeliver(line))
        try:
            return await live_through(Week(town, clock, telegram, line))
        except TimeoutError as error:
            print(town.log()[-2000:], file=sys.stderr)
            sys.exit(f"Never seen: {error}")
        finally:
            courier.cancel()
            await town.kill()


def main():
    with tempfile.TemporaryDirectory() as path:
        first, *later = asyncio.run(measure(Path(path)))
    print(f"growth after the first day: {max(later) - first:.1f} MB")
    if max(later) - first > MOST_GROWTH_MB:
        sys.exit(f"Memory is not flat: it may grow by {MOST_GROWTH_MB} MB at most")
