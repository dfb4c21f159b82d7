"""The waits between reminders, and whether a drill's reminders should stop."""

from datetime import timedelta

from bot.eoc.centre import Centre
from storage.events import Event

_MOST_DOUBLINGS = 3


def wait_after(first: timedelta, reminders: int) -> timedelta:
    """Each wait is twice the last, up to eight times the first."""
    return first * (1 << min(reminders, _MOST_DOUBLINGS))


async def drill_is_over(centre: Centre, event_id: int | None) -> bool:
    """Nothing of a drill is chased afterwards. What is real outlasts its event."""
    event = await Event.find(centre.db, event_id)
    return bool(event and event.drill and event.closed_at)
