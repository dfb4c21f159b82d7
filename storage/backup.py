"""Writes a backup: one zip file with a manifest, the database, the settings and the photos. It blocks."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from pydantic import AwareDatetime, BaseModel, Field

from storage.database_file import copy_database, damage
from storage.folder import DataFolder, make_durable, open_private
from storage.generations import Generation
from storage.migrate import known_version

MANIFEST = "manifest.json"
LAYOUT = 1  # rises when an earlier release could no longer restore the archive
_HEADROOM = 100 * 2**20  # a backup must never fill the disk that reports are written to


class BackupError(Exception):
    """`backup.<reason>` in locales words it, from the values."""

    def __init__(self, reason: str, **values: object) -> None:
        super().__init__(reason)
        self.reason, self.values = reason, values


class Manifest(BaseModel):
    kind: Literal["eocbot backup"]
    layout: int
    database_version: int
    made_at: AwareDatetime
    photos: int  # so that an archive that has lost some is noticed
    boundaries: str | None = None  # the file's name in the archive
    township: str = Field("", pattern=r"^\w*$")  # earlier releases left it out
    generation: int = 0


def write_backup(
    folder: DataFolder,
    target: Path,
    now: datetime,
    boundaries: str | None,
    abandoned: Callable[[], bool] = lambda: False,
    township: str = "",
    settings: Path | None = None,
) -> Manifest:
    """`target` appears whole or not at all. `boundaries` is the setting of that name.

    `settings` is a file that stands in for `township.toml`.
    """
    version = database_version(folder)
    target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=scratch_prefix(target.name), dir=target.parent) as scratch:
        copy, unfinished = Path(scratch, folder.database.name), Path(scratch, "archive")
        require_space(target.parent, 2 * size_of(folder.database_files) + size_of(photos_in(folder)))
        checked_copy(folder.database, copy)
        with open_private(unfinished) as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
                archive.write(copy, copy.name)
                archive.write(settings or folder.settings, folder.settings.name)
                manifest = Manifest(
                    kind="eocbot backup",
                    layout=LAYOUT,
                    database_version=version,
                    made_at=now,
                    photos=_add_photos(archive, folder, abandoned),
                    boundaries=_add_boundaries(archive, folder, boundaries),
                    township=township,
                    generation=Generation.of(folder.database).number,
                )
                archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
            make_durable(file)
        unfinished.replace(target)
    return manifest


def database_version(folder: DataFolder) -> int:
    """Refuses a database that is missing or emptied, which would otherwise pass for a sound one."""
    if not (folder.database.exists() and (version := known_version(folder.database))):
        raise BackupError("nothing", path=folder.root)
    return version


def checked_copy(database: Path, copy: Path) -> None:
    copy_database(database, copy)
    if cause := damage(copy):  # or bad backups would push the good ones out
        raise BackupError("damaged_database", cause=cause)


def boundaries_file(folder: DataFolder, setting: str) -> tuple[Path, str]:
    """Where it is, and its name in a backup."""
    path = (folder.root / setting).resolve()
    return path, path.relative_to(folder.root).as_posix() if path.is_relative_to(folder.root) else path.name


def scratch_prefix(name: str) -> str:
    """How the folder starts that a power cut would leave beside a backup of this name."""
    return f".unfinished-{name}"


def require_space(place: Path, size: int) -> None:
    free, needed = shutil.disk_usage(place).free, size + _HEADROOM
    if free < needed:
        raise BackupError("no_space", path=place, needed=needed // 2**20, free=free // 2**20)


def _add_photos(archive: ZipFile, folder: DataFolder, abandoned: Callable[[], bool]) -> int:
    """Listed after the database is copied, so every photo that the copy names is among them."""
    added = 0
    for photo in photos_in(folder):
        if abandoned():
            raise InterruptedError
        with suppress(FileNotFoundError):  # erased meanwhile
            archive.write(photo, photo.relative_to(folder.root), ZIP_STORED)
            added += 1
    return added


def _add_boundaries(archive: ZipFile, folder: DataFolder, setting: str | None) -> str | None:
    if not setting:
        return None
    path, name = boundaries_file(folder, setting)
    archive.write(path, name)
    return name


def photos_in(folder: DataFolder) -> list[Path]:
    found = (path for path in folder.photos.rglob("*") if path.is_file() and not path.is_symlink())
    return sorted(path for path in found if path.suffix != ".part")


def size_of(paths: list[Path]) -> int:
    size = 0
    for path in paths:
        with suppress(FileNotFoundError):
            size += path.stat().st_size
    return size
