"""When the bot itself goes wrong, people must know, so that they can reach for the phone."""

from datetime import timedelta

from bot.chat import Message, clip, lines
from bot.eoc.people import staffing
from bot.handlers.core.context import Context, Turn
from storage import rate_limits
from storage.outbox import Priority
from storage.people import Role


async def apologise(turn: Turn) -> None:
    """The message may have been a report, so the desk gets what it said."""
    t, update, person = turn.t, turn.update, turn.person
    if update.sender and not update.news and (update.private or update.press):
        await turn.send(update.sender, t("fault.sorry"), Priority.REPLY)
    if person.role == Role.STRANGER or update.news:
        await report(turn, update.news.kind if update.news else "message")
        return
    pin = f"{update.pin.latitude:.6f}, {update.pin.longitude:.6f}" if update.pin else ""
    who = " ".join(filter(None, [person.name, person.phone]))
    text = lines(t("fault.set_aside", who=who), clip(update.text, 500), pin)
    await turn.tell(
        await staffing.duty_officers(turn), Message(title=t("fault.title"), text=text), Priority.CALLOUT
    )


async def report(context: Context, kind: str) -> None:
    """Once an hour for each kind, however often it recurs."""
    if not await rate_limits.count(context.db, "fault", kind, context.now - timedelta(hours=1)):
        await rate_limits.add(context.db, "fault", kind, context.now)
        message = Message(title=context.t("fault.title"), text=context.t("fault.recurring", kind=kind))
        await context.tell(await staffing.duty_officers(context), message, Priority.CARD)
