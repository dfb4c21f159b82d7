"""Feeds a draft with what its owner sends and presses, and watches over one that is left idle."""

from collections.abc import Callable

from bot.chat import Message, lines, press
from bot.eoc.rights import ANYONE
from bot.flows.choices import Choice
from bot.flows.form import Field
from bot.flows.sheet import Sheet
from bot.handlers import attachments, forms, splitting
from bot.handlers.routes import button, command, unprompted
from bot.handlers.scene import Turn
from bot.problem import Problem
from storage.cases import Case
from storage.deadlines import Deadline
from storage.drafts import Draft, Said

_MOST_SAID = 100  # messages remembered, so that a flood cannot swell a draft
STRAY_ALARM = "stray_alarm"


@unprompted(30)
async def continue_draft(turn: Turn) -> bool:
    update = turn.update
    draft = await Draft.active(turn.db, update.sender) if update.sender else None
    if not draft or not _is_meant_for(turn, draft) or await splitting.starts_anew(turn, draft):
        return False
    if not forms.FILINGS[draft.form].may(turn.person, turn.township):
        return False
    turn.chat = update.chat
    await feed(turn, forms.open_sheet(turn, draft))
    return True


async def feed(turn: Turn, sheet: Sheet, text: str | None = None) -> None:
    """Takes every part of the message that fits, and answers once. An album is answered once in all."""
    update, before, was_at_risk = turn.update, sheet.snapshot(), sheet.life_at_risk
    text = update.text if text is None else text
    pin = None if _is_overtaken(turn, sheet.draft) else update.pin
    said = Said(message_id=update.message_id or "", text=text, pinned_at=turn.sent_at if pin else None)
    sheet.correcting = update.edited
    asked = sheet.asking
    answered = await attachments.is_rest_of_album(turn)
    refusals = []
    try:
        if update.media:
            said.attachment_id = await attachments.take(turn, sheet, update.media)
    except Problem as problem:
        refusals.append(problem)
    refusals += _tried(sheet, lambda: sheet.take_pin(pin) if pin else None)
    refusals += _tried(sheet, lambda: sheet.take_phone(update.phone) if update.phone else None)
    refusals += _tried(sheet, lambda: sheet.take_text(text) if text.strip() else None)
    sheet.draft.said[_MOST_SAID - 1 :] = [said]
    if answered and not refusals and sheet.life_at_risk == was_at_risk:
        await forms.keep(turn, sheet)
        return
    sheet.remember(before)
    remarks = [turn.t("flow.refused", cause=problem.worded(turn.t)) for problem in refusals]
    if update.media and update.media.album and not refusals:
        remarks.append(turn.t("flow.album_received"))
    elif update.media and update.media.kind != "photo" and not refusals:
        remarks.append(turn.t("flow.recording_received"))
    await forms.show(turn, sheet, lines(*remarks))
    if _is_a_stray_cry(turn, sheet, asked, text):
        await _offer_rescue(turn, sheet.draft)


@button("f", ANYONE)
async def pressed(turn: Turn, draft_id: int, move: str, key: str = "", option: str = "") -> None:
    draft = await Draft.find(turn.db, draft_id)
    if not draft:
        raise Problem("flow.expired")
    if draft.owner != turn.update.sender:
        raise Problem("flow.not_yours")
    turn.chat = turn.update.chat
    await _move(turn, draft, move, key, option)


@command("cancel", ANYONE, public=True)
async def cancel(turn: Turn) -> None:
    await _typed_move(turn, "cancel")


@command("back", ANYONE, public=True)
async def back(turn: Turn) -> None:
    await _typed_move(turn, "back")


@command("skip", ANYONE, public=True)
async def skip(turn: Turn) -> None:
    await _typed_move(turn, "skip")


@command("correct", ANYONE, public=True)
async def correct(turn: Turn) -> None:
    await _typed_move(turn, "fields")


@command("send", ANYONE, public=True)
async def send(turn: Turn) -> None:
    await _typed_move(turn, "send")


async def _typed_move(turn: Turn, move: str) -> None:
    draft = await Draft.active(turn.db, turn.update.sender or "")
    if not draft:
        raise Problem("flow.none_open")
    turn.chat = draft.chat if draft.chat == turn.update.chat else draft.owner
    asking = forms.open_sheet(turn, draft).asking
    if move == "skip" and not asking:
        move = "resume"
    await _move(turn, draft, move, asking.key if asking and move == "skip" else str(draft.step))


