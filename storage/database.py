"""The one SQLite file, and transactions on it."""

import asyncio
import sqlite3
from collections import defaultdict
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from datetime import UTC, date, datetime
from enum import Enum
from pathlib import Path
from typing import Any, Self

import aiosqlite
from pydantic_core import to_json

from storage.folder import DataFolder
from storage.migrate import migrate

# A full disk or a locked file: the work is sound and succeeds once the cause is gone.
_PASSING_CODES = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_READONLY,
}


def is_disk_trouble(error: BaseException) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in _PASSING_CODES


class Db:
    """One open transaction. Only records in `storage` pass it SQL."""

    def __init__(self, connection: aiosqlite.Connection) -> None:
        self._connection = connection
        self.grown: set[str] = set()  # tables that gained rows, whose workers wake at the commit

    async def run(self, sql: str, *values: object) -> list[sqlite3.Row]:
        return list(await self._connection.execute_fetchall(sql, [_stored(value) for value in values]))

    async def value(self, sql: str, *values: object) -> Any:
        rows = await self.run(sql, *values)
        return rows[0][0] if rows else None

    @asynccontextmanager
    async def attempt(self) -> AsyncIterator[None]:
        """Undoes the block's changes if it raises, and keeps the rest of the transaction."""
        await self.run("SAVEPOINT attempt")
        try:
            yield
        except Exception:
            if self._connection.in_transaction:  # a full disk ends the whole transaction by itself
                await self.run("ROLLBACK TO attempt")
                await self.run("RELEASE attempt")
            raise
        await self.run("RELEASE attempt")


class Database:
    def __init__(self, path: Path, connection: aiosqlite.Connection) -> None:
        self._path = path
        self._connection = connection
        self._turn = asyncio.Lock()  # tasks that share a connection would share its transaction
        self._watchers: defaultdict[str, list[Callable[[], None]]] = defaultdict(list)

    @classmethod
    @asynccontextmanager
    async def open(cls, folder: DataFolder) -> AsyncIterator[Self]:
        folder.create()
        await asyncio.to_thread(migrate, folder)
        async with _connect(folder.database) as connection:
            await connection.execute_fetchall("PRAGMA synchronous = FULL")
            await connection.execute_fetchall("PRAGMA foreign_keys = ON")
            await connection.execute_fetchall("PRAGMA secure_delete = ON")
            yield cls(folder.database, connection)

    def watch(self, table: str, wake: Callable[[], None]) -> None:
        """Calls `wake` after each commit that added rows to the table."""
        self._watchers[table].append(wake)

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[Db]:
        """All writers take turns here, so nothing slow belongs inside: no network, no images."""
        db = Db(self._connection)
        async with self._turn:
            try:
                await db.run("BEGIN IMMEDIATE")
                yield db
                await self._connection.commit()
            except BaseException:
                await asyncio.shield(self._connection.rollback())
                raise
        for table in db.grown:
            for wake in self._watchers[table]:
                wake()

    @asynccontextmanager
    async def snapshot(self) -> AsyncIterator[Db]:
        """A consistent read-only view that holds up no writer, for exports, forms and the board."""
        async with _connect(self._path) as connection:
            db = Db(connection)
            await db.run("PRAGMA query_only = ON")
            await db.run("BEGIN")
            yield db


@asynccontextmanager
async def _connect(path: Path) -> AsyncIterator[aiosqlite.Connection]:
    async with aiosqlite.connect(path, isolation_level=None, timeout=15) as connection:
        connection.row_factory = sqlite3.Row
        yield connection


def _stored(value: object) -> object:
    match value:
        case Enum():
            return value.value
        case datetime():
            return value.astimezone(UTC).isoformat(timespec="microseconds")  # one width, so it sorts
        case date():
            return value.isoformat()
        case dict() | list() | tuple() | set() | frozenset():
            return to_json(value).decode()
    return value
