"""The real process on Telegram and LINE, killed at seeded random moments; `kills=300` for 300 of them.

In each round a chief reports, the last report is approved, a callout is sent and the last one is answered,
all at once. The kill falls somewhere in that. LINE redelivers a webhook that failed, as it can be set to.
"""

import asyncio
import itertools
import multiprocessing
import random
import re
import socket
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from aiohttp import ClientError, web

from benchmarks import forked_bot
from bot.clock import Clock
from bot.eoc.centre import outside_the_bot
from bot.eoc.people import roster
from bot.township.atlas import area_of
from bot.township.loading import load_township, write_settings
from bot.web.server import serving
from storage.callouts import Call, Callout
from storage.cases import Case
from storage.database import Database
from storage.database_file import damage
from storage.folder import DataFolder
from storage.log import LogLine
from storage.people import Person, Role
from tests.support.line import Line
from tests.support.telegram import Telegram

SEED, PATIENCE_SECONDS, UNKILLED_ROUNDS = 15, 90, 2
APPROVALS = ("case.approved", "case.confirmed")  # a rescue is dispatched first, and then confirmed


class Phone:
    def __init__(self, platform, person):
        self.platform, self.person, self.chat = platform, person, platform.private_chat(person.name)

    def do(self, deed, *arguments):
        getattr(self.platform, deed)(self.chat.chat_id, self.chat.chat_id, *arguments)

    def button(self, words, label):
        with suppress(AssertionError):
            return self.chat.find(words, label).button(label)

    async def press(self, words, label):
        self.do("press", await until(f"the button {label}", lambda: self.button(words, label)))


async def until(what, look):
    give_up_at = time.monotonic() + PATIENCE_SECONDS
    while not (found := look()):
        if time.monotonic() > give_up_at:
            raise TimeoutError(what)
        await asyncio.sleep(0.02)
    return found


