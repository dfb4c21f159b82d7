"""The queue of rescues: counts, and whether there is a surge."""

from datetime import datetime
from typing import NamedTuple

from storage import facts
from storage.cases import WORST_FIRST, Case
from storage.database import Db

SURGE = "surge"  # a fact: when it began
_OPEN = "INDEXED BY cases_open WHERE status IN ('pending', 'assigned', 'accepted') AND life_at_risk = 1"
_WAITING = f"FROM cases {_OPEN} AND status != 'accepted'"


class Turnover(NamedTuple):
    new: int
    ended: int
    rescued: int  # people


async def is_surge(db: Db) -> bool:
    return await facts.recall(db, SURGE) is not None


async def count_waiting(db: Db) -> int:
    return int(await db.value(f"SELECT count(*) {_WAITING}"))


async def open_rescues(db: Db) -> list[Case]:
    """Those that wait, worst first, and then those in hand."""
    return await Case._select(db, f"{_OPEN} ORDER BY status = 'accepted', {WORST_FIRST}")


async def unheard_since(db: Db, moment: datetime) -> list[int]:
    """The waiting houses, worst first, that nobody has heard from since then."""
    sql = f"SELECT id {_WAITING} AND ifnull(heard_at, received_at) <= ? ORDER BY {WORST_FIRST}"
    return [case_id for (case_id,) in await db.run(sql, moment)]


async def unconfirmed_dangers(db: Db) -> list[bool]:
    sql = (
        "SELECT danger FROM tellings INDEXED BY tellings_waiting WHERE raised_at NOT NULL AND outcome IS NULL"
    )
    return [bool(danger) for (danger,) in await db.run(sql)]


async def changes_since(db: Db, moment: datetime) -> Turnover:
    counted = (
        "FROM cases INDEXED BY cases_rescues_done WHERE life_at_risk AND status NOT IN ('rejected', 'merged')"
    )
    recent = f"{counted} AND (done_at IS NULL OR done_at > ?1)"
    sql = f"SELECT total(received_at > ?1), count(done_at), total(iif(done_at, rescued, 0)) {recent}"
    return Turnover(*map(int, (await db.run(sql, moment))[0]))
