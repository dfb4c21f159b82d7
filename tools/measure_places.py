"""Measures the geocoder on a township's real plates, with addresses put into real reports' wording.

Run `python -m tools.measure_places REPORTS.csv` in a data folder that has plates. The file needs a column
`text`. Nothing is changed. docs/places.md explains the figures.
"""

import asyncio
import csv
import random
import re
import sys
from collections import Counter
from pathlib import Path

from bot.cli import shell
from bot.eoc.centre import Centre
from bot.eoc.places import locate
from bot.reading.places.house_numbers import DoorNumber
from bot.township.distances import metres_between
from storage import plates
from storage.plates import Plate

WITHOUT_A_PLATE = 0.14  # of real reports' house numbers, in 花蓮縣
_TRIALS = 3000
# A report's own address, with its county, township and village.
_ADDRESS = re.compile(
    r"(?:(?:\w\w[縣市]){0,2}\w{1,2}[鄉鎮市區])?(?P<village>\w\w[村里][-,， ]?(?:\d+鄰)?)?"
    r"\w\w[東西南北一二三四五六七八九]?[路街](?:.段)?(?:\d+巷)?(?:\d+弄)?\d+號"
)


def reworded(text: str, plate: Plate, town: str, chance: random.Random) -> str:
    door = str(DoorNumber(plate.lane, plate.alley, plate.prefix, plate.number, plate.suffix))
    door = chance.choice([door, door.replace("之", "-"), re.sub(r"(之\d+)號", r"號\1", door)])
    street = chance.choice([plate.street_name, plate.street])

    def ours(found: re.Match[str]) -> str:
        has_town = re.match(r"\w{1,8}[鄉鎮市區]", found[0])
        return (town if has_town else "") + (plate.village if found["village"] else "") + street + door

    return _ADDRESS.sub(ours, text, count=1)


async def trial(centre: Centre, texts: list[str], houses: list[Plate], title: str) -> None:
    chance, tally = random.Random(1), Counter[str]()
    for plate in chance.choices(houses, k=_TRIALS):
        found = await locate(centre, reworded(chance.choice(texts), plate, centre.township.name, chance))
        if len(found) != 1:
            tally["asked about" if found else "not placed"] += 1
            continue
        metres = metres_between(found[0].position, plate.position)
        tally["within 100 m" if metres <= 100 else "to 500 m" if metres <= 500 else "over 500 m"] += 1
        tally["over 100 m, yet not marked approximate"] += metres > 100 and not found[0].approximate
    print(f"{title}: " + "; ".join(f"{key} {count / _TRIALS:.1%}" for key, count in sorted(tally.items())))


async def main(path: Path) -> None:
    with path.open(encoding="utf-8-sig", newline="") as file:
        texts = [row["text"] for row in csv.DictReader(file) if _ADDRESS.search(row["text"])]
    async with shell.centre(writing=True) as centre:
        every, chance = await plates.every(centre.db), random.Random(0)
        print(f"{len(every)} plates, {len(texts)} wordings")
        await centre.db.run("SAVEPOINT trial")
        try:
            await trial(centre, texts, every, "with a plate")
            withheld = set(chance.sample(every, round(len(every) * WITHOUT_A_PLATE)))
            await plates.replace_all(centre.db, [plate for plate in every if plate not in withheld])
            await trial(centre, texts, sorted(withheld), "its plate withheld")
            await trial(centre, texts, every, f"{WITHOUT_A_PLATE:.0%} withheld")
            blocks = {_block(plate) for plate in every}
            gone = set(chance.sample(sorted(blocks), round(len(blocks) * WITHOUT_A_PLATE)))
            await plates.replace_all(centre.db, [plate for plate in every if _block(plate) not in gone])
            await trial(
                centre, texts, [plate for plate in every if _block(plate) in gone], "its block withheld"
            )
        finally:
            await centre.db.run("ROLLBACK TO trial")


def _block(plate: Plate) -> tuple[str, int, int]:
    """A whole lane, or fifty numbers of a road."""
    return plate.street, plate.lane, 0 if plate.lane else plate.number // 50


if __name__ == "__main__":
    asyncio.run(main(Path(sys.argv[1])))
