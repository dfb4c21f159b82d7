"""The folder of one township's backups: dated zip files, and live copies. Several townships can share it."""

import re
import shutil
import zlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple, Self
from zipfile import BadZipFile, ZipFile

from storage.backup import MANIFEST, Manifest, scratch_prefix
from storage.generations import Takeover

_STAMP = "%Y%m%dT%H%M%S%z"
_OURS = re.compile(r"(\w+)-(?:live-[0-9a-f]{8}|\d{8}T\d{6}[+-]\d{4}\.zip)")


class StoredBackup(NamedTuple):
    made_at: datetime
    path: Path


@dataclass(frozen=True)
class BackupFolder:
    folder: Path
    township: str

    @classmethod
    def all_in(cls, folder: Path) -> list[Self]:
        """One for each township that has backups there."""
        names = {found[1] for path in folder.iterdir() if (found := _OURS.fullmatch(path.name))}
        return [cls(folder, name) for name in sorted(names)]

    def path(self, moment: datetime) -> Path:
        return self.folder / f"{self.township}-{moment:{_STAMP}}.zip"

    def live_path(self, name: str) -> Path:
        return self.folder / f"{self.township}-live-{name}"

    @property
    def takeover_path(self) -> Path:
        return self.folder / f"{self.township}-in-charge.json"

    def latest_generation(self) -> int:
        takeover = Takeover.read(self.takeover_path)
        copies = (_generation_of(each.path) or 0 for each in self.live_copies())
        return max([takeover.generation if takeover else 0, *copies])

    def latest(self, now: datetime) -> datetime | None:
        """Of the zip files. One dated by a clock that ran ahead must not hold up the next."""
        return max((each.made_at for each in self.archives() if each.made_at <= now), default=None)

    def newest_first(self) -> list[StoredBackup]:
        """A replaced computer's come last, however late it wrote them. Unreadable ones go by their date."""
        latest = self.latest_generation()

        def order(each: StoredBackup) -> tuple[int, StoredBackup]:
            generation = _generation_of(each.path)
            return latest if generation is None else generation, each

        return sorted([*self.archives(), *self.live_copies()], key=order, reverse=True)

    def archives(self) -> list[StoredBackup]:
        """Only files named by `path`, oldest first."""
        found = []
        for path in self.folder.glob(f"{self.township}-*.zip"):
            with suppress(ValueError):
                stamp = path.stem.removeprefix(f"{self.township}-")
                found.append(StoredBackup(datetime.strptime(stamp, _STAMP).astimezone(UTC), path))
        return sorted(found)

    def live_copies(self) -> list[StoredBackup]:
        """This bot's, and those of the bots that it was restored from."""
        found = []
        for path in self._live_paths():
            with suppress(OSError, ValueError):
                made_at = Manifest.model_validate_json((path / MANIFEST).read_bytes()).made_at
                found.append(StoredBackup(made_at, path))
        return found

    def tidy(self, now: datetime, keep: int) -> None:
        """A live copy goes too, once it is older than every zip file that is kept."""
        archives = [each for each in self.archives() if each.made_at <= now]
        for each in archives[:-keep]:
            each.path.unlink()
        for each in self.live_copies():
            if len(archives) >= keep and each.made_at < archives[-keep].made_at:
                shutil.rmtree(each.path)
        self._remove_unfinished()

    def remove_all_but(self, kept: set[Path]) -> None:
        for path in {each.path for each in self.archives()} - kept:
            path.unlink()
        for path in self._live_paths() - kept:
            shutil.rmtree(path)
        self._remove_unfinished()

    def is_on_the_disk_of(self, other: Path) -> bool:
        """Two partitions of one disk pass for two disks."""
        nearest = next((place for place in (self.folder, *self.folder.parents) if place.exists()), None)
        return nearest is not None and nearest.stat().st_dev == other.stat().st_dev

    def _live_paths(self) -> set[Path]:
        return {path for path in self.folder.glob(f"{self.township}-live-*") if _OURS.fullmatch(path.name)}

    def _remove_unfinished(self) -> None:
        for unfinished in self.folder.glob(scratch_prefix(self.township) + "*"):
            shutil.rmtree(unfinished)


def _generation_of(backup: Path) -> int | None:
    with suppress(OSError, ValueError, KeyError, EOFError, RuntimeError, BadZipFile, zlib.error):
        if backup.is_dir():
            return Manifest.model_validate_json((backup / MANIFEST).read_bytes()).generation
        with ZipFile(backup) as archive:
            return Manifest.model_validate_json(archive.read(MANIFEST)).generation
    return None
