"""Scheduled backups, a word after a restore, and a warning before the disk fills."""

import asyncio
import sqlite3
import threading
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

from bot.chat import Message
from bot.eoc import staffing
from bot.handlers.routes import at_start, deadline, job
from bot.handlers.scene import Office, Scene
from bot.problem import Problem
from bot.township.township import Township
from storage import facts, strikes
from storage.backup import BackupError, write_backup
from storage.deadlines import Deadline
from storage.folder import LOW_ON_SPACE, DataFolder
from storage.outbox import Priority
from storage.restore import RESTORED
from storage.shelf import Shelf

_AFTER_START = timedelta(minutes=15)  # a restart has a backlog to clear first
_AFTER_A_FAILURE = timedelta(hours=1)
_BETWEEN_DISK_CHECKS = timedelta(minutes=10)
_BETWEEN_WARNINGS = timedelta(hours=23)


def shelf_of(folder: DataFolder, township: Township) -> Shelf:
    chosen = township.config.backup.folder
    return Shelf(folder.root / Path(chosen).expanduser() if chosen else folder.backups, township.name)


@at_start
async def start(scene: Scene) -> None:
    await Deadline.arm(scene.db, "backup", "", scene.now + _AFTER_START)
    await Deadline.arm(scene.db, "disk_check", "", scene.now + _BETWEEN_DISK_CHECKS)
    if made_at := await facts.recall(scene.db, RESTORED):
        await facts.forget(scene.db, RESTORED)
        await scene.log("data.restored", None)
        text = scene.t("backup.restored", made=scene.time(datetime.fromisoformat(made_at)))
        await scene.announce(Message(title=scene.t("backup.restored_title"), text=text, drill=False))


@deadline("backup")
async def backup_due(scene: Scene, _: Deadline) -> None:
    if scene.township.config.backup.every_hours:
        await scene.later("backup")


async def _backup_failed(scene: Scene, error: Exception) -> None:
    await Deadline.arm(scene.db, "backup", "", scene.now + _AFTER_A_FAILURE)
    cause = error.worded(scene.t) if isinstance(error, Problem) else type(error).__name__
    await _warn(scene, "backup.failed", cause=cause)


@job("backup", failed=_backup_failed)
async def back_up(office: Office) -> None:
    async with office.scene() as scene:
        if await Deadline.of(scene.db, "backup", ""):
            return  # left over from before a restart, which set a new time
    stopping = threading.Event()  # the process cannot end before the thread does
    try:
        latest = await asyncio.to_thread(_back_up_if_due, office, stopping.is_set)
    except BackupError as error:
        raise Problem(f"backup.{error.reason}", **error.values) from error
    except (OSError, sqlite3.DatabaseError) as error:
        shelf = shelf_of(office.folder, office.township)
        cause = getattr(error, "strerror", None) or error
        raise Problem("backup.unwritable", path=shelf.folder, cause=cause) from error
    finally:
        stopping.set()
    async with office.scene() as scene:
        await Deadline.arm(scene.db, "backup", "", latest + _interval(office.township))


@deadline("disk_check")
async def check_disk(scene: Scene, _: Deadline) -> None:
    await Deadline.arm(scene.db, "disk_check", "", scene.now + _BETWEEN_DISK_CHECKS)
    if (free := scene.office.folder.free_bytes()) < LOW_ON_SPACE:
        await _warn(scene, "disk.low", free=free // 2**20)


def _back_up_if_due(office: Office, stopping: Callable[[], bool]) -> datetime:
    """Returns when the latest backup was made."""
    township, now = office.township, office.clock.now()
    shelf = shelf_of(office.folder, township)
    if (latest := shelf.latest(now)) and now - latest < _interval(township):
        return latest
    write_backup(office.folder, shelf.path(township.local(now)), now, township.config.boundaries, stopping)
    shelf.tidy(now, township.config.backup.keep)
    return now


def _interval(township: Township) -> timedelta:
    return timedelta(hours=township.config.backup.every_hours)


async def _warn(scene: Scene, key: str, **values: object) -> None:
    """About once a day, for as long as it lasts."""
    if not await strikes.count(scene.db, "warning", key, scene.now - _BETWEEN_WARNINGS):
        await strikes.add(scene.db, "warning", key, scene.now)
        message = Message(title=scene.t(f"{key}_title"), text=scene.t(key, **values), drill=False)
        await scene.tell(await staffing.duty_officers(scene), message, Priority.REMINDER)
