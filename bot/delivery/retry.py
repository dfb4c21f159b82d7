"""When to try a failed send or job again, and when to stop."""

from datetime import datetime, timedelta

from bot.attention import PRESSING
from storage.outbox import Outgoing, Priority

GIVE_UP_AFTER = timedelta(hours=24)
_VITAL_PATIENCE = timedelta(seconds=20)
STEP_ASIDE_AFTER = 3  # attempts; then one message that always times out no longer holds up its chat


def send_pause(attempts: int, priority: Priority) -> timedelta:
    longest = 2 if priority < Priority.REPLY else 10
    return timedelta(seconds=min(0.5 * 2 ** min(attempts - 1, 10), longest))


def is_stalled(row: Outgoing, now: datetime) -> bool:
    return row.priority in PRESSING and now - row.created_at >= _VITAL_PATIENCE


def is_hopeless(created_at: datetime, now: datetime) -> bool:
    return now - created_at > GIVE_UP_AFTER


def job_pause(attempts: int, *, passing: bool) -> timedelta | None:
    """None means give up: soon for a fault of ours, after about a day for the network or the disk."""
    if attempts >= (300 if passing else 3):
        return None
    return timedelta(seconds=min(2 ** min(attempts, 10), 300))
