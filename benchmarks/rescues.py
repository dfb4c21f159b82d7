"""How long 待救名單 and the briefing take to answer with 300 open rescues, each with later news."""

import asyncio
import statistics
import tempfile
from pathlib import Path

from benchmarks.scale import answering
from bot.eoc.intake import filing
from storage.cases import Changes, Report
from storage.categories import Category
from storage.people import Person
from tests.support.town import township

RESCUES, ROUNDS, LONGEST_SECONDS = 300, 20, 0.2


async def fill(town):
    async with town.app.services.context() as context:
        chief = await Person.get(context.db, town.chief.id)
        for n in range(RESCUES):
            report = Report(
                category=Category.TRAPPED,
                life_at_risk=True,
                emic_type="",
                address=f"中華路{n + 1}號",
                description="一樓淹水，阿嬤行動不便" + "，水淹到脖子" * (n % 6 == 0),
                people=n % 5 + 1,
                reported_at=context.now,
            )
            case = await filing.file_case(context, chief, report, [])
            await filing.follow_up(context, chief, case, "還在二樓等", [], Changes())
    await town.wait(minutes=3)


async def measure(path):
    async with township(path) as town:
        await fill(town)
        for command in ("/rescues", "/briefing"):
            times = [await answering(town, town.duty, town.platform.text, command) for _ in range(ROUNDS)]
            print(f"{command}: median {statistics.median(times):.3f} s, slowest {max(times):.3f} s")
            assert statistics.median(times) < LONGEST_SECONDS


def main():
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(measure(Path(folder)))