async def _move(turn: Turn, draft: Draft, move: str, key: str, option: str = "") -> None:
    if draft.state == "submitted" or (draft.state == "cancelled" and move != "restore"):
        case = await Case.find(turn.db, draft.case_id)
        raise (
            Problem("flow.already_case", number=case.number)
            if case
            else Problem(f"flow.already_{draft.state}")
        )
    sheet = forms.open_sheet(turn, draft)
    match move:
        case "send":
            await _send(turn, sheet)
        case "cancel":
            await _cancel(turn, sheet)
        case "fields":
            await forms.show_corrections(turn, sheet)
        case "page":
            await forms.show(turn, sheet, page=int(key) if key.isdecimal() else 0, in_place=True)
        case "back":
            if key == str(draft.step):  # a doubled press goes back once
                sheet.back()
            await forms.show(turn, sheet)
        case _:
            await _answer(turn, sheet, move, key, option)


async def _answer(turn: Turn, sheet: Sheet, move: str, key: str, option: str) -> None:
    moves: dict[str, Callable[[], None]] = {
        "choose": lambda: sheet.choose(key, option),
        "unchoose": lambda: sheet.unchoose(key, option),
        "skip": lambda: sheet.skip(key),
        "clear": lambda: sheet.clear(key),
        "correct": lambda: sheet.correct(key),
    }
    before = sheet.snapshot()
    refusals = _tried(sheet, moves.get(move, lambda: None))
    sheet.remember(before)
    ticking = move in ("choose", "unchoose") and sheet.draft.focus == key
    remarks = (turn.t("flow.refused", cause=problem.worded(turn.t)) for problem in refusals)
    page = sheet.page_of(key, option) if ticking else 0
    await forms.show(turn, sheet, lines(*remarks), page=page, in_place=ticking)


async def _send(turn: Turn, sheet: Sheet) -> None:
    logged = len(turn.happened)
    try:
        async with turn.db.attempt():
            await forms.submit(turn, sheet)
    except Problem as problem:
        del turn.happened[logged:]
        unchanged = forms.open_sheet(turn, await Draft.get(turn.db, sheet.draft.id))
        await forms.show(turn, unchanged, turn.t("flow.refused", cause=problem.worded(turn.t)))


async def _cancel(turn: Turn, sheet: Sheet) -> None:
    await forms.end(turn, sheet.draft, "cancelled")
    if sheet.draft.case_id and (cancelled := forms.FILINGS[sheet.form.name].cancelled):
        await cancelled(turn, sheet)
        return
    undo = [[press(turn.t("flow.restore"), "f", sheet.draft.id, "restore")]] if sheet.draft.history else []
    await turn.reply(Message(text=turn.t("flow.cancelled", title=sheet.title), buttons=undo))


def _tried(sheet: Sheet, change: Callable[[], None]) -> list[Problem]:
    """A refused input leaves the draft as it was."""
    before = sheet.snapshot()
    try:
        change()
    except Problem as problem:
        sheet.restore(before)
        return [problem]
    return []


def _is_meant_for(turn: Turn, draft: Draft) -> bool:
    update = turn.update
    if update.edited:
        return update.private and bool(update.text) and draft.form == "report"
    if update.private or draft.chat != update.chat:
        return update.private
    says_where = "place" not in draft.answers and (draft.alarmed_at or turn.read(update.text).address)
    addressed = update.mentions_bot or update.replies_to_bot or says_where
    return bool(addressed if update.text else update.pin or update.media)


def _is_overtaken(turn: Turn, draft: Draft) -> bool:
    """LINE may deliver an older pin after the one that corrected it."""
    return any(said.pinned_at and said.pinned_at > turn.sent_at for said in draft.said)


def _is_a_stray_cry(turn: Turn, sheet: Sheet, asked: Field | None, text: str) -> bool:
    chose = isinstance(asked, Choice) and asked.key in sheet.answers  # 重傷, typed instead of pressed
    if sheet.form.understand or chose or not turn.person.id:
        return False
    reading = turn.read(text)
    return reading.trapped if asked and asked.clinical else reading.life_at_risk


async def _offer_rescue(turn: Turn, draft: Draft) -> None:
    """Some forms speak of trapped people all the time, so this only offers. `cases.stray_alarms` goes on."""
    index = len(draft.said) - 1
    offer = [[press(turn.t("report.as_rescue"), "rescue_from", draft.id, index)]]
    await turn.reply(Message(text=turn.t("report.rescue_in_other_form"), buttons=offer, urgent=True))
    await Deadline.arm(turn.db, STRAY_ALARM, f"{draft.id}/{index}", turn.now + forms.RESCUE_IDLE)
