"""Counts of recent acts, for rate limits such as that on wrong invite codes."""

from datetime import datetime

from storage.database import Db


async def add(db: Db, kind: str, subject: str, at: datetime) -> None:
    await db.run("INSERT INTO strikes (kind, subject, at) VALUES (?, ?, ?)", kind, subject, at)


async def count(db: Db, kind: str, subject: str, since: datetime) -> int:
    sql = "SELECT count(*) FROM strikes WHERE kind = ? AND subject = ? AND at > ?"
    return int(await db.value(sql, kind, subject, since))


async def forget(db: Db, before: datetime) -> None:
    await db.run("DELETE FROM strikes WHERE at < ?", before)
