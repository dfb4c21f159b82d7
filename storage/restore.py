"""Brings a backup up in a data folder. All is unpacked and checked before anything there is moved."""

import json
import shutil
import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import IO, NamedTuple
from zipfile import BadZipFile, ZipFile

from storage import case_numbers, generations, live_copy
from storage.backup import LAYOUT, MANIFEST, BackupError, Manifest, photos_in, require_space, size_of
from storage.backup_folder import BackupFolder
from storage.case_numbers import NumbersGiven
from storage.database_file import damage
from storage.folder import DataFolder, make_durable, open_private
from storage.generations import Generation, Takeover, cases_lacking
from storage.migrate import NewerDatabase, known_version
from storage.outbox import Priority

RESTORED = "restored_from"  # a fact: when the backup was made, until the EOC has been told
_ID_GAP = 100_000
_LARGEST_MANIFEST = 2**16


class Gap(NamedTuple):
    """Cases that another copy of the data has, and the backup lacks."""

    copy: Path  # a live copy, or the data folder itself
    numbers: list[str]
    is_rival: bool  # that copy is sound, and may be the one that is wanted


@dataclass
class Unpacked:
    folder: DataFolder
    made_at: datetime
    names: list[str]  # what it brings besides the database
    township: str = ""
    missing_photos: int = 0  # those that a live copy had not caught up with
    notes: dict[Path, NumbersGiven] = field(default_factory=dict)  # to write once it is in place
    gaps: list[Gap] = field(default_factory=list)


def holds_data(folder: DataFolder) -> bool:
    return any(_has_content(path) for path in (*folder.database_files, folder.settings, folder.photos))


@contextmanager
def unpacked(backup: Path, folder: DataFolder, now: datetime) -> Iterator[Unpacked]:
    """`backup` is a zip file, a live copy, or the bare database that is kept before an upgrade."""
    same_disk = next(place for place in (folder.root, *folder.root.parents) if place.is_dir())
    with TemporaryDirectory(prefix=".restoring-", dir=same_disk) as scratch:
        staging = DataFolder(Path(scratch))
        found = _copy_live(DataFolder(backup), staging) if backup.is_dir() else _unpack_file(backup, staging)
        _check_database(staging.database)
        if backup.is_dir():
            found.missing_photos = _forget_missing_photos(staging)
        numbers = _safe_numbers(backup, found, folder, now)
        found.notes[case_numbers.note_path(backup.parent, found.township)] = numbers
        _prepare(staging.database, found.made_at, numbers, now)
        yield found


def begin_generation(
    backup: Unpacked, folder: DataFolder, places: Sequence[BackupFolder], now: datetime
) -> None:
    """Compares the backup with the data that it would replace, and with the live copies in `places`."""
    database = backup.folder.database
    before, here = Generation.of(database), Generation.of(folder.database)
    live = dict.fromkeys(each.path.resolve() for place in places for each in place.live_copies())
    for copy in map(DataFolder, (folder.root, *live)):
        if numbers := cases_lacking(database, copy.database):
            was_replaced = copy == folder and here.number < before.number
            backup.gaps.append(Gap(copy.root, numbers, not was_replaced and not damage(copy.database)))
    successor = Takeover.read(folder.replaced_by)
    known = [before.number, here.number, successor.generation if successor else 0]
    generation = Generation(
        number=max(
            int(now.timestamp()), *(n + 1 for n in (*known, *(p.latest_generation() for p in places)))
        ),
        backup_made_at=backup.made_at,
        left_behind=sorted({*before.left_behind, *(number for gap in backup.gaps for number in gap.numbers)}),
    )
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute(
            "INSERT OR REPLACE INTO facts VALUES (?, ?)", (generations.FACT, generation.model_dump_json())
        )


