"""Scheduled backups, a word after a restore, and a warning before the disk fills."""

import asyncio
import sqlite3
import threading
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

from bot.chat import Message
from bot.eoc.people import staffing
from bot.handlers.core.context import Context, Services
from bot.handlers.core.routes import at_start, deadline, job
from bot.problem import Problem
from bot.township.township import Township
from storage import facts, rate_limits
from storage.backup import BackupError, write_backup
from storage.backup_folder import BackupFolder
from storage.deadlines import Deadline
from storage.folder import LOW_ON_SPACE, DataFolder
from storage.outbox import Priority
from storage.restore import RESTORED

_AFTER_START = timedelta(minutes=15)  # a restart has a backlog to clear first
_AFTER_A_FAILURE = timedelta(hours=1)
_BETWEEN_DISK_CHECKS = timedelta(minutes=10)
_BETWEEN_WARNINGS = timedelta(hours=23)


def shelf_of(folder: DataFolder, township: Township) -> BackupFolder:
    chosen = township.config.backup.folder
    return BackupFolder(folder.root / Path(chosen).expanduser() if chosen else folder.backups, township.name)


@at_start
async def start(context: Context) -> None:
    await Deadline.arm(context.db, "backup", "", context.now + _AFTER_START)
    await Deadline.arm(context.db, "disk_check", "", context.now + _BETWEEN_DISK_CHECKS)
    if made_at := await facts.recall(context.db, RESTORED):
        await facts.forget(context.db, RESTORED)
        await context.log("data.restored", None)
        text = context.t("backup.restored", made=context.time(datetime.fromisoformat(made_at)))
        await context.announce(Message(title=context.t("backup.restored_title"), text=text, drill=False))


@deadline("backup")
async def backup_due(context: Context, _: Deadline) -> None:
    if context.township.config.backup.every_hours:
        await context.later("backup")


async def _backup_failed(context: Context, error: Exception) -> None:
    await Deadline.arm(context.db, "backup", "", context.now + _AFTER_A_FAILURE)
    cause = error.worded(context.t) if isinstance(error, Problem) else type(error).__name__
    await _warn(context, "backup.failed", cause=cause)


@job("backup", failed=_backup_failed)
async def back_up(services: Services) -> None:
    async with services.context() as context:
        if await Deadline.of(context.db, "backup", ""):
            return  # left over from before a restart, which set a new time
    stopping = threading.Event()  # the process cannot end before the thread does
    try:
        latest = await asyncio.to_thread(_back_up_if_due, services, stopping.is_set)
    except BackupError as error:
        raise Problem(f"backup.{error.reason}", **error.values) from error
    except (OSError, sqlite3.DatabaseError) as error:
        backup_folder = shelf_of(services.folder, services.township)
        cause = getattr(error, "strerror", None) or error
        raise Problem("backup.unwritable", path=backup_folder.folder, cause=cause) from error
    finally:
        stopping.set()
    async with services.context() as context:
        await Deadline.arm(context.db, "backup", "", latest + _interval(services.township))


@deadline("disk_check")
async def check_disk(context: Context, _: Deadline) -> None:
    await Deadline.arm(context.db, "disk_check", "", context.now + _BETWEEN_DISK_CHECKS)
    if (free := context.services.folder.free_bytes()) < LOW_ON_SPACE:
        await _warn(context, "disk.low", free=free // 2**20)


def _back_up_if_due(services: Services, stopping: Callable[[], bool]) -> datetime:
    """Returns when the latest backup was made."""
    township, now = services.township, services.clock.now()
    backup_folder = shelf_of(services.folder, township)
    if (latest := backup_folder.latest(now)) and now - latest < _interval(township):
        return latest
    write_backup(
        services.folder, backup_folder.path(township.local(now)), now, township.config.boundaries, stopping
    )
    backup_folder.tidy(now, township.config.backup.keep)
    return now


def _interval(township: Township) -> timedelta:
    return timedelta(hours=township.config.backup.every_hours)


async def _warn(context: Context, key: str, **values: object) -> None:
    """About once a day, for as long as it lasts."""
    if not await rate_limits.count(context.db, "warning", key, context.now - _BETWEEN_WARNINGS):
        await rate_limits.add(context.db, "warning", key, context.now)
        message = Message(title=context.t(f"{key}_title"), text=context.t(key, **values), drill=False)
        await context.tell(await staffing.duty_officers(context), message, Priority.REMINDER)
