"""What we know of EMIC's rows, and which of our cases it lacks."""

from collections.abc import Iterable
from datetime import datetime
from typing import Self

from storage.cases import Case
from storage.categories import Category
from storage.database import Db
from storage.record import AMONG, Record

_WAITING = "raised_at NOT NULL AND outcome IS NULL AND origin = 'emic'"


class SeenRow(Record):
    """It holds nobody's words and is never deleted, so no row is offered twice."""

    table = "emic_rows"

    number: str
    status: str = ""
    checksum: int = 0  # of its words and head counts
    alarmed: bool = False  # its danger has been told
    telling_id: int | None = None  # in which it was offered
    case_id: int | None = None

    @classmethod
    async def numbered(cls, db: Db, numbers: Iterable[str]) -> dict[str, Self]:
        return {seen.number: seen for seen in await cls._select(db, f"WHERE number {AMONG}", list(numbers))}

    @classmethod
    async def offered_in(cls, db: Db, telling_id: int) -> Self | None:
        return await cls._first(db, "WHERE telling_id = ?", telling_id)


async def case_numbered(db: Db, number: str) -> Case | None:
    sql = "SELECT id FROM cases WHERE emic_number != '' AND emic_number = ? ORDER BY id LIMIT 1"
    return await Case.find(db, await db.value(sql, number))


async def routine_waiting(db: Db) -> list[int]:
    """The ids of the 待確認 items that came from EMIC and tell of no danger, newest first."""
    sql = f"SELECT id FROM tellings WHERE {_WAITING} AND danger = 0 ORDER BY id DESC"
    return [item_id for (item_id,) in await db.run(sql)]


async def routine_waiting_at(db: Db, kind: Category, house: str) -> list[int]:
    """The same, of one kind and at one house, as `address_key` spells it."""
    rows = await db.run(
        "SELECT id FROM tellings"
        f" WHERE {_WAITING} AND danger = 0"
        " AND json_extract(parts, '$[0].answers.emic.house') = ?"
        " AND json_extract(parts, '$[0].answers.category') = ?",
        *(house, kind),
    )
    return [item_id for (item_id,) in rows]


async def danger_waiting(db: Db) -> dict[int, str]:
    """EMIC's status for each of its 待確認 items that tells of danger, oldest first."""
    rows = await db.run(
        "SELECT tellings.id, status FROM tellings CROSS JOIN emic_rows ON telling_id = tellings.id"
        f" WHERE {_WAITING} AND danger = 1 ORDER BY tellings.id"
    )
    return {row[0]: row[1] for row in rows}


async def danger_waiting_at(db: Db, house: str) -> list[int]:
    rows = await db.run(
        f"SELECT id FROM tellings WHERE {_WAITING} AND danger = 1"
        " AND case_id IS NULL AND json_extract(parts, '$[0].answers.emic.house') = ?",
        house,
    )
    return [item_id for (item_id,) in rows]


async def not_entered(db: Db, event_id: int | None, since: datetime) -> list[int]:
    """The ids of real cases with no EMIC number, rescues first: the event's, and recent ones of no event."""
    rows = await db.run(
        "SELECT id FROM cases WHERE (event_id = ? OR event_id IS NULL AND received_at > ?)"
        " AND emic_number = '' AND NOT drill AND status NOT IN ('rejected', 'merged') AND NOT EXISTS"
        " (SELECT 1 FROM cases AS same WHERE same.merged_into = cases.id AND same.emic_number != '')"
        " ORDER BY life_at_risk DESC, id",
        *(event_id, since),
    )
    return [case_id for (case_id,) in rows]
