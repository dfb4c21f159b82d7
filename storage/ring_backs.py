"""The cases whose caller is still to be told how it ended."""

from storage.database import Db


async def add(db: Db, case_id: int) -> None:
    await db.run("INSERT OR IGNORE INTO ring_backs VALUES (?)", case_id)


async def remove(db: Db, case_id: int) -> bool:
    return bool(await db.run("DELETE FROM ring_backs WHERE case_id = ? RETURNING 1", case_id))


async def waiting(db: Db) -> list[int]:
    """Rescues first, then the oldest. A caller whose number has been purged drops out."""
    has_a_number = "caller_phone != '' OR other_callers != '[]'"
    sql = f"SELECT id FROM ring_backs JOIN cases ON id = case_id WHERE {has_a_number}"
    return [case_id for (case_id,) in await db.run(f"{sql} ORDER BY life_at_risk DESC, id")]
