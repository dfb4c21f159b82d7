"""Saying when the bot was away, and clearing out what is no longer needed."""

import asyncio
import shutil
from datetime import datetime, timedelta
from pathlib import Path

from bot.handlers.core.context import Context, Services
from bot.handlers.core.routes import at_start, deadline, job
from bot.handlers.system import outages
from storage import facts, rate_limits
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.inbox import Incoming
from storage.outbox import Outgoing
from storage.tellings import Telling

_PULSE = timedelta(seconds=30)
_WORTH_TELLING = timedelta(minutes=2)  # Telegram keeps a press for 150 s


@at_start
async def wake_up(context: Context) -> None:
    alive = await facts.recall(context.db, "alive_at")
    if alive and context.now - (since := datetime.fromisoformat(alive)) > _WORTH_TELLING:
        await outages.was_stopped(context, since)
    await pulse(context)
    await Deadline.arm(context.db, "tidy", "", context.now + timedelta(minutes=10))


@deadline("pulse")
async def pulse(context: Context, _: Deadline | None = None) -> None:
    await facts.remember(context.db, "alive_at", context.now.isoformat())
    await Deadline.arm(context.db, "pulse", "", context.now + _PULSE)


@deadline("tidy")
async def tidy(context: Context, _: Deadline) -> None:
    db, now, day = context.db, context.now, timedelta(days=1)
    # Longer than any platform redelivers, and shorter than the week after which Telegram reuses ids.
    await Incoming.forget_done(db, now - 3 * day)
    await Outgoing.tidy(db, held_before=now - day, made_before=now - 14 * day)
    await Draft.forget(db, now - 30 * day)
    await Telling.forget(db, now - 30 * day)
    await rate_limits.forget(db, now - day)
    await context.later("clear_outgoing")
    await Deadline.arm(db, "tidy", "", now + timedelta(hours=6))


@job("clear_outgoing")
async def clear_outgoing(services: Services) -> None:
    await asyncio.to_thread(
        _clear, services.folder.outgoing, (services.clock.now() - timedelta(days=8)).timestamp()
    )


def _clear(folder: Path, older_than: float) -> None:
    for path in folder.iterdir():
        if path.stat().st_mtime < older_than:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
