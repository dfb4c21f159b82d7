"""Slow work, such as a download, that waits for its turn outside any transaction."""

from datetime import datetime
from typing import Any, Self

from storage.database import Db
from storage.kinds import JobKind
from storage.record import AMONG, Record


class Job(Record):
    table = "jobs"

    kind: JobKind
    details: dict[str, Any]
    attempts: int = 0
    not_before: datetime

    @classmethod
    async def next_of_each_kind(cls, db: Db, running: list[int], most: int) -> list[Self]:
        ranked = (
            "SELECT id, row_number() OVER (PARTITION BY kind ORDER BY not_before, id) AS place"
            f" FROM jobs WHERE id NOT {AMONG}"
        )
        clause = f"WHERE id IN (SELECT id FROM ({ranked}) WHERE place <= ?) ORDER BY not_before, id"
        return await cls._select(db, clause, running, most)
