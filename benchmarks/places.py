"""Importing a county's 1.2 million door plates, and placing addresses among a city district's."""

import asyncio
import os
import random
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from bot.clock import Clock
from bot.eoc.centre import outside_the_bot
from bot.eoc.places import locate, nearest_address
from bot.reading.places.twd97 import to_twd97
from bot.township.loading import load_township, write_settings
from storage import plates
from storage.database import Database
from storage.folder import DataFolder

ROWS, OURS = 1_200_000, 180_000  # as in 臺中市, and more than in its largest district
ROADS, MIDDLE = 150, (24.182, 120.71)  # each way, in a fictional grid over 北屯區
SYLLABLES = "仁和安康平順昌隆興旺福祿壽喜春"
HEADER = (
    "省市縣市代碼,鄉鎮市區代碼,村里,鄰,街、路段,地區,巷,弄,號,TWD97橫坐標,TWD97縱坐標,WGS84經度,WGS84緯度"
)
WIDE = str.maketrans("0123456789", "０１２３４５６７８９")


def road(n: int) -> str:
    """The first ROADS run east, and the rest north."""
    return SYLLABLES[n % ROADS // 15] + SYLLABLES[n % 15] + ("路" if n < ROADS else "南街")


def write_county(path: Path) -> None:
    x, y = to_twd97(*MIDDLE, 121)
    with path.open("w", encoding="utf-8-sig") as file:
        print(HEADER, file=file)
        for row in range(ROWS):
            door, floor = divmod(row % OURS, 2)
            number, n = divmod(door, 2 * ROADS)
            along, across = number * 6 - 900, n % ROADS * 12 - 900
            east, north = (along, across) if n < ROADS else (across, along)
            code = 6600800 if row < OURS else 6601000 + row // OURS * 100
            house = f"{number + 1}號{'二樓之1' * floor}".translate(WIDE)
            position = f"{x + east:.5f},{y + north:.5f},120.7100000,24.1820000"
            print(f"66000,{code},軍功里,011,{road(n)},,,,{house},{position}", file=file)


def time_the_import(folder: DataFolder, path: Path) -> None:
    began = time.monotonic()
    command = [sys.executable, "-m", "bot", "places", "import", str(path)]
    child = subprocess.Popen(command, env=os.environ | {"EOCBOT_DATA_DIR": str(folder.root)})
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0
    print(
        f"{ROWS:,} rows, {path.stat().st_size / 1e6:.0f} MB: {time.monotonic() - began:.0f} s,"
        f" {usage.ru_utime + usage.ru_stime:.0f} s of CPU, {usage.ru_maxrss / 1024:.0f} MB at most"
    )


async def time_the_look_ups(folder: DataFolder) -> None:
    chance = random.Random(0)

    def east() -> str:
        return road(chance.randrange(ROADS))

    async with (
        Database.open(folder) as database,
        outside_the_bot(database, Clock().now(), load_township(folder)) as centre,
    ):
        kinds = {
            "a house": lambda: locate(centre, f"臺中市北屯區{east()}{chance.randint(1, 300)}號3樓前路樹倒塌"),
            "a neighbour": lambda: locate(centre, f"{east()}{chance.randint(1, 300)}之9號"),
            "a wrong character": lambda: locate(centre, f"人河路{chance.randint(1, 300)}號"),
            "a road": lambda: locate(centre, east()),
            "a junction": lambda: locate(centre, f"{east()}與{road(ROADS + chance.randrange(ROADS))}口"),
            "a pin's address": lambda: nearest_address(centre, MIDDLE[0] + chance.random() / 200, MIDDLE[1]),
        }
        print(f"the first after a start or an import: {await milliseconds(kinds['a house']):.0f} ms")
        for kind, ask in kinds.items():
            times = sorted([await milliseconds(ask) for _ in range(200)])
            print(f"{kind}: {median(times):.1f} ms, and 99 in 100 within {times[197]:.1f} ms")
        every = await plates.every(centre.db)
        began = time.thread_time()
        await plates.replace_all(centre.db, every)
        print(f"writing {len(every):,} plates, for which the bot waits: {time.thread_time() - began:.1f} s")


async def milliseconds(ask) -> float:
    began = time.thread_time()
    assert await ask()
    return (time.thread_time() - began) * 1000


def main() -> None:
    with TemporaryDirectory() as scratch:
        folder, path = DataFolder(Path(scratch, "data")), Path(scratch, "county.csv")
        write_settings(folder, "臺中市北屯區", "en")
        write_county(path)
        time_the_import(folder, path)
        asyncio.run(time_the_look_ups(folder))


if __name__ == "__main__":
    main()
