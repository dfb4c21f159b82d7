"""The entries of an event's cases. Their case places them, since merging and activation move cases."""

import json
from collections.abc import Iterable

from storage.cases import OPEN, UNCOUNTED, Case
from storage.categories import Category
from storage.database import Db
from storage.entries import Entry
from storage.record import AMONG

_IN_EVENT = (
    "FROM entries JOIN cases own ON own.id = entries.case_id"
    " JOIN cases ON cases.id = ifnull(own.merged_into, own.id)"
    " WHERE form = ? AND cases.event_id IS ?"
)

_OPEN_RESCUES = (
    "FROM cases INDEXED BY cases_rescue"
    " WHERE life_at_risk AND status IN ('pending', 'assigned', 'accepted') AND event_id IS ?"
)


async def standing(db: Db, form: str, event_id: int | None) -> list[tuple[Entry, Case]]:
    """Oldest first, each with the case that its own was merged into, if it was.

    Of a rejected case, only the dead: nothing takes a death off the toll but a change to its entry.
    """
    counts = "(cases.status != 'rejected' OR json_extract(entries.answers, '$.state') = 'dead')"
    sql = f"SELECT entries.id, cases.id {_IN_EVENT} AND NOT voided AND {counts}"
    case_ids = {row[0]: row[1] for row in await db.run(sql, form, event_id)}
    cases = {case.id: case for case in await Case.among(db, case_ids.values())}
    return [(entry, cases[case_ids[entry.id]]) for entry in await Entry.among(db, case_ids)]


async def ever_answered(db: Db, form: str, event_id: int | None, key: str) -> set[str]:
    """Every answer that the field has had, though since corrected, voided or rejected."""
    ids = f"SELECT entries.id {_IN_EVENT}"
    rows = await db.run(
        f"SELECT json_extract(answers, ?) FROM entries WHERE id IN ({ids})"
        f" UNION SELECT json_extract(answers, ?) FROM revisions WHERE entry_id IN ({ids})",
        *[f"$.{key}", form, event_id] * 2,
    )
    return {row[0] for row in rows}


async def open_rescues(db: Db, event_id: int | None) -> list[Case]:
    return await Case.among(db, [row[0] for row in await db.run(f"SELECT id {_OPEN_RESCUES}", event_id)])


async def rescues(db: Db, event_id: int | None) -> list[Case]:
    """Open or finished."""
    sql = f"SELECT id FROM cases WHERE event_id IS ? AND life_at_risk AND status NOT {AMONG}"
    return await Case.among(db, [row[0] for row in await db.run(sql, event_id, UNCOUNTED)])


async def partly_accounted_for(db: Db, event_id: int | None) -> list[Case]:
    """The rescues whose crews told of someone dead or missing, or brought out only some."""
    sql = (
        "SELECT id FROM cases INDEXED BY cases_accounted WHERE (rescued OR dead OR missing) AND event_id IS ?"
        f" AND status NOT {AMONG} AND (dead OR missing OR done_at IS NULL)"
    )
    return await Case.among(db, [row[0] for row in await db.run(sql, event_id, UNCOUNTED)])


async def people_in_open_rescues(db: Db, event_id: int | None, besides: Iterable[int]) -> int:
    """A rescue with no head count is one person."""
    sql = f"SELECT total(max(ifnull(people, 1), 1)) {_OPEN_RESCUES} AND id NOT {AMONG}"
    return int(await db.value(sql, event_id, list(besides)))


async def counted_cases(db: Db, event_id: int | None, categories: Iterable[Category]) -> list[Case]:
    sql = f"SELECT id FROM cases WHERE event_id IS ? AND category {AMONG} AND status NOT {AMONG}"
    return await Case.among(db, [row[0] for row in await db.run(sql, event_id, list(categories), UNCOUNTED)])


async def events_with_people(db: Db) -> list[int | None]:
    """Those whose real cases have a casualty or an open rescue. None stands for no event."""
    rows = await db.run(
        "SELECT cases.event_id FROM entries JOIN cases own ON own.id = entries.case_id"
        " JOIN cases ON cases.id = ifnull(own.merged_into, own.id)"
        " WHERE form = 'casualty' AND NOT cases.drill"
        " UNION SELECT event_id FROM cases INDEXED BY cases_accounted"
        " WHERE (rescued OR dead OR missing) AND dead + missing AND NOT drill"
        f" UNION SELECT event_id FROM cases WHERE status {AMONG} AND life_at_risk AND NOT drill",
        OPEN,
    )
    return [row[0] for row in rows]


async def cases_that_tell_of_casualties(db: Db) -> list[Case]:
    """Of every event, since a case may have moved since. Each is the one that stands after any merge."""
    told = "SELECT case_id FROM log WHERE kind = 'casualty.mentioned' AND event_id"
    rows = await db.run(
        "SELECT DISTINCT ifnull(merged_into, id) FROM cases"
        f" WHERE id IN ({told} IS NULL UNION {told} IN (SELECT id FROM events))"
    )
    return await Case.among(db, [row[0] for row in rows])


async def told_of(db: Db, case: Case) -> dict[str, int]:
    """By state, the most casualties that a case's words have told of since the desk last checked them."""
    told: dict[str, int] = {}
    sql = f"SELECT kind, facts FROM log WHERE case_id {AMONG} AND kind GLOB 'casualty.*' ORDER BY id"
    for kind, written in await db.run(sql, await case.family(db)):
        if kind == "casualty.dismissed":
            told.clear()
        else:
            facts = json.loads(written)
            told[facts["state"]] = max(facts["count"], told.get(facts["state"], 0))
    return told


async def follow_case(db: Db, case: Case) -> None:
    """Moves a case's entries, and its requests, to whichever event the case is now in."""
    strays = "case_id = ?1 AND event_id IS NOT ?2"
    theirs = f"entry_id IN (SELECT id FROM entries WHERE {strays})"
    await db.run(f"UPDATE requests SET event_id = ?2 WHERE {theirs}", case.id, case.event_id)
    await db.run(f"UPDATE entries SET event_id = ?2 WHERE {strays}", case.id, case.event_id)


async def follow_their_cases(db: Db, event_id: int) -> None:
    """Moves into the event the entries of the cases that it adopted."""
    theirs = "case_id IN (SELECT id FROM cases WHERE event_id = ?)"
    await db.run(f"UPDATE entries SET event_id = ? WHERE event_id IS NULL AND {theirs}", event_id, event_id)
