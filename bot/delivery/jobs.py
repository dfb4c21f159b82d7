"""Runs slow work beside everything else, and tries again when it fails."""

import logging
from collections import Counter
from datetime import datetime

from bot import allocator
from bot.channels.base import Refused, SendError
from bot.clock import Clock
from bot.delivery import retry
from bot.delivery.handlers import Handlers
from bot.delivery.worker import Worker
from bot.problem import Problem
from storage.database import Database, Db, is_disk_trouble
from storage.jobs import Job

log = logging.getLogger(__name__)
_AT_ONCE = 12  # of each kind, so that hung downloads cannot stop a backup


class Jobs(Worker):
    """A job that a crash interrupts runs again, so each must be harmless to repeat."""

    def __init__(self, database: Database, clock: Clock, handlers: Handlers) -> None:
        super().__init__(clock)
        self._database, self._handlers = database, handlers
        self._running: dict[int, str] = {}
        self._ended: list[tuple[Job, Exception | None]] = []
        database.watch(Job.table, self.wake)

    async def work(self) -> datetime | None:
        ended, now = list(self._ended), self.clock.now()
        running = {key: kind for key, kind in self._running.items() if all(job.id != key for job, _ in ended)}
        async with self._database.transaction() as db:
            for job, error in ended:
                await self._settle(db, job, error, now)
            waiting = await Job.next_of_each_kind(db, list(running), _AT_ONCE)
        del self._ended[: len(ended)]
        self._running, now = running, self.clock.now()
        busy = Counter(running.values())
        for job in waiting:
            if job.not_before <= now and busy[job.kind] < _AT_ONCE:
                busy[job.kind] += 1
                running[job.id] = job.kind
                self.errand(self._do(job))
        if ended and not running:
            allocator.trim()  # photos, maps and forms are all made by jobs
        return min((job.not_before for job in waiting if job.not_before > now), default=None)

    async def _do(self, job: Job) -> None:
        failure = None
        try:
            await self._handlers.work(job)
        except Exception as error:
            expected = isinstance(error, SendError | Problem)
            log.warning("job %d (%s): %s", job.id, job.kind, type(error).__name__, exc_info=not expected)
            failure = error
        self._ended.append((job, failure))
        self.wake()

    async def _settle(self, db: Db, job: Job, error: Exception | None, now: datetime) -> None:
        if error and not isinstance(error, Refused | Problem):
            passing = isinstance(error, SendError | OSError) or is_disk_trouble(error)
            if pause := retry.job_pause(job.attempts + 1, passing=passing):
                await job.model_copy(update={"attempts": job.attempts + 1, "not_before": now + pause}).save(
                    db
                )
                return
        await job.delete(db)
        if error:
            try:
                async with db.attempt():
                    await self._handlers.give_up(db, job, error)
            except Exception as second:
                if is_disk_trouble(second):
                    raise
                log.exception("nobody could be told of job %d", job.id)
