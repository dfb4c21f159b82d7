"""Where a unit's name is stored, for when `township.toml` gives it another."""

from storage.database import Db

_OPEN = "status IN ('pending', 'assigned', 'accepted')"


async def in_use(db: Db) -> set[str]:
    """The units of the people on the roster and of the open cases."""
    rows = await db.run(
        f"SELECT unit FROM people WHERE NOT removed UNION SELECT unit FROM cases WHERE {_OPEN}"
    )
    return {unit for (unit,) in rows if unit}


async def rename(db: Db, old: str, new: str) -> None:
    """In what is still going on. Records keep the name of their day."""
    for table, current in (("people", "NOT removed"), ("cases", _OPEN), ("teams", "NOT disbanded")):
        await db.run(f"UPDATE {table} SET unit = ? WHERE unit = ? AND {current}", new, old)
    for table, column, current in (("cases", "assisting", _OPEN), ("events", "units", "closed_at IS NULL")):
        renamed = f"SELECT json_group_array(DISTINCT iif(value = ?2, ?1, value)) FROM json_each({column})"
        await db.run(
            f"UPDATE {table} SET {column} = ({renamed}) WHERE {column} != '[]' AND {current}", new, old
        )
