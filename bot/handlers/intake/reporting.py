"""Reporting: guided from /report, or opened by a sentence, a photo or a pin."""

from datetime import timedelta

from bot.chat import Message
from bot.eoc.rights import STAFF
from bot.flows.form import Form
from bot.flows.forms.intake import RELAYED, REPORT
from bot.flows.session import FormSession
from bot.handlers.core import attachments, drafts, forms
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import command, on_message
from storage.attachments import Attachment
from storage.drafts import Draft
from storage.people import Role

_JUST_BEGUN = timedelta(minutes=15)


@command("report", section="report", order=0, pinned=True)
async def start_report(turn: Turn, words: str = "") -> None:
    await _start(turn, REPORT, words)


@command("phone", STAFF, section="report", order=1)
async def start_relayed(turn: Turn, words: str = "") -> None:
    await _start(turn, RELAYED, words)


@on_message
async def rest_of_album(turn: Turn) -> bool:
    """Photos that were still uploading when 送出 was pressed go where the first one went."""
    first, media = await attachments.is_rest_of_album(turn), turn.update.media
    if not (first and first.case_id and media and turn.person.id):
        return False
    draft = await Draft.holding(turn.db, first.sender, "attachment_id", first.id)
    if draft and draft.is_open:
        return False
    await Attachment.attach(
        turn.db, [(await attachments.receive(turn, media)).id], first.case_id, first.stage
    )
    return not turn.update.text


@on_message
async def one_message_report(turn: Turn) -> bool:
    update = turn.update
    if turn.person.role == Role.STRANGER or not await is_for_the_bot(turn):
        return False
    reading = turn.read(update.text)
    if update.edited and not reading.life_at_risk:
        return True
    turn.chat = update.chat
    if (
        update.pin
        or (update.media and update.media.kind != "file")
        or (update.text.strip() and not reading.chatter)
    ):
        await drafts.feed(turn, await new_report(turn, REPORT))
    elif update.private or update.mentions_bot:
        text = turn.t("file.not_media" if update.media else "report.greeting")
        await turn.reply(Message(text=text, buttons=[[offer(turn.t, "report"), offer(turn.t, "menu")]]))
    return True


async def is_for_the_bot(turn: Turn) -> bool:
    """In the EOC's chat people answer cards while talking to each other, so only a mention counts there."""
    update = turn.update
    return (
        update.private
        or update.mentions_bot
        or (update.replies_to_bot and not await turn.is_eoc(update.chat))
    )


async def new_report(turn: Turn, form: Form, subject: str = "") -> FormSession:
    session = await forms.new_session(turn, form, subject=subject)
    if await turn.in_drill():
        session.guess("real", False)
    return session


async def _start(turn: Turn, form: Form, words: str) -> None:
    draft = await Draft.active(turn.db, turn.update.sender or "")
    goes_on = draft and draft.form == form.name and _is_its_beginning(turn, draft)
    session = forms.open_session(turn, draft) if draft and goes_on else await new_report(turn, form)
    if words or turn.update.media:
        await drafts.feed(turn, session, words)
    else:
        await forms.show(turn, session)


def _is_its_beginning(turn: Turn, draft: Draft) -> bool:
    """After a pin, a photo or a cry for help, /report goes on from there rather than asking again."""
    cry_for_help = draft.alarmed_at and draft.said and not draft.case_id and "place" not in draft.answers
    return bool(cry_for_help) or (
        "category" not in draft.answers and turn.sent_at - draft.touched_at < _JUST_BEGUN
    )
