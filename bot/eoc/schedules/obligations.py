"""Recording that someone owes a report, and ending that when it is handed in or no longer needed.

    await owe(centre, "shelter_report", "7", Owers(unit="社會組"), heading="北斗國小", every_hours=3)
    await stop(centre, "shelter_report", "7")

The form must be declared with `bot.handlers.schedules.kinds.scheduled`. The rest happens by itself.
"""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, Final

from bot.eoc.centre import Centre
from bot.eoc.rights import DESK_ROLES
from bot.township.township import Township
from storage.deadlines import Deadline
from storage.entries import Entry
from storage.owed import Owed, Owers
from storage.people import Person, Role

DEADLINE: Final = "reports"


async def owe(
    centre: Centre,
    form: str,
    subject: str,
    owers: Owers,
    *,
    heading: str = "",
    due_at: datetime | None = None,
    every_hours: float | None = None,
) -> Owed:
    """Once; or again and again, until `stop` or the end of the event, in place of any earlier repeats.

    Without `due_at` a single report is asked for at once, and the first of many is due in `every_hours`.
    """
    township, event = centre.township, await centre.event()
    if every_hours:
        await _call_off(centre, lambda old: (old.form, old.subject) == (form, subject) and _is_a_repeat(old))
    due_at = due_at or centre.now + (timedelta(hours=every_hours) if every_hours else usual_lead(township))
    owed = new(township, form, subject, heading or subject, owers, event.id if event else None, due_at)
    owed.every_hours = every_hours
    await wake(centre)
    return await owed.add(centre.db)


async def stop(centre: Centre, form: str, subject: str) -> None:
    """Nothing more is asked for or chased, unless township.toml schedules it."""
    await _call_off(
        centre, lambda owed: (owed.form, owed.subject) == (form, subject) and not owed.by_calendar
    )


async def stop_repeating(centre: Centre, form: str) -> None:
    """For every subject. What has been asked for is still owed."""
    for owed in await Owed.repeating(centre.db):
        if owed.form == form:
            owed.every_hours = None
            is_asked = owed.prompted_at or owed.is_ringing(centre.now)
            await (owed.save(centre.db) if is_asked else give_up(centre, owed))


async def end_with_event(centre: Centre) -> None:
    event = await centre.event()
    await _call_off(centre, lambda owed: not owed.lasting and owed.event_id not in (None, event and event.id))


async def submit(centre: Centre, author: Person, owed: Owed, answers: dict[str, Any]) -> Entry:
    """The next of its series (第 N 報). It settles whatever the series was waiting for, if anything."""
    entry = Entry(
        form=owed.form,
        subject=owed.subject,
        event_id=owed.event_id,
        answers=answers,
        author_id=author.id,
        made_at=centre.now,
    )
    await entry.add(centre.db)
    for awaited in await owed.awaited_in_series(centre.db):
        awaited.state, awaited.settled_at, awaited.entry_id = "submitted", centre.now, entry.id
        await awaited.save(centre.db)
    await centre.log(
        "report.submitted",
        author,
        form=owed.form,
        entry_id=entry.id,
        serial=entry.serial,
        title=title(centre.township, owed),
        who=owed.heading,
    )
    return entry


async def late_now(centre: Centre) -> list[tuple[Owed, list[Person]]]:
    """Each report that is 逾時, longest first, with those who owe it."""
    roster = await Person.roster(centre.db)
    return [(owed, who_owes(owed, roster)) for owed in await Owed.late(centre.db, centre.now)]


def who_owes(owed: Owed, roster: list[Person]) -> list[Person]:
    """Leaders first. Staff who give a village answer for it only if it has no field reporter."""
    owers = owed.owers
    villagers = [person for person in roster if owers.village and person.village == owers.village]
    chiefs = [person for person in villagers if person.role == Role.REPORTER] or villagers
    people = [
        person
        for person in roster
        if (owers.unit and person.unit == owers.unit)
        or person.role == owers.role
        or person.name in owers.names
        or person.id in owers.person_ids
        or person in chiefs
    ]
    return sorted(people, key=lambda person: person.role != Role.LEADER)


def may_file(person: Person, owed: Owed, roster: list[Person]) -> bool:
    """The desk may too, for someone who phones it in."""
    return person.role in DESK_ROLES or any(
        person.id in (ower.id, ower.substitute_id) for ower in who_owes(owed, roster)
    )


def title(township: Township, owed: Owed) -> str:
    return township.t(f"form.{owed.form}.title")


def usual_lead(township: Township) -> timedelta:
    return timedelta(minutes=township.config.reports.prompt_minutes)


def new(
    township: Township,
    form: str,
    subject: str,
    heading: str,
    owers: Owers,
    event_id: int | None,
    due_at: datetime,
    lead: timedelta | None = None,
) -> Owed:
    """Not yet stored. One asked for days ahead has a reminder on its eve. Late, it is raised once."""
    lead, day = lead or usual_lead(township), timedelta(days=1)
    late_at = due_at + timedelta(minutes=township.config.reports.late_minutes)
    before = {due_at - lead, due_at - min(lead, day), due_at}
    return Owed(
        form=form,
        subject=subject,
        heading=heading,
        event_id=event_id,
        owers=owers,
        due_at=due_at,
        late_at=late_at,
        alarms=[*sorted(before), late_at],
    )


async def give_up(centre: Centre, owed: Owed) -> None:
    owed.state, owed.settled_at = "missed" if owed.is_late(centre.now) else "waived", centre.now
    await owed.save(centre.db)


async def wake(centre: Centre) -> None:
    await Deadline.arm(centre.db, DEADLINE, "", centre.now)


def _is_a_repeat(owed: Owed) -> bool:
    return owed.every_hours is not None


async def _call_off(centre: Centre, chosen: Callable[[Owed], bool]) -> None:
    rows = {owed.id: owed for owed in [*await Owed.still_open(centre.db), *await Owed.repeating(centre.db)]}
    for owed in filter(chosen, rows.values()):
        owed.every_hours = None
        await (give_up(centre, owed) if owed.state == "open" else owed.save(centre.db))
