"""Finds and erases what `eocbot purge` removes. Rows that totals count stay, emptied of personal data."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from storage.attachments import Attachment
from storage.cases import Case
from storage.database import Db
from storage.entries import Revision
from storage.record import AMONG

_OLD_EVENT = "event_id IN (SELECT id FROM events WHERE closed_at < ?1)"
_ENDED = "status IN ('done', 'closed', 'rejected')"
# A merged case ends with the one that it was merged into, which shows its words and photos.
_OLD_CASES = f"""
    WITH RECURSIVE old (id) AS (
        SELECT id FROM cases WHERE {_ENDED} AND ({_OLD_EVENT} OR event_id IS NULL
            AND max(waiting_since, ifnull(done_at, ''), ifnull(closed_at, '')) < ?1)
        UNION SELECT cases.id FROM cases JOIN old ON merged_into = old.id WHERE +status = 'merged'
    ) SELECT id FROM old"""
_OF_OLD_CASE_OR_EVENT = f"case_id IN ({_OLD_CASES}) OR case_id IS NULL AND {_OLD_EVENT}"
# A shelter can outlast its event. Outside any event, an order or a request is over when it says so.
_IN_USE = """
    form IN ('household', 'shelter_staff', 'shelter_report', 'health_log', 'supply_received', 'supply_issued',
        'supply_left')
        AND subject IN (SELECT CAST(id AS TEXT) FROM openings WHERE closed_at IS NULL OR closed_at >= ?1)
    OR form = 'equipment' AND NOT voided
    OR form = 'vulnerable' AND NOT voided AND EXISTS (SELECT 1 FROM entries AS orders
        WHERE form = 'evacuation_order' AND NOT voided AND json_extract(answers, '$.lifted_at') IS NULL
            AND NOT EXISTS (SELECT 1 FROM events WHERE id = orders.event_id AND drill))
    OR event_id IS NULL AND case_id IS NULL AND (
        id IN (SELECT entry_id FROM requests WHERE state IN ('pending', 'approved'))
        OR form = 'evacuation_order' AND NOT voided AND json_extract(answers, '$.lifted_at') IS NULL)"""
_OF_NOTHING = "event_id IS NULL AND case_id IS NULL"
_OLD_ENTRIES = f"""
    SELECT id FROM entries WHERE ({_OF_OLD_CASE_OR_EVENT} OR {_OF_NOTHING} AND made_at < ?1)
        AND NOT ({_IN_USE})"""
_ERASED_CASE: dict[str, object] = dict.fromkeys(
    (
        "description",
        "address",
        "address_key",
        "near_address",
        "position_source",
        "caller",
        "instruction",
        "outcome",
    ),
    "",
)
_ERASED_CASE |= dict.fromkeys(("latitude", "longitude", "caller_phone"))


@dataclass(frozen=True)
class Age:
    """What ended before `cutoff` is old."""

    cutoff: datetime
    now: datetime

    @property
    def abandoned(self) -> datetime:
        """However young the cutoff, a report that someone may still be typing is left alone."""
        return min(self.cutoff, self.now - timedelta(days=1))


async def old_case_ids(db: Db, age: Age) -> list[int]:
    return await _ids(db, _OLD_CASES, age.cutoff)


async def old_entry_ids(db: Db, age: Age) -> list[int]:
    return await _ids(db, _OLD_ENTRIES, age.cutoff)


async def unended_cases(db: Db, age: Age) -> int:
    """In old events. They keep their data, since somebody still has to find the place."""
    sql = f"SELECT count(*) FROM cases WHERE {_OLD_EVENT} AND NOT {_ENDED} AND status != 'merged'"
    return int(await db.value(sql, age.cutoff))


async def last_purged_at(db: Db) -> datetime | None:
    at = await db.value("SELECT max(at) FROM log WHERE kind = 'data.purged'")
    return datetime.fromisoformat(at) if at else None


async def revisions_of(db: Db, entry_ids: list[int]) -> list[Revision]:
    return await Revision.among(
        db, await _ids(db, f"SELECT id FROM revisions WHERE entry_id {AMONG}", entry_ids)
    )


async def old_attachments(db: Db, age: Age, in_old_entries: set[int], in_use: set[int]) -> list[Attachment]:
    """Those of old cases and entries, and old ones that nothing uses, such as a cancelled report's."""
    unerased = "SELECT id FROM attachments WHERE (state != 'erased' OR reference != '') AND"
    of_cases = await _ids(db, f"{unerased} case_id IN ({_OLD_CASES})", age.cutoff)
    loose = await _ids(
        db, f"{unerased} case_id IS NULL AND (received_at < ? OR id {AMONG})", age.abandoned, in_old_entries
    )
    return await Attachment.among(db, {*of_cases, *loose} - in_use)


