"""The optional model. Trouble with it is only a warning, since the rules work alone."""

import time

from bot.clock import Clock
from bot.doctor.finding import Finding, ok, warning
from bot.problem import Problem
from bot.reading.model.client import Model
from storage.folder import DataFolder

_SENTENCE = "中華路20號淹水，阿嬤叫不醒"
_SLOW_MILLISECONDS = 2000


async def check(folder: DataFolder, clock: Clock) -> list[Finding]:
    model = Model(folder.model, clock)
    if not model.is_on:
        return [ok("model.absent")]
    try:
        await model.chance("")
        began = time.monotonic()
        await model.chance(_SENTENCE)
        took = round(1000 * (time.monotonic() - began))
    except Problem as problem:
        return [warning("model.dead", cause=problem)]
    finally:
        await model.aclose()
    return [warning("model.slow", ms=took) if took > _SLOW_MILLISECONDS else ok("model.answers", ms=took)]
