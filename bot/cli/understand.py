"""`eocbot understand`."""

import asyncio
import json
import sys

from bot.cli.placing import placing
from bot.cli.shell import cli, t
from bot.clock import Clock
from bot.reading.reports.sentence import Reader
from bot.settings import load_settings
from bot.township.loading import load_township

FIELDS = (
    "category",
    "emic_type",
    "life_at_risk",
    "danger",
    "people",
    "depth_cm",
    "address",
    "village",
    "latitude",
    "longitude",
    "elsewhere",
)


@cli.command(help=t("cli.understand.help"))
def understand() -> None:
    asyncio.run(_understand())


async def _understand() -> None:
    folder = load_settings().folder
    township = load_township(folder) if folder.settings.exists() else None
    reader = township.reader if township else Reader([], {})
    async with placing(township) as place:
        for line in sys.stdin:
            reading = reader.read(line.strip("\ufeff\r\n"), Clock().now())
            found = {field: getattr(reading, field) for field in FIELDS} | await place(line, reading)
            print(json.dumps(found, ensure_ascii=False), flush=True)
