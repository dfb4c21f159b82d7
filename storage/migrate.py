"""Brings a database up to date with the numbered scripts in `migrations/`."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from storage.database_file import connect_to_read, copy_database
from storage.failures import DatabaseLost
from storage.folder import DataFolder


class NewerDatabase(Exception):
    """The file was written by a later release, so this one must not touch it."""

    def __init__(self, found: int, known: int) -> None:
        super().__init__(f"database version {found} is newer than {known}")
        self.found, self.known = found, known


def scripts() -> dict[int, str]:
    found = (file for file in (files("storage") / "migrations").iterdir() if file.name.endswith(".sql"))
    return dict(sorted((int(file.name[:4]), file.read_text("utf-8")) for file in found))


def latest_version() -> int:
    return max(scripts())


def known_version(database: Path) -> int:
    """Raises NewerDatabase, having changed no byte of it."""
    with closing(connect_to_read(database)) as connection:
        return _known_version(connection)


def migrate(folder: DataFolder) -> None:
    """All of the upgrade happens or none of it does, and a copy is kept first."""
    if folder.database_is_lost():
        raise DatabaseLost(folder.database)
    if not folder.database.exists():
        _create(folder.database)
    if known_version(folder.database) == latest_version():
        return
    with closing(sqlite3.connect(folder.database, isolation_level=None, timeout=15)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("BEGIN IMMEDIATE")
        found = _known_version(connection)  # another process may have got here first
        if 0 < found < latest_version():
            _keep_copy(folder, found)
        for number, script in scripts().items():
            if number > found:
                for statement in _statements(script):
                    connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {latest_version()}")
        connection.execute("COMMIT")


def _create(database: Path) -> None:
    """With its header from the first moment, so that an empty file always means a loss."""
    with TemporaryDirectory(dir=database.parent) as scratch:
        (fresh := Path(scratch, database.name)).touch(mode=0o600)
        with closing(sqlite3.connect(fresh)) as connection:
            connection.execute("PRAGMA journal_mode = WAL")
        if not database.exists():  # another process may have got here first
            fresh.rename(database)


def _known_version(connection: sqlite3.Connection) -> int:
    found = int(connection.execute("PRAGMA user_version").fetchone()[0])
    if found > latest_version():
        raise NewerDatabase(found, latest_version())
    return found


def _keep_copy(folder: DataFolder, version: int) -> None:
    """The database alone, since an upgrade touches nothing else. `eocbot restore` takes it as it is."""
    folder.backups.mkdir(mode=0o700, exist_ok=True)
    with TemporaryDirectory(dir=folder.backups) as scratch:
        copy = Path(scratch, f"before-upgrade-from-{version}.db")
        copy_database(folder.database, copy)
        copy.replace(folder.backups / copy.name)


def _statements(script: str) -> Iterator[str]:
    """One at a time, because `executescript` would commit halfway through an upgrade."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
