"""Numbered forms as they were issued, and what else printing asks of the database."""

from datetime import datetime
from typing import Self

from storage.database import Db
from storage.record import Record


class Edition(Record):
    """One 第 N 報. The database itself refuses any change to it but the erasing of its words."""

    table = "editions"

    series: str  # a tally and its list share one
    event_id: int
    serial: int
    fingerprint: str  # of what it says, without who issued it and when
    as_of: int  # the log's last line when it was drawn
    issued_at: datetime
    words: str  # its pages, as JSON; `eocbot purge` empties columns of this name

    @classmethod
    async def latest(cls, db: Db, series: str, event_id: int) -> Self | None:
        return await cls._first(
            db, "WHERE event_id = ? AND series = ? ORDER BY serial DESC", event_id, series
        )

    @classmethod
    async def numbered(cls, db: Db, series: str, event_id: int, serial: int) -> Self | None:
        clause = "WHERE event_id = ? AND series = ? AND serial = ? AND words != ''"
        return await cls._first(db, clause, event_id, series, serial)

    @classmethod
    async def serials(cls, db: Db, series: str, event_id: int) -> list[int]:
        """Of those not purged, newest first."""
        kept = "event_id = ? AND series = ? AND words != ''"
        sql = f"SELECT serial FROM editions WHERE {kept} ORDER BY serial DESC"
        return [row[0] for row in await db.run(sql, event_id, series)]


async def subjects_with_entries(db: Db, form: str, event_id: int | None) -> list[str]:
    sql = "SELECT DISTINCT subject FROM entries WHERE form = ? AND event_id IS ? AND NOT voided"
    return [row[0] for row in await db.run(sql, form, event_id)]


async def headings(db: Db, form: str) -> dict[str, str]:
    """What each subject of a scheduled report is called."""
    rows = await db.run("SELECT DISTINCT subject, heading FROM owed_reports WHERE form = ?", form)
    return {row[0]: row[1] for row in rows}


async def log_is_longer(db: Db, event_id: int | None, lines: int) -> bool:
    """Nearly all that is printed leaves a line in the log, so this measures an event's paperwork."""
    return bool(await db.value("SELECT 1 FROM log WHERE event_id IS ? LIMIT 1 OFFSET ?", event_id, lines))
