"""Who is down for which shift. An actor of None is the command line."""

from typing import Final

from pydantic import TypeAdapter

from bot.eoc.centre import Centre
from bot.eoc.duty.shifts import Shift
from bot.eoc.rights import DESK_ROLES, roles
from bot.problem import Problem
from storage import facts
from storage.deadlines import Deadline
from storage.duty import Slot
from storage.people import Person, Role

REMINDER: Final = "rota"  # a deadline
RELEASED: Final = "rota_released"  # another: someone is to hear of the shifts taken from them
_SHIFTS = TypeAdapter(list[Shift])
PLANNERS = roles(*DESK_ROLES, Role.LEADER)


def plans_for(actor: Person | None, person: Person) -> bool:
    """Each unit makes its own rota, and the desk may make anyone's."""
    if actor is None or actor.role in DESK_ROLES or actor.id == person.id:
        return True
    return actor.role == Role.LEADER and actor.unit is not None and actor.unit == person.unit


async def slots_of(centre: Centre, shift: Shift) -> list[Slot]:
    """Excused ones too."""
    return [slot for slot in await Slot.starting(centre.db, shift.start) if slot.ends_at == shift.end]


async def plan(
    centre: Centre, actor: Person | None, shift: Shift, wanted: set[int], among: set[int]
) -> tuple[list[Slot], list[Slot]]:
    """Of the people `among`, only those `wanted` now have the shift. Returns the slots added and dropped."""
    slots = [slot for slot in await slots_of(centre, shift) if not slot.excused]
    dropped = [slot for slot in slots if slot.person_id in among and slot.person_id not in wanted]
    for slot in dropped:
        await Deadline.disarm(centre.db, REMINDER, slot.id)
        await slot.delete(centre.db)
        await _note_release(centre, actor, slot)
    newcomers = sorted(wanted - {slot.person_id for slot in slots})
    added = [Slot(person_id=each, starts_at=shift.start, ends_at=shift.end) for each in newcomers]
    for slot in added:
        await _arm(centre, await slot.add(centre.db))
    return added, dropped


async def holder(centre: Centre, actor: Person, slot: Slot) -> Person:
    """Whose slot it is, provided that the actor may still change it."""
    person = await Person.get(centre.db, slot.person_id)
    if not plans_for(actor, person):
        raise Problem("rota.not_yours")
    if slot.excused or slot.ends_at <= centre.now:
        raise Problem("rota.gone")
    return person


async def excuse(centre: Centre, actor: Person, slot: Slot, substitute: Person | None) -> None:
    """They cannot take the shift. It goes to the substitute, or else stands empty."""
    person = await holder(centre, actor, slot)
    slot.excused = True
    await slot.save(centre.db)
    await Deadline.disarm(centre.db, REMINDER, slot.id)
    await _note_release(centre, actor, slot)
    if not substitute:
        await centre.log("rota.vacated", actor, name=person.name, slot_id=slot.id)
        return
    if substitute.id in await taken(centre, slot):
        raise Problem("rota.already_on", name=substitute.name)
    theirs = await Slot(
        person_id=substitute.id,
        starts_at=slot.starts_at,
        ends_at=slot.ends_at,
        stands_in_for=slot.stands_in_for or person.id,
    ).add(centre.db)
    if (
        theirs.starts_at - centre.township.config.shifts.notice > centre.now
    ):  # otherwise the news of it is their reminder
        await _arm(centre, theirs)
    await centre.log(
        "rota.substituted", actor, name=person.name, substitute=substitute.name, slot_id=theirs.id
    )


async def taken(centre: Centre, slot: Slot) -> set[int]:
    """Who already has that shift."""
    return {other.person_id for other in await Slot.between(centre.db, slot.starts_at, slot.starts_at)}


async def remind_afresh(centre: Centre) -> None:
    """Reminders that fell due while the centre was closed went to nobody."""
    for slot in await Slot.between(centre.db, centre.now, centre.now + centre.township.config.shifts.notice):
        await _arm(centre, slot)


async def take_releases(centre: Centre, person_id: int) -> list[Shift]:
    """The shifts taken from them since they were last told, but for any that are over or theirs again."""
    released = await _releases(centre, person_id)
    await facts.forget(centre.db, f"{RELEASED}:{person_id}")
    return [
        shift
        for shift in sorted(set(released))
        if shift.end > centre.now
        and not any(s.person_id == person_id and not s.excused for s in await slots_of(centre, shift))
    ]


async def _note_release(centre: Centre, actor: Person | None, slot: Slot) -> None:
    """By a deadline, since the command line sends nothing, and so that a month's changes are one message."""
    if slot.ends_at > centre.now and not (actor and actor.id == slot.person_id):
        released = [*await _releases(centre, slot.person_id), Shift(slot.starts_at, slot.ends_at)]
        await facts.remember(centre.db, f"{RELEASED}:{slot.person_id}", _SHIFTS.dump_json(released).decode())
        await Deadline.arm(centre.db, RELEASED, slot.person_id, centre.now)


async def _releases(centre: Centre, person_id: int) -> list[Shift]:
    return _SHIFTS.validate_json(await facts.recall(centre.db, f"{RELEASED}:{person_id}") or "[]")


async def _arm(centre: Centre, slot: Slot) -> None:
    if slot.ends_at > centre.now:
        await Deadline.arm(
            centre.db, REMINDER, slot.id, slot.starts_at - centre.township.config.shifts.notice
        )
