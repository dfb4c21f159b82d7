"""Fires the deadlines that have fallen due. It looks every second."""

import logging
from datetime import datetime, timedelta

from bot.clock import Clock
from bot.delivery.handlers import Handlers
from bot.delivery.lifeline import Lifeline
from bot.delivery.worker import Worker
from storage.database import Database, Db, is_disk_trouble
from storage.deadlines import Deadline

log = logging.getLogger(__name__)
_AT_ONCE = 25  # in one transaction: enough for their reminders to merge, too few to hold up a reply
_AFTER_A_FAULT = timedelta(minutes=1)
_WHILE_A_REPORT_IS_STUCK = timedelta(minutes=8)  # as often as an unanswered rescue rings
_PASS_ON_RESCUES = ("telling", "draft", "stray_alarm", "trapped_unsent")  # nobody has seen their words yet


class Tick(Worker):
    longest_sleep = 1.0

    def __init__(self, database: Database, clock: Clock, handlers: Handlers, lifeline: Lifeline) -> None:
        super().__init__(clock)
        self._database, self._handlers, self._lifeline = database, handlers, lifeline
        self.ticked_at = clock.steady()

    async def work(self) -> None:
        now = self.clock.now()
        async with self._database.transaction() as db:
            for _ in range(_AT_ONCE):
                if not (deadline := await Deadline.next_due(db, now)):
                    break
                await self._fire(db, deadline, now)
            else:
                self.wake()
        self.ticked_at = self.clock.steady()

    async def _fire(self, db: Db, deadline: Deadline, now: datetime) -> None:
        """A deadline fires once. Its handler arms the next."""
        try:
            async with db.attempt():
                await deadline.delete(db)
                await self._handlers.fire(db, deadline)
        except Exception as error:
            if is_disk_trouble(error):
                raise
            log.exception("deadline %d (%s) is put off", deadline.id, deadline.kind)
            await Deadline.arm(db, deadline.kind, deadline.subject, now + _AFTER_A_FAULT, deadline.stage)
            if deadline.kind in _PASS_ON_RESCUES:
                self._lifeline.relay_danger()
                await self._handlers.report_fault(db, deadline.kind, _WHILE_A_REPORT_IS_STUCK)
            else:
                await self._handlers.report_fault(db, deadline.kind)
