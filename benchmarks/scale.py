"""Replies with 2,500 stored cases and with ten times as many, and while others' long work goes on."""

import asyncio
import itertools
import statistics
import tempfile
import time
from contextlib import AsyncExitStack, asynccontextmanager, nullcontext
from pathlib import Path

from bot.eoc.cases import deciding, working
from bot.eoc.intake import filing
from bot.interpreter import favour_replies
from storage.cases import Case, Report
from storage.categories import Category
from storage.entries import Entry
from storage.matches import Match
from storage.people import Person
from tests.support.activation import open_event
from tests.support.registers import add_casualty
from tests.support.shelters import check_in, open_shelter
from tests.support.town import QIXING, jpeg, township
from tests.system.helpers import command

SIZES, ROUNDS = (2_500, 25_000), 40
REGISTERED, PEOPLE, PHOTOS = 2_000, 2_000, 500
SOUGHT, SHELTERED = 500, 5_000
KINDS = (Category.TREE, Category.FLOOD, Category.SIGNBOARD, Category.UTILITY)


async def fill(town, count):
    """Four in five stay open, and one in twenty is a rescue. Nobody is told, and none is late yet."""
    await town.configure("decide_minutes = 10 ", "decide_minutes = 600 ")
    await town.configure("rescue_decide_minutes = 2 ", "rescue_decide_minutes = 600 ")
    await town.configure("rescue_take_minutes = 2", "rescue_take_minutes = 600")
    await open_event(town)
    async with town.app.services.context() as context:
        chief, commander = (
            await Person.get(context.db, town.chief.id),
            await Person.get(context.db, town.commander.id),
        )
        for n in range(count):
            at = {
                "latitude": 23.85 + n % 173 * 0.0002,
                "longitude": 120.50 + n % 211 * 0.0002,
                "village": "七星里",
            }
            report = Report(
                category=Category.ROAD if n % 10 == 3 else KINDS[n % 4],
                life_at_risk=n % 20 == 1,
                emic_type="",
                description=f"第{n}件，路樹倒塌壓到電線，只剩機車能過，請儘快派人處理",
                reported_at=context.now,
                **at,
            )
            case = await filing.file_case(context, chief, report, [])
            if n % 5 == 0:
                await deciding.approve(context, commander, case, case.round)
                await working.finish(context, commander, case, "已處理", [])
                await working.close(context, commander, case)
        context.db.unheard.clear()


async def fill_registers(town):
    """One casualty and one household go in by the chat, and are then copied."""
    await add_casualty(town.duty, (await town.cases())[1], "王大明", "輕傷")
    await open_shelter(town, "丙國中", town.builder)
    await check_in(town.builder, "陳家", 2, 2)
    async with town.app.services.context() as context:
        cases = await Case.still_open(context.db)
        samples = {entry.form: entry for entry in await Entry.every(context.db)}
        for case in itertools.islice(itertools.cycle(cases), REGISTERED):
            await samples["casualty"].model_copy(update={"case_id": case.id}).add(context.db)
            await samples["household"].model_copy().add(context.db)
    for n in range(PHOTOS):
        (town.folder.photos / f"{n}.jpg").write_bytes(jpeg().ljust(288_000))


@asynccontextmanager
async def running(*workers):
    tasks = [asyncio.create_task(worker.run()) for worker in workers]
    yield
    for task in tasks:
        task.cancel()
    await asyncio.wait(tasks)


async def until(condition):
    async with asyncio.timeout(120):
        while not condition():  # noqa: ASYNC110 (a screen has nothing to wait on)
            await asyncio.sleep(0.001)


async def answering(town, actor, deed, *arguments):
    """From the update's arrival to the answer's, without what the bot does afterwards."""
    turn, began = actor.chat.turn, time.perf_counter()
    deed(actor.user, actor.user, *arguments)
    await town.platform.deliver(town.app)
    for worker in (town.app.inbox, town.app.outbox):
        await worker.drain()
    async with running(town.app.jobs, town.app.outbox) if actor.chat.turn == turn else nullcontext():
        await until(lambda: actor.chat.turn > turn)
    took = time.perf_counter() - began
    await town.settle()
    return took


async def one_round(town):
    await town.chief.say("路樹倒了")
    reply = await answering(town, town.chief, town.platform.location, *QIXING)  # looks for duplicates
    await town.chief.say("取消")
    status = await answering(town, town.commander, town.platform.text, "/status")
    search = await answering(town, town.duty, town.platform.text, "查案 中山")  # which no case holds
    began = time.perf_counter()
    await town.app.tick.work()
    return {"reply": reply, "/status": status, "search": search, "tick": time.perf_counter() - began}


