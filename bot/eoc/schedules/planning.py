"""Plans the next round of every schedule. Planning twice changes nothing, so a restart is harmless."""

from datetime import datetime, timedelta

from bot.eoc.centre import Centre
from bot.eoc.schedules import obligations, timetable
from storage import facts
from storage.events import Event
from storage.log import LogLine
from storage.owed import Owed

_PLANNED_AT = "reports_planned_at"
_YEARLY_LAPSES, _OTHER_LAPSES = timedelta(days=14), timedelta(days=1)  # after it is late


async def plan(centre: Centre) -> list[datetime]:
    """Returns the moments at which there will be more to plan."""
    await obligations.end_with_event(centre)
    return [*await _follow_the_calendar(centre), *await _repeat(centre), *await _lapse(centre)]


async def follow(centre: Centre, line: LogLine) -> None:
    """Starts the schedules that wait for such a happening. One that is already on its way covers a repeat."""
    schedules = [each for each in centre.township.config.schedules if each.after == line.kind]
    event = await Event.find(centre.db, line.event_id) if schedules else None
    for schedule in schedules:
        if not event or event.closed_at or not timetable.suits(schedule, event):
            continue
        due_at = centre.now + timedelta(minutes=schedule.minutes or 0)
        coming = {o.series for o in await Owed.still_open(centre.db) if centre.now < o.due_at <= due_at}
        for owed in timetable.round_of(schedule, centre.township, event, due_at):
            if owed.series not in coming:
                await owed.add(centre.db)
        await obligations.wake(centre)


async def _follow_the_calendar(centre: Centre) -> list[datetime]:
    wanted = await _wanted(centre)
    coming = [owed.due_at for owed in wanted.values() if owed.due_at > centre.now]
    for owed in await Owed.still_open(centre.db):
        if owed.by_calendar and not owed.prompted_at and owed.due_at > centre.now:
            twin = wanted.get((owed.series, owed.due_at))
            if not twin or twin.alarms != owed.alarms:  # township.toml has changed
                await obligations.give_up(centre, owed)
    for form, due_at in {(owed.form, owed.due_at) for owed in wanted.values()}:
        for owed in await Owed.of_round(centre.db, form, due_at):
            if owed.state != "waived" or owed.prompted_at:
                wanted.pop((owed.series, due_at), None)
    for owed in wanted.values():
        owed.by_calendar = True
        await owed.add(centre.db)
    await facts.remember(centre.db, _PLANNED_AT, centre.now.isoformat())
    return coming


async def _wanted(centre: Centre) -> dict[tuple[object, datetime], Owed]:
    township, event = centre.township, await centre.event()
    planned_at = await facts.recall(centre.db, _PLANNED_AT)
    last_time = min(datetime.fromisoformat(planned_at), centre.now) if planned_at else centre.now
    rounds = []
    for schedule in township.config.schedules:
        if trigger := timetable.trigger_of(schedule, township, event):
            since = max(last_time, event.opened_at) if event and not schedule.yearly else last_time
            for due_at in timetable.due_times(trigger, since, centre.now):
                rounds += timetable.round_of(schedule, township, event, due_at)
    return {(owed.series, owed.due_at): owed for owed in rounds}


async def _repeat(centre: Centre) -> list[datetime]:
    """The newest round of a series hands `every_hours` on to the next."""
    for last in await Owed.repeating(centre.db):
        if last.due_at > centre.now or not (hours := last.every_hours):
            continue
        last.every_hours = None
        await last.save(centre.db)
        for due_at in timetable.due_times(timetable.every(hours, last.due_at), last.due_at, centre.now):
            owed = obligations.new(
                centre.township, last.form, last.subject, last.heading, last.owers, last.event_id, due_at
            )
            owed.lasting = last.lasting
            owed.every_hours = hours if due_at > centre.now else None
            await owed.add(centre.db)
    return [owed.due_at for owed in await Owed.repeating(centre.db)]


async def _lapse(centre: Centre) -> list[datetime]:
    """No closing ends a report of no event. Left open, May's checklist would head every notice in August."""
    coming = []
    for owed in await Owed.still_open(centre.db):
        if owed.event_id is not None:
            continue
        lapses_at = owed.late_at + (_YEARLY_LAPSES if owed.by_calendar else _OTHER_LAPSES)
        if lapses_at > centre.now:
            coming.append(lapses_at)
        elif owed.raised:  # so that even after a long downtime it is asked for once
            await obligations.give_up(centre, owed)
        else:
            coming.append(centre.now + _OTHER_LAPSES)
    return coming
