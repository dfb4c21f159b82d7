"""Whether a message makes the phone ring. Times here are by the steady clock."""

from datetime import datetime, timedelta

from bot import attention
from bot.attention import Level
from bot.channels.base import Channel
from storage.outbox import Outgoing, Priority

_ONE_RING_COVERS = timedelta(minutes=2)


def level_of(channel: Channel, row: Outgoing) -> Level:
    return Level.STATE if row.hushed else attention.level(row.priority, in_a_group=channel.is_group(row.chat))


class Bell:
    def __init__(self) -> None:
        self._rung_at: dict[tuple[str, Priority], datetime] = {}

    def rings(self, channel: Channel, row: Outgoing, now: datetime) -> bool:
        if level_of(channel, row) is Level.STATE:
            return False
        last = self._rung_at.get((row.chat, row.priority))
        return not (last and now - last < _ONE_RING_COVERS)

    def note(self, row: Outgoing, now: datetime) -> None:
        """Once it has arrived, so that a failed send does not silence the next."""
        if attention.RULES[row.priority].gathers:
            self._rung_at[row.chat, row.priority] = now
