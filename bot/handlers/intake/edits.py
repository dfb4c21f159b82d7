"""A message that its sender has rewritten corrects whatever it went into."""

from bot.flows.forms.intake import REPORT
from bot.handlers.core import drafts, forms
from bot.handlers.core.commands import without_keyword
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import on_message
from bot.handlers.intake import follow_ups, reporting
from bot.handlers.intake.routing import is_for_the_bot
from storage.cases import Case
from storage.drafts import Draft, Said


@on_message
async def edited(turn: Turn) -> bool:
    """Telegram also sends an edit when someone reacts to a message. Its words are then unchanged."""
    update = turn.update
    if not update.edited:
        return False
    held = await Draft.all_holding(turn.db, update.sender or update.chat, update.message_id or "")
    versions = [
        (draft, said) for draft in held for said in draft.said if said.message_id == update.message_id
    ]
    if not update.text.strip() or (versions and _is_unchanged(versions[-1][1], update.text)):
        return True
    text, reports = (
        without_keyword(update.text),
        [pair for pair in versions if pair[0].form in follow_ups.REPORT_FORMS],
    )
    if not turn.person.id or not (reports or is_for_the_bot(turn)):
        return False  # it is listened to for danger, like anything else from there
    turn.chat = update.chat
    pieces = turn.township.reader.split(text)
    if not reports:
        reading = turn.read(text)
        if reading.danger or (reading.sure and not versions):
            await reporting.open_reports(turn, REPORT, text)
        return True
    for piece, (draft, said) in zip(pieces, _latest_of_each(reports), strict=False):
        if piece.strip() != said.text.strip():
            await _correct(turn, draft, said, piece)
    for piece in pieces[len(_latest_of_each(reports)) :]:
        await reporting.open_reports(turn, REPORT, piece)
    return True


def _is_unchanged(said: Said, text: str) -> bool:
    return said.text == text if said.whole is None else said.whole == drafts.checksum(text)


def _latest_of_each(versions: list[tuple[Draft, Said]]) -> list[tuple[Draft, Said]]:
    """For each incident of the message, in order, its last version."""
    return list({draft.case_id or -draft.id: (draft, said) for draft, said in versions}.values())


async def _correct(turn: Turn, draft: Draft, said: Said, text: str) -> None:
    case = await Case.find(turn.db, draft.case_id)
    if case and not (draft.is_open and case.is_open):
        await follow_ups.take(turn, case, text)
    elif draft.is_open:
        if not case and (written := draft.answers.get("description")):  # nobody has read the old words yet
            draft.answers["description"] = written.replace(said.text.strip(), text.strip())
        await drafts.feed(turn, forms.open_session(turn, draft), text)
    else:
        await reporting.open_reports(turn, REPORT, text)
