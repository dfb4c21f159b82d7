"""Tells the sender and the desk when a handler fails, so that they can use the phone."""

from bot.chat import Message, clip, lines
from bot.eoc.people import staffing
from bot.handlers.core.context import Turn
from storage.outbox import Priority
from storage.people import Role


async def apologise(turn: Turn) -> None:
    """The message may have been a report, so the desk gets what it said."""
    t, update, person = turn.t, turn.update, turn.person
    if update.sender and not update.news and (update.private or update.press):
        await turn.send(update.sender, t("fault.sorry"), Priority.REPLY)
    if person.role == Role.STRANGER or update.news:
        await turn.report_fault(update.news.kind if update.news else "message")
        return
    pin = f"{update.pin.latitude:.6f}, {update.pin.longitude:.6f}" if update.pin else ""
    who = " ".join(filter(None, [person.name, person.phone]))
    text = lines(t("fault.set_aside", who=who), clip(update.text, 500), pin)
    await turn.tell(
        await staffing.duty_officers(turn), Message(title=t("fault.title"), text=text), Priority.CALLOUT
    )
