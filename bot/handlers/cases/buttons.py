"""Buttons about one case. An old, doubled or overtaken press answers with how things stand."""

import inspect
from collections.abc import Awaitable, Callable
from typing import Any

from bot.chat import Card
from bot.eoc.cases.access import Overtaken, may_see
from bot.eoc.rights import Right
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button
from storage.cases import Case
from storage.people import Person

CaseHandler = Callable[..., Awaitable[None]]


def case_button(name: str, may: Right, view: str = "case") -> Callable[[CaseHandler], CaseHandler]:
    """Registers a handler of `(turn, case, *arguments)`. A press that comes too late is shown `view`."""

    def register(handler: CaseHandler) -> CaseHandler:
        async def pressed(turn: Turn, case_id: int, *arguments: Any) -> None:
            case = await Case.get(turn.db, case_id)
            try:
                await handler(turn, case, *arguments)
            except Overtaken:
                if not await may_see(turn, turn.person, case):
                    raise
                await turn.notice(await how_it_stands(turn, case))
                await turn.redraw(Card(view, case.id))

        turn, case, *rest = inspect.signature(handler).parameters.values()
        pressed.__signature__ = inspect.Signature([turn, case.replace(annotation=int), *rest])  # type: ignore[attr-defined]
        button(name, may)(pressed)
        return handler

    return register


async def how_it_stands(turn: Turn, case: Case) -> str:
    """Words the case's state, with the name of whoever took or decided it."""
    first = await Person.find(turn.db, case.taker_id or case.decider_id)
    state = case_text.state(turn, case)
    if first:
        state = turn.t("case.state_by", state=state, name=first.name)
    return turn.t("case.stands", number=case.number, state=state)
