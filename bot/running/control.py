"""Lets another process see whether the bot runs, and ask it to restart or stop, through the data folder."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass
from typing import Literal

from filelock import FileLock, Timeout

from bot.problem import Problem
from storage.folder import DataFolder, write_private

Request = Literal["restart", "stop"]
_LOOK_EVERY_SECONDS = 0.5
_PATIENCE_SECONDS = 30


@dataclass
class Obeyed:
    request: Request | None = None


def is_running(folder: DataFolder) -> bool:
    if not folder.root.is_dir():
        return False
    try:
        with FileLock(folder.lock, mode=0o600).acquire(timeout=0):
            return False
    except Timeout:
        return True


def started_at(folder: DataFolder) -> float | None:
    """When a running bot read its settings. None while it is starting, or has a request to obey."""
    with suppress(OSError, ValueError):
        return None if folder.request.exists() else float(folder.started.read_text("ascii"))
    return None


def ask(folder: DataFolder, request: Request) -> None:
    write_private(folder.request, request.encode())


async def stop(folder: DataFolder) -> None:
    """Returns once it has stopped."""
    for _ in range(round(_PATIENCE_SECONDS / _LOOK_EVERY_SECONDS)):
        if not is_running(folder):
            return
        ask(folder, "stop")
        await asyncio.sleep(_LOOK_EVERY_SECONDS)
    folder.request.unlink(missing_ok=True)  # or it might stop later, with nobody looking
    raise Problem("setup.bot.will_not_stop")


def note_start(folder: DataFolder, began: float) -> None:
    with suppress(OSError):  # a full disk must not keep the bot from starting
        write_private(folder.started, str(began).encode())


@asynccontextmanager
async def obeying(folder: DataFolder) -> AsyncIterator[Obeyed]:
    """A request cancels the body, as a signal would. One left from before this start is dropped."""
    heard = Obeyed()
    _take(folder)

    async def listen(scope: asyncio.Timeout) -> None:
        while not heard.request:
            await asyncio.sleep(_LOOK_EVERY_SECONDS)
            if folder.request.exists():
                heard.request = _take(folder)
        scope.reschedule(0)

    try:
        async with asyncio.timeout(None) as scope:
            listening = asyncio.create_task(listen(scope))
            try:
                yield heard
            finally:
                listening.cancel()
    except TimeoutError:
        if not heard.request:
            raise


def _take(folder: DataFolder) -> Request | None:
    """One that cannot be removed is not obeyed, or the bot would restart for ever."""
    with suppress(OSError):
        folder.started.unlink(missing_ok=True)
        written = folder.request.read_bytes()
        folder.request.unlink()
        return "stop" if written == b"stop" else "restart"
    return None
