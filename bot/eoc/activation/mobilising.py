"""Keeps the activation's callout in step with the event's level and units."""

from bot.eoc.callouts import calling
from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from bot.eoc.rights import DESK_ROLES
from storage.callouts import Call, Callout
from storage.duty import Attendance
from storage.events import Event
from storage.people import Person


def is_needed(person: Person, event: Event) -> bool:
    """Staff of no unit come at level one. Whoever opened the centre needs no calling."""
    if person.id == event.opener_id or not staffing.is_staff(person):
        return False
    return person.role in DESK_ROLES or (person.unit in event.units if person.unit else event.level == 1)


async def call_in(centre: Centre, actor: Person, event: Event) -> None:
    """Calls whoever is needed and not yet called, and releases whoever is no longer needed."""
    needed = [person for person in await Person.roster(centre.db) if is_needed(person, event)]
    if not (callout := await Callout.about(centre.db, calling.ACTIVATION, event.id)):
        await calling.send(centre, actor, needed, calling.ACTIVATION, subject=event.id, attend=True)
        return
    await calling.extend(centre, actor, callout, needed)
    needed_ids, spare = {person.id for person in needed}, []
    for call in await Call.standing(centre.db, callout.id):
        if call.person_id in needed_ids:
            continue
        if any(covered.person_id in needed_ids for covered in await call.covered(centre.db)):
            call.as_substitute = True
            await call.save(centre.db)
        else:
            spare.append(call)
    await calling.release(centre, actor, callout, spare)


async def reopen_stale_calls(centre: Centre, event: Event) -> None:
    """Lets `call_in` call again whoever has gone home or never came. Yesterday's 收到 brings nobody in."""
    if not (callout := await Callout.about(centre.db, calling.ACTIVATION, event.id)):
        return
    here = {attendance.person_id for attendance in await Attendance.present(centre.db, event.id)}
    for call in await Call.standing(centre.db, callout.id):
        is_settled = call.person_id in here or call.answer == "declined" or call.substitute_id
        expected_by = max(filter(None, [call.arrive_by, call.expected_at]))
        if not (is_settled or call.as_substitute) and (call.arrived_at or expected_by < centre.now):
            call.released_at = centre.now
            await call.save(centre.db)


async def call_newcomer(centre: Centre, person: Person) -> None:
    event = await centre.event()
    callout = event and await Callout.about(centre.db, calling.ACTIVATION, event.id)
    if event and callout and is_needed(person, event):
        await calling.extend(centre, None, callout, [person])


async def stand_down(centre: Centre, event: Event) -> None:
    """A real order, such as one to evacuate, outlives the centre. Whoever sent it ends it."""
    for callout in await Callout.of_event(centre.db, event.id):
        if callout.drill or callout.purpose in (calling.ACTIVATION, calling.MESSAGE, calling.TEST):
            await calling.end(centre, callout)