def missed_since_restore(folder: DataFolder, place: BackupFolder) -> list[str]:
    """Cases that reached the backups between a restore and its first run.

    A spare that was restored for practice in March must not take over in August.
    """
    with suppress(OSError):
        if generations.fact_in(folder.database, RESTORED):
            copies = (DataFolder(each.path).database for each in place.live_copies())
            return sorted({number for copy in copies for number in cases_lacking(folder.database, copy)})
    return []


def put_in_place(backup: Unpacked, folder: DataFolder, now: datetime) -> Path | None:
    """Returns where the data that was in its way went. If a move fails, the others are undone."""
    old = [*folder.database_files, *(folder.root / name for name in backup.names)]
    in_the_way = [path for path in old if _has_content(path)]
    aside = Path(mkdtemp(prefix=f"replaced-{now:%Y%m%d-%H%M}-", dir=folder.root))
    with ExitStack() as undo:
        for path in filter(Path.exists, old):
            _move(path, aside / path.relative_to(folder.root), undo)
        for name in (*backup.names, folder.database.name):
            _move(backup.folder.root / name, folder.root / name, undo)
        undo.pop_all()
    for path, given in backup.notes.items():
        case_numbers.write_note(path, given)
    if in_the_way:
        return aside
    shutil.rmtree(aside)
    return None


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    source.rename(target)
    undo.callback(target.rename, source)


def _has_content(path: Path) -> bool:
    return any(path.iterdir()) if path.is_dir() else path.exists()


def _unzip(file: IO[bytes], staging: DataFolder) -> Unpacked:
    if file.read(2) != b"PK":
        raise BackupError("foreign")
    try:
        with ZipFile(file) as archive:
            if MANIFEST not in archive.namelist():
                raise BackupError("foreign")
            with archive.open(MANIFEST) as written:
                manifest = _manifest(written)
            members = [each for each in archive.infolist() if not each.is_dir() and each.filename != MANIFEST]
            named = [staging.settings.name, *filter(None, [manifest.boundaries])]
            _check_names([each.filename for each in members], {staging.database.name, *named}, manifest)
            require_space(staging.root, sum(each.file_size for each in members))
            staging.photos.mkdir(mode=0o700)
            for member in members:
                with archive.open(member) as content:
                    _extract(content, staging.root / member.filename)
    except (BadZipFile, EOFError, RuntimeError, ValueError, zlib.error) as error:
        raise BackupError("damaged", cause=type(error).__name__) from error
    return Unpacked(staging, manifest.made_at, [staging.photos.name, *named], manifest.township)


def _copy_live(copy: DataFolder, staging: DataFolder) -> Unpacked:
    if not (copy.root / MANIFEST).is_file():
        raise BackupError("foreign")
    with (copy.root / MANIFEST).open("rb") as written:
        manifest = _manifest(written)
    named = [staging.settings.name, *filter(None, [manifest.boundaries])]
    required = {staging.database.name, *named}
    names = [*required, *(path.relative_to(copy.root).as_posix() for path in photos_in(copy))]
    _check_names(names, required, manifest)
    if not all((copy.root / name).is_file() for name in required):
        raise BackupError("incomplete")
    require_space(staging.root, size_of([copy.root / name for name in names]))
    staging.photos.mkdir(mode=0o700)
    for name in names:
        with (copy.root / name).open("rb") as content:
            _extract(content, staging.root / name)
    return Unpacked(staging, manifest.made_at, [staging.photos.name, *named], manifest.township)


def _unpack_file(backup: Path, staging: DataFolder) -> Unpacked:
    with backup.open("rb") as file:
        bare = file.read(16) == b"SQLite format 3\0"
        file.seek(0)
        if not bare:
            return _unzip(file, staging)
        _extract(file, staging.database)
    return Unpacked(staging, datetime.fromtimestamp(backup.stat().st_mtime, UTC), [])


def _manifest(file: IO[bytes]) -> Manifest:
    """The layout is read first, since a later one may have other fields."""
    try:
        written = json.loads(file.read(_LARGEST_MANIFEST))
        if written["kind"] == "eocbot backup" and written["layout"] > LAYOUT:
            raise BackupError("newer")
        return Manifest.model_validate(written)
    except (KeyError, TypeError, ValueError) as error:
        raise BackupError("foreign") from error


