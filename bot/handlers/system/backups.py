"""Scheduled backups, the live copy between them, and a warning before the disk fills."""

import asyncio
import threading
from collections.abc import Callable
from datetime import timedelta
from typing import TypeVar

from bot.chat import Message
from bot.eoc.people import staffing
from bot.handlers.core.context import Context, Services
from bot.handlers.core.routes import at_start, deadline, job
from bot.problem import Problem
from bot.running.backups import Backups, live_copy_name
from storage import facts, rate_limits
from storage.cases import OPEN, count_cases
from storage.deadlines import Deadline
from storage.folder import LOW_ON_SPACE
from storage.log import LogLine

Result = TypeVar("Result")
_AFTER_START = timedelta(minutes=15)  # a restart has a backlog to clear first
_AFTER_A_FAILURE = timedelta(hours=1)
_BETWEEN_LIVE_COPIES = timedelta(minutes=2)  # one can fail, and still under 5 minutes are at stake
_BETWEEN_DISK_CHECKS = timedelta(minutes=10)
_BETWEEN_WARNINGS = timedelta(hours=23)
_BETWEEN_ALL_CLEARS = timedelta(hours=1)  # a network disk may come and go all night
_WARNED = "warned:"  # a fact for each warning that stands
_LIVE_FAILED = "backup.live_failed"
_COPIED_UP_TO = "live_copy_up_to"  # a fact: the id of the last log line in the live copy


@at_start
async def start(context: Context) -> None:
    await Deadline.arm(context.db, "backup", "", context.now + _AFTER_START)
    await Deadline.arm(context.db, "disk_check", "", context.now + _BETWEEN_DISK_CHECKS)
    if not await Deadline.of(context.db, "live_copy", ""):  # a bot that keeps restarting must still copy
        await Deadline.arm(context.db, "live_copy", "", context.now + _BETWEEN_LIVE_COPIES)


@deadline("backup")
async def backup_due(context: Context, _: Deadline) -> None:
    if context.township.config.backup.every_hours:
        await context.later("backup")


async def _backup_failed(context: Context, error: Exception) -> None:
    await Deadline.arm(context.db, "backup", "", context.now + _AFTER_A_FAILURE)
    await _warn(context, "backup.failed", cause=_cause(context, error))


@job("backup", failed=_backup_failed)
async def back_up(services: Services) -> None:
    async with services.context() as context:
        if await Deadline.of(context.db, "backup", ""):
            return  # left over from before a restart, which set a new time
    next_due = await _in_a_thread(services, Backups.archive_if_due)
    async with services.context() as context:
        await Deadline.arm(context.db, "backup", "", next_due)
        await _mended(context, "backup.failed")


@deadline("live_copy")
async def live_copy_due(context: Context, _: Deadline) -> None:
    """In quiet times the disk is left alone unless something was logged."""
    await Deadline.arm(context.db, "live_copy", "", context.now + _BETWEEN_LIVE_COPIES)
    if not context.township.config.backup.every_hours:
        return
    last_line = "".join(str(line.id) for line in await LogLine.latest(context.db, 1))
    is_behind = last_line != (await facts.recall(context.db, _COPIED_UP_TO) or "")
    if is_behind or await facts.recall(context.db, _WARNED + _LIVE_FAILED) or await _in_an_emergency(context):
        await context.later("live_copy", last_line=last_line)


async def _live_copy_failed(context: Context, error: Exception, **_: str) -> None:
    """A warning that was given in quiet times is given again when lives come to depend on it."""
    occasion = "emergency" if await _in_an_emergency(context) else ""
    await _warn(context, _LIVE_FAILED, occasion, cause=_cause(context, error))


@job("live_copy", failed=_live_copy_failed)
async def refresh_live_copy(services: Services, last_line: str) -> None:
    async with services.context() as context:
        name = await live_copy_name(context.db)
    if await _in_a_thread(services, lambda backups: backups.refresh_live_copy(name)):
        async with services.context() as context:
            await facts.remember(context.db, _COPIED_UP_TO, last_line)
            await _mended(context, _LIVE_FAILED)


@deadline("disk_check")
async def check_disk(context: Context, _: Deadline) -> None:
    await Deadline.arm(context.db, "disk_check", "", context.now + _BETWEEN_DISK_CHECKS)
    if (free := context.services.folder.free_bytes()) < LOW_ON_SPACE:
        await _warn(context, "disk.low", free=free // 2**20)


async def _in_an_emergency(context: Context) -> bool:
    rescues = (count for count in await count_cases(context.db) if count.life_at_risk)
    return any(count.status in OPEN for count in rescues) or await context.event() is not None


async def _in_a_thread(services: Services, work: Callable[[Backups], Result]) -> Result:
    stopping = threading.Event()  # the process cannot end before the thread does
    try:
        backups = Backups(services.folder, services.township, services.clock.now(), stopping.is_set)
        return await asyncio.to_thread(work, backups)
    finally:
        stopping.set()


def _cause(context: Context, error: Exception) -> str:
    return error.worded(context.t) if isinstance(error, Problem) else type(error).__name__


async def _warn(context: Context, key: str, occasion: str = "", **values: object) -> None:
    """At once if no such warning stands, and then about once a day."""
    is_due = await rate_limits.allows(
        context.db, "warning", key + occasion, context.now, 1, _BETWEEN_WARNINGS
    )
    if is_due or not await facts.recall(context.db, _WARNED + key):
        await facts.remember(context.db, _WARNED + key, context.now.isoformat())
        message = Message(title=context.t(f"{key}_title"), text=context.t(key, **values), drill=False)
        await context.tell(await staffing.duty_officers(context), message)


async def _mended(context: Context, key: str) -> None:
    """Good news is what waits when a disk comes and goes, so the last word is never a false all-clear."""
    stands = await facts.recall(context.db, _WARNED + key)
    if stands and await rate_limits.allows(context.db, "all_clear", key, context.now, 1, _BETWEEN_ALL_CLEARS):
        await facts.forget(context.db, _WARNED + key)
        message = Message(text=context.t(f"{key}_over"), drill=False)
        await context.tell(await staffing.duty_officers(context), message)
