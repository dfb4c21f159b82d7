"""What the desk stores and asks for: its passes, the calls that it took, changed cases, and alarms."""

from datetime import datetime
from typing import Self

from storage.board_passes import Kind
from storage.cases import OPEN, Case, Status
from storage.database import Db
from storage.log import LogLine
from storage.record import AMONG, Record


class DeskPass(Record):
    """Only a digest of its secret is kept. A trigger deletes it when its holder's role changes."""

    table = "desk_passes"

    kind: Kind
    digest: str
    person_id: int
    expires_at: datetime

    @classmethod
    async def valid(cls, db: Db, kind: Kind, digest: str, now: datetime) -> Self | None:
        return await cls._first(db, "WHERE kind = ? AND digest = ? AND expires_at > ?", kind, digest, now)

    @classmethod
    async def forget_expired(cls, db: Db, now: datetime) -> None:
        await db.run("DELETE FROM desk_passes WHERE expires_at <= ?", now)

    @classmethod
    async def revoke(cls, db: Db, person_id: int) -> None:
        await db.run("DELETE FROM desk_passes WHERE person_id = ?", person_id)


async def case_of_call(db: Db, digest: str) -> Case | None:
    return await Case.find(db, await db.value("SELECT case_id FROM desk_calls WHERE digest = ?", digest))


async def remember_call(db: Db, digest: str, case_id: int, *, filed: bool) -> None:
    await db.run("INSERT INTO desk_calls VALUES (?, ?, ?)", digest, case_id, filed)


async def filed_at_the_desk(db: Db) -> list[int]:
    return [case_id for (case_id,) in await db.run("SELECT case_id FROM desk_calls WHERE filed")]


async def revision(db: Db) -> int:
    """Rises whenever a case is added or saved."""
    return int(await db.value("SELECT ifnull(max(revision), 0) FROM case_changes"))


async def changed_since(db: Db, seen: int) -> list[Case]:
    return await Case._select(db, "WHERE id IN (SELECT case_id FROM case_changes WHERE revision > ?)", seen)


async def unclosed(db: Db) -> list[Case]:
    return await Case._select(db, f"WHERE status {AMONG}", [*OPEN, Status.DONE])


async def alarm_lines(db: Db, after: int) -> list[LogLine]:
    """New and worsened rescues that are still open, and possible danger that still waits.

    A rescue that a clerk has just typed at the desk is no news to the desk.
    """
    typed_here = (
        "kind = 'case.dispatched' AND at = received_at"
        " AND EXISTS (SELECT 1 FROM desk_calls WHERE desk_calls.case_id = cases.id AND filed)"
    )
    rescue = (
        "kind IN ('case.dispatched', 'case.worsened') AND EXISTS (SELECT 1 FROM cases"
        f" WHERE cases.id = log.case_id AND life_at_risk AND status {AMONG} AND NOT ({typed_here}))"
    )
    danger = (
        "kind = 'unconfirmed.raised' AND EXISTS (SELECT 1 FROM tellings"
        " WHERE tellings.id = json_extract(log.facts, '$.item_id') AND danger AND outcome IS NULL)"
    )
    return await LogLine._select(
        db, f"NOT INDEXED WHERE id > ? AND ({rescue} OR {danger}) ORDER BY id", after, OPEN
    )
