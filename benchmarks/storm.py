"""100 reports with photos in a minute, every tenth a rescue, 150 ms from Telegram, with flood control on."""

import asyncio
import statistics
import sys
import tempfile
import time
from pathlib import Path

from tests.support.command import COMMAND
from tests.support.process import running_township
from tests.support.town import jpeg, spot

BOTS = {"eocbot": [*COMMAND, "run"], "stock": [sys.executable, "-m", "benchmarks.stock_bot"]}
REPORTS, PATIENCE = 100, 600


def megabytes(pid, which):
    """`which` is VmRSS for now, or VmHWM for the peak."""
    status = Path(f"/proc/{pid}/status")  # Linux only
    return (
        int(status.read_text().split(f"{which}:")[1].split()[0]) / 1024 if status.exists() else float("nan")
    )


async def measure(command, path):
    async with running_township(path, REPORTS, command) as town:
        town.telegram.round_trip, town.telegram.flood_control = 0.15, True
        photos = [jpeg(n, (1280, 960)) for n in range(REPORTS)]
        alarms, began = [], time.monotonic()

        async def report(n, chief):
            await asyncio.sleep(n * 0.6)
            chief.waits.clear()
            if n % 10 != 9:
                await chief.report("路樹", f"倒樹編號{n:03}", spot(n), photos[n])
                return
            await chief.report("受困", f"2人受困編號{n:03}", spot(n), photos[n])
            await town.group.expect(f"編號{n:03}", PATIENCE)
            alarms.append(time.monotonic() - chief.acted_at)

        await asyncio.gather(*(report(n, chief) for n, chief in enumerate(town.chiefs)))
        for n in range(1, REPORTS + 1):
            await town.group.expect(f"-{n:04}", PATIENCE)
        waits = [wait for chief in town.chiefs for wait in chief.waits]
        return (
            f"slowest rescue {max(alarms):.2f} s, every case shown {time.monotonic() - began:.0f} s, "
            f"reply p95 {statistics.quantiles(waits, n=20)[-1]:.2f} s, "
            f"{town.telegram.calls['429']} refused, peak {megabytes(town.process.pid, 'VmHWM'):.0f} MB"
        )


def main():
    for name, command in BOTS.items():
        with tempfile.TemporaryDirectory() as path:
            print(f"{name}: {asyncio.run(measure(command, Path(path)))}", flush=True)