def places():
    """About 120 m apart inside the township, so that no report looks like another's duplicate."""
    area = area_of(forked_bot.TOWNSHIP)
    grid = ((23.84 + n // 70 * 0.0012, 120.49 + n % 70 * 0.0012) for n in range(70 * 50))
    return [place for place in grid if area.village_at(*place)]


class Trial:
    def __init__(self, path, telegram, line, settings):
        self.folder, self.log = DataFolder(path / "data"), path / "bot.log"
        self.platforms, self.settings = (telegram, line), settings | {"data_dir": self.folder.root}
        self.groups = [platform.group_chat("the EOC group") for platform in self.platforms]
        self.places, self.process, self.last = places(), None, None
        can_fork = "forkserver" in multiprocessing.get_all_start_methods()
        self.processes = multiprocessing.get_context("forkserver" if can_fork else "spawn")
        if can_fork:
            self.processes.set_forkserver_preload([forked_bot.__name__])

    def start(self):
        self.process = self.processes.Process(target=forked_bot.run, args=(self.settings, self.log))
        self.process.start()

    def kill(self):
        self.process.kill()
        self.process.join()

    async def set_up(self, rounds):
        """The desk and the crews are on both platforms, and each report has a chief of its own."""
        write_settings(self.folder, forked_bot.TOWNSHIP)
        written = self.folder.settings.read_text("utf-8").replace(
            "digest_minutes = 5", "digest_minutes = 0.001"
        )
        # Just after a start LINE's group is of unknown size, and its routine cards would wait for a reply.
        written = written.replace("small_group = 5", "small_group = 500")
        never_late = re.sub(
            r"(?m)^((?:rescue_)?(?:decide|take|progress)_minutes) = \d+", r"\1 = 600", written
        )
        self.folder.settings.write_text(never_late, "utf-8")

        def pair(name, **details):
            return [Phone(each, Person(name=f"{name}{each.name}", **details)) for each in self.platforms]

        self.commanders, self.duty = pair("指揮", role=Role.COMMANDER), pair("值班", role=Role.DUTY)
        self.cleaners = pair("清潔", role=Role.MEMBER, unit="環保組")
        self.rescuers = pair("消防", role=Role.MEMBER, unit="防救組")
        self.called = pair("里長", village="光復里")
        self.chiefs = [
            Phone(self.platforms[n % 2], Person(name=f"鄰長{n}", village="七星里")) for n in range(rounds)
        ]
        phones = [*self.commanders, *self.duty, *self.cleaners, *self.rescuers, *self.called, *self.chiefs]
        async with (
            Database.open(self.folder) as database,
            outside_the_bot(database, Clock().now(), load_township(self.folder)) as centre,
        ):
            for phone in phones:
                await roster.add(centre, None, phone.person)
        self.start()
        for phone in phones:
            phone.do("text", phone.person.invite_code)
        await until("the welcomes", lambda: all(phone.chat.messages for phone in phones))
        for phone, group in zip(self.commanders, self.groups, strict=True):
            phone.platform.text(phone.chat.chat_id, group.chat_id, "/eoc")
        await until("the EOC's chats", lambda: all(group.messages for group in self.groups))

    async def play(self, n):
        """Prepares a round, and sets it off. Returns a test for each thing that must then be seen.

        With it goes what the next round needs: the receipt, the crew and the callout's words.
        """
        chief, duty, commander = self.chiefs[n], self.duty[n // 2 % 2], self.commanders[n // 2 % 2]
        words, rescue, expected = f"請巡視堤防#{n}#", n % 3 == 2, {}
        self._scroll_away()
        duty.do("text", f"召集 {words}")
        await duty.press(words, "指定村里")
        await duty.press(words, "光復里")
        send = await until("the callout's form", lambda: duty.button("會通知", "送出"))
        if self.last:
            number, crew, earlier_words = self.last
            commander.do("text", f"/case {number}")
            await commander.press(number, "核准")
            expected["the work order"] = lambda: all(number in phone.chat for phone in crew)
            for phone in self.called:
                await phone.press(earlier_words, "收到")
        duty.do("press", send)
        chief.do("text", "有2人受困在屋內" if rescue else "路樹倒了")
        chief.do("location", *self.places[n % len(self.places)])
        chief.do("text", "送出")

        def receipt():
            return re.search(r"\d{3}-\d{4}", chief.chat.since().text)

        return expected | {
            "the receipt": receipt,
            "the case in both groups": lambda: (
                receipt() and all(receipt()[0] in each for each in self.groups)
            ),
            "the callout": lambda: all(words in phone.chat for phone in self.called),
        }, (receipt, self.rescuers if rescue else self.cleaners, words)

    async def finish(self, expected, outcome):
        for what, look in expected.items():
            await until(what, look)
        receipt, crew, words = outcome
        self.last = receipt()[0], crew, words

    async def counts(self):
        """How many times the database has each thing that was done once."""
        async with Database.open(self.folder) as database, database.snapshot() as db:
            cases, callouts = await Case.every(db), await Callout.every(db)
            calls, log = await Call.every(db), await LogLine.every(db)
        reports = Counter(case.reporter_id for case in cases)
        approvals = Counter(line.case_id for line in log if line.kind in APPROVALS)
        sent = Counter(callout.words for callout in callouts)
        answers = Counter((call.callout_id, call.person_id) for call in calls if call.answer)
        return {
            "reports": [reports[chief.person.id] for chief in self.chiefs],
            "approvals": [approvals[case.id] for case in cases[:-1]],
            "callouts": [sent[f"請巡視堤防#{n}#"] for n in range(len(self.chiefs))],
            "answers": [answers[each.id, phone.person.id] for each in callouts[:-1] for phone in self.called],
        }

    def _scroll_away(self):
        """So that a round takes no longer than the first, and finds no earlier form's buttons."""
        for phone in (*self.duty, *self.commanders):
            phone.chat.messages[:] = [each for each in phone.chat.messages[-40:] if not each.button("送出")]


def seen_through(route):
    """Our server drops a request when its sender dies. LINE delivers a push once it has accepted it."""

    async def handler(request):
        await request.read()
        return await asyncio.shield(route.handler(request))

    return web.route(route.method, route.path, handler)


async def redeliver(line):
    while True:
        if events := list(line.pending):
            with suppress(ClientError):
                if await line.post(*events) == 200:
                    del line.pending[: len(events)]
        await asyncio.sleep(0.02)


async def run_rounds(trial, kills):
    """Returns how many kills fell while something was still unseen."""
    chance, length, mid_work = random.Random(SEED), 0.0, 0
    for n in range(UNKILLED_ROUNDS + kills):
        expected, outcome = await trial.play(n)
        began = time.monotonic()
        if n >= UNKILLED_ROUNDS:
            await asyncio.sleep(chance.uniform(0, length))
            trial.kill()
            unfinished = not all(look() for look in expected.values())
            mid_work += unfinished
            length *= 1.02 if unfinished else 0.85  # follows the machine's speed
            trial.start()
        await trial.finish(expected, outcome)
        length = time.monotonic() - began if n < UNKILLED_ROUNDS else length
    return mid_work


async def measure(path, kills):
    telegram, line = Telegram(Clock()), Line(Clock())
    line.quota = None
    with socket.create_server(("127.0.0.1", 0)) as spare:
        bot_port = spare.getsockname()[1]
    async with (
        serving([*telegram.routes(), *map(seen_through, line.routes())], "127.0.0.1", 0) as port,
        line.calling(f"http://127.0.0.1:{bot_port}"),
    ):
        url = f"http://127.0.0.1:{port}"
        trial = Trial(
            path, telegram, line, telegram.settings(url) | line.settings(url) | {"http_port": bot_port}
        )
        courier = asyncio.create_task(redeliver(line))
        try:
            await trial.set_up(UNKILLED_ROUNDS + kills)
            mid_work = await run_rounds(trial, kills)
            await until("the last updates", lambda: not line.pending and not telegram.pending)
            await asyncio.sleep(1)
        except TimeoutError as error:
            print(trial.log.read_text("utf-8")[-2000:], file=sys.stderr)
            sys.exit(f"Never seen: {error}, in the round after case {trial.last and trial.last[0]}")
        finally:
            courier.cancel()
            if trial.process:
                trial.kill()
    counts, cause = await trial.counts(), damage(trial.folder.database)
    print(f"{kills} kills, {mid_work} of them with work unfinished; the database is {cause or 'sound'}")
    for what, times in counts.items():
        print(f"{what}: {len(times)}, lost {times.count(0)}, doubled {sum(each > 1 for each in times)}")
    if cause or set(itertools.chain(*counts.values())) != {1}:
        sys.exit(1)


def main(kills=20):
    with tempfile.TemporaryDirectory() as path:
        asyncio.run(measure(Path(path), kills))
