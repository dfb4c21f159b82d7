"""Updates a second with no network delay and no rate limit: 50 people each file 6 reports of 5 updates."""

import asyncio
import statistics
import sys
import tempfile
import time
from pathlib import Path

from tests.support.process import running_township
from tests.support.town import spot

BOTS = {
    "eocbot": [sys.executable, "-m", "benchmarks.unpaced_bot"],
    "stock": [sys.executable, "-m", "benchmarks.stock_bot", "--unpaced"],
}
PEOPLE, REPORTS, UPDATES, RUNS = 50, 6, 5, 3


async def measure(command, path):
    async with running_township(path, PEOPLE, command) as town:

        async def reports(person, chief):
            for n in range(person * REPORTS, (person + 1) * REPORTS):
                await chief.report("路樹", f"倒樹編號{n:03}", spot(n))

        began = time.monotonic()
        await asyncio.gather(*(reports(person, chief) for person, chief in enumerate(town.chiefs)))
        for n in range(1, PEOPLE * REPORTS + 1):
            await town.group.expect(f"-{n:04}")
        return PEOPLE * REPORTS * UPDATES / (time.monotonic() - began)


def main():
    rates = {name: [] for name in BOTS}
    for _ in range(RUNS):  # in turn, so that a busy machine treats both alike
        for name, command in BOTS.items():
            with tempfile.TemporaryDirectory() as path:
                rates[name].append(asyncio.run(measure(command, Path(path))))
    for name, found in rates.items():
        print(f"{name}: {statistics.median(found):.0f} updates/s (from {min(found):.0f} to {max(found):.0f})")
