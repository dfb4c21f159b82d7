"""Counts of recent acts, for rate limits such as that on wrong invite codes."""

from datetime import datetime, timedelta

from storage.database import Db


async def add(db: Db, kind: str, subject: str, at: datetime) -> None:
    await db.run("INSERT INTO strikes (kind, subject, at) VALUES (?, ?, ?)", kind, subject, at)


async def count(db: Db, kind: str, subject: str, since: datetime) -> int:
    sql = "SELECT count(*) FROM strikes WHERE kind = ? AND subject = ? AND at > ?"
    return int(await db.value(sql, kind, subject, since))


async def forget(db: Db, before: datetime) -> None:
    await db.run("DELETE FROM strikes WHERE at < ?", before)


async def allows(db: Db, kind: str, subject: str, now: datetime, most: int, within: timedelta) -> bool:
    """Whether one more is within the limit. If so, it is counted."""
    if allowed := await count(db, kind, subject, now - within) < most:
        await add(db, kind, subject, now)
    return allowed
