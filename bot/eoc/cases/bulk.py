"""What can be done to many cases at once, and to which. Each case still goes through its own rule."""

from collections.abc import Awaitable, Callable
from datetime import datetime

from bot.eoc.cases import deciding, duplicates, holds, working
from bot.eoc.cases.access import directs
from bot.eoc.centre import Centre
from bot.eoc.rescues import urgency
from bot.eoc.rights import DECIDERS, DESK, require
from bot.problem import Problem
from bot.township.township import Township
from storage.bundles import Bundle
from storage.cases import OPEN, Case, Hold, Status, Urgency
from storage.people import Person

MOST_AT_ONCE = 200  # so that one press holds up nobody's reply for long

RANKINGS = {each.name.lower(): each for each in Urgency}
# Which cases each action applies to. A rescue is finished, held or merged only by itself.
ACTIONS: dict[str, Callable[[Person, Case, Township], bool]] = {
    **dict.fromkeys(RANKINGS, lambda who, case, _: urgency.may_rank(who, case)),
    "dispatch": lambda who, case, _: case.is_open and case.unit is not None and directs(who, case),
    "approve": lambda who, case, town: DECIDERS(who, town) and deciding.awaits_approval(case, town),
    "accept": lambda who, case, _: working.is_in_hand(who, case) and case.status == Status.ASSIGNED,
    "finish": lambda who, case, _: working.is_in_hand(who, case) and not case.life_at_risk,
    "hold": lambda who, case, _: working.is_in_hand(who, case) and holds.can_wait(case) and not case.hold,
    "resume": lambda who, case, _: working.is_in_hand(who, case) and bool(case.hold),
    "close": lambda who, case, town: DESK(who, town) and case.status == Status.DONE,
    "merge": lambda who, case, town: DESK(who, town) and case.is_open and not case.life_at_risk,
}


def applicable(centre: Centre, actor: Person, action: str, cases: list[Case]) -> list[Case]:
    """Those of the cases that this person may now do the action to."""
    return [case for case in cases if ACTIONS[action](actor, case, centre.township)][:MOST_AT_ONCE]


async def act(centre: Centre, actor: Person, action: str, cases: list[Case], note: str = "") -> list[Case]:
    """Does the action to the cases that it applies to, and returns them.

    `hold` and `merge` are below, and `dispatch` is `runs.give`.
    """
    step: Callable[[Case], Awaitable[None]] = {
        **dict.fromkeys(RANKINGS, lambda case: urgency.rank(centre, actor, case, RANKINGS[action])),
        "approve": lambda case: deciding.approve(centre, actor, case, case.round),
        "accept": lambda case: working.accept(centre, actor, case),
        "finish": lambda case: working.finish(centre, actor, case, note, []),
        "resume": lambda case: holds.resume(centre, actor, case),
        "close": lambda case: working.close(centre, actor, case),
    }[action]
    for case in (cases := applicable(centre, actor, action, cases)):
        await step(case)
    return cases


async def hold(
    centre: Centre, actor: Person, cases: list[Case], reason: Hold, until: datetime | None = None
) -> list[Case]:
    """Holds those that can be held, and returns them."""
    for case in (cases := applicable(centre, actor, "hold", cases)):
        await holds.hold(centre, actor, case, reason, until)
    return cases


async def merge(centre: Centre, actor: Person, cases: list[Case]) -> Case:
    """Merges those that can be merged into the one that has come furthest, and returns that one."""
    if not (cases := applicable(centre, actor, "merge", cases)):
        raise Problem("bulk.none_left")
    original = max(cases, key=lambda case: (OPEN.index(case.status), -case.id))
    for case in cases:
        if case is not original:
            await duplicates.merge(centre, actor, case, original)
    return original


async def redirect(centre: Centre, actor: Person, cases: list[Case], unit: str) -> list[Case]:
    """Redirects those that are open and not settled with that unit already, and returns them."""
    require(DECIDERS, actor, centre.township)
    cases = [case for case in cases if case.is_open and not (case.unit == unit and case.decided_at)]
    for case in cases:
        await deciding.redirect(centre, actor, case, case.round, unit)
    return cases


async def take_again(centre: Centre, actor: Person, cases: list[Case]) -> list[Case]:
    """Takes back the 完成 of those that the desk has not yet closed, and returns them."""
    for case in (cases := [case for case in cases if case.status == Status.DONE]):
        await working.take_again(centre, actor, case)
    return cases


async def bundle_of(centre: Centre, cases: list[Case]) -> Bundle:
    """Remembers the cases and their rounds, for a button that acts on them later."""
    return await Bundle.of(centre.db, [[case.id, case.round] for case in cases])


async def unchanged(centre: Centre, bundle_id: int) -> tuple[list[Case], int]:
    """The bundle's cases that have not changed hands since it was made, and how many it had."""
    items = (await Bundle.get(centre.db, bundle_id)).items
    rounds = {item[0]: item[1] for item in items if isinstance(item, list)}
    return [case for case in await Case.among(centre.db, rounds) if case.round == rounds[case.id]], len(
        rounds
    )
