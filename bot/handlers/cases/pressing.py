"""Buttons about one case. An old, doubled or overtaken press answers with how things stand."""

import inspect
from collections.abc import Awaitable, Callable
from typing import Any

from bot.chat import Card
from bot.eoc.deciding import Overtaken
from bot.eoc.rights import STAFF, Right
from bot.handlers.cases import describing
from bot.handlers.routes import button
from bot.handlers.scene import Turn
from bot.problem import Problem
from storage.cases import Case

CaseHandler = Callable[..., Awaitable[None]]


def case_button(name: str, may: Right, view: str = "case") -> Callable[[CaseHandler], CaseHandler]:
    """`(turn, case, *arguments)`. `view` is the card to show when the press comes too late."""

    def register(handler: CaseHandler) -> CaseHandler:
        async def pressed(turn: Turn, case_id: int, *arguments: Any) -> None:
            case = await Case.get(turn.db, case_id)
            try:
                await handler(turn, case, *arguments)
            except Overtaken:
                await turn.notice(how_it_stands(turn, case).worded(turn.t))
                await turn.redraw(Card(view, case.id))

        turn, case, *rest = inspect.signature(handler).parameters.values()
        pressed.__signature__ = inspect.Signature([turn, case.replace(annotation=int), *rest])  # type: ignore[attr-defined]
        button(name, may)(pressed)
        return handler

    return register


def how_it_stands(turn: Turn, case: Case) -> Problem:
    return Problem("case.stands", number=case.number, state=describing.state(turn, case))


async def check_may_see(turn: Turn, case: Case) -> None:
    """Staff see every case. A field reporter sees their own, and those of their unit if they have one."""
    if STAFF(turn.person, turn.township) or turn.person.unit in case.units:
        return
    original = await Case.find(turn.db, case.merged_into) or case
    if turn.person.id not in await original.reporter_ids(turn.db):
        raise Problem("case.not_yours")
