"""How much of LINE's monthly quota a case uses, for the table in docs/zh/line.md.

    python -m benchmarks.line_pushes

The real app runs against the tests' loopback LINE, which charges as LINE does. Nothing is timed.
"""

import asyncio
import tempfile
from pathlib import Path

from tests.support.town import jpeg, spot, township

FIELD = dict.fromkeys(["chief", "neighbour", "cleaner", "builder", "rescuer"], "line")
# The desk's platform, and the size of its group if that is on LINE.
SETUPS = {
    "desk on Telegram": ("telegram", None),
    "LINE, no group": ("line", 0),
    "LINE, group of 10": ("line", 10),
    "LINE, group of 30": ("line", 30),
}


async def routine(town):
    case = await town.chief.report(photo=jpeg())
    await decide(town, case)
    await work(town.cleaner, case)
    return 1


async def rescue(town, neglected_minutes=0):
    case = await town.chief.report("受困", "2人受困在二樓")
    for _ in range(neglected_minutes):
        await town.wait(minutes=1)
    await decide(town, case)
    await work(town.rescuer, case)
    return 1


async def neglected_rescue(town):
    return await rescue(town, neglected_minutes=10)


async def storm(town, reports=20):
    """One report every 15 seconds, each decided and worked once all are in."""
    cases = []
    for n in range(reports):
        cases.append(await town.chief.report(place=spot(n)))
        await town.wait(seconds=9)
    await town.wait(seconds=30)
    for case in cases:
        await town.approve(case)
        await work(town.cleaner, case)
    return reports


async def decide(town, case):
    await town.commander.press("核准", town.group, on=case.number)


async def work(crew, case):
    await crew.press("接案", on=case.number)
    await crew.press("完成", on=case.number)
    await crew.fill("處理完畢", "送出")


async def measure(story, desk, group_size):
    """The paid messages for each case, until everything that it caused has been sent."""
    with tempfile.TemporaryDirectory() as folder:
        async with township(Path(folder), desk, on=FIELD) as town:
            line = town.platforms["line"]
            line.group_size = group_size
            if group_size == 0:
                await town.commander.say("/eoc off", town.group)
                town.group = None
            await town.configure("digest_minutes = 0.01", "digest_minutes = 5")
            before = line.used
            cases = await story(town)
            await town.wait(minutes=10)
            return (line.used - before) / cases


async def table():
    print("| paid messages a case |", " | ".join(SETUPS), "|")
    print("|---" * (len(SETUPS) + 1) + "|")
    for story in (routine, storm, rescue, neglected_rescue):
        figures = [f"{await measure(story, *setup):g}" for setup in SETUPS.values()]
        print(f"| {story.__name__.replace('_', ' ')} |", " | ".join(figures), "|")


def main():
    asyncio.run(table())


if __name__ == "__main__":
    main()
