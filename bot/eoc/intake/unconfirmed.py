"""待確認: what cannot be filed as it stands waits at the desk, and is chased until somebody settles it."""

from datetime import timedelta
from typing import Final

from bot.eoc import reminding
from bot.eoc.centre import Centre
from storage.deadlines import Deadline
from storage.people import Person
from storage.tellings import Outcome, Telling

DEADLINE: Final = "unconfirmed"


async def put_to_the_desk(
    centre: Centre, telling: Telling, *, danger: bool = False, dispatches: bool = False, again: bool = False
) -> None:
    """The desk is rung if that is news: it is new, graver, or longer. With `dispatches`, silence is a yes."""
    is_new = not telling.is_waiting or (danger and not telling.danger)
    has_more = any(not part.passed_on for part in telling.parts)
    if danger:
        wait = centre.township.config.deadlines.limit("possible_danger", rescue=False)
        telling.dispatch_at = (telling.dispatch_at or centre.now + wait) if dispatches else None
    if is_new:
        telling.raised_at, telling.danger, telling.outcome, telling.settled_by = centre.now, danger, None, ""
    for part in telling.parts:
        part.passed_on = True
    await telling.save(centre.db)
    if is_new or again or (danger and has_more):
        await watch(centre, telling)
    if is_new:
        await centre.log("unconfirmed.raised", None, item_id=telling.id, origin=telling.origin, danger=danger)
    elif has_more or again:
        await centre.log("unconfirmed.grew", None, item_id=telling.id)


async def settle(
    centre: Centre, actor: Person | None, telling: Telling, outcome: Outcome, words: str = ""
) -> None:
    """Does nothing unless it is waiting."""
    if telling.is_waiting:
        telling.outcome, telling.settled_by, telling.dispatch_at = outcome, actor.name if actor else "", None
        await telling.save(centre.db)
        await Deadline.disarm(centre.db, DEADLINE, telling.id)
        await centre.log("unconfirmed.settled", actor, words=words, item_id=telling.id, settled=outcome)


def how_settled(centre: Centre, telling: Telling) -> str:
    return f"{telling.settled_by} {centre.township.t(f'settled.{telling.outcome}')}".strip()


async def watch(centre: Centre, telling: Telling, reminders: int = 0) -> None:
    """Danger is chased as an unanswered rescue is. Anything else is raised twice, and then once a shift."""
    wait = reminding.wait_after(_limit(centre, telling), min(reminders, 2))
    if reminders >= 2 and not telling.danger:
        wait = timedelta(hours=centre.township.config.shifts.hours)
    due_at = min(filter(None, [centre.now + wait, telling.dispatch_at]))
    await Deadline.arm(centre.db, DEADLINE, telling.id, due_at, reminders)


async def late(centre: Centre) -> list[Telling]:
    items = await Telling.waiting(centre.db)
    return [each for each in items if each.raised_at and each.raised_at + _limit(centre, each) <= centre.now]


def _limit(centre: Centre, telling: Telling) -> timedelta:
    return centre.township.config.deadlines.limit("decide", rescue=telling.danger)
