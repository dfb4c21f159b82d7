"""Opening the centre, changing its size, and closing it."""

from bot.eoc.activation import mobilising
from bot.eoc.cases import corrections, lateness, standing_orders
from bot.eoc.centre import Centre
from bot.eoc.rights import COMMANDERS, DESK, require
from bot.problem import Problem
from storage.cases import OPEN, Case, Changes, Status
from storage.events import Event
from storage.people import Person
from storage.standing_orders import StandingOrder


async def current(centre: Centre, event_id: int | None = None) -> Event:
    """The open event. With an id, as from a button, it must still be that one."""
    event = await centre.event()
    if event and event_id in (None, event.id):
        return event
    raise Problem("event.over" if event_id else "event.none_open")


def units_at(centre: Centre, level: int) -> list[str]:
    config = centre.township.config
    return config.callouts.units_at(level, config.units)


def spare_at(centre: Centre, event: Event, level: int) -> list[str]:
    """The units that would go back to their own work."""
    return [unit for unit in event.units if unit not in units_at(centre, level)]


async def open_event(centre: Centre, actor: Person, event: Event) -> None:
    """A real event ends a drill that is in its way."""
    require(COMMANDERS, actor, centre.township)
    if running := await centre.event():
        if event.drill or not running.drill:
            raise Problem("event.already_open", name=running.name)
        await close(centre, actor, running)
    event.units, event.opener_id = units_at(centre, event.level), actor.id
    await event.add(centre.db)
    adopted = 0 if event.drill else await event.adopt_cases(centre.db)
    await centre.log(
        "event.opened", actor, name=event.name, hazard=event.hazard, level=event.level, adopted=adopted
    )
    await mobilising.call_in(centre, actor, event)


async def left_over(centre: Centre, event: Event) -> list[Case]:
    """The real cases that an earlier event left open, rescues first. A drill or a closed event takes none."""
    if event.drill or event.closed_at:
        return []
    return await event.left_by_others(centre.db)


async def carry_over(centre: Centre, actor: Person, event: Event, cases: list[Case]) -> None:
    """Their casualties come with them, so nobody is counted in two events."""
    require(DESK, actor, centre.township)
    for case in cases:
        await corrections.correct(centre, actor, case, Changes(event_id=event.id))


async def change_level(centre: Centre, actor: Person, event: Event, level: int) -> None:
    """Raising it sends nobody home, and lowering it calls nobody in."""
    require(COMMANDERS, actor, centre.township)
    if level == event.level:
        raise Problem("event.at_that_level", level=centre.township.t(f"level.{level}"))
    raised = level < event.level
    added = [unit for unit in units_at(centre, level) if raised and unit not in event.units]
    relieved = [] if raised else spare_at(centre, event, level)
    event.level, event.strength = level, None
    await _resize(centre, event, added, relieved)
    await centre.log(
        "event.level_changed",
        actor,
        name=event.name,
        hazard=event.hazard,
        level=level,
        added=added,
        relieved=relieved,
    )
    if raised:
        await mobilising.reopen_stale_calls(centre, event)
    await mobilising.call_in(centre, actor, event)


async def shrink(centre: Centre, actor: Person, event: Event, units: list[str]) -> None:
    """縮小編組: these units go back to their own work."""
    require(COMMANDERS, actor, centre.township)
    if not (relieved := [unit for unit in event.units if unit in units]):
        raise Problem("event.no_change")
    await _resize(centre, event, [], relieved)
    await centre.log("event.shrunk", actor, name=event.name, added=[], relieved=relieved)
    await mobilising.call_in(centre, actor, event)


async def widen(centre: Centre, actor: Person, event: Event, units: list[str]) -> None:
    require(COMMANDERS, actor, centre.township)
    if not (added := [unit for unit in units if unit not in event.units]):
        raise Problem("event.no_change")
    await _resize(centre, event, added, [])
    await centre.log("event.widened", actor, name=event.name, added=added, relieved=[])
    await mobilising.call_in(centre, actor, event)


async def set_strength(centre: Centre, actor: Person, event: Event, strength: int) -> None:
    require(COMMANDERS, actor, centre.township)
    event.strength = strength
    await event.save(centre.db)
    await centre.log("shift.strength_set", actor, count=strength)


async def close(centre: Centre, actor: Person, event: Event) -> None:
    """Real cases stay open, and are chased until somebody deals with them."""
    require(COMMANDERS, actor, centre.township)
    await mobilising.stand_down(centre, event)
    dropped = await _clear_drill(centre, actor, event) if event.drill else []
    await centre.log(
        "event.closed", actor, name=event.name, hazard=event.hazard, level=event.level, dropped=dropped
    )
    event.closer_id, event.closed_at = actor.id, centre.now
    await event.save(centre.db)


async def _resize(centre: Centre, event: Event, added: list[str], relieved: list[str]) -> None:
    event.units = [unit for unit in [*event.units, *added] if unit not in relieved]
    await event.save(centre.db)


async def _clear_drill(centre: Centre, actor: Person, drill: Event) -> list[int]:
    """Nothing of a drill may be chased, listed or obeyed afterwards. Returns the cases it left open."""
    for order in await StandingOrder.in_force(centre.db, centre.now):
        await standing_orders.withdraw(centre, actor, order)
    cases = await Case.of_event(centre.db, drill.id)
    left_open = [case.id for case in cases if case.is_open]
    for case in cases:
        if case.status in (*OPEN, Status.DONE):
            case.status, case.closed_at, case.round = Status.CLOSED, centre.now, case.round + 1
            await lateness.save(centre, case)
            await centre.log("case.ended_with_drill", actor, case)
    return left_open
