"""`eocbot understand`."""

import asyncio
import json
import sys
from contextlib import aclosing

from bot.cli.placing import placing
from bot.cli.shell import cli, say, t
from bot.clock import Clock
from bot.eoc.intake import danger
from bot.eoc.intake.danger import Sign
from bot.problem import Problem
from bot.reading.model.client import Model
from bot.reading.reports.sentence import Reader, Reading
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
    async with placing(township) as place, aclosing(Model(folder.model, Clock())) as model:
        for line in sys.stdin:
            reading = reader.read(line.strip("\ufeff\r\n"), Clock().now())
            found = {field: getattr(reading, field) for field in FIELDS} | await place(line, reading)
            found |= await _second_opinion(model, line.strip("\ufeff\r\n"), reading) if model.is_on else {}
            print(json.dumps(found, ensure_ascii=False), flush=True)


async def _second_opinion(model: Model, text: str, reading: Reading) -> dict[str, object]:
    """What the model raises or doubts is a question for a person, and so is `possible`."""
    try:
        chance = await model.chance(text) if text.strip() else 0
    except Problem as problem:
        say(t("cli.model.unused", cause=problem.worded(t)))
        return {}
    sign = Sign.CERTAIN if reading.life_at_risk else Sign.WEAK if reading.danger else Sign.NONE
    is_changed = danger.reconsidered(sign, [danger.opinion_of(chance)], elsewhere=reading.elsewhere) != sign
    return ({"danger": "possible", "life_at_risk": False} if is_changed else {}) | {
        "chance": round(chance, 3)
    }
