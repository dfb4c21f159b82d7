"""A surge in the chat: its beginning and end, the gathered rescues, and the commander's briefings."""

from bot.chat import Card, Message, lines
from bot.eoc.people import staffing
from bot.eoc.rescues import queue, surge
from bot.eoc.rights import DESK
from bot.handlers.cases.cards import number_buttons
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context
from bot.handlers.core.routes import at_start, deadline, on_logged, view
from bot.handlers.rescues import gathering, text
from storage import rescues
from storage.cases import Case
from storage.categories import Category
from storage.deadlines import Deadline
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person

_AT_ONCE = 20  # rows


@on_logged("case.*", essential=True)
async def count_the_waiting(context: Context, line: LogLine) -> None:
    if line.kind != "case.overdue":
        await surge.reconsider(context)


@at_start
async def count_at_start(context: Context) -> None:
    """The setting may have been changed."""
    await surge.reconsider(context)


@on_logged("surge.began", "surge.ended")
async def announce(context: Context, line: LogLine) -> None:
    t, unit = context.t, context.township.unit_for(Category.TRAPPED)
    message = Message(
        title=t(f"{line.kind}.title", count=line.facts["count"]),
        text=t(f"{line.kind}.means"),
        buttons=[[offer(t, "rescues"), offer(t, "teams")]],
    )
    desk = [*await staffing.duty_officers(context), *await staffing.commanders(context)]
    await context.announce(message, Priority.URGENT, to_act=desk)
    crew = gathering.without_teams(await staffing.crew(context, unit, everyone=True))
    await context.tell([each for each in crew if each not in desk], message, Priority.URGENT)


@deadline(surge.DEADLINE)
async def brief_the_commanders(context: Context, _: Deadline) -> None:
    if await rescues.is_surge(context.db):
        card = Card("briefing", int((context.now - surge.BETWEEN_BRIEFINGS).timestamp()))
        await context.announce(card, Priority.UNANSWERED, to_act=[])
        await context.tell(await staffing.commanders(context), card, Priority.UNANSWERED)
        await surge.brief_later(context)


@view("waiting", merges=_AT_ONCE, gathers=True)
async def new_and_changed(context: Context, subjects: list[str], chat: str) -> Message | None:
    """Leaves out any that was given to a crew while this waited."""
    cases = [case for case in await Case.among(context.db, map(int, subjects)) if case.is_waiting_rescue]
    if not cases:
        return None
    t, reader = context.t, await Person.at(context.db, chat)
    cases.sort(key=lambda case: case.rank)
    opens = "order" if reader and not DESK(reader, context.township) else "open"
    return Message(
        title=t("rescues.gathered", count=len(cases)),
        text="\n\n".join(
            [lines(*await text.rows(context, cases)), text.state_of(context, await queue.read(context))]
        ),
        buttons=[*number_buttons(cases, opens), [offer(t, "rescues"), offer(t, "teams")]],
        urgent=True,
        drill=all(case.drill for case in cases),
    )
