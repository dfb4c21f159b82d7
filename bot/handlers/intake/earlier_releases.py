"""A button and a deadline that only database version 21 and before made: a cry typed into another form."""

from datetime import timedelta

from bot.eoc.intake import tellings
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, deadline
from bot.handlers.intake import moves, telling_parts
from bot.problem import Problem
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.tellings import Origin, Part, Telling


@button("rescue_from")
async def report_it(turn: Turn, draft_id: int, index: int) -> None:
    draft = await Draft.get(turn.db, draft_id)
    if draft.owner != turn.update.sender or not 0 <= index < len(draft.said):
        raise Problem("chat.old_button")
    await moves.answer_danger(turn, (await _telling_of(turn, draft, index)).id, 1)


@deadline("stray_alarm")
async def ask_the_desk(context: Context, due: Deadline) -> None:
    draft_id, index = map(int, due.subject.split("/"))
    if (draft := await Draft.find(context.db, draft_id)) and index < len(draft.said):
        await _telling_of(await context.turn_for(draft.owner), draft, index)


async def _telling_of(turn: Turn, draft: Draft, index: int) -> Telling:
    words = draft.said[index].text.strip()
    for each in await Telling.recent(turn.db, draft.owner, draft.started_at - timedelta(seconds=1)):
        if each.words.startswith(words):
            return each
    telling = await telling_parts.begin(turn, Origin.FORM)
    telling.parts = [Part(at=draft.touched_at, text=words)]
    await tellings.advance(turn, telling)
    return telling
