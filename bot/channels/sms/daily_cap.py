"""How many texts have gone today. It is kept in a file, so that it also holds while the database is down."""

from contextlib import suppress
from datetime import date, tzinfo
from pathlib import Path

from bot.clock import Clock
from storage.folder import write_private

FILE = "sms_today.txt"  # in the data folder
# How much of the cap may be gone: so a long callout leaves room for a rescue's news, and both for a new one.
_ROUTINE_SHARE, _URGENT_SHARE = 2 / 3, 4 / 5


class DailyCap:
    def __init__(self, most: int, folder: Path, clock: Clock, zone: tzinfo) -> None:
        self.most, self._path, self._clock, self._zone = most, folder / FILE, clock, zone
        self._day, self._count = date.min, 0
        with suppress(OSError, ValueError):
            day, count = self._path.read_text("ascii").split()
            self._day, self._count = date.fromisoformat(day), int(count)

    @property
    def used(self) -> int:
        return self._count if self._day == self._today() else 0

    def take(self, *, urgent: bool, spares_the_reserve: bool) -> bool:
        """Counts one more, if there is room for it."""
        share = _ROUTINE_SHARE if not urgent else _URGENT_SHARE if spares_the_reserve else 1
        if has_room := self.used < self.most * share:
            self._day, self._count = self._today(), self.used + 1
        return has_room

    def give_back(self) -> None:
        self._count = max(0, self._count - 1)

    def save(self) -> None:
        with suppress(OSError):  # a full disk is one of the things that a text tells of
            write_private(self._path, f"{self._day} {self._count}".encode())

    def _today(self) -> date:
        return self._clock.now().astimezone(self._zone).date()
