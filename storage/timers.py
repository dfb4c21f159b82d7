"""Keeps stored waits as long as they were when the computer's clock is set back."""

from datetime import datetime, timedelta

from storage.database import Db

# Each is a table, a column that a wait counts from or runs to, and the rows that still wait.
# Times of record, such as when a case was reported, are never rewritten.
_TIMERS = (
    # A shift and a scheduled report go by the calendar, which is now right.
    ("deadlines", "due_at", "kind NOT IN ('reports', 'rota', 'shift_ahead')"),
    ("jobs", "not_before", "1"),
    ("outbox", "not_before", "state IN ('waiting', 'sending', 'held')"),
    ("outbox", "created_at", "state IN ('waiting', 'sending', 'held')"),
    ("outbox", "settled_at", "1"),
    ("cases", "waiting_since", "status IN ('pending', 'assigned', 'accepted')"),
    ("cases", "support_asked_at", "status IN ('assigned', 'accepted')"),
    ("tellings", "dispatch_at", "outcome IS NULL"),
    ("tellings", "at_risk_since", "state = 'open'"),
    ("tellings", "touched_at", "1"),
    ("calls", "called_at", "answered_at IS NULL AND released_at IS NULL"),
    ("drafts", "touched_at", "state IN ('active', 'parked')"),
    ("strikes", "at", "1"),
)


async def set_back(db: Db, step: timedelta, now: datetime) -> None:
    """Moves those that the step has left in the future."""
    for table, column, waiting in _TIMERS:
        for row_id, at in await db.run(
            f"SELECT rowid, {column} FROM {table} WHERE {column} > ? AND {waiting}", now
        ):
            moved = datetime.fromisoformat(at) - step
            await db.run(f"UPDATE {table} SET {column} = ? WHERE rowid = ?", moved, row_id)
