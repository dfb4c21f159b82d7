"""Writes to a township's backup folder, for the running bot and for `eocbot purge`. All of this blocks."""

import secrets
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from filelock import FileLock, Timeout

from bot.problem import Problem
from bot.township.township import Township
from storage import backup_disk, facts, live_copy
from storage.backup import BackupError, write_backup
from storage.backup_folder import BackupFolder
from storage.database import Db
from storage.folder import DataFolder

_PHOTO_SECONDS = 45  # in one refresh, so that a backlog of photos never makes the next one late
_PATIENCE_SECONDS = 60  # for another writer of the live copy


def backup_folder_of(folder: DataFolder, township: Township) -> BackupFolder:
    chosen = township.config.backup.folder
    return BackupFolder(folder.root / Path(chosen).expanduser() if chosen else folder.backups, township.name)


async def live_copy_name(db: Db) -> str:
    """It does not block. The name is made up at the first need."""
    if not (name := await facts.recall(db, live_copy.NAME_FACT)):
        await facts.remember(db, live_copy.NAME_FACT, name := secrets.token_hex(4))
    return name


@dataclass(frozen=True)
class Backups:
    """Each method raises a `Problem` that says what went wrong."""

    folder: DataFolder
    township: Township
    now: datetime
    stopping: Callable[[], bool] = lambda: False

    @property
    def place(self) -> BackupFolder:
        return backup_folder_of(self.folder, self.township)

    def check_disk(self) -> None:
        """Refuses a folder whose disk is not there, and otherwise notes where it is."""
        if self.township.config.backup.folder:
            if backup_disk.is_away(self.place.folder, self.folder):
                raise Problem("backup.away", path=self.place.folder)
            backup_disk.remember(self.place.folder, self.folder)

    def archive_if_due(self) -> datetime:
        """Returns when the next zip file is due."""
        settings = self.township.config.backup
        interval = timedelta(hours=settings.every_hours)
        with self._writing():
            if (latest := self.place.latest(self.now)) and self.now - latest < interval:
                return latest + interval
            self._archive()
            with self._alone():
                self.place.tidy(self.now, settings.keep)
        return self.now + interval

    def refresh_live_copy(self, name: str) -> bool:
        """False if photos are left for next time."""
        with self._writing(), self._alone():
            return self._refresh(name)

    def replace_all(self, live_name: str) -> None:
        """Nothing is deleted until the new zip file is whole."""
        with self._writing(), self._alone():
            kept = {self._archive()}
            if (live := self.place.live_path(live_name)).exists():
                self._refresh(live_name)
                kept.add(live)
            self.place.remove_all_but(kept)

    def _archive(self) -> Path:
        path = self.place.path(self.township.local(self.now))
        boundaries = self.township.config.boundaries
        write_backup(
            self.folder, path, self.now, boundaries, self.stopping, self.township.name, self._settings()
        )
        return path

    def _refresh(self, name: str) -> bool:
        target, township = self.place.live_path(name), self.township
        live_copy.copy_records(
            self.folder,
            target,
            self.now,
            township.name,
            township.config.boundaries,
            self._settings(),
        )
        until = time.monotonic() + _PHOTO_SECONDS
        return live_copy.copy_photos(self.folder, target, lambda: self.stopping() or time.monotonic() > until)

    def _settings(self) -> Path:
        """A spare could not start on a mistake that was saved while the bot ran."""
        good = self.folder.last_good_settings
        return good if good.exists() else self.folder.settings

    @contextmanager
    def _alone(self) -> Iterator[None]:
        """A disk that hangs keeps the lock, so the next refresh fails and the desk is told."""
        with FileLock(self.folder.root / "backup.lock", timeout=_PATIENCE_SECONDS, mode=0o600):
            yield

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            self.check_disk()
            yield
            self.check_disk()  # the folder may only now have been made
        except BackupError as error:
            raise Problem(f"backup.{error.reason}", **error.values) from error
        except Timeout as error:
            raise Problem("backup.stuck", path=self.place.folder) from error
        except (OSError, sqlite3.DatabaseError) as error:
            cause = getattr(error, "strerror", None) or error
            raise Problem("backup.unwritable", path=self.place.folder, cause=cause) from error
