"""What an event's cases add up to, for reports."""

from datetime import datetime
from typing import NamedTuple

from storage.categories import EMIC_TYPES, Category
from storage.database import Db
from storage.events import Event


class Tally(NamedTuple):
    """Rejected and merged cases count for nothing. None: no case ever gave that figure."""

    category: Category
    cases: int
    still_open: int
    crew: int | None
    vehicles: int | None


async def by_category(db: Db, event: Event) -> list[Tally]:
    rows = await db.run(
        "SELECT category, sum(counts), sum(status IN ('pending', 'assigned', 'accepted')),"
        " sum(counts * crew_size), sum(counts * vehicles)"
        " FROM (SELECT *, status NOT IN ('rejected', 'merged') AS counts FROM cases"
        " WHERE event_id = ? AND drill = ?) GROUP BY category",
        *(event.id, event.drill),
    )
    return [Tally(Category(row[0]), *row[1:]) for row in rows]


async def trapped_by(db: Db, event: Event, cause: Category) -> int:
    """Cases of trapped people that had this cause."""
    cases: int = await db.value(
        "SELECT count(*) FROM cases WHERE event_id = ? AND drill = ? AND category = ? AND emic_type = ?"
        " AND status NOT IN ('rejected', 'merged')",
        *(event.id, event.drill, Category.TRAPPED, EMIC_TYPES[cause]),
    )
    return cases


async def finished_by(db: Db, event: Event, unit: str, start: datetime, end: datetime) -> int:
    finished: int = await db.value(
        "SELECT count(*) FROM cases WHERE event_id = ? AND drill = ? AND unit = ?"
        " AND status IN ('done', 'closed') AND done_at >= ? AND done_at < ?",
        *(event.id, event.drill, unit, start, end),
    )
    return finished
