"""The ways in which the database itself fails, as opposed to the code that uses it."""

import sqlite3
from typing import Literal

Failure = Literal["unwritable", "damaged", "lost"]

# A full disk or a locked file: the work is sound and succeeds once the cause is gone.
_PASSING_CODES = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_READONLY,
}


class DatabaseLost(sqlite3.OperationalError):
    """The file was deleted, emptied or replaced. SQLite would carry on, and keep nothing."""


def failure_of(error: BaseException) -> Failure | None:
    if isinstance(error, DatabaseLost):
        return "lost"
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return "damaged"
    return "unwritable" if code in _PASSING_CODES else None
