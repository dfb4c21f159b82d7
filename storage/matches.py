"""Matches between people who are sought and the other registers, and the rows that are searched for them."""

import sqlite3
from collections.abc import Iterable
from datetime import datetime
from typing import Literal, Self

from storage.database import Db
from storage.entries import Entry
from storage.record import AMONG, Record

Likeness = Literal["name", "sound", "similar", "family", "age", "house", "other_age", "other_house"]


class Match(Record):
    """It holds no name, so `purge` has nothing to remove from it."""

    table = "matches"

    sought_id: int
    entry_id: int | None = None
    case_id: int | None = None
    state: Literal["suggested", "confirmed", "refused"] = "suggested"
    likeness: list[Likeness] = []
    made_at: datetime

    @property
    def pair(self) -> tuple[int, int | None, int | None]:
        return self.sought_id, self.entry_id, self.case_id

    @classmethod
    async def of(cls, db: Db, sought_ids: Iterable[int]) -> list[Self]:
        return await cls._select(db, f"WHERE sought_id {AMONG} ORDER BY id", list(sought_ids))

    @classmethod
    async def confirmed_with(cls, db: Db, entry_id: int) -> list[Self]:
        return await cls._select(db, "WHERE entry_id = ? AND state = 'confirmed'", entry_id)


async def on_the_standing_list(db: Db) -> set[int]:
    return {entry_id for (entry_id,) in await db.run("SELECT id FROM entries WHERE form = 'vulnerable'")}


async def anyone_sought(db: Db) -> bool:
    return bool(await db.value("SELECT EXISTS (SELECT 1 FROM entries WHERE form = 'sought' AND NOT voided)"))


async def naming(db: Db, form: str, event_ids: Iterable[int | None], name: str) -> list[Entry]:
    """The entries with that name, as their own or among their family."""
    whole = "replace(json_extract(answers, '$.name'), ' ', '') = ?3"
    family = "length(?3) > 2 AND instr(json_extract(answers, '$.family'), ?3)"
    clause = f"WHERE form = ?1 AND event_id IS ?2 AND NOT voided AND ({whole} OR {family}) ORDER BY id"
    return [
        entry for event_id in event_ids for entry in await Entry._select(db, clause, form, event_id, name)
    ]


async def places_to_look(db: Db, since: datetime) -> list[sqlite3.Row]:
    """Rows of `entry_id, case_id, event_id, answers`, left unparsed so that a thread can do it."""
    return await db.run(
        """
        SELECT id, NULL, event_id, answers FROM entries WHERE NOT voided AND (form = 'vulnerable'
            OR form IN ('household', 'casualty') AND (made_at > ?1 OR event_id IN
                (SELECT id FROM events WHERE closed_at IS NULL)))
        UNION ALL SELECT checks.id, NULL, checks.event_id, listed.answers FROM entries AS checks
            JOIN entries AS listed ON listed.id = json_extract(checks.answers, '$.household.id')
            WHERE checks.form = 'vulnerable_check' AND NOT checks.voided AND checks.made_at > ?1
                AND json_extract(checks.answers, '$.outcome') IN ('evacuated', 'away')
        UNION ALL SELECT NULL, id, event_id,
                json_object('address', address, 'family', description || ',' || outcome) FROM cases
            WHERE life_at_risk AND received_at > ?1 AND status NOT IN ('rejected', 'merged')
                AND (rescued OR ending = 'already_safe')""",
        since,
    )