def _check_names(names: list[str], required: set[str], manifest: Manifest) -> None:
    photos = {name for name in names if name.startswith("photos/")}
    for name in names:
        if _escapes(name) or not (name in required or name in photos):
            raise BackupError("stray_file", name=repr(name))
    if not required.issubset(names) or len(photos) < manifest.photos:
        raise BackupError("incomplete")


def _escapes(name: str) -> bool:
    """On any system: Windows reads a backslash as a folder and a colon as a drive."""
    parts = name.split("/")
    return "\\" in name or ":" in name or ".env" in parts or any(not part.strip(". ") for part in parts)


def _extract(content: IO[bytes], path: Path) -> None:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with open_private(path) as file:
        shutil.copyfileobj(content, file)
        make_durable(file)


def _check_database(database: Path) -> None:
    if cause := damage(database):
        raise BackupError("damaged", cause=cause)
    try:
        known_version(database)
    except NewerDatabase as error:
        raise BackupError("newer") from error
    with closing(sqlite3.connect(database)) as connection:
        tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
    if not tables >= {"inbox", "outbox", "postings", "facts"}:
        raise BackupError("foreign")


def _safe_numbers(backup: Path, found: Unpacked, folder: DataFolder, now: datetime) -> NumbersGiven:
    """Past all that is known: the backup, the live copies beside it, earlier restores, the old data."""
    live = BackupFolder(backup.parent, found.township).live_copies()
    known = [
        case_numbers.given_in(found.folder.database, found.made_at),
        case_numbers.given_in(folder.database, now),
        case_numbers.read_note(case_numbers.note_path(backup.parent, found.township)),
        *(case_numbers.given_in(DataFolder(each.path).database, each.made_at) for each in live),
    ]
    return case_numbers.skipped_past(filter(None, known), now)


def _forget_missing_photos(folder: DataFolder) -> int:
    """They show as failed downloads, so that no card or form stumbles on them."""
    with closing(sqlite3.connect(folder.database)) as connection, connection:
        stored = connection.execute("SELECT id, file FROM attachments WHERE state = 'stored'").fetchall()
        missing = [(key,) for key, file in stored if not (folder.photos / file).exists()]
        connection.executemany("UPDATE attachments SET state = 'failed', file = NULL WHERE id = ?", missing)
    return len(missing)


def _prepare(database: Path, made_at: datetime, numbers: NumbersGiven, now: datetime) -> None:
    """The bot ran on after the backup, and the chats remember what it did. This suits every version."""
    with closing(sqlite3.connect(database)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
        # What was waiting then has very likely gone out. For a rescue, twice is better than never.
        connection.execute(
            "DELETE FROM outbox WHERE state IN ('waiting', 'sending', 'held')"
            " AND priority != ? AND not_before <= ?",
            (Priority.RESCUE.value, now.astimezone(UTC).isoformat(timespec="microseconds")),
        )
        # A button of a case that the backup lacks must not work on a new case that took its id.
        connection.execute(
            "INSERT INTO sqlite_sequence SELECT name, 0 FROM sqlite_master"
            " WHERE sql LIKE '%AUTOINCREMENT%' AND name NOT IN (SELECT name FROM sqlite_sequence)"
        )
        connection.execute("UPDATE sqlite_sequence SET seq = seq + ?", (_ID_GAP,))
        learnt = {f"{case_numbers.SKIPPED_TO}{year}": str(last) for year, last in numbers.highest.items()}
        learnt[RESTORED] = made_at.isoformat()
        connection.executemany("INSERT OR REPLACE INTO facts VALUES (?, ?)", learnt.items())
        connection.execute("DELETE FROM facts WHERE key = ?", (live_copy.NAME_FACT,))
        connection.commit()
