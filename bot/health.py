"""Which parts of a running bot have stalled."""

from datetime import datetime, timedelta

from bot.handlers.scene import Office
from storage.outbox import Outgoing

PATIENCE = timedelta(seconds=90)  # longer than a long poll and its retry
_UNSENT_TOO_LONG = timedelta(minutes=5)


async def stalled(office: Office, last_progress: dict[str, datetime | None]) -> list[str]:
    """`last_progress` is None for a part that is idle, with nothing to do."""
    now = office.clock.now()
    parts = [name for name, at in last_progress.items() if at and now - at > PATIENCE]
    async with office.database.snapshot() as db:
        if "outbox" not in parts and await Outgoing.failing_since_before(db, now - _UNSENT_TOO_LONG):
            parts.append("outbox")
    return parts
