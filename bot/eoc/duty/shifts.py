"""The township's pattern of shifts, and whether one has enough people."""

from datetime import date, datetime, time, timedelta
from typing import Final, NamedTuple

from bot.eoc.centre import Centre
from bot.eoc.duty import attendance
from bot.eoc.rights import COMMAND_ROLES
from bot.township.township import Township
from storage import facts
from storage.deadlines import Deadline
from storage.duty import Attendance, Slot
from storage.events import Event
from storage.people import Person, Role

CHECK: Final = "shift_strength"
LOOK_AHEAD: Final = "shift_ahead"  # deadlines
_ARRIVING, _STAFFED = 0, 1  # stages of the check
_RAISED = "shift_raised"  # a fact: the event and shift last raised
_DAY = timedelta(days=1)


class Shift(NamedTuple):
    start: datetime
    end: datetime


def numbered(township: Township, day: date, number: int) -> Shift:
    """A day's first shift is number 1. Its last ones may start after midnight."""
    pattern = township.config.shifts
    first = datetime.combine(day, time(pattern.first_hour), township.config.timezone)
    length = timedelta(hours=pattern.hours)
    return Shift(first + length * (number - 1), first + length * number)


def at(township: Township, moment: datetime) -> Shift:
    local = township.local(moment)
    first = numbered(township, local.date(), 1)
    return numbered(township, local.date(), (local - first.start) // (first.end - first.start) + 1)


def strength(township: Township, event: Event) -> int:
    if event.strength is not None:
        return event.strength
    pattern = township.config.shifts
    return pattern.level_one_strength if event.level == 1 else pattern.level_two_strength


def shortfall(township: Township, event: Event, people: list[Person]) -> tuple[int, bool]:
    """How many are missing, and whether a 組長 is. Commanders take no shifts, so they fill none."""
    needed, crew = strength(township, event), [p for p in people if p.role not in COMMAND_ROLES]
    led = not (needed and township.config.shifts.needs_leader) or any(p.role == Role.LEADER for p in crew)
    return max(0, needed - len(crew)), not led


async def rostered(centre: Centre, moment: datetime) -> list[Person]:
    slots = await Slot.between(centre.db, moment, moment)
    return [p for p in await Person.among(centre.db, [slot.person_id for slot in slots]) if not p.removed]


async def crew(centre: Centre, event: Event) -> list[Person]:
    """Where people sign in, only that counts. Elsewhere the rota is believed."""
    if await Attendance.is_kept(centre.db, event.id):
        return await attendance.present(centre, event)
    return await rostered(centre, centre.now)


async def keeps_rota(centre: Centre) -> bool:
    return bool(await Slot.between(centre.db, centre.now - _DAY, centre.now + _DAY))


async def start_watching(centre: Centre, event: Event) -> None:
    """People who have just been called get their time to arrive."""
    arrived = centre.now + centre.township.config.callouts.time_to_arrive(None)
    await Deadline.arm(centre.db, CHECK, event.id, arrived, _ARRIVING)
    if not await Deadline.of(centre.db, LOOK_AHEAD, event.id):
        await _arm_look_ahead(centre, event)


async def stop_watching(centre: Centre, event: Event) -> None:
    for kind in (CHECK, LOOK_AHEAD):
        await Deadline.disarm(centre.db, kind, event.id)


async def check_soon(centre: Centre, event: Event) -> None:
    """Somebody left. Their relief has the time of a handover to sign in."""
    armed = await Deadline.of(centre.db, CHECK, event.id)
    if armed and armed.stage == _STAFFED:
        soon = min(armed.due_at, centre.now + centre.township.config.shifts.handover_time)
        await Deadline.arm(centre.db, CHECK, event.id, soon, _STAFFED)


async def check(centre: Centre, event: Event) -> None:
    """Raises the present shift once at most."""
    shift = at(centre.township, centre.now)
    if centre.now < (settled := shift.start + centre.township.config.shifts.handover_time):
        await Deadline.arm(centre.db, CHECK, event.id, settled, _STAFFED)
        return
    await Deadline.arm(
        centre.db, CHECK, event.id, shift.end + centre.township.config.shifts.handover_time, _STAFFED
    )
    this = f"{event.id}/{shift.start.isoformat()}"
    missing, leaderless = shortfall(centre.township, event, await crew(centre, event))
    if (missing or leaderless) and await facts.recall(centre.db, _RAISED) != this:
        await facts.remember(centre.db, _RAISED, this)
        await centre.log("shift.short", None, missing=missing, leaderless=leaderless)


async def look_ahead(centre: Centre, event: Event) -> None:
    """Raises a gap in the rota while there is still time to fill it."""
    await _arm_look_ahead(centre, event)
    coming = at(centre.township, centre.now).end
    if coming - centre.now <= centre.township.config.shifts.notice and await keeps_rota(centre):
        missing, leaderless = shortfall(centre.township, event, await rostered(centre, coming))
        if missing or leaderless:
            await centre.log("shift.underplanned", None, missing=missing, leaderless=leaderless)


async def _arm_look_ahead(centre: Centre, event: Event) -> None:
    coming = at(centre.township, centre.now + centre.township.config.shifts.notice).end
    await Deadline.arm(centre.db, LOOK_AHEAD, event.id, coming - centre.township.config.shifts.notice)
