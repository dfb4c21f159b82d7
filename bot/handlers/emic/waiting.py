"""EMIC's routine rows are 待確認 items that share one message and one reminder, since they come in floods."""

from datetime import timedelta
from typing import Final

from bot.chat import Button, Card, Message, clip, lines, press
from bot.eoc import reminding
from bot.eoc.intake import unconfirmed
from bot.eoc.people import staffing
from bot.eoc.rights import DESK
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, deadline, view
from bot.handlers.intake import filing
from storage import emic, rate_limits
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.emic import SeenRow
from storage.outbox import Priority
from storage.unconfirmed import Unconfirmed

_NAME: Final = "emic_waiting"  # of the view and the deadline
CARD = Card(_NAME)
_SHOWN = 8
_BETWEEN_RINGS = timedelta(minutes=5)


async def add(context: Context, draft: Draft) -> None:
    await Unconfirmed(id=draft.id, origin="emic", raised_at=context.now).put(context.db)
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
        draft, seen = await Draft.get(context.db, item_id), await SeenRow.offered_in(context.db, item_id)
        *told, last = draft.words.splitlines()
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
    item, draft = await unconfirmed.waiting(turn, item_id), await Draft.get(turn.db, item_id)
    session = filing.session_of(turn, draft)
    if item.danger or session.missing:  # it has turned grave since the list was drawn
        await turn.reply(Card("unconfirmed", item_id))
        return
    case = await filing.file(turn, turn.person, session, incomplete=False)
    await filing.hand_over(turn, draft, case)
    await turn.confirm(turn.t("emic.filed", number=case.number))
    await turn.redraw(CARD)


async def _send(context: Context, priority: Priority = Priority.CARD) -> None:
    officers = await staffing.addresses(context, await staffing.duty_officers(context))
    for chat in set(officers.values()) or await context.audience():
        await context.send(chat, CARD, priority)


async def _chase_later(context: Context, reminders: int) -> None:
    first = context.township.config.deadlines.limit("decide", rescue=False)
    await Deadline.arm(context.db, _NAME, "", context.now + reminding.wait_after(first, reminders), reminders)
