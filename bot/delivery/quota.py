"""Whether a message is worth paying for. Running out would silence the centre."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

from bot import attention
from bot.attention import Level
from bot.channels.base import Channel
from bot.delivery.bell import level_of
from bot.township.config import Line
from storage.outbox import Outgoing, Priority

_KEPT_FROM_GROUPS = 0.5  # of the reserve: the last messages are for the crew and the desk, who must act
_KEPT_FROM_THE_GATHERED = 0.1  # and the very last for a rescue that could not wait for the next ring


@dataclass
class Budget:
    settings: Line
    _last_paid: dict[str, datetime] = field(default_factory=dict)
    _alarmed_at: dict[tuple[str, Priority], list[datetime]] = field(default_factory=dict)

    def objection(self, channel: Channel, row: Outgoing, committed: int, now: datetime) -> str | None:
        """Why a message should wait for a free reply. `committed` is the cost of what is on its way."""
        if not self._is_worth_it(channel, row, now):
            return "not_worth_it"
        if not (quota := channel.quota()):
            return None
        left = quota.limit - quota.used - committed - channel.cost(row.chat)
        kept = self._reserve_kept(channel, row)
        if left < 0:  # our figures may be wrong, and a push that is refused costs nothing
            may_take_the_last = not kept or quota.used >= quota.limit
            return None if row.priority in attention.PRESSING and may_take_the_last else "quota_spent"
        return "quota_reserved" if left * 100 < quota.limit * self.settings.reserve_percent * kept else None

    def free_at(self, channel: Channel, chat: str, priority: Priority, now: datetime) -> datetime:
        """Routine traffic gathers into digests: all of a group's, and a person's approvals and reminders."""
        routine = Priority.CARD if channel.is_group(chat) else Priority.APPROVAL
        if priority < routine or chat not in self._last_paid:
            return now
        return self._last_paid[chat] + timedelta(minutes=self.settings.digest_minutes)

    def note(self, chat: str, now: datetime) -> None:
        self._last_paid[chat] = now

    def note_arrival(self, rows: list[Outgoing], now: datetime) -> None:
        """Of one push, which may carry several kinds of alarm."""
        for row in {row.priority: row for row in rows if row.priority in attention.ALARMS}.values():
            self._alarmed_at[row.chat, row.priority] = [*self._alarms_today(row, now), now]

    def _alarms_today(self, row: Outgoing, now: datetime) -> list[datetime]:
        return [at for at in self._alarmed_at.get((row.chat, row.priority), []) if now - at < attention.DAY]

    def _is_large(self, channel: Channel, row: Outgoing) -> bool:
        return channel.cost(row.chat) > self.settings.small_group

    def _reserve_kept(self, channel: Channel, row: Outgoing) -> float:
        """One reminder to a large group would pay for an hour of chasing that rescue in private."""
        if row.priority == Priority.UNANSWERED and self._is_large(channel, row):
            return 1
        kept = attention.RULES[row.priority].reserve_kept
        kept = (
            max(kept, _KEPT_FROM_THE_GATHERED)
            if row.not_before > row.created_at and not row.attempts
            else kept
        )
        return max(kept, _KEPT_FROM_GROUPS) if channel.is_group(row.chat) else kept

    def _is_worth_it(self, channel: Channel, row: Outgoing, now: datetime) -> bool:
        """A large group is paid only for alarms, and for some of a run of them. The desk has each."""
        level = level_of(channel, row)
        if not self._is_large(channel, row):
            return level is not Level.STATE
        due_at = attention.next_large_group_alarm_at(row.priority, self._alarms_today(row, now), now)
        return level is Level.ALARM and due_at <= now


def may_ride(channel: Channel, row: Outgoing, head: Outgoing, now: datetime) -> bool:
    """A push costs the same whatever it carries. But a reminder keeps its time, and an alarm stands out."""
    if row.priority == Priority.REMINDER and row.not_before > now:
        return False
    if level_of(channel, head) is not Level.ALARM or row.priority in attention.PRESSING:
        return True
    return row.cause != "not_worth_it" and level_of(channel, row) is not Level.STATE


def is_gathered_alarm(row: Outgoing, now: datetime) -> bool:
    return row.priority in attention.ALARMS and row.not_before > now
