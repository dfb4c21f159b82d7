"""A recording may be a cry for help, so a person gets each one, or word that it could not be fetched."""

from datetime import timedelta

from bot.chat import Message, lines, shortened
from bot.eoc.people import staffing
from bot.handlers.cases import text as case_text
from bot.handlers.cases.notifications import crews
from bot.handlers.core.context import Context
from bot.handlers.core.routes import deadline
from bot.handlers.intake import unconfirmed_cards
from storage.attachments import Attachment
from storage.cases import Case
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.outbox import Priority
from storage.unconfirmed import Unconfirmed

_LOOK_AGAIN = timedelta(seconds=10)


@deadline("recording")
async def pass_on(context: Context, due: Deadline) -> None:
    """One that is still downloading is announced at once, and sent when it is there."""
    recording = await Attachment.get(context.db, int(due.subject))
    draft = await Draft.holding(context.db, recording.sender, "attachment_id", recording.id)
    if not draft or recording.state == "erased" or (draft.state == "cancelled" and not draft.case_id):
        return
    on_roster = bool((await context.turn_for(draft.owner)).person.id)
    if not (on_roster or await Unconfirmed.open(context.db, draft.id)):
        return  # a stranger's, which goes with the rest of what they sent
    if recording.state == "waiting":
        await Deadline.arm(context.db, "recording", recording.id, context.now + _LOOK_AGAIN, stage=1)
        if due.stage:
            return
    await _send(context, draft, recording)


async def _send(context: Context, draft: Draft, recording: Attachment) -> None:
    t, case = context.t, await Case.find(context.db, recording.case_id or draft.case_id)
    who, kind = await unconfirmed_cards.who(context, draft), t(f"recording.kind.{recording.kind}")
    words = lines(*(said.text for said in draft.said if said.attachment_id == recording.id))
    text = lines(
        t(f"recording.{recording.state}", who=who, kind=kind),
        lines(shortened(words, 500), t("speech.may_be_wrong")) if recording.transcribed else "",
        case_text.one_line(context, case) if case else "",
    )
    people = await staffing.duty_officers(context)
    if case and case.life_at_risk and case.is_open:
        people += await crews(context, case, case.units)
    message = Message(
        text=text, file=recording.file and f"photos/{recording.file}", drill=case.drill if case else None
    )
    for chat in set((await staffing.addresses(context, people)).values()) - {draft.owner}:
        await context.send(chat, message, Priority.URGENT)
