"""Starting a report: guided from /report, or opened by a sentence, a photo or a pin."""

from datetime import timedelta

from bot.chat import lines
from bot.eoc.rights import STAFF
from bot.flows.form import Answers, Form
from bot.flows.forms.intake import RELAYED, REPORT
from bot.flows.session import FormSession
from bot.handlers.core import attachments, drafts, forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import command, on_message
from bot.handlers.intake import screen
from bot.problem import NotACommand
from bot.reading.reports.sentence import Reading
from storage.attachments import Attachment
from storage.cases import Case
from storage.drafts import Draft

LISTED = "list:"  # begins the subject of drafts that one message made
_JUST_BEGUN = timedelta(minutes=15)
_MOST_IN_A_MESSAGE = 20  # incidents; the rest stay together, for the desk to read


@command("report", section="report", order=0, pinned=True)
async def start_report(turn: Turn, words: str = "") -> None:
    await _start(turn, REPORT, words)


@command("phone", STAFF, section="report", order=1)
async def start_relayed(turn: Turn, words: str = "") -> None:
    reading = turn.read(words)
    case = await Case.last_called_from(turn.db, reading.phone) if reading.phone and reading.corrects else None
    if case and case.reporter_id == turn.person.id:
        raise NotACommand("correction.which")  # the caller has rung back, and the words follow their case
    await _start(turn, RELAYED, words)


@on_message
async def rest_of_album(turn: Turn) -> bool:
    """Photos that were still uploading when 送出 was pressed go where the first one went."""
    first, media = await attachments.is_rest_of_album(turn), turn.update.media
    if not (first and first.case_id and media and turn.person.id) or turn.update.edited:
        return False
    draft = await Draft.holding(turn.db, first.sender, "attachment_id", first.id)
    if (draft and draft.is_open) or turn.update.text:
        return False
    await Attachment.attach(
        turn.db, [(await attachments.receive(turn, media)).id], first.case_id, first.stage
    )
    return True


async def new_report(turn: Turn, form: Form, subject: str = "") -> FormSession:
    session = await forms.new_session(turn, form, subject=subject)
    if await turn.in_drill():
        session.guess("real", False)
    return session


async def open_reports(turn: Turn, form: Form, text: str, same_as: Answers | None = None) -> None:
    """A draft for each incident in the message. `same_as` is what the first may repeat, to be asked about."""
    pieces = turn.township.reader.split(text) if text.strip() else [text]
    if len(pieces) > 1:
        pieces[_MOST_IN_A_MESSAGE - 1 :] = filter(None, [lines(*pieces[_MOST_IN_A_MESSAGE - 1 :])])
        await _open_several(turn, form, pieces, turn.read(text))
        return
    session = await new_report(turn, form)
    if same_as := same_as or await _may_be_known(turn, turn.read(text)):
        session.answers["same_as"] = same_as
    await drafts.feed(turn, session, text)


async def _may_be_known(turn: Turn, reading: Reading) -> Answers | None:
    """Danger at a house where a rescue is under way, or a caller who rings again and gives no address."""
    case = None
    if (
        reading.danger
        and reading.address_kind == "house"
        and (key := turn.township.address_key(reading.address or ""))
    ):
        case = await Case.rescue_at(turn.db, key)
    elif reading.phone and (reading.corrects or not reading.address) and STAFF(turn.person, turn.township):
        case = await Case.last_called_from(turn.db, reading.phone)
    return {"case": case.id} if case else None


async def _open_several(turn: Turn, form: Form, pieces: list[str], whole: Reading) -> None:
    """One answer lists them, and one 送出 sends them. The next message goes to one that lacks something."""
    sessions: list[FormSession] = []
    for piece in pieces:
        session = await new_report(turn, form)
        session.draft.subject = f"{LISTED}{(sessions[0] if sessions else session).draft.id}"
        await drafts.absorb(turn.words_only() if sessions else turn, session, piece)
        if form is RELAYED:  # one call has one caller, wherever the message names them
            session.guess("caller", whole.caller)
            session.guess("caller_phone", whole.phone)
        await forms.keep(turn, session)
        sessions.append(session)
    current = max(reversed(sessions), key=lambda each: (bool(each.missing), each.life_at_risk))
    for session in sessions:
        session.draft.state = "parked"
    await forms.keep(turn, current)
    await turn.reply(screen.several(turn, sessions, current))


async def _start(turn: Turn, form: Form, words: str) -> None:
    draft = await Draft.active(turn.db, turn.update.sender or "")
    if draft and draft.form == form.name and _is_its_beginning(turn, draft, words):
        session = forms.open_session(turn, draft)
        await (drafts.feed(turn, session, words) if words or turn.update.media else forms.show(turn, session))
    elif words or turn.update.media:
        await open_reports(turn, form, words)
    else:
        await forms.show(turn, await new_report(turn, form))


def _is_its_beginning(turn: Turn, draft: Draft, words: str) -> bool:
    """After a pin, a photo or a cry for help, /report goes on from there. Each 代報 is a call of its own."""
    if draft.form == RELAYED.name or (words and draft.words):
        return not (draft.said or draft.history or words)
    cry_for_help = draft.alarmed_at and draft.said and not draft.case_id and "place" not in draft.answers
    just_begun = "category" not in draft.answers and turn.sent_at - draft.touched_at < _JUST_BEGUN
    return bool(cry_for_help) or just_begun
