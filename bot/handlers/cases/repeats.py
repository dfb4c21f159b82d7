"""A report that may repeat a case is offered that case. It is never asked: 送出 always files anew."""

from datetime import timedelta

from bot.chat import Message, lines, press
from bot.eoc import duplicates, intake, working
from bot.flows.reports import place_of, report_of
from bot.flows.sheet import Sheet
from bot.handlers import forms
from bot.handlers.cases import describing
from bot.handlers.cases.receipts import receipt
from bot.handlers.routes import button
from bot.handlers.scene import Turn
from bot.problem import Problem
from storage.cases import Case
from storage.drafts import Draft

_JUST_NOW = timedelta(minutes=30)


async def offer_case(turn: Turn, sheet: Sheet, message: Message) -> None:
    if case := await _same_as(turn, sheet):
        key = "report.looks_like" if _is_routine_and_placed(sheet) else "report.just_reported"
        line = turn.t(key, case=describing.one_line(turn, case))
        message.text += "\n\n" + line
        label = turn.t("report.move" if _is_only_a_pin(sheet) else "report.add_to", number=case.number)
        message.buttons.insert(
            max(0, len(message.buttons) - 1), [press(label, "add_to", sheet.draft.id, case.id)]
        )


@button("add_to")
async def add_to_case(turn: Turn, draft_id: int, case_id: int) -> None:
    """Only to a case that the draft was offered, so that a forged press reaches no other."""
    draft = await Draft.get(turn.db, draft_id)
    if draft.owner != turn.update.sender or not draft.is_open or draft.case_id:
        raise Problem("chat.old_button")
    turn.chat, sheet = turn.update.chat, forms.open_sheet(turn, draft)
    case = await _same_as(turn, sheet)
    if not case or case.id != case_id:
        await forms.show(turn, sheet, turn.t("report.no_longer_same"))
        return
    details = [
        turn.t("flow.line", label=sheet.label(field), answer=sheet.shown(field.key))
        for field in sheet.fields
        if field.key in sheet.values.keys() - {"category", "description", "photos"}
    ]
    words, photos = lines(sheet.answers.get("description"), *details), sheet.answers.get("photos", [])
    if case.taker_id == turn.person.id:
        await working.note_progress(turn, turn.person, case, words, photos)
    else:
        better = (
            _is_only_a_pin(sheet)
            or not case.has_place
            or (case.latitude is None and "latitude" in place_of(sheet))
        )
        place = place_of(sheet) if better else None
        await intake.follow_up(
            turn, turn.person, case, words, photos, place=place, life_at_risk=sheet.life_at_risk
        )
    draft.case_id = case.id
    await forms.end(turn, draft, "submitted")
    await turn.reply(await receipt(turn, await Case.get(turn.db, case.id), "report.added"))


async def _same_as(turn: Turn, sheet: Sheet) -> Case | None:
    """An open case nearby; or, for stray words, photos or a pin, the one that this person is busy with."""
    if _is_routine_and_placed(sheet):
        return await duplicates.likely_original(turn, report_of(sheet))
    if not sheet.draft.said or ("category" in sheet.answers and "category" not in sheet.draft.guessed):
        return None
    reported = await Case.reported_by(turn.db, turn.person.id, 1)
    taken = (
        await Case.taken_by(turn.db, turn.person.id) if turn.person.unit and not _is_only_a_pin(sheet) else []
    )
    busy_with = [
        *taken,
        *(case for case in reported if case.is_open and turn.now - case.received_at < _JUST_NOW),
    ]
    if sheet.life_at_risk:
        return next((case for case in busy_with if case.life_at_risk), None)
    return next((case for case in busy_with if sheet.answers.get("category") in (None, case.category)), None)


def _is_routine_and_placed(sheet: Sheet) -> bool:
    return "category" in sheet.answers and "place" in sheet.answers and not sheet.life_at_risk


def _is_only_a_pin(sheet: Sheet) -> bool:
    return sheet.values.keys() - {"real"} == {"place"}
