"""One person hands the watch to another, and both confirm what was handed on."""

from typing import Final

from bot.eoc.activation import events
from bot.eoc.centre import Centre
from bot.eoc.duty import attendance
from bot.problem import Problem
from storage.cases import Case
from storage.deadlines import Deadline
from storage.duty import HandedCase, Handover
from storage.log import LogLine
from storage.people import Person
from storage.standing_orders import StandingOrder

DEADLINE: Final = "handover"
_STANDING: Final = ("note.instructed", "meeting.held")
_LIFTED: Final = "note.lifted"


async def instructions(centre: Centre, event_id: int) -> list[LogLine]:
    """Meeting decisions and notes for later shifts that nobody has marked as done, oldest first."""
    log = await LogLine.of_event(centre.db, event_id, [*_STANDING, _LIFTED])
    lifted = {line.facts["line_id"] for line in log if line.kind == _LIFTED}
    return [line for line in log if line.kind in _STANDING and line.id not in lifted]


async def lift(centre: Centre, actor: Person, line_id: int) -> None:
    standing = await instructions(centre, (await events.current(centre)).id)
    if not (line := next((line for line in standing if line.id == line_id), None)):
        raise Problem("instructions.lifted_already")
    await centre.log(_LIFTED, actor, words=line.words, line_id=line.id)


async def offer(centre: Centre, giver: Person, taker: Person, words: str) -> Handover:
    """Takes the place of any of theirs that is still waiting."""
    event = await events.current(centre)
    for earlier in await Handover.unconfirmed(centre.db, event.id):
        if earlier.giver_id == giver.id:
            await earlier.model_copy(update={"withdrawn": True}).save(centre.db)
    handover = Handover(
        event_id=event.id, giver_id=giver.id, taker_id=taker.id, words=words, offered_at=centre.now
    )
    await _take_stock(centre, handover)
    await handover.add(centre.db)
    await Deadline.arm(
        centre.db, DEADLINE, handover.id, centre.now + centre.township.config.shifts.handover_time
    )
    await centre.log("handover.offered", giver, words=words, name=taker.name, handover_id=handover.id)
    return handover


async def confirm(centre: Centre, actor: Person, handover: Handover) -> None:
    """Taking over also signs them in."""
    if actor.id != handover.taker_id:
        raise Problem("handover.not_yours")
    event = await events.current(centre, handover.event_id)
    if handover.confirmed_at or handover.withdrawn:
        raise Problem("handover.withdrawn" if handover.withdrawn else "handover.confirmed_already")
    if not await attendance.of(centre, event, actor):
        await attendance.sign_in(centre, actor, actor)
    handover.confirmed_at = centre.now
    await _take_stock(centre, handover)
    await handover.save(centre.db)
    await Deadline.disarm(centre.db, DEADLINE, handover.id)
    giver = await Person.get(centre.db, handover.giver_id)
    await centre.log(
        "handover.confirmed", actor, name=giver.name, count=len(handover.cases), handover_id=handover.id
    )


async def _take_stock(centre: Centre, handover: Handover) -> None:
    cases = await Case.still_open(centre.db)
    handover.cases = [HandedCase(id=case.id, status=case.status, unit=case.unit) for case in cases]
    handover.instruction_ids = [line.id for line in await instructions(centre, handover.event_id)]
    handover.standing_order_ids = [order.id for order in await StandingOrder.in_force(centre.db, centre.now)]
