"""Runs the listeners of log lines that `Centre.tell_later` put off."""

import asyncio

from bot.handlers.core.context import Services
from bot.handlers.core.routes import job
from storage.log import LogLine

_LINES_AT_ONCE, _PAUSE_SECONDS = 10, 0.02  # so that a long import holds up no reply


@job("tell")
async def tell(services: Services, line_ids: list[int]) -> None:
    for start in range(0, len(line_ids), _LINES_AT_ONCE):
        await asyncio.sleep(_PAUSE_SECONDS if start else 0)
        async with services.context() as context:
            context.db.unheard += await LogLine.among(context.db, line_ids[start : start + _LINES_AT_ONCE])
