"""What every reminder shares: the waits, who is told next when nobody answers, and the summary's timer."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Final

from bot.eoc.centre import Centre
from storage import facts
from storage.deadlines import Deadline
from storage.events import Event
from storage.people import Person

SUMMARY: Final = "late_summary"  # the deadline and the view
_SUMMARY_AT_MOST, _SUMMARY_AT_LEAST = timedelta(minutes=1), timedelta(minutes=10)  # between redraws
_IDLE, _STIRRED = 0, 1  # stages of that deadline
_MOST_DOUBLINGS = 3
_RESCUE_REMINDER, _BETWEEN_RESCUE_REMINDERS = "rescue_reminder", timedelta(minutes=2)  # a fact: the latest


def wait_after(first: timedelta, reminders: int) -> timedelta:
    """Each wait is twice the last, up to eight times the first."""
    return first * (1 << min(reminders, _MOST_DOUBLINGS))


def ladder(*rungs: Iterable[Person]) -> list[list[Person]]:
    """Nobody stands on it twice, and an empty rung is passed over."""
    seen: set[int] = set()
    kept = []
    for rung in rungs:
        if fresh := [person for person in rung if person.id not in seen]:
            seen.update(person.id for person in fresh)
            kept.append(fresh)
    return kept


async def next_rescue_reminder(centre: Centre) -> datetime:
    """At once, unless one has just gone. Then it waits for the next, which tells of them all."""
    stored = await facts.recall(centre.db, _RESCUE_REMINDER)
    last = datetime.fromisoformat(stored) if stored else None
    if last and centre.now <= last <= centre.now + _BETWEEN_RESCUE_REMINDERS:
        return last
    is_recent = last and timedelta() < centre.now - last < _BETWEEN_RESCUE_REMINDERS
    at = last + _BETWEEN_RESCUE_REMINDERS if last and is_recent else centre.now
    await facts.remember(centre.db, _RESCUE_REMINDER, at.isoformat())
    return at


async def update_summary(centre: Centre, *, newly_late: bool = False) -> None:
    """Brings its next redraw forward. It has no deadline while nothing is late."""
    armed = await Deadline.of(centre.db, SUMMARY, "")
    if armed and armed.stage == _IDLE:
        soonest = armed.due_at - _SUMMARY_AT_LEAST + _SUMMARY_AT_MOST
        await Deadline.arm(centre.db, SUMMARY, "", max(centre.now, soonest), _STIRRED)
    elif newly_late and not armed:
        await Deadline.arm(centre.db, SUMMARY, "", centre.now, _STIRRED)


async def keep_summary_running(centre: Centre) -> None:
    await Deadline.arm(centre.db, SUMMARY, "", centre.now + _SUMMARY_AT_LEAST, _IDLE)


async def drill_is_over(centre: Centre, event_id: int | None) -> bool:
    """Nothing of a drill is chased afterwards. What is real outlasts its event."""
    event = await Event.find(centre.db, event_id)
    return bool(event and event.drill and event.closed_at)
