"""How long a reply, /status and the clock tick take with 2,500 stored cases, and with ten times as many."""

import asyncio
import statistics
import tempfile
import time
from contextlib import AsyncExitStack
from pathlib import Path

from bot.eoc.cases import deciding, working
from bot.eoc.intake import filing
from storage.cases import Report
from storage.categories import Category
from storage.people import Person
from tests.support.activation import open_event
from tests.support.town import QIXING, township

SIZES, ROUNDS = (2_500, 25_000), 40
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
                description=f"第{n}件",
                reported_at=context.now,
                **at,
            )
            case = await filing.file_case(context, chief, report, [])
            if n % 5 == 0:
                await deciding.approve(context, commander, case, case.round)
                await working.finish(context, commander, case, "已處理", [])
                await working.close(context, commander, case)
        context.pending_log_lines.clear()


async def answering(town, actor, deed, *arguments):
    """From the update's arrival to the answer's, without what the bot does afterwards."""
    turn, began = actor.chat.turn, time.perf_counter()
    deed(actor.user, actor.user, *arguments)
    await town.platform.deliver(town.app)
    for worker in (town.app.inbox, town.app.outbox):
        await worker.drain()
    took = time.perf_counter() - began
    assert actor.chat.turn > turn
    await town.settle()
    return took


async def one_round(town):
    await town.chief.say("路樹倒了")
    reply = await answering(town, town.chief, town.platform.location, *QIXING)  # looks for duplicates
    await town.chief.say("取消")
    status = await answering(town, town.commander, town.platform.text, "/status")
    began = time.perf_counter()
    await town.app.tick.work()
    return {"reply": reply, "/status": status, "tick": time.perf_counter() - began}


async def measure(path):
    async with AsyncExitStack() as stack:
        towns = {size: await stack.enter_async_context(township(path / str(size))) for size in SIZES}
        for size, town in towns.items():
            await fill(town, size)
        rounds = [{size: await one_round(town) for size, town in towns.items()} for _ in range(ROUNDS)]
    for step in ("reply", "/status", "tick"):
        small, large = (1000 * statistics.median(each[size][step] for each in rounds) for size in SIZES)
        print(f"{step}: {small:.2f} ms, then {large:.2f} ms ({large / small:.2f} times)")


def main():
    with tempfile.TemporaryDirectory() as path:
        asyncio.run(measure(Path(path)))
