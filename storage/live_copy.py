"""The live copy: a backup kept as plain files, so that a refresh copies only the database and new photos.

It is laid out like a data folder, with a manifest. All of this blocks.
"""

import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path

from storage.backup import (
    LAYOUT,
    MANIFEST,
    Manifest,
    boundaries_file,
    checked_copy,
    database_version,
    photos_in,
    require_space,
    size_of,
)
from storage.folder import DataFolder, make_durable, open_private, write_private
from storage.generations import Generation

NAME_FACT = "live_copy"  # its folder's name. A restore forgets it, so two bots never write to one copy


def copy_records(
    folder: DataFolder,
    target: Path,
    now: datetime,
    township: str,
    boundaries: str | None,
    settings: Path,
) -> None:
    """Everything but the photos. Each file is replaced whole, so a crash leaves a copy that restores."""
    copy, version = DataFolder(target), database_version(folder)
    for each in (target.parent, target, copy.photos):
        each.mkdir(mode=0o700, parents=True, exist_ok=True)
    require_space(target, size_of(folder.database_files))
    _copy_if_changed(settings, copy.settings)
    name = None
    if boundaries:
        path, name = boundaries_file(folder, boundaries)
        _copy_if_changed(path, target / name)
    _copy_database(folder, copy)
    manifest = Manifest(
        kind="eocbot backup",
        layout=LAYOUT,
        database_version=version,
        made_at=now,
        photos=0,  # they follow, and a restore does without those that did not
        boundaries=name,
        township=township,
        generation=Generation.of(folder.database).number,
    )
    write_private(target / MANIFEST, manifest.model_dump_json(indent=2).encode())


def copy_photos(folder: DataFolder, target: Path, out_of_time: Callable[[], bool]) -> bool:
    """Adds the new ones and removes the erased. False if some are left for next time."""
    copy = DataFolder(target)
    ours, theirs = ({path.relative_to(each.root) for path in photos_in(each)} for each in (folder, copy))
    if folder.photos.is_dir():  # a folder that has vanished is just what the copy is for
        for name in theirs - ours:
            (target / name).unlink()
    for name in sorted(ours - theirs, reverse=True):
        if out_of_time():
            return False
        # Room for the next copy of the database comes first.
        require_space(target, size_of([folder.root / name, *folder.database_files]))
        with suppress(FileNotFoundError):  # erased meanwhile
            _copy(folder.root / name, target / name)
    return True


def _copy_database(folder: DataFolder, copy: DataFolder) -> None:
    for leftover in copy.root.glob("unfinished.db*"):
        leftover.unlink()
    unfinished = copy.root / "unfinished.db"
    checked_copy(folder.database, unfinished)
    with closing(sqlite3.connect(unfinished)) as connection:
        connection.execute("PRAGMA journal_mode = DELETE")  # one file, which a read-only disk can open
    unfinished.replace(copy.database)


def _copy_if_changed(source: Path, target: Path) -> None:
    if not target.exists() or target.read_bytes() != source.read_bytes():
        _copy(source, target)


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    unfinished = target.with_name(target.name + ".part")
    with source.open("rb") as original, open_private(unfinished) as file:
        shutil.copyfileobj(original, file)
        make_durable(file)
    unfinished.replace(target)
