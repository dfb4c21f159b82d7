"""A surge in the chat: its beginning and end, the gathered rescues, and the commander's briefings."""

from bot.chat import Card, Message, clip, lines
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
from storage.tellings import Telling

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
    """Leaves out any that was given to a crew, or settled, while this waited."""
    t, reader = context.t, await Person.at(context.db, chat)
    case_ids = [int(each) for each in subjects if each.isdecimal()]
    item_ids = [int(each.removeprefix(gathering.AN_ITEM)) for each in subjects if not each.isdecimal()]
    cases = [case for case in await Case.among(context.db, case_ids) if case.is_waiting_rescue]
    items = [item for item in await Telling.among(context.db, item_ids) if item.is_waiting]
    if not (cases or items):
        return None
    cases.sort(key=lambda case: case.rank)
    doubts = [t("rescues.maybe", words=clip(" ".join(item.words.split()), 60)) for item in items]
    is_at_the_desk = not reader or DESK(reader, context.township)
    lists = ["rescues", "teams", *(["unconfirmed"] if is_at_the_desk else [])]
    return Message(
        title=t("rescues.gathered", count=len(cases) + len(items)),
        text="\n\n".join(
            [
                lines(*await text.rows(context, cases), *doubts),
                text.state_of(context, await queue.read(context)),
            ]
        ),
        buttons=[
            *number_buttons(cases, "open" if is_at_the_desk else "order"),
            [offer(t, each) for each in lists],
        ],
        urgent=True,
        drill=all(case.drill for case in cases) if cases else None,
    )