async def measure(path):
    async with AsyncExitStack() as stack:
        towns = {size: await stack.enter_async_context(township(path / str(size))) for size in SIZES}
        for size, town in towns.items():
            await fill(town, size)
        rounds = [{size: await one_round(town) for size, town in towns.items()} for _ in range(ROUNDS)]
    for step in ("reply", "/status", "search", "tick"):
        small, large = (1000 * statistics.median(each[size][step] for each in rounds) for size in SIZES)
        print(f"{step}: {small:.2f} ms, then {large:.2f} ms ({large / small:.2f} times)")


async def act(town, actor, deed, *arguments, answer=""):
    """With the workers running. Returns how long the answer took."""
    turn, began = actor.chat.turn, time.perf_counter()
    deed(actor.user, actor.user, *arguments)
    await town.platform.deliver(town.app)
    await until(lambda: actor.chat.turn > turn and answer in actor.chat.since(turn))
    return time.perf_counter() - began


def roster_file(family_name):
    rows = (f"{family_name}志工{n},組員,環保組,09{11_000_000 + n}" for n in range(PEOPLE))
    return "\n".join(["姓名,角色,編組,電話", *rows]).encode()


async def nothing_else(town):
    await asyncio.sleep(3)


async def status_with_full_registers(town):
    for _ in range(5):
        await act(town, town.commander, town.platform.text, "/status", answer="輕傷")


async def a_roster_import_in_the_chat(town):
    await act(town, town.duty, town.platform.document, roster_file("甲"), "roster.csv", answer="志工0")
    await act(town, town.duty, town.platform.press, town.duty.chat.last.buttons[0], answer="志工0")


async def a_roster_import_by_command(town):
    (path := town.folder.root / "roster.csv").write_bytes(roster_file("乙"))
    assert not (await command(town.folder.root, "roster", "import", path)).returncode


async def the_first_live_copy(town):
    async with town.app.services.context() as context:
        await context.later("live_copy", last_line="")
    while len(list(town.folder.backups.glob("*/photos/*.jpg"))) < PHOTOS:  # noqa: ASYNC110
        await asyncio.sleep(0.2)


def resident(n):
    surnames, given = "陳林黃張李王吳劉蔡楊許鄭謝洪郭邱曾廖賴徐", "志明淑芬美玲俊傑家豪雅婷建宏秀蘭"
    name = surnames[n % 20] + given[n // 20 % 16] + given[n // 320]
    return {"name": name, "age": 20 + n % 70, "address": f"中山路{n}號"}


async def fill_sought(town):
    """One in ten of those sought is in the shelter, and many more have a name that sounds like one there."""
    async with town.app.services.context() as context:
        household = next(entry for entry in await Entry.every(context.db) if entry.form == "household")
        sheltered = [household.answers | resident(n) for n in range(SHELTERED)]
        await Entry.add_series(context.db, [household.model_copy(update={"answers": a}) for a in sheltered])
        asked = [
            resident(n * 10) | ({"address": f"民權街{n}號", "age": 95} if n % 10 else {})
            for n in range(SOUGHT)
        ]
        sought = household.model_copy(update={"form": "sought", "subject": ""})
        await Entry.add_series(context.db, [sought.model_copy(update={"answers": each}) for each in asked])


async def matching_people_sought(town):
    async with town.app.services.context() as context:
        await context.later("match_sought")
    await until(lambda: "可能有消息" in town.duty.chat.last)
    assert len(await town.read(Match.every)) >= SOUGHT // 10


async def measure_waits(path):
    """A chief starts and cancels reports without a pause, while someone else's work goes on."""
    async with township(path) as town:
        await fill(town, SIZES[0])
        await fill_registers(town)
        favour_replies()  # as `eocbot run` does
        async with running(town.app.inbox, town.app.jobs, town.app.outbox):
            for work in (
                nothing_else,
                status_with_full_registers,
                the_first_live_copy,
                a_roster_import_in_the_chat,
                a_roster_import_by_command,
                matching_people_sought,
            ):
                if work is matching_people_sought:
                    await fill_sought(town)
                began, task, waits = time.perf_counter(), asyncio.create_task(work(town)), []
                while not task.done():
                    for words in ("/report", "取消"):
                        waits.append(1000 * await act(town, town.chief, town.platform.text, words))
                    for screen in town.platform.screens.values():
                        del screen.messages[:-20]  # or the stand-in slows down
                await task
                print(
                    f"during {work.__name__.replace('_', ' ')} ({time.perf_counter() - began:.1f} s):"
                    f" {len(waits)} replies, median {statistics.median(waits):.0f} ms,"
                    f" slowest {max(waits):.0f} ms"
                )


def main():
    with tempfile.TemporaryDirectory() as path:
        asyncio.run(measure(Path(path)))
        asyncio.run(measure_waits(Path(path, "waits")))
