"""A loop that sleeps until it is woken or something falls due."""

import asyncio
import contextlib
import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Coroutine
from datetime import datetime, timedelta
from typing import Any

from bot.clock import Clock
from storage.failures import failure_of

log = logging.getLogger(__name__)
_AFTER_A_FAILURE = timedelta(seconds=2)


class Worker(ABC):
    longest_sleep = 60.0  # seconds, by the monotonic clock

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.busy_since: datetime | None = None  # stays set while a round hangs or keeps failing
        self.on_database_failure: Callable[[], None] = lambda: None
        self._woken = asyncio.Event()
        self._woken.set()
        self._errands: set[asyncio.Task[None]] = set()
        self._crash: BaseException | None = None

    @abstractmethod
    async def work(self) -> datetime | None:
        """Does what can be done now, and says when more falls due."""

    def wake(self) -> None:
        self._woken.set()

    async def run(self) -> None:
        """Waits out a failing database. Any other error ends it, and with it the process."""
        while True:
            due = await self._round()
            pause = (due - self.clock.now()).total_seconds() if due else self.longest_sleep
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(min(pause, self.longest_sleep)):
                    await self._woken.wait()

    async def drain(self) -> bool:
        """In place of `run`: works until nothing is left for now. Says whether it had been woken."""
        woken = self._woken.is_set()
        while self._woken.is_set():
            await self._round()
            await asyncio.gather(*self._errands)
        return woken

    async def stop(self) -> None:
        for errand in self._errands:
            errand.cancel()
        await asyncio.gather(*self._errands, return_exceptions=True)

    def errand(self, work: Coroutine[Any, Any, None]) -> None:
        """Runs something slow beside the loop."""
        task = asyncio.create_task(work)
        self._errands.add(task)
        task.add_done_callback(self._errand_ended)

    def _errand_ended(self, task: asyncio.Task[None]) -> None:
        self._errands.discard(task)
        if not task.cancelled() and (error := task.exception()):
            self._crash = error
            self.wake()

    async def _round(self) -> datetime | None:
        if crash := self._crash:
            self._crash = None
            raise crash
        self._woken.clear()
        self.busy_since = self.busy_since or self.clock.steady()
        try:
            due = await self.work()
        except Exception as error:
            if not failure_of(error):
                raise
            log.error("%s cannot use the database: %r", type(self).__name__, error)
            self.on_database_failure()
            return self.clock.now() + _AFTER_A_FAILURE
        self.busy_since = None
        return due
