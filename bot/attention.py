"""The one table that says how each kind of message is delivered. docs/attention.md gives the reasons."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from enum import Enum
from typing import NamedTuple

from storage.outbox import Priority


class Level(Enum):
    ALARM = "alarm"  # rings everyone it is for, at any hour
    NEWS = "news"  # rings once, whoever must act on it
    STATE = "state"  # silent, and never paid for on LINE


class Rule(NamedTuple):
    in_private: Level
    in_a_group: Level
    reserve_kept: float = 1  # how much of a quota's reserve it must leave unspent
    gathers: bool = False  # one that follows closely on another does not ring again


ALARM, NEWS, STATE = Level
RULES = {
    Priority.RESCUE: Rule(ALARM, ALARM, reserve_kept=0),
    Priority.URGENT: Rule(NEWS, NEWS, reserve_kept=0.5),
    Priority.REPLY: Rule(NEWS, STATE, reserve_kept=0.5),  # they may be halfway through reporting a rescue
    Priority.UNANSWERED: Rule(ALARM, ALARM, reserve_kept=0.5),
    Priority.FAULT: Rule(ALARM, ALARM, reserve_kept=0.5),
    Priority.CALLOUT: Rule(ALARM, ALARM, reserve_kept=0.5),
    Priority.CARD: Rule(NEWS, NEWS),
    Priority.DESK: Rule(NEWS, STATE),
    Priority.APPROVAL: Rule(NEWS, NEWS, gathers=True),
    Priority.REMINDER: Rule(NEWS, STATE, gathers=True),
    Priority.EDIT: Rule(STATE, STATE),
    Priority.NOTE: Rule(STATE, STATE),
}
ALARMS = [priority for priority, rule in RULES.items() if rule.in_private is ALARM]
PRESSING = [*ALARMS, Priority.URGENT]  # always tried, whatever is believed of a chat or a quota

# Minutes from one routine reminder to the next, by how many have rung that person in the last day.
# They add up so that no 24 hours hold more than eleven.
_REMINDER_GAPS = (5, 15, 30, 60, 120, 180, 180, 240)
# The same for alarms in a large group that charges by the member. Those who must act have each in private.
_LARGE_GROUP_GAPS = {
    Priority.RESCUE: (30, 30, 30, 30, 60, 120),
    Priority.UNANSWERED: (1, 1, 1, 1, 5, 5, 15, 30),
}
GATHERING = timedelta(minutes=1)
DAY = timedelta(days=1)


def level(priority: Priority, *, in_a_group: bool) -> Level:
    return RULES[priority].in_a_group if in_a_group else RULES[priority].in_private


def next_reminder_at(rung_at: Sequence[datetime], now: datetime) -> datetime:
    """`rung_at` is when routine reminders rang one person in the last day."""
    return _after_a_gap(_REMINDER_GAPS, rung_at, now)


def next_large_group_alarm_at(priority: Priority, rung_at: Sequence[datetime], now: datetime) -> datetime:
    """`rung_at` is when alarms of that kind rang the group in the last day."""
    return _after_a_gap(_LARGE_GROUP_GAPS.get(priority, ()), rung_at, now)


def _after_a_gap(gaps: Sequence[int], rung_at: Sequence[datetime], now: datetime) -> datetime:
    if not (rung_at and gaps):
        return now
    gap = gaps[min(len(rung_at), len(gaps)) - 1]
    return max(now, max(rung_at) + timedelta(minutes=gap))
