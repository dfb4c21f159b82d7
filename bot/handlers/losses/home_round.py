"""/homes: a clerk goes from door to door. The next address saves the home before it."""

from datetime import timedelta

from bot.chat import Message, press
from bot.eoc.losses import homes
from bot.eoc.rights import STAFF
from bot.flows.forms.homes import HOME_ROUND, told_in
from bot.flows.session import FormSession
from bot.handlers.core import commands, forms, idle_drafts
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button, command
from bot.handlers.registers.subjects import whole_of
from bot.problem import Problem
from storage.entries import Entry
from storage.events import Event

_SURVEYING = timedelta(days=30)  # after the centre closes


@command("homes", homes.SURVEYORS)
async def start(turn: Turn) -> None:
    """It is in a village's menu only after a flood. Staff reach it from 救助金."""
    event = await homes.event_in_hand(turn)
    await start_for(turn, event.id if event else 0)


@button("home_round", homes.SURVEYORS)
async def start_for(turn: Turn, event_id: int) -> None:
    await turn.go_private()
    await forms.show(turn, await _next_door(turn, event_id, turn.person.village))


async def _is_the_time(turn: Turn) -> bool:
    if STAFF(turn.person, turn.township) or not homes.SURVEYORS(turn.person, turn.township):
        return False
    event = await homes.event_in_hand(turn)
    is_recent = event and event.closed_at and turn.now - event.closed_at < _SURVEYING
    return bool(is_recent and turn.township.config.relief.flood)


commands.TIMELY["homes"] = _is_the_time


async def _next_door(
    turn: Turn, event_id: int, village: str | None, last: Entry | None = None
) -> FormSession:
    """A draft's subject is its event, and its entry once it has been saved."""
    event = await Event.find(turn.db, event_id)
    heading = turn.t("homes.saved_last", serial=last.serial) if last else event.name if event else ""
    session = await forms.new_session(turn, HOME_ROUND, subject=f"{event_id}:0", heading=heading)
    session.answers.update({"village": village} if village else {})
    return session


async def _save(turn: Turn, session: FormSession) -> Entry:
    """A second time it saves only what is new, so that the desk's corrections stand."""
    event_id, entry_id = map(int, session.draft.subject.split(":"))
    known, passed = await Entry.find(turn.db, entry_id), session.answers.get("saved", {})
    new = {key: each for key, each in session.values.items() if not known or passed.get(key) != each}
    entry = await homes.record(turn, turn.person, event_id or None, new, known)
    session.draft.subject, session.answers["saved"] = f"{event_id}:{entry.id}", dict(session.values)
    return entry


async def _move_on(turn: Turn, session: FormSession) -> FormSession:
    if session.missing or session.draft.focus or "address" not in told_in(turn.update.text, session):
        return session
    entry = await _save(turn, session)
    await forms.end(turn, session.draft, "submitted")
    return await _next_door(turn, entry.event_id or 0, entry.answers.get("village"), entry)


async def _keep_while_they_walk(turn: Turn, session: FormSession) -> None:
    """The form stays open, for a late photo or the next address."""
    try:
        async with turn.attempt():
            if not session.missing:
                await _save(turn, session)
    except Problem:
        await idle_drafts.nudge(turn, session)


@forms.submitted(HOME_ROUND, homes.SURVEYORS, unfinished=_keep_while_they_walk, moves_on=_move_on)
async def finish(turn: Turn, session: FormSession) -> None:
    entry = await _save(turn, session)
    t, whole = turn.t, whole_of(await Event.find(turn.db, entry.event_id))
    onward = [
        press(t("homes.next_door"), "home_round", entry.event_id or 0),
        press(t("register.list"), "entries", homes.HOME, whole.handle, 0),
    ]
    text = t("homes.saved", serial=entry.serial, address=entry.answers["address"])
    await turn.reply(Message(text=text, buttons=[onward], drill=whole.drill))
