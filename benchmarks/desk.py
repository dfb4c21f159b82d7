"""The desk with five clerks: a first load, a look, an act, and how long the bot's own loop stands still."""

import asyncio
import statistics
import tempfile
import time
from pathlib import Path

from benchmarks.scale import fill
from tests.support.desk import office_of
from tests.support.town import township

SIZES, CLERKS, ROUNDS = (2_500, 25_000), 5, 10


async def timed(times, work):
    began = time.perf_counter()
    answer = await work
    assert "problem" not in answer, answer
    times.append(1000 * (time.perf_counter() - began))
    return answer


async def watch_the_loop(stalls):
    """A reply in the chat waits for as long as the loop does."""
    while True:
        before = time.perf_counter()
        await asyncio.sleep(0.005)
        stalls.append(1000 * (time.perf_counter() - before) - 5)


async def work(n, clerk, first, times):
    """Each second a clerk looks, types a call, files it, and ranks it."""
    cursor = first["cursor"]
    await asyncio.sleep(n / CLERKS)
    for turn in range(ROUNDS):
        words = f"中山路{100 * n + turn + 1}號 淹水 2人受困"
        await timed(times["reading a line"], clerk.post("understand", words=words))
        case = (await timed(times["filing a call"], clerk.call(words)))["case"]
        live = await timed(times["a look"], clerk.get(f"changes?since={cursor}"))
        cursor, seen = live["cursor"], {row["id"]: row for row in live["cases"]}
        await timed(times["an act"], clerk.act("critical", case, seen=seen))
        await asyncio.sleep(1)


async def measure(path, size):
    async with township(path) as town, office_of(town) as office:
        clerks = [await office.sign_in(town.duty) for _ in range(CLERKS)]
        await office.stop()
        await fill(town, size)  # which restarts the bot
        await office.start()
        names = ("first load", "reading a line", "filing a call", "a look", "an act", "the loop's stalls")
        times = {name: [] for name in names}
        for _ in range(3):
            first = await timed(times["first load"], clerks[0].get("changes"))
        await clerks[0].post("acknowledge", up_to=first["logged"])
        watching = asyncio.create_task(watch_the_loop(times["the loop's stalls"]))
        await asyncio.gather(*(work(n, clerk, first, times) for n, clerk in enumerate(clerks)))
        watching.cancel()
    print(f"{size:,} cases, {len(first['cases']):,} of them in the table (ms: median, worst)")
    for name, each in times.items():
        print(f"  {name:20}{statistics.median(each):7.0f}{max(each):7.0f}", flush=True)


def main():
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            asyncio.run(measure(Path(folder), size))
