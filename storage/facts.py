"""Small things the bot has learnt and must remember, such as which chat is the EOC's."""

from storage.database import Db


async def recall(db: Db, key: str) -> str | None:
    value: str | None = await db.value("SELECT value FROM facts WHERE key = ?", key)
    return value


async def recall_all(db: Db, prefix: str) -> dict[str, str]:
    """Every fact whose key starts with the prefix, by the rest of its key."""
    rows = await db.run("SELECT key, value FROM facts WHERE key GLOB ? ORDER BY key", prefix + "*")
    return {key.removeprefix(prefix): value for key, value in rows}


async def remember(db: Db, key: str, value: str) -> None:
    await db.run("INSERT OR REPLACE INTO facts (key, value) VALUES (?, ?)", key, value)


async def forget(db: Db, key: str) -> None:
    await db.run("DELETE FROM facts WHERE key = ?", key)
