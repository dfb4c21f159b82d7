"""What the board costs the bot with 2,000 open cases: a first load, and each look while cases come in."""

import asyncio
import re
import statistics
import tempfile
import time
from pathlib import Path

import aiohttp

from benchmarks.scale import fill
from bot.web.board.feed import BUSY_SECONDS
from bot.web.server import serving
from tests.support.crowd import file_cases
from tests.support.town import township

STORED, ROUNDS = 2_500, 10


async def look(http, cursor=""):
    """The answer, its milliseconds and kilobytes, and the longest that the bot's loop stood still."""
    began, stall = time.perf_counter(), 0
    request = asyncio.ensure_future(http.get(f"/board/changes?since={cursor}"))
    while not request.done():
        before = time.perf_counter()
        await asyncio.sleep(0.001)
        stall = max(stall, time.perf_counter() - before)
    took, answer = time.perf_counter() - began, request.result()
    return await answer.json(), (1000 * took, answer.content_length / 1000, 1000 * stall)


def tell(what, figures):
    print("{}: {:.0f} ms, {:.1f} kB, loop still for at most {:.0f} ms".format(what, *figures))


async def watch(town, http):
    await http.post("/board/enter", data=re.search(r"#(\S+)", (await town.duty.say("/board")).text)[1])
    changes, figures = await look(http)
    tell(f"first load of {len(changes['cases'])} cases", figures)
    rounds = []
    for _ in range(ROUNDS):
        await file_cases(town, 1)
        await asyncio.sleep(BUSY_SECONDS)
        changes, figures = await look(http, changes["head"]["cursor"])
        rounds.append(figures)
    tell("one new case (medians)", map(statistics.median, zip(*rounds, strict=True)))


async def measure(path):
    async with township(path) as town:
        await fill(town, STORED)
        cookies = aiohttp.CookieJar(unsafe=True)  # it otherwise refuses those of an IP address
        async with (
            serving(town.app.routes(), "127.0.0.1", 0) as port,
            aiohttp.ClientSession(f"http://127.0.0.1:{port}", cookie_jar=cookies) as http,
        ):
            await watch(town, http)


def main():
    with tempfile.TemporaryDirectory() as path:
        asyncio.run(measure(Path(path)))
