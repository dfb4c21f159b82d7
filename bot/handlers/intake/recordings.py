"""A recording may be a cry for help, so a person gets each one, or word that it could not be fetched."""

from datetime import timedelta

from bot.chat import Message, lines, shortened
from bot.eoc.people import staffing
from bot.handlers.cases import text as case_text
from bot.handlers.cases.notifications import crews
from bot.handlers.core.context import Context
from bot.handlers.core.routes import deadline
from storage.attachments import Attachment
from storage.cases import Case
from storage.deadlines import Deadline
from storage.outbox import Priority
from storage.people import Person
from storage.tellings import Telling

_LOOK_AGAIN = timedelta(seconds=10)


@deadline("recording")
async def pass_on(context: Context, due: Deadline) -> None:
    """One that is still downloading is announced at once, and sent when it is there."""
    recording = await Attachment.get(context.db, int(due.subject))
    telling = await Telling.with_attachment(context.db, recording.sender, recording.id)
    if recording.state == "erased" or any(part.unfetched for part in (telling.parts if telling else [])):
        return
    if telling and telling.state == "cancelled" and not telling.case_id:
        return
    if recording.state == "waiting":
        await Deadline.arm(context.db, "recording", recording.id, context.now + _LOOK_AGAIN, stage=1)
        if due.stage:
            return
    await _send(context, recording, telling)


async def _send(context: Context, recording: Attachment, telling: Telling | None) -> None:
    t, case = (
        context.t,
        await Case.find(context.db, recording.case_id or (telling and telling.case_id) or None),
    )
    sender, parts = await Person.at(context.db, recording.sender), telling.parts if telling else []
    who = case_text.person(sender) if sender else telling.name if telling else t("join.nameless")
    ids = {part.message_id for part in parts if part.attachment_id == recording.id}
    words = lines(*(part.shown for part in parts if part.transcribed and part.message_id in ids))
    text = lines(
        t(f"recording.{recording.state}", who=who, kind=t(f"recording.kind.{recording.kind}")),
        lines(shortened(words, 500), t("speech.may_be_wrong")) if words else "",
        case_text.one_line(context, case) if case else "",
    )
    people = await staffing.duty_officers(context)
    if case and case.life_at_risk and case.is_open:
        people += await crews(context, case, case.units)
    message = Message(
        text=text, file=recording.file and f"photos/{recording.file}", drill=case.drill if case else None
    )
    for chat in set((await staffing.addresses(context, people)).values()) - {recording.sender}:
        await context.send(chat, message, Priority.URGENT)
