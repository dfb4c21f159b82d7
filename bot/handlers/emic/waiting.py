"""EMIC's routine rows are 待確認 items that share one message and one reminder, since they come in floods."""

from datetime import timedelta
from typing import Final

from bot.chat import Button, Card, Message, clip, lines, press
from bot.eoc import reminding
from bot.eoc.intake import settling
from bot.eoc.people import staffing
from bot.eoc.rights import DESK
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, deadline, view
from storage import emic, rate_limits
from storage.deadlines import Deadline
from storage.emic import SeenRow
from storage.outbox import Priority
from storage.tellings import Telling

_NAME: Final = "emic_waiting"  # of the view and the deadline
CARD = Card(_NAME)
_SHOWN = 8
_BETWEEN_RINGS = timedelta(minutes=5)


async def add(context: Context, item: Telling) -> None:
    item.raised_at = context.now
    await item.save(context.db)
    if not await Deadline.of(context.db, _NAME, ""):
        await _chase_later(context, 0)


async def ring(context: Context) -> None:
    """Rows that come soon after a ring join that message at once, and ring when a few minutes are up."""
    await context.refresh(CARD)
    if await rate_limits.allows(context.db, _NAME, "", context.now, 1, _BETWEEN_RINGS):
        await _send(context)
        await _chase_later(context, 0)
    else:
        soon, chase = context.now + _BETWEEN_RINGS, await Deadline.of(context.db, _NAME, "")
        await Deadline.arm(context.db, _NAME, "", min(soon, chase.due_at) if chase else soon)


async def refresh(context: Context, item_id: int) -> None:
    await context.refresh(Card("unconfirmed", item_id))
    await context.refresh(CARD)


@deadline(_NAME)
async def chase(context: Context, due: Deadline) -> None:
    if await emic.routine_waiting(context.db):
        await rate_limits.add(context.db, _NAME, "", context.now)
        await _send(context, Priority.REMINDER if due.stage else Priority.CARD)
        await _chase_later(context, due.stage + 1)


@view(_NAME, live=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message:
    """The newest first. Its buttons go by EMIC's number, which stays put when the list is redrawn."""
    t, item_ids = context.t, await emic.routine_waiting(context.db)
    entries: list[str] = []
    buttons: list[list[Button]] = []
    for item_id in item_ids[:_SHOWN]:
        item, seen = await Telling.get(context.db, item_id), await SeenRow.offered_in(context.db, item_id)
        *told, last = item.words.splitlines()
        entries.append(lines(clip("｜".join(told), 120), last))
        tail = seen.number[-4:] if seen else ""
        buttons.append(
            [
                press(t("emic.button.file", tail=tail), "emic_file", item_id),
                press(t("emic.button.more", tail=tail), "unconfirmed", item_id),
            ]
        )
    if len(item_ids) > _SHOWN:
        entries.append(t("emic.and_more", count=len(item_ids) - _SHOWN))
    title = t("emic.waiting", count=len(item_ids)) if item_ids else t("emic.none_waiting")
    return Message(title=title, text="\n\n".join(entries), buttons=buttons, drill=False)


@button("emic_file", DESK)
async def file_from_the_list(turn: Turn, item_id: int) -> None:
    """The list stays, with the next row in its place."""
    settling.check_waiting(turn, turn.person, item := await Telling.get(turn.db, item_id))
    if item.danger:  # it has turned grave since the list was drawn
        await turn.reply(Card("unconfirmed", item_id))
        return
    case = await settling.make_a_case(turn, turn.person, item, {})
    await turn.confirm(turn.t("emic.filed", number=case.number))
    await turn.redraw(CARD)


async def _send(context: Context, priority: Priority = Priority.CARD) -> None:
    officers = await staffing.addresses(context, await staffing.duty_officers(context))
    for chat in set(officers.values()) or await context.audience():
        await context.send(chat, CARD, priority)


async def _chase_later(context: Context, reminders: int) -> None:
    first = context.township.config.deadlines.limit("decide", rescue=False)
    await Deadline.arm(context.db, _NAME, "", context.now + reminding.wait_after(first, reminders), reminders)
