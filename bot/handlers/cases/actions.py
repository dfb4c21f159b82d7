"""What can be done to many cases at once, and to which. Each still goes through its own rule."""

from collections.abc import Awaitable, Callable
from typing import NamedTuple

from bot.chat import Button, press
from bot.eoc.cases import deciding, holds, working
from bot.eoc.rights import DECIDERS, DESK
from bot.handlers.core.context import Turn
from storage.bundles import Bundle
from storage.cases import Case, Status

MOST_AT_ONCE = 200  # so that one press holds up nobody's reply for long


class BulkAction(NamedTuple):
    applies: Callable[[Turn, Case], bool]
    do: (
        Callable[[Turn, Case, str], Awaitable[None]] | None
    )  # given a note; None if it takes the cases together


def _is_in_hand(turn: Turn, case: Case) -> bool:
    return case.status in (Status.ASSIGNED, Status.ACCEPTED) and working.leads(turn.person, case)


# A rescue is finished, held or merged only by itself.
ACTIONS = {
    "approve": BulkAction(
        lambda turn, case: (
            DECIDERS(turn.person, turn.township) and deciding.awaits_approval(case, turn.township)
        ),
        lambda turn, case, _: deciding.approve(turn, turn.person, case, case.round),
    ),
    "accept": BulkAction(
        lambda turn, case: _is_in_hand(turn, case) and case.status == Status.ASSIGNED,
        lambda turn, case, _: working.accept(turn, turn.person, case),
    ),
    "finish": BulkAction(
        lambda turn, case: _is_in_hand(turn, case) and not case.life_at_risk,
        lambda turn, case, note: working.finish(turn, turn.person, case, note, []),
    ),
    "hold": BulkAction(
        lambda turn, case: _is_in_hand(turn, case) and holds.can_wait(case) and not case.hold, None
    ),
    "resume": BulkAction(
        lambda turn, case: _is_in_hand(turn, case) and bool(case.hold),
        lambda turn, case, _: holds.resume(turn, turn.person, case),
    ),
    "close": BulkAction(
        lambda turn, case: DESK(turn.person, turn.township) and case.status == Status.DONE,
        lambda turn, case, _: working.close(turn, turn.person, case),
    ),
    "merge": BulkAction(
        lambda turn, case: DESK(turn.person, turn.township) and case.is_open and not case.life_at_risk, None
    ),
}


async def button_for(turn: Turn, name: str, case_ids: list[int], *, every: bool = True) -> list[Button]:
    """No button if it applies to none. It acts on those cases as they now stand, and on no later one."""
    cases = [
        case
        for case in await Case.among(turn.db, case_ids[:MOST_AT_ONCE])
        if ACTIONS[name].applies(turn, case)
    ]
    if len(cases) < (2 if name == "merge" else 1):
        return []
    label = turn.t(
        "bulk.every" if every else "bulk.some", action=turn.t(f"bulk.action.{name}"), count=len(cases)
    )
    return [press(label, "bulk", name, (await bundle_of(turn, cases)).id)]


async def bundle_of(turn: Turn, cases: list[Case]) -> Bundle:
    return await Bundle.of(turn.db, [[case.id, case.round] for case in cases])


async def unchanged(turn: Turn, bundle_id: int) -> tuple[list[Case], int]:
    """The bundle's cases that have not changed hands since it was made, and how many it had."""
    items = (await Bundle.get(turn.db, bundle_id)).items
    rounds = {item[0]: item[1] for item in items if isinstance(item, list)}
    return [case for case in await Case.among(turn.db, rounds) if case.round == rounds[case.id]], len(rounds)
