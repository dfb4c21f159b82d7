"""When a schedule falls due, and who owes it. APScheduler's triggers do the calendar arithmetic."""

from collections import deque
from datetime import UTC, datetime, time, timedelta

from apscheduler.triggers.base import BaseTrigger
from apscheduler.triggers.combining import OrTrigger
from apscheduler.triggers.cron import CronTrigger
from apscheduler.triggers.interval import IntervalTrigger

from bot.eoc.schedules import obligations
from bot.township.schedule_settings import ALL, Schedule
from bot.township.township import Township
from storage.events import Event
from storage.owed import Owed, Owers

_END_OF_OFFICE_HOURS = time(17)
_MOST_ROUNDS = 48  # kept of one downtime, however long it was


def trigger_of(schedule: Schedule, township: Township, event: Event | None) -> BaseTrigger | None:
    """None if the calendar does not drive it just now. A trigger given no zone would take the host's."""
    zone = township.config.timezone
    if day := schedule.yearly:
        times = schedule.at or [_END_OF_OFFICE_HOURS]
        return OrTrigger(
            [
                CronTrigger(month=day.month, day=day.day, hour=t.hour, minute=t.minute, timezone=zone)
                for t in times
            ]
        )
    if not event or not suits(schedule, event) or schedule.after:
        return None
    if schedule.every_hours:
        return every(schedule.every_hours, event.opened_at.replace(second=0, microsecond=0))
    return OrTrigger([CronTrigger(hour=t.hour, minute=t.minute, timezone=zone) for t in schedule.at])


def every(hours: float, start: datetime) -> BaseTrigger:
    return IntervalTrigger(hours=hours, start_date=start, timezone=UTC)


def due_times(trigger: BaseTrigger, since: datetime, now: datetime) -> list[datetime]:
    """Those after `since` that have passed, and then the next to come."""
    times: deque[datetime] = deque(maxlen=_MOST_ROUNDS)
    while not times or times[-1] <= now:
        since = trigger.get_next_fire_time(None, since + timedelta(milliseconds=1)).astimezone(UTC)
        times.append(since)
    return list(times)


def suits(schedule: Schedule, event: Event) -> bool:
    return not schedule.hazards or event.hazard in schedule.hazards


def round_of(schedule: Schedule, township: Township, event: Event | None, due_at: datetime) -> list[Owed]:
    """Not yet stored. A yearly report belongs to no event."""
    event_id = event.id if event and not schedule.yearly else None
    return [
        obligations.new(
            township, schedule.form, subject, heading, owers, event_id, due_at, _lead(schedule, township)
        )
        for subject, heading, owers in _parties(schedule, township)
    ]


def _lead(schedule: Schedule, township: Township) -> timedelta | None:
    if schedule.prompt_minutes:
        return timedelta(minutes=schedule.prompt_minutes)
    return timedelta(days=township.config.reports.yearly_prompt_days) if schedule.yearly else None


def _parties(schedule: Schedule, township: Township) -> list[tuple[str, str, Owers]]:
    units = township.config.units if ALL in schedule.units else schedule.units
    villages = township.area.village_names if ALL in schedule.villages else schedule.villages
    return [
        *((unit, unit, Owers(unit=unit)) for unit in units),
        *((role.value, township.t(f"role.{role}"), Owers(role=role)) for role in schedule.roles),
        *((village, village, Owers(village=village)) for village in villages),
        *((name, name, Owers(names=[name])) for name in schedule.people),
    ]
