"""The database as a file, whatever its version: reading, copying and checking it. All of this blocks."""

import sqlite3
from contextlib import closing
from pathlib import Path


def connect_to_read(database: Path) -> sqlite3.Connection:
    """Leaves the files as it found them.

    A writer folds a crash's journal into the file as it closes, and a reader leaves an empty journal behind.
    """
    mode = "ro" if database.with_name(database.name + "-wal").exists() else "rw"
    path = database.absolute().as_uri().removeprefix("file://")  # a share's server must be part of the path
    server = "" if path.startswith("/") else "//"
    return sqlite3.connect(f"file://{server}{path}?mode={mode}", uri=True, timeout=15)


def copy_database(source: Path, copy: Path) -> None:
    """As it stood at one moment, and without holding up a running bot."""
    copy.touch(mode=0o600)
    with closing(connect_to_read(source)) as original, closing(sqlite3.connect(copy)) as target:
        original.backup(target)


def damage(database: Path) -> str | None:
    """The first thing that SQLite finds wrong with it."""
    try:
        with closing(connect_to_read(database)) as connection:
            verdict: str = connection.execute("PRAGMA integrity_check(1)").fetchone()[0]
    except sqlite3.DatabaseError as error:
        return str(error)
    return None if verdict == "ok" else " ".join(verdict.split())


def rewrite(database: Path) -> bool:
    """Clears erased text out of spare pages and the journal. False if a reader kept the journal busy."""
    with closing(sqlite3.connect(database, isolation_level=None, timeout=5)) as connection:
        connection.execute("VACUUM")
        busy, _, _ = connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
    return not busy