async def erase_attachments(db: Db, ids: list[int]) -> None:
    erased = "state = 'erased', file = NULL, reference = '', original_name = ''"
    await db.run(f"UPDATE attachments SET {erased} WHERE id {AMONG}", ids)


def erased(case: Case, answers: dict[str, object]) -> Case:
    return case.model_copy(update={**_ERASED_CASE, "answers": answers, "other_callers": []})


async def erase_words(db: Db, age: Age, *, dry_run: bool) -> int:
    """Free text is kept in columns named `words`: the log's, and those of any table that has an event."""
    tables = dict.fromkeys(await _tables_with_words(db), _OLD_EVENT)
    tables["log"] = f"{_OF_OLD_CASE_OR_EVENT} OR {_OF_NOTHING} AND at < ?1"
    tables["requests"] = f"entry_id IN ({_OLD_ENTRIES})"
    tables["callouts"] += " OR event_id IS NULL AND ifnull(ended_at, sent_at) < ?1"
    changes = [(table, "words = ''", f"words != '' AND ({old})") for table, old in tables.items()]
    typed = "reason != '' AND reason NOT IN (SELECT name FROM events)"
    changes.append(("openings", "reason = ''", f"closed_at < ?1 AND {typed}"))
    last_heard = "heard_at < ?1 AND (news != '' OR latitude NOT NULL)"
    changes.append(("teams", "news = '', latitude = NULL, longitude = NULL", last_heard))
    return await _change(db, changes, [age.cutoff], dry_run)


async def erase_leftovers(db: Db, age: Age, *, dry_run: bool) -> int:
    """Copies made on the way: drafts, undelivered messages, and requests to join."""
    finished_drafts = "state IN ('submitted', 'cancelled') AND touched_at < ?1"
    changes = [
        ("drafts", None, f"{finished_drafts} OR touched_at < ?2 OR case_id IN ({_OLD_CASES})"),
        (
            "tellings",
            None,
            f"state != 'open' AND touched_at < ?1 OR touched_at < ?2 OR case_id IN ({_OLD_CASES})",
        ),
        (
            "outbox",
            None,
            "state IN ('failed', 'dropped') AND created_at < ?1 OR state = 'held' AND created_at < ?2",
        ),
    ]
    changes.append(("case_lists", None, "made_at < ?1 OR made_at < ?2"))  # they hold what was searched for
    set_aside = [("inbox", "state = 'done', body = ''", "state = 'set_aside' AND received_at < ?1")]
    # A request has no time of its own, but its draft has. Closing it lets that person ask again.
    lately = "SELECT owner FROM drafts WHERE subject = 'join' AND touched_at >= ?1"
    requests = [
        (
            "join_requests",
            "name = '', phone = NULL, address = '', granted = ifnull(granted, 0),"
            " answered_by = iif(granted IS NULL, 'eocbot purge', answered_by)",
            f"address != '' AND (granted NOT NULL OR address NOT IN ({lately}))",
        )
    ]
    return (
        await _change(db, changes, [age.cutoff, age.abandoned], dry_run)
        + await _change(db, set_aside, [age.cutoff], dry_run)
        + await _change(db, requests, [age.cutoff], dry_run)
    )


async def _change(
    db: Db, changes: Sequence[tuple[str, str | None, str]], values: list[datetime], dry_run: bool
) -> int:
    """Each is a table, what to set (None deletes the row) and where. Returns how many rows match."""
    rows = 0
    for table, assignments, condition in changes:
        rows += await db.value(f"SELECT count(*) FROM {table} WHERE {condition}", *values)
        if not dry_run:
            action = f"UPDATE {table} SET {assignments}" if assignments else f"DELETE FROM {table}"
            await db.run(f"{action} WHERE {condition}", *values)
    return rows


async def _tables_with_words(db: Db) -> list[str]:
    rows = await db.run(
        "SELECT tables.name FROM sqlite_master AS tables, pragma_table_info(tables.name) AS columns"
        " WHERE tables.type = 'table' AND columns.name IN ('words', 'event_id')"
        " GROUP BY tables.name HAVING count(*) = 2"
    )
    return [name for (name,) in rows]


async def _ids(db: Db, sql: str, *values: object) -> list[int]:
    return [row[0] for row in await db.run(sql, *values)]
