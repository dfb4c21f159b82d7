"""The one SQLite file, and transactions on it."""

import asyncio
import os
import sqlite3
import time
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager
from datetime import UTC, date, datetime
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import aiosqlite
from pydantic_core import to_json

from storage.failures import DatabaseLost, Failure, failure_of
from storage.folder import DataFolder
from storage.migrate import migrate

if TYPE_CHECKING:
    from storage.log import LogLine

_STORED_AS_IS = {str, int, float, bool, type(None)}
_PATIENCE_SECONDS = 15  # for another process's lock
_BREATH_SECONDS = 0.01  # a long transaction lets the event loop turn this often


def is_disk_trouble(error: BaseException) -> bool:
    """Whether the work is sound, and should wait for the disk rather than be set aside."""
    return failure_of(error) in ("unwritable", "lost")


class UnheardLines(RuntimeError):
    """A transaction logged something, and ended before any listener heard of it."""


class Db(ABC):
    """One open transaction. Only records in `storage` pass it SQL."""

    def __init__(self) -> None:
        self.grown: set[str] = set()  # tables that gained rows, whose workers wake at the commit
        self.unheard: list[LogLine] = []  # logged, and not yet given to the listeners

    @abstractmethod
    async def run(self, sql: str, *values: object) -> list[sqlite3.Row]: ...

    async def value(self, sql: str, *values: object) -> Any:
        rows = await self.run(sql, *values)
        return rows[0][0] if rows else None

    @asynccontextmanager
    async def attempt(self) -> AsyncIterator[None]:
        """Undoes the block's changes and log lines if it raises, and keeps the rest of the transaction."""
        unheard = [*self.unheard]
        await self.run("SAVEPOINT attempt")
        try:
            yield
        except Exception as error:
            self.unheard = unheard
            if not is_disk_trouble(error):  # which ends the whole transaction
                await self.run("ROLLBACK TO attempt")
                await self.run("RELEASE attempt")
            raise
        await self.run("RELEASE attempt")


class _Writing(Db):
    """Runs statements on the event loop: each takes microseconds, far less than a trip to a thread."""

    def __init__(self, connection: sqlite3.Connection, report: Callable[[BaseException], None]) -> None:
        super().__init__()
        self._connection, self._report = connection, report
        self._breathed_at = time.monotonic()

    async def run(self, sql: str, *values: object) -> list[sqlite3.Row]:
        if time.monotonic() - self._breathed_at > _BREATH_SECONDS:
            await asyncio.sleep(0)
            self._breathed_at = time.monotonic()
        try:
            return self._connection.execute(sql, [_stored(value) for value in values]).fetchall()
        except sqlite3.DatabaseError as error:
            self._report(error)  # here, because a caller may catch it and go on
            raise


class _Snapshot(Db):
    """Runs statements in a thread of its own, since one may read every case."""

    def __init__(self, connection: aiosqlite.Connection) -> None:
        super().__init__()
        self._connection = connection

    async def run(self, sql: str, *values: object) -> list[sqlite3.Row]:
        return list(await self._connection.execute_fetchall(sql, [_stored(value) for value in values]))


class Database:
    def __init__(self, path: Path, connection: sqlite3.Connection, in_thread: aiosqlite.Connection) -> None:
        """Both are the one connection. What waits for the disk goes through `in_thread`."""
        self._path, self._connection, self._in_thread = path, connection, in_thread
        self._turn = asyncio.Lock()  # tasks that share a connection would share its transaction
        self._watchers: defaultdict[str, list[Callable[[], None]]] = defaultdict(list)
        self._file = path.stat()
        self.on_failure: Callable[[Failure], None] = lambda _: None

    @classmethod
    @asynccontextmanager
    async def open(cls, folder: DataFolder) -> AsyncIterator[Self]:
        folder.create()
        await asyncio.to_thread(migrate, folder)
        connection = await asyncio.to_thread(_connect_writer, folder.database)
        async with aiosqlite.Connection(lambda: connection, iter_chunk_size=64) as in_thread:
            yield cls(folder.database, connection, in_thread)

    def watch(self, table: str, wake: Callable[[], None]) -> None:
        """Calls `wake` after each commit that added rows to the table."""
        self._watchers[table].append(wake)

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[Db]:
        """All writers take turns here, so nothing slow belongs inside: no network, no images.

        It is undone, and raises `UnheardLines`, rather than commit a change that nobody would be told of.
        """
        async with self._turn:
            db, changes = _Writing(self._connection, self._report), self._connection.total_changes
            try:
                self._require_the_file()
                await self._begin()
                yield db
                if db.unheard:
                    raise UnheardLines(sorted({line.kind for line in db.unheard}))
                if self._connection.total_changes == changes:
                    self._connection.commit()
                else:
                    await _to_its_end(self._in_thread.commit())
            except sqlite3.DatabaseError as error:
                db.grown.clear()  # SQLite may have rolled back by itself
                self._report(error)
                raise
            finally:
                if self._connection.in_transaction:
                    self._connection.rollback()
                else:
                    self._wake(db.grown)

    @asynccontextmanager
    async def snapshot(self) -> AsyncIterator[Db]:
        """A consistent read-only view that holds up no writer, for exports, forms and the board."""
        self._require_the_file()
        async with aiosqlite.connect(
            self._path, isolation_level=None, timeout=_PATIENCE_SECONDS
        ) as connection:
            connection.row_factory = sqlite3.Row
            db = _Snapshot(connection)
            await db.run("PRAGMA query_only = ON")
            await db.run("BEGIN")
            yield db

    def _require_the_file(self) -> None:
        try:
            found = self._path.stat()
        except OSError as error:
            raise DatabaseLost(self._path) from error
        if not (found.st_size and os.path.samestat(found, self._file)):
            raise DatabaseLost(self._path)

    def _report(self, error: BaseException) -> None:
        if failure := failure_of(error):
            self.on_failure(failure)

    def _wake(self, tables: set[str]) -> None:
        for table in tables:
            for wake in self._watchers[table]:
                wake()

    async def _begin(self) -> None:
        """Waits, without stopping the event loop, while a command in another process is writing."""
        give_up_at = time.monotonic() + _PATIENCE_SECONDS
        while True:
            try:
                self._connection.execute("BEGIN IMMEDIATE")
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > give_up_at:
                    raise
            await asyncio.sleep(0.005)


async def _to_its_end(work: Coroutine[Any, Any, None]) -> None:
    """A cancellation waits, because the thread goes on using the connection regardless."""
    task, cancellation = asyncio.ensure_future(work), None
    while not task.done():
        try:
            await asyncio.wait([task])
        except asyncio.CancelledError as error:
            cancellation = error
    task.result()
    if cancellation:
        raise cancellation


def _connect_writer(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(
        path, isolation_level=None, timeout=_PATIENCE_SECONDS, check_same_thread=False, cached_statements=512
    )
    connection.row_factory = sqlite3.Row
    for setting in (
        "synchronous = FULL",
        "foreign_keys = ON",
        "secure_delete = ON",
        "temp_store = MEMORY",
        "busy_timeout = 0",
    ):
        connection.execute(f"PRAGMA {setting}")
    return connection


def _stored(value: object) -> object:
    if type(value) in _STORED_AS_IS:
        return value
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
