"""Signing in and out. The desk may do it for someone whose phone is flat."""

from bot.eoc.activation import events
from bot.eoc.callouts import calling
from bot.eoc.centre import Centre
from bot.eoc.rights import DESK, require
from bot.problem import Problem
from storage.duty import Attendance
from storage.events import Event
from storage.people import Person


async def of(centre: Centre, event: Event | None, person: Person) -> Attendance | None:
    """Theirs, if they are signed in to that event."""
    last = event and await Attendance.last_of(centre.db, event.id, person.id)
    return last if last and not last.signed_out_at else None


async def present(centre: Centre, event: Event) -> list[Person]:
    ids = [attendance.person_id for attendance in await Attendance.present(centre.db, event.id)]
    return [person for person in await Person.among(centre.db, ids) if not person.removed]


async def sign_in(centre: Centre, actor: Person, person: Person) -> Attendance:
    _require_self_or_desk(centre, actor, person)
    event = await events.current(centre)
    if earlier := await of(centre, event, person):
        since = centre.township.clock_time(earlier.signed_in_at, centre.now)
        raise Problem("attendance.already_in", name=person.name, time=since)
    attendance = Attendance(
        event_id=event.id, person_id=person.id, unit=person.unit, title=person.title, signed_in_at=centre.now
    )
    await centre.log("duty.signed_in", actor, name=person.name, person_id=person.id)
    await calling.arrive(centre, actor, person)
    return await attendance.add(centre.db)


async def sign_out(centre: Centre, actor: Person, person: Person) -> Attendance:
    """Still possible after the centre has closed, since people leave last."""
    _require_self_or_desk(centre, actor, person)
    if not (attendance := await of(centre, await Event.latest(centre.db), person)):
        raise Problem("attendance.not_in", name=person.name)
    attendance.signed_out_at = centre.now
    await attendance.save(centre.db)
    await centre.log("duty.signed_out", actor, name=person.name, person_id=person.id)
    return attendance


def _require_self_or_desk(centre: Centre, actor: Person, person: Person) -> None:
    if actor.id != person.id:
        require(DESK, actor, centre.township)
