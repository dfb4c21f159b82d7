"""Reads EMIC's feed: at start, every minute in an event or after a failure, and every five otherwise."""

import asyncio
import logging
from datetime import datetime, timedelta
from typing import Final

from pydantic import BaseModel

from bot.eoc.emic import rows
from bot.handlers.alerts.fetching import SlowDown, fetch
from bot.handlers.core.context import Context, Services
from bot.handlers.core.routes import at_start, deadline, job
from bot.handlers.emic import offering, waiting
from bot.handlers.system import outages
from bot.problem import Problem
from bot.reading.feeds.emic import LARGEST_MB, EmicRow, read_emic_feed
from storage import facts
from storage.database import is_disk_trouble
from storage.deadlines import Deadline
from storage.emic import SeenRow
from storage.outages import Outage

log = logging.getLogger(__name__)
_NAME: Final = "emic_feed"  # of the deadline, the job and the fact
_TICK, _AT_REST = timedelta(minutes=1), timedelta(minutes=5)
_LONGEST_PAUSE = timedelta(minutes=15)
_AT_ONCE = 20  # rows in a transaction, so that a flood of them holds up no report


class EmicWatch(BaseModel):
    """How the feed has been answering."""

    first_look: datetime | None = None
    asked_at: datetime | None = None

    @classmethod
    async def load(cls, context: Context) -> "EmicWatch":
        return cls.model_validate_json(await facts.recall(context.db, _NAME) or "{}")

    async def save(self, context: Context) -> None:
        await facts.remember(context.db, _NAME, self.model_dump_json())


async def download(url: str) -> list[EmicRow]:
    """The whole country's rows."""
    return await asyncio.to_thread(read_emic_feed, await fetch(url, url, LARGEST_MB))


@at_start
async def start_reading(context: Context) -> None:
    if context.services.settings.emic_feed_url:
        await _ask(context, await EmicWatch.load(context))


@deadline(_NAME)
async def look_again(context: Context, _: Deadline) -> None:
    """It ticks every minute even at rest, so that an opening is followed at once."""
    if not context.services.settings.emic_feed_url:
        return
    watch = await EmicWatch.load(context)
    rests = watch.asked_at and timedelta() <= context.now - watch.asked_at < _AT_REST
    if rests and not await context.event() and not await Outage.of(context.db, _NAME):
        await Deadline.arm(context.db, _NAME, "", context.now + _TICK)
    else:
        await _ask(context, watch)


async def _ask(context: Context, watch: EmicWatch) -> None:
    watch.asked_at = context.now
    await watch.save(context)
    await context.later(_NAME)
    await Deadline.arm(context.db, _NAME, "", context.now + _TICK)


async def _failed(context: Context, error: Exception) -> None:
    cause = error.worded(context.t) if isinstance(error, Problem) else type(error).__name__
    await outages.feed_failed(context, _NAME, cause)
    if isinstance(error, SlowDown):
        await Deadline.arm(context.db, _NAME, "", context.now + min(max(error.wait, _TICK), _LONGEST_PAUSE))


@job(_NAME, failed=_failed)
async def read_once(services: Services) -> None:
    if not (url := services.settings.emic_feed_url):
        return
    every, township = await download(url), services.township
    async with services.context() as context:
        first_look, now = await _answered(context), context.now
    async with services.database.snapshot() as db:
        seen = await SeenRow.numbered(db, [row.number for row in every])

    def sift() -> tuple[list[rows.Sighting], list[str]]:
        ours = {row.number: row for row in every if rows.is_ours(row, township)}
        news = [row for row in ours.values() if rows.is_news(row, seen.get(row.number), first_look)]
        gone = [number for number, each in seen.items() if number not in ours and each.status != rows.GONE]
        return [rows.understand(row, township, now) for row in news], gone

    sightings, gone = await asyncio.to_thread(sift)
    sightings.sort(key=lambda sighting: not sighting.alarms)
    offered = False
    for start in range(0, len(sightings), _AT_ONCE):
        async with services.context() as context:
            for sighting in sightings[start : start + _AT_ONCE]:
                offered |= await _take_alone(context, sighting)
    async with services.context() as context:
        for number in gone:
            await offering.disown(context, number)
        if offered:
            await waiting.ring(context)


async def _take_alone(context: Context, sighting: rows.Sighting) -> bool:
    """A row that we fail on is tried again at the next read, and keeps no other from the desk."""
    try:
        async with context.attempt():
            return await offering.take(context, sighting)
    except Exception as error:
        if is_disk_trouble(error):
            raise
        log.exception("EMIC's row %s failed", sighting.row.number)
        await context.report_fault(_NAME)
        return False


async def _answered(context: Context) -> datetime:
    """Returns when we first looked."""
    watch = await EmicWatch.load(context)
    await outages.feed_answered(context, _NAME)
    watch.first_look = watch.first_look or context.now
    await watch.save(context)
    return watch.first_look
