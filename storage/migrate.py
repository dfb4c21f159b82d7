"""Brings a database up to date with the numbered scripts in `migrations/`."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from importlib.resources import files

from storage.folder import DataFolder


class NewerDatabase(Exception):
    """The file was written by a later release, so this one must not touch it."""

    def __init__(self, found: int, known: int) -> None:
        super().__init__(f"database version {found} is newer than {known}")
        self.found, self.known = found, known


def scripts() -> dict[int, str]:
    found = (file for file in (files("storage") / "migrations").iterdir() if file.name.endswith(".sql"))
    return dict(sorted((int(file.name[:4]), file.read_text("utf-8")) for file in found))


def migrate(folder: DataFolder) -> None:
    steps = scripts()
    latest = max(steps)
    if not folder.database.exists():
        folder.database.touch(mode=0o600)
    with closing(sqlite3.connect(folder.database, isolation_level=None, timeout=15)) as connection:
        found = _version(connection)
        if found > latest:
            raise NewerDatabase(found, latest)
        if found == latest:
            return
        if found:
            _keep_copy(connection, folder, found)
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("BEGIN IMMEDIATE")
        found = _version(connection)  # another process may have got here first
        for number, script in steps.items():
            if number > found:
                for statement in _statements(script):
                    connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {latest}")
        connection.execute("COMMIT")


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def _keep_copy(connection: sqlite3.Connection, folder: DataFolder, version: int) -> None:
    folder.backups.mkdir(mode=0o700, exist_ok=True)
    path = folder.backups / f"before-upgrade-from-{version}.db"
    path.touch(mode=0o600)
    with closing(sqlite3.connect(path)) as copy:
        connection.backup(copy)


def _statements(script: str) -> Iterator[str]:
    """One at a time, because `executescript` would commit halfway through an upgrade."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
