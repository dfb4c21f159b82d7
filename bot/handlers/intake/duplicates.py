"""A report that may repeat a case is offered that case. It is never asked: 送出 always files anew."""

from datetime import timedelta

from bot.chat import Message, lines, press
from bot.eoc.cases import duplicates, working
from bot.eoc.intake import filing
from bot.flows.reports import place_of, report_of
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button
from bot.handlers.intake.receipts import receipt
from bot.problem import Problem
from storage.cases import Case
from storage.drafts import Draft

_JUST_NOW = timedelta(minutes=30)


async def offer_case(turn: Turn, session: FormSession, message: Message) -> None:
    if case := await _same_as(turn, session):
        key = "report.looks_like" if _is_routine_and_placed(session) else "report.just_reported"
        line = turn.t(key, case=case_text.one_line(turn, case))
        message.text += "\n\n" + line
        label = turn.t("report.move" if _is_only_a_pin(session) else "report.add_to", number=case.number)
        message.buttons.insert(
            max(0, len(message.buttons) - 1), [press(label, "add_to", session.draft.id, case.id)]
        )


@button("add_to")
async def add_to_case(turn: Turn, draft_id: int, case_id: int) -> None:
    """Only to a case that the draft was offered, so that a forged press reaches no other."""
    draft = await Draft.get(turn.db, draft_id)
    if draft.owner != turn.update.sender or not draft.is_open or draft.case_id:
        raise Problem("chat.old_button")
    turn.chat, session = turn.update.chat, forms.open_session(turn, draft)
    case = await _same_as(turn, session)
    if not case or case.id != case_id:
        await forms.show(turn, session, turn.t("report.no_longer_same"))
        return
    details = [
        turn.t("flow.line", label=session.label(field), answer=session.shown(field.key))
        for field in session.fields
        if field.key in session.values.keys() - {"category", "description", "photos"}
    ]
    words, photos = lines(session.answers.get("description"), *details), session.answers.get("photos", [])
    if case.taker_id == turn.person.id:
        await working.note_progress(turn, turn.person, case, words, photos)
    else:
        better = (
            _is_only_a_pin(session)
            or not case.has_place
            or (case.latitude is None and "latitude" in place_of(session))
        )
        place = place_of(session) if better else None
        await filing.follow_up(
            turn, turn.person, case, words, photos, place=place, life_at_risk=session.life_at_risk
        )
    draft.case_id = case.id
    await forms.end(turn, draft, "submitted")
    await turn.reply(await receipt(turn, await Case.get(turn.db, case.id), "report.added"))


async def _same_as(turn: Turn, session: FormSession) -> Case | None:
    """An open case nearby; or, for stray words, photos or a pin, the one that this person is busy with."""
    if _is_routine_and_placed(session):
        return await duplicates.likely_original(turn, report_of(session))
    if not session.draft.said or ("category" in session.answers and "category" not in session.draft.guessed):
        return None
    reported = await Case.reported_by(turn.db, turn.person.id, 1)
    taken = (
        await Case.taken_by(turn.db, turn.person.id)
        if turn.person.unit and not _is_only_a_pin(session)
        else []
    )
    busy_with = [
        *taken,
        *(case for case in reported if case.is_open and turn.now - case.received_at < _JUST_NOW),
    ]
    if session.life_at_risk:
        return next((case for case in busy_with if case.life_at_risk), None)
    return next(
        (case for case in busy_with if session.answers.get("category") in (None, case.category)), None
    )


def _is_routine_and_placed(session: FormSession) -> bool:
    return "category" in session.answers and "place" in session.answers and not session.life_at_risk


def _is_only_a_pin(session: FormSession) -> bool:
    return session.values.keys() - {"real"} == {"place"}
