"""Feeds a draft with what its owner sends and presses."""

import zlib
from collections.abc import Callable

from bot.chat import Message, lines, press
from bot.flows.session import FormSession
from bot.handlers.core import attachments, forms
from bot.handlers.core.context import Turn
from bot.problem import Problem
from storage.cases import Case
from storage.drafts import Draft, Said

_MOST_SAID = 100  # messages remembered, so that a flood cannot swell a draft


async def feed(turn: Turn, session: FormSession, text: str | None = None) -> None:
    """Takes every part of the message that fits, and answers once. An album is answered once in all."""
    if moves_on := forms.FORM_HOOKS[session.form.name].moves_on:
        session = await moves_on(turn, session)
    was_at_risk, answered = session.life_at_risk, await attachments.is_rest_of_album(turn)
    refusals = await _absorb(turn, session, turn.update.text if text is None else text)
    if answered and not refusals and session.life_at_risk == was_at_risk:
        await forms.keep(turn, session)
    else:
        await forms.show(turn, session, _remark_on(turn, refusals))


async def _absorb(turn: Turn, session: FormSession, text: str) -> list[Problem]:
    """Puts the message into the draft, without answering. Returns why any part of it was refused."""
    update, before = turn.update, session.snapshot()
    pin = None if _is_overtaken(turn, session.draft) else update.pin
    said = Said(
        message_id=update.message_id or "",
        text=text,
        pinned_at=turn.sent_at if pin else None,
        whole=checksum(update.text),
    )
    refusals = []
    if update.media:
        refusals += await attachments.take(turn, session, update.media, said)
    refusals += _tried(session, lambda: session.take_pin(pin) if pin else None)
    if phone := update.phone:
        refusals += _tried(session, lambda: session.take_contact(update.contact_name, phone))
    refusals += _tried(session, lambda: session.take_text(text) if text.strip() else None)
    session.draft.said[_MOST_SAID - 1 :] = [said]
    session.remember(before)
    return refusals


def _remark_on(turn: Turn, refusals: list[Problem]) -> str:
    media = turn.update.media
    if refusals or not media:
        return lines(*(turn.t("flow.refused", cause=problem.worded(turn.t)) for problem in refusals))
    if media.album:
        return turn.t("flow.album_received")
    return "" if media.kind == "photo" else turn.t("flow.recording_received")


def checksum(text: str) -> int:
    return zlib.crc32(text.encode(errors="replace"))


async def typed_move(turn: Turn, session: FormSession, name: str) -> None:
    draft, asking = session.draft, session.asking
    turn.chat = draft.chat if draft.chat == turn.update.chat else draft.owner
    key = asking.key if asking and name == "skip" else str(draft.step)
    await move(turn, draft, "resume" if name == "skip" and not asking else name, key)


async def move(turn: Turn, draft: Draft, move: str, key: str = "", option: str = "") -> None:
    if draft.state == "submitted" or (draft.state == "cancelled" and (move != "restore" or draft.case_id)):
        case = await Case.find(turn.db, draft.case_id)
        raise (
            Problem("flow.already_case", number=case.number)
            if case
            else Problem(f"flow.already_{draft.state}")
        )
    session = forms.open_session(turn, draft)
    match move:
        case "send":
            await _send(turn, session)
        case "cancel":
            await _cancel(turn, session)
        case "fields":
            await forms.show_corrections(turn, session)
        case "page":
            await forms.show(turn, session, page=int(key) if key.isdecimal() else 0, in_place=True)
        case "back":
            if key == str(draft.step):  # a doubled press goes back once
                session.back()
            await forms.show(turn, session)
        case _:
            await _answer(turn, session, move, key, option)


async def _answer(turn: Turn, session: FormSession, move: str, key: str, option: str) -> None:
    moves: dict[str, Callable[[], None]] = {
        "choose": lambda: session.choose(key, option),
        "unchoose": lambda: session.unchoose(key, option),
        "skip": lambda: session.skip(key),
        "clear": lambda: session.clear(key),
        "correct": lambda: session.correct(key),
    }
    before = session.snapshot()
    refusals = _tried(session, moves.get(move, lambda: None))
    session.remember(before)
    ticking = move in ("choose", "unchoose") and session.draft.focus == key
    remarks = (turn.t("flow.refused", cause=problem.worded(turn.t)) for problem in refusals)
    page = session.page_of(key, option) if ticking else 0
    await forms.show(turn, session, lines(*remarks), page=page, in_place=ticking)


async def _send(turn: Turn, session: FormSession) -> None:
    try:
        async with turn.attempt():
            await forms.submit(turn, session)
    except Problem as problem:
        unchanged = forms.open_session(turn, await Draft.get(turn.db, session.draft.id))
        await forms.show(turn, unchanged, turn.t("flow.refused", cause=problem.worded(turn.t)))


async def _cancel(turn: Turn, session: FormSession) -> None:
    await forms.end(turn, session.draft, "cancelled")
    undo = (
        [[press(turn.t("flow.restore"), "f", session.draft.id, "restore")]] if session.draft.history else []
    )
    await turn.reply(Message(text=turn.t("flow.cancelled", title=session.title), buttons=undo))


def _tried(session: FormSession, change: Callable[[], None]) -> list[Problem]:
    """A refused input leaves the draft as it was."""
    before = session.snapshot()
    try:
        change()
    except Problem as problem:
        session.restore(before)
        return [problem]
    return []


def _is_overtaken(turn: Turn, draft: Draft) -> bool:
    """LINE may deliver an older pin after the one that corrected it."""
    return any(said.pinned_at and said.pinned_at > turn.sent_at for said in draft.said)
