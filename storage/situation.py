"""Reading every open case at once, for the map and the board, at little cost to the bot."""

import asyncio
import sqlite3
from collections.abc import Awaitable, Callable
from typing import TypeVar

from storage.cases import OPEN, Case
from storage.database import Database, Db
from storage.record import AMONG

Result = TypeVar("Result")


async def read_aside(database: Database, read: Callable[[Db], Awaitable[Result]]) -> Result:
    """Runs `read` on a snapshot, in a thread with a loop of its own: making records of rows is slow too."""

    async def reading() -> Result:
        async with database.snapshot() as db:
            return await read(db)

    return await asyncio.to_thread(lambda: asyncio.run(reading()))


class OpenCases:
    """Remembers what it read, so a case that has not changed is the same object as last time."""

    def __init__(self) -> None:
        self._known: dict[sqlite3.Row, Case] = {}

    async def read(self, db: Db) -> list[Case]:
        rows = await db.run(f"SELECT * FROM cases WHERE status {AMONG} ORDER BY id", OPEN)
        self._known = {row: self._known.get(row) or Case._read(row) for row in rows}
        return list(self._known.values())


async def photos_of_open_cases(db: Db) -> dict[int, list[int]]:
    """Attachment ids by case id, with those of the reports that were merged into it."""
    rows = await db.run(
        f"WITH open AS (SELECT id FROM cases WHERE status {AMONG}),"
        " family AS (SELECT id, id AS head FROM open"
        " UNION ALL SELECT id, merged_into FROM cases WHERE merged_into IN open)"
        " SELECT head, attachments.id FROM family JOIN attachments ON case_id = family.id"
        " WHERE kind = 'photo' AND state = 'stored' ORDER BY attachments.id",
        OPEN,
    )
    photos: dict[int, list[int]] = {}
    for case_id, photo_id in rows:
        photos.setdefault(case_id, []).append(photo_id)
    return photos
