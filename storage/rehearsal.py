"""Does slow work on a copy of the database, so that the real one is locked only to repeat its statements."""

import asyncio
import sqlite3
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from storage.database import Database, Db
from storage.database_file import copy_database
from storage.folder import DataFolder
from storage.log import LogLine

_NEW_LOG_LINE = f"INSERT INTO {LogLine.table} "


class Outdated(Exception):
    """Something that the work had read has changed since."""


class Rehearsal(Db):
    """A transaction on the copy, which keeps each statement and its answer."""

    def __init__(self, copy: Db) -> None:
        super().__init__()
        self._copy = copy
        self._statements: list[tuple[str, tuple[object, ...], list[sqlite3.Row]]] = []
        self._last_answers: dict[str, list[sqlite3.Row]] = {}

    async def run(self, sql: str, *values: object) -> list[sqlite3.Row]:
        rows = await self._copy.run(sql, *values)
        asked_again = sql.startswith("SELECT") and not values and self._last_answers.get(sql) == rows
        if not asked_again:  # as each log line asks for the event
            self._statements.append((sql, values, rows))
            self._last_answers[sql] = rows
        return list(rows)

    async def repeat_on(self, db: Db) -> dict[int, int]:
        """If every answer is the same, the work would have done just this. If not, it raises `Outdated`.

        The log grows all the time, so its lines may get other ids. Returns them, by those in the copy.
        """
        line_ids = {}
        async with db.attempt():
            for sql, values, expected in self._statements:
                rows = await db.run(sql, *values)
                if sql.startswith(_NEW_LOG_LINE):
                    line_ids[expected[0][0]] = rows[0][0]
                elif rows != expected:
                    raise Outdated
        db.grown |= self.grown
        return line_ids


@asynccontextmanager
async def rehearsing(folder: DataFolder) -> AsyncIterator[Rehearsal]:
    """The copy lies among the outgoing files, which are cleared out if a crash leaves it there."""
    with TemporaryDirectory(prefix="rehearsal-", dir=folder.outgoing) as scratch:
        copy = DataFolder(Path(scratch))
        await asyncio.to_thread(copy_database, folder.database, copy.database)
        async with Database.open(copy) as database, database.transaction() as db:
            yield Rehearsal(db)
