"""The commander orders a shelter opened or closed, and its manager confirms."""

from datetime import timedelta

from bot.eoc.centre import Centre
from bot.eoc.registers import entries
from bot.eoc.rights import COMMANDERS, DESK, require
from bot.eoc.shelters.occupancy import HOUSEHOLD
from bot.eoc.shelters.standing import standing_of
from bot.problem import Problem
from storage.entries import Entry
from storage.events import Event
from storage.kinds import LogKind
from storage.people import Person
from storage.shelters import Crowding, Opening, Shelter, State

STAFF_SHEET = "shelter_staff"  # a form
WINDING_UP = timedelta(days=7)  # how long after closing its manager can still see its registers


async def order_open(
    centre: Centre, actor: Person, shelter: Shelter, manager: Person, *, drill: bool, reason: str = ""
) -> Opening:
    require(COMMANDERS, actor, centre.township)
    _check_on_roster(manager)
    if shelter.retired:
        raise Problem("shelter.is_retired", name=shelter.name)
    if any((each.shelter_id, each.drill) == (shelter.id, drill) for each in await Opening.running(centre.db)):
        raise Problem("shelter.already_ordered", name=shelter.name)
    event = await centre.event()
    event = event if event and event.drill == drill else None  # a real shelter stays out of a drill
    if drill and not event:
        raise Problem("shelter.drill_over")
    opening = await Opening(
        shelter_id=shelter.id,
        event_id=event.id if event else None,
        drill=drill,
        manager_id=manager.id,
        reason=reason or (event.name if event else ""),
        ordered_at=centre.now,
    ).add(centre.db)
    await _log(centre, "shelter.ordered", actor, opening, manager=manager.name)
    return opening


async def confirm_open(centre: Centre, actor: Person, opening: Opening) -> None:
    """The desk may confirm for a manager who phoned."""
    await check(centre, actor, opening, "ordered")
    opening.state, opening.opened_at = "open", centre.now
    await opening.save(centre.db)
    await _log(centre, "shelter.opened", actor, opening)


async def change_manager(centre: Centre, actor: Person, opening: Opening, manager: Person) -> None:
    require(COMMANDERS, actor, centre.township)
    await check(centre, actor, opening, "ordered", "open", "closing")
    _check_on_roster(manager)
    if manager.id == opening.manager_id:
        raise Problem("shelter.same_manager", name=manager.name)
    former, opening.manager_id = opening.manager_id, manager.id
    await opening.save(centre.db)
    await _log(centre, "shelter.manager_changed", actor, opening, manager=manager.name, former_id=former)


async def hand_over(centre: Centre, substitute: Person, opening: Opening) -> None:
    """To whoever answered the order in its manager's place."""
    opening.manager_id = substitute.id
    await opening.save(centre.db)
    await _log(centre, "shelter.taken_over", substitute, opening)


async def adopt(centre: Centre, opening: Opening, event: Event, forms: list[str]) -> None:
    await opening.join_event(centre.db, event.id, forms)
    await _log(centre, "shelter.adopted", None, opening)


async def order_closed(centre: Centre, actor: Person, opening: Opening) -> None:
    """An order to open that nobody has acted on is simply withdrawn."""
    require(COMMANDERS, actor, centre.township)
    await check(centre, actor, opening, "ordered", "open")
    if opening.state == "ordered" and not (await standing_of(centre.db, opening)).occupancy.peak:
        await close(centre, actor, opening, "shelter.withdrawn")
        return
    opening.state, opening.opened_at = "closing", opening.opened_at or opening.ordered_at
    await opening.save(centre.db)
    await _log(centre, "shelter.closing", actor, opening)


async def keep_open(centre: Centre, actor: Person, opening: Opening) -> None:
    require(COMMANDERS, actor, centre.township)
    await check(centre, actor, opening, "closing")
    opening.state = "open"
    await opening.save(centre.db)
    await _log(centre, "shelter.kept_open", actor, opening)


async def confirm_closed(centre: Centre, actor: Person, opening: Opening) -> None:
    await check(centre, actor, opening, "closing")
    await close(centre, actor, opening, "shelter.closed")


async def close(centre: Centre, actor: Person, opening: Opening, kind: LogKind) -> None:
    """Whoever is still on its registers leaves now."""
    shelter = await Shelter.get(centre.db, opening.shelter_id)
    for form in (HOUSEHOLD, STAFF_SHEET):
        for entry in await still_there(centre, form, opening):
            answers = entry.answers | {"left_at": centre.now.isoformat()}
            await entries.correct(centre, actor, entry, answers, shelter.name)
    opening.state, opening.closed_at = "closed", centre.now
    await opening.save(centre.db)
    await _log(centre, kind, actor, opening)


async def note_crowding(centre: Centre, opening: Opening) -> None:
    """Logs each rise past a threshold. Falling back below it arms the warning again."""
    standing = await standing_of(centre.db, opening)
    risen, opening.crowding = standing.crowding > opening.crowding, standing.crowding
    await opening.save(centre.db)
    if risen:
        kind: LogKind = "shelter.full" if standing.crowding == Crowding.FULL else "shelter.nearly_full"
        await _log(centre, kind, None, opening, people=standing.people, capacity=standing.shelter.capacity)


async def still_there(centre: Centre, form: str, opening: Opening) -> list[Entry]:
    """The households not checked out, or the staff not signed out."""
    listed = await Entry.about(centre.db, form, [str(opening.id)])
    return [entry for entry in listed if "left_at" not in entry.answers]


async def keepers(centre: Centre, opening: Opening) -> set[int]:
    """Its manager, and those on the roster who are signed in there."""
    if opening.closed_at and centre.now - opening.closed_at > WINDING_UP:
        return set()
    signed_in = [entry.answers["worker"]["id"] for entry in await still_there(centre, STAFF_SHEET, opening)]
    return {opening.manager_id, *map(int, filter(None, signed_in))}


def may_confirm(centre: Centre, actor: Person, opening: Opening) -> bool:
    return actor.id == opening.manager_id or DESK(actor, centre.township)


async def check(centre: Centre, actor: Person, opening: Opening, *states: State) -> None:
    """An old or doubled press is answered with how things stand."""
    name = (await Shelter.get(centre.db, opening.shelter_id)).name
    if not may_confirm(centre, actor, opening):
        raise Problem("shelter.not_manager", name=name)
    if opening.state not in states:
        raise Problem("shelter.stands", name=name, state=centre.township.t(f"shelter.state.{opening.state}"))


def _check_on_roster(manager: Person) -> None:
    if manager.removed:
        raise Problem("shelter.manager_removed", name=manager.name)


async def _log(
    centre: Centre, kind: LogKind, actor: Person | None, opening: Opening, **facts: object
) -> None:
    shelter = await Shelter.get(centre.db, opening.shelter_id)
    await centre.log(kind, actor, opening, name=shelter.name, words="", opening_id=opening.id, **facts)
