"""A submitted form that is kept as it was filled in: a line of a register, or a scheduled report."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal, Self

from storage.database import Db
from storage.record import AMONG, Record


class Entry(Record):
    table = "entries"

    form: str
    subject: str = ""  # whose series it belongs to, such as a unit, a village or a shelter
    serial: int = 0  # 第 N 報, counted within the form, event and subject
    event_id: int | None
    case_id: int | None = None
    answers: dict[str, Any]
    author_id: int
    made_at: datetime
    voided: bool = False

    async def add(self, db: Db) -> Self:
        self.serial = await db.value(
            "SELECT ifnull(max(serial), 0) + 1 FROM entries WHERE form = ? AND event_id IS ? AND subject = ?",
            *(self.form, self.event_id, self.subject),
        )
        return await super().add(db)

    @classmethod
    async def add_series(cls, db: Db, entries: list[Self]) -> None:
        """Adds entries of one form, event and subject, without counting the earlier ones for each."""
        for serial, entry in enumerate(entries[1:], (await entries[0].add(db)).serial + 1):
            entry.serial = serial
            await Record.add(entry, db)

    @classmethod
    async def of(cls, db: Db, form: str, event_id: int | None, subject: str | None = None) -> list[Self]:
        """The entries that stand, oldest first; of every subject unless one is given."""
        clause = (
            "WHERE form = ? AND event_id IS ? AND subject = ifnull(?, subject) AND NOT voided ORDER BY id"
        )
        return await cls._select(db, clause, form, event_id, subject)

    @classmethod
    async def of_event(cls, db: Db, event_id: int | None) -> list[Self]:
        return await cls._select(db, "WHERE event_id IS ? AND NOT voided ORDER BY id", event_id)

    @classmethod
    async def of_cases(cls, db: Db, form: str, case_ids: Iterable[int]) -> list[Self]:
        clause = f"WHERE case_id {AMONG} AND form = ? AND NOT voided ORDER BY id"
        return await cls._select(db, clause, list(case_ids), form)

    @classmethod
    async def about(cls, db: Db, form: str, subjects: Iterable[str], *, voided: bool = False) -> list[Self]:
        """Oldest first, whatever their event. With `voided`, also those that no longer stand."""
        clause = f"WHERE form = ? AND subject {AMONG} AND voided <= ? ORDER BY id"
        return await cls._select(db, clause, form, list(subjects), voided)

    @classmethod
    async def lacking(cls, db: Db, form: str, key: str) -> list[Self]:
        """Those of any event that stand and have no such answer, oldest first."""
        clause = "WHERE form = ? AND NOT voided AND json_extract(answers, ?) IS NULL ORDER BY id"
        return await cls._select(db, clause, form, f"$.{key}")

    @classmethod
    async def ever_made(cls, db: Db, form: str, event_id: int | None) -> list[Self]:
        """Oldest first, the voided among them."""
        return await cls._select(db, "WHERE form = ? AND event_id IS ? ORDER BY id", form, event_id)


Change = Literal["corrected", "voided", "restored"]


class Revision(Record):
    """One change to an entry. An entry's version is the number of these that it has."""

    table = "revisions"

    entry_id: int
    change: Change
    answers: dict[str, Any]  # as they were before it
    editor_id: int
    made_at: datetime

    @classmethod
    async def of(cls, db: Db, entry_id: int) -> list[Self]:
        return await cls._select(db, "WHERE entry_id = ? ORDER BY id", entry_id)
