"""A row that tells of danger rings once by itself. Those that then wait share one reminder."""

from typing import Final

from bot.chat import Card, Message
from bot.eoc import reminding
from bot.eoc.emic import rows
from bot.eoc.intake import unconfirmed
from bot.eoc.people import staffing
from bot.handlers.core.context import Context
from bot.handlers.core.routes import deadline, view
from bot.handlers.intake import unconfirmed_cards
from storage import emic
from storage.deadlines import Deadline
from storage.outbox import Priority
from storage.tellings import Telling

_NAME: Final = "emic_danger"  # of the view and the deadline
_SLOWEST = 2  # the stage from which the wait stays the same


async def ring(context: Context, item: Telling) -> None:
    is_alone = not await rows.pressing_dangers(context)
    await unconfirmed.put_to_the_desk(context, item, danger=True)
    await context.announce(Card("unconfirmed", item.id), Priority.UNANSWERED)  # behind our own rescues
    await Deadline.disarm(context.db, unconfirmed.DEADLINE, item.id)
    if is_alone or not await Deadline.of(context.db, _NAME, ""):
        await _chase_later(context, 0)


@deadline(_NAME)
async def chase(context: Context, due: Deadline) -> None:
    """It ticks on while any row waits, since 已處理 often goes back to 處理中."""
    if item_ids := await rows.pressing_dangers(context):
        card = Card("unconfirmed", item_ids[0]) if len(item_ids) == 1 else Card(_NAME)
        desk = [*await staffing.duty_officers(context), *await staffing.commanders(context)]
        await context.announce(card, Priority.UNANSWERED)
        await context.tell(desk, card, Priority.UNANSWERED)
    if await emic.danger_waiting(context.db):
        await reminding.update_summary(context, newly_late=True)
        await _chase_later(context, min(due.stage + 1, _SLOWEST))


@view(_NAME)
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    items = await Telling.among(context.db, await rows.pressing_dangers(context))
    return await unconfirmed_cards.listing(context, items) if items else None


async def _chase_later(context: Context, reminders: int) -> None:
    first = context.township.config.deadlines.limit("decide", rescue=True)
    await Deadline.arm(context.db, _NAME, "", context.now + reminding.wait_after(first, reminders), reminders)
