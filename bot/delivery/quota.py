"""Whether a message is worth paying for. Running out would silence the centre."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from bot.channels.base import Channel
from storage.outbox import ALARMS, Priority

# Someone left without an answer may be halfway through reporting a rescue.
_SHARE_OF_RESERVE_KEPT = {Priority.REPLY: 0.5}
_KEPT_FROM_GROUPS = 10  # messages; the last ones are for the crew and the commanders, who must act


@dataclass
class Budget:
    reserve_percent: int
    digest_every: timedelta
    _last_paid: dict[str, datetime] = field(default_factory=dict)

    def objection(self, channel: Channel, chat: str, priority: Priority, committed: int) -> str | None:
        """Why a message should wait for a free reply. `committed` is the cost of what is on its way."""
        if priority == Priority.NOTE:
            return "not_worth_it"
        if not (quota := channel.quota()):
            return None
        cost = channel.cost(chat)
        left = quota.limit - quota.used - committed - cost
        kept = min(cost, _KEPT_FROM_GROUPS) if channel.is_group(chat) else 0
        if priority in ALARMS:  # our figures may be wrong, and a push that is refused costs nothing
            return "quota_spent" if 0 <= left < kept else None
        if left < kept:
            return "quota_spent"
        if left * 100 < quota.limit * self.reserve_percent * _SHARE_OF_RESERVE_KEPT.get(priority, 1):
            return "quota_reserved"
        return None

    def free_at(self, channel: Channel, chat: str, priority: Priority, now: datetime) -> datetime:
        """A group pays for each member, so its routine traffic gathers into digests."""
        if priority < Priority.CARD or not channel.is_group(chat) or chat not in self._last_paid:
            return now
        return self._last_paid[chat] + self.digest_every

    def note(self, chat: str, now: datetime) -> None:
        self._last_paid[chat] = now
