"""The folder of one township's scheduled backups. Several townships can share it."""

import shutil
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from storage.backup import scratch_prefix

_STAMP = "%Y%m%dT%H%M%S%z"


@dataclass(frozen=True)
class BackupFolder:
    folder: Path
    township: str

    def path(self, moment: datetime) -> Path:
        return self.folder / f"{self.township}-{moment:{_STAMP}}.zip"

    def latest(self, now: datetime) -> datetime | None:
        return max(self._backups(now), default=None)

    def tidy(self, now: datetime, keep: int) -> None:
        backups = self._backups(now)
        for moment in sorted(backups)[:-keep]:
            backups[moment].unlink()
        for unfinished in self.folder.glob(scratch_prefix(self.township) + "*"):
            shutil.rmtree(unfinished)

    def _backups(self, now: datetime) -> dict[datetime, Path]:
        """Only files named by `path`. One dated by a clock that ran ahead must not hold up the next."""
        found = {}
        for path in self.folder.glob(f"{self.township}-*.zip"):
            with suppress(ValueError):
                stamp = path.stem.removeprefix(f"{self.township}-")
                found[datetime.strptime(stamp, _STAMP).astimezone(UTC)] = path
        return {moment: path for moment, path in found.items() if moment <= now}
