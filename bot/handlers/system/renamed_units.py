"""Notices at start that a unit has left `township.toml` while people or cases still belong to it."""

import logging

from bot.chat import Card, Message, press, rows, token
from bot.eoc.people import staffing
from bot.eoc.rights import DESK
from bot.handlers.cases.notifications import urgency
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import at_start, button, view
from bot.problem import Problem
from storage import units
from storage.cases import Case, Status
from storage.outbox import Priority
from storage.people import Person

log = logging.getLogger(__name__)
_MOST_OPEN_CASES = 5000


@at_start
async def look_for_strays(context: Context) -> None:
    for unit in await _gone(context):
        log.warning(context.t("renamed_unit.title", unit=unit))
        desk = [*await staffing.commanders(context), *await staffing.duty_officers(context)]
        await context.tell(desk, Card("renamed_unit", unit), Priority.FAULT)


@view("renamed_unit")
async def question(context: Context, subjects: list[str], chat: str) -> Message | None:
    if (old := subjects[0]) not in await _gone(context):
        return None
    t, used = context.t, await units.in_use(context.db)
    # A new name has nobody yet, and is likely to resemble the old.
    likeliest = sorted(
        context.township.config.units, key=lambda new: (new in used, -len(set(new) & set(old)))
    )
    return Message(
        title=t("renamed_unit.title", unit=old),
        text=t("renamed_unit.ask", unit=old, count=len(await Person.in_units(context.db, [old]))),
        buttons=rows([press(new, "carry_unit", token(old), token(new)) for new in likeliest], 3),
        drill=False,
    )


@button("carry_unit", DESK)
async def carry_over(turn: Turn, old_token: str, new_token: str) -> None:
    old = next((unit for unit in await _gone(turn) if token(unit) == old_token), None)
    new = next((unit for unit in turn.township.config.units if token(unit) == new_token), None)
    if not (old and new):
        raise Problem("renamed_unit.already")
    moved = await Person.in_units(turn.db, [old])
    await units.rename(turn.db, old, new)
    await turn.log("unit.renamed", turn.person, old=old, new=new)
    for case in await Case.still_open(turn.db, _MOST_OPEN_CASES):
        if new in case.units:
            await turn.refresh(Card("case", case.id))
            if case.status == Status.ASSIGNED:
                await turn.tell(moved, Card("order", case.id), urgency(case))
    await turn.redraw(turn.t("renamed_unit.done", old=old, new=new, count=len(moved)))


async def _gone(context: Context) -> list[str]:
    return sorted(await units.in_use(context.db) - set(context.township.config.units))
