"""Official alerts that touch the township, and the feed's entries that are still to be fetched."""

from collections.abc import Iterable
from datetime import datetime
from typing import Self

from pydantic import BaseModel

from storage.database import Db
from storage.record import AMONG, Record


class AlertPart(BaseModel):
    headline: str
    areas: list[str]
    description: str
    instruction: str


class Alert(Record):
    table = "alerts"

    identifier: str
    is_update: bool = False
    event: str
    headline: str
    description: str
    instruction: str
    issuer: str
    areas: list[str]  # only those that touch the township
    other_parts: list[AlertPart] = []  # less grave than the one above
    red_areas: list[str] = []
    web: str
    hazard: str | None  # with `level`, the activation whose criteria it meets
    level: int | None
    sent_at: datetime
    expires_at: datetime
    ended: bool = False  # cancelled, or replaced by an update

    @property
    def gist(self) -> list[tuple[str, list[str]]]:
        """Each part's headline and areas, which a mere reissue leaves the same."""
        return [(self.headline, self.areas), *((part.headline, part.areas) for part in self.other_parts)]

    @classmethod
    async def in_force(cls, db: Db, now: datetime) -> list[Self]:
        """The gravest first."""
        order = "ORDER BY ifnull(level, 9), red_areas = '[]', sent_at DESC"
        return await cls._select(db, f"WHERE NOT ended AND expires_at > ? {order}", now)

    @classmethod
    async def standing(cls, db: Db, identifiers: Iterable[str], sent_by: datetime) -> list[Self]:
        """Even if they have expired, for an update often comes a little after that."""
        clause = f"WHERE NOT ended AND identifier {AMONG} AND sent_at <= ? ORDER BY id"
        return await cls._select(db, clause, list(identifiers), sent_by)

    @classmethod
    async def in_force_before(cls, db: Db, now: datetime, sent_at: datetime) -> list[Self]:
        return await cls._select(
            db, "WHERE NOT ended AND expires_at > ? AND sent_at < ? ORDER BY id", now, sent_at
        )


async def any_seen(db: Db, identifiers: list[str]) -> bool:
    return bool(await db.value(f"SELECT 1 FROM alerts_seen WHERE identifier {AMONG}", identifiers))


async def was_seen(db: Db, identifier: str, sent_at: datetime) -> bool:
    sql = "SELECT 1 FROM alerts_seen WHERE identifier = ? AND sent_at >= ?"
    return bool(await db.value(sql, identifier, sent_at))


async def mark_seen(db: Db, identifiers: Iterable[str], sent_at: datetime) -> None:
    for identifier in identifiers:
        await db.run(
            "INSERT INTO alerts_seen VALUES (?, ?)"
            " ON CONFLICT DO UPDATE SET sent_at = max(sent_at, excluded.sent_at)",
            *(identifier, sent_at),
        )


async def forget_seen(db: Db, sent_before: datetime) -> None:
    await db.run("DELETE FROM alerts_seen WHERE sent_at < ?", sent_before)


class Listing(Record):
    """An entry of the feed. Its ids repeat, so it is known by its link and version."""

    table = "feed_entries"

    link: str
    version: str
    title: str
    pressing: bool  # of a kind that can open the centre, or call for an evacuation
    updated_at: datetime
    failures: int = 0
    fetch_at: datetime | None  # none once it is read, or given up

    @classmethod
    async def keep_only(cls, db: Db, listed: Iterable[Self]) -> None:
        """Adds the new ones, and forgets those no longer listed."""
        wanted = {(each.link, each.version): each for each in listed}
        rows = await db.run("SELECT id, link, version FROM feed_entries")
        gone = [row_id for row_id, link, version in rows if not wanted.pop((link, version), None)]
        await db.run(f"DELETE FROM feed_entries WHERE id {AMONG}", gone)
        for each in wanted.values():
            await each.add(db)

    @classmethod
    async def next_to_fetch(cls, db: Db, now: datetime) -> Self | None:
        return await cls._first(db, "WHERE fetch_at <= ? ORDER BY pressing DESC, updated_at DESC, id", now)
