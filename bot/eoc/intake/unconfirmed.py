"""待確認: what cannot be filed as it stands waits at the desk, and is chased until somebody settles it."""

from datetime import timedelta
from typing import Final

from bot.eoc import reminding
from bot.eoc.centre import Centre
from bot.problem import Problem
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.people import Person
from storage.unconfirmed import Origin, Outcome, Unconfirmed

DEADLINE: Final = "unconfirmed"


async def put_to_the_desk(
    centre: Centre, draft: Draft, origin: Origin, *, danger: bool = False, dispatches: bool = False
) -> bool:
    """Says whether that is news. With `dispatches`, danger that nobody answers for sends rescuers."""
    item = await Unconfirmed.open(centre.db, draft.id)
    if item and (item.danger or not danger):
        return False
    wait = centre.township.config.deadlines.limit("possible_danger", rescue=False)
    item = Unconfirmed(
        id=draft.id,
        origin=origin,
        danger=danger,
        dispatch_at=centre.now + wait if danger and dispatches else None,
        raised_at=centre.now,
    )
    await item.put(centre.db)
    await watch(centre, item)
    await centre.log("unconfirmed.raised", None, item_id=item.id, origin=origin, danger=danger)
    return True


async def waiting(centre: Centre, item_id: int) -> Unconfirmed:
    """Raises a Problem that says who settled it, if somebody has."""
    item = await Unconfirmed.get(centre.db, item_id)
    if item.outcome:
        raise Problem("unconfirmed.already", how=how_settled(centre, item))
    return item


def how_settled(centre: Centre, item: Unconfirmed) -> str:
    return f"{item.settled_by} {centre.township.t(f'settled.{item.outcome}')}".strip()


async def settle(
    centre: Centre, actor: Person | None, item_id: int, outcome: Outcome, words: str = ""
) -> None:
    """Does nothing if the draft has no item waiting."""
    if item := await Unconfirmed.open(centre.db, item_id):
        item.outcome, item.settled_by = outcome, actor.name if actor else ""
        await item.save(centre.db)
        await Deadline.disarm(centre.db, DEADLINE, item.id)
        await centre.log("unconfirmed.settled", actor, words=words, item_id=item.id, settled=outcome)


async def watch(centre: Centre, item: Unconfirmed, reminders: int = 0) -> None:
    """Danger is chased as an unanswered rescue is. Anything else is raised twice, and then once a shift."""
    wait = reminding.wait_after(_limit(centre, item), min(reminders, 2))
    if reminders >= 2 and not item.danger:
        wait = timedelta(hours=centre.township.config.shifts.hours)
    due_at = min(filter(None, [centre.now + wait, item.dispatch_at]))
    await Deadline.arm(centre.db, DEADLINE, item.id, due_at, reminders)


async def late(centre: Centre) -> list[Unconfirmed]:
    items = await Unconfirmed.waiting(centre.db)
    return [item for item in items if item.raised_at + _limit(centre, item) <= centre.now]


def _limit(centre: Centre, item: Unconfirmed) -> timedelta:
    return centre.township.config.deadlines.limit("decide", rescue=item.danger)
