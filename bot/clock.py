"""The time, passed in so that tests and the practice room can move it."""

import time
from datetime import UTC, datetime, timedelta

_LEAST_STEP = 2  # seconds; anything less is drift


class Clock:
    def __init__(self) -> None:
        self._ahead = self._stepped = timedelta()
        self._offset = time.time() - time.monotonic()

    def now(self) -> datetime:
        """By the computer's calendar, which someone may set. For whatever is stored or shown."""
        return datetime.now(UTC) + self._ahead

    def steady(self) -> datetime:
        """As `now` would be had nobody set it: it follows the monotonic clock. For timers in memory."""
        return self.now() - self.stepped()

    def stepped(self) -> timedelta:
        """How far the computer's clock has been set since we started. Back is negative."""
        before, self._offset = self._offset, time.time() - time.monotonic()
        if abs(self._offset - before) >= _LEAST_STEP:
            self._stepped += timedelta(seconds=self._offset - before)
        return self._stepped

    def advance(self, span: timedelta) -> None:
        """Lets time pass. Time cannot pass backwards, so a negative span sets the clock."""
        self._ahead += span
        self._stepped += min(span, timedelta())
