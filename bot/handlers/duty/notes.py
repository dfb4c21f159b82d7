"""Notes and meeting decisions for the event log, and the instructions that stand from shift to shift."""

from bot.chat import Message, clip, lines, press, rows
from bot.eoc.activation import events
from bot.eoc.duty import handover
from bot.eoc.people.staffing import IN_A_POST
from bot.eoc.rights import DESK
from bot.flows.forms.duty import MEETING, NOTE
from bot.flows.session import FormSession
from bot.handlers.core import drafts, forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button, command
from bot.handlers.duty import text as duty_text
from storage.entries import Entry
from storage.outbox import Priority
from storage.people import Person, Role

_ROOM = 3400  # characters of instructions in one message
_PAGE = 10


@command("note", IN_A_POST, section="duty", order=20)
async def begin_note(turn: Turn, words: str) -> None:
    session = await forms.new_session(turn, NOTE)
    if not await turn.event():
        session.skip("standing")
    await (drafts.feed(turn, session, words) if words else forms.show(turn, session))


@forms.submitted(NOTE, IN_A_POST)
async def add_note(turn: Turn, session: FormSession) -> None:
    standing = session.answers.get("standing") and await events.current(turn)
    await turn.log(
        "note.instructed" if standing else "note.added", turn.person, words=session.answers["words"]
    )
    await turn.reply(turn.t("note.standing" if standing else "note.added"))


@command("meeting", IN_A_POST, section="duty", order=21)
async def begin_minutes(turn: Turn) -> None:
    event, commanders = await turn.event(), await Person.with_roles(turn.db, [Role.COMMANDER])
    answers = {"venue": event and event.venue, "chair": commanders[0].name if commanders else None}
    await forms.begin(turn, MEETING, answers=answers)


@forms.submitted(MEETING, IN_A_POST)
async def add_minutes(turn: Turn, session: FormSession) -> None:
    event, decisions = await turn.event(), session.answers["decisions"]
    entry = await Entry(
        form=MEETING.name,
        event_id=event.id if event else None,
        answers={"held_at": turn.township.local(turn.now).isoformat()} | session.values,
        author_id=turn.person.id,
        made_at=turn.now,
    ).add(turn.db)
    await turn.log("meeting.held", turn.person, words=decisions, serial=entry.serial, entry_id=entry.id)
    await turn.reply(turn.t("note.standing" if event else "note.added"))
    message = Message(title=turn.t("note.decisions", serial=entry.serial), text=decisions)
    await turn.announce(message, Priority.NOTE, besides=turn.chat)


@command("instructions", IN_A_POST, section="duty", order=22)
async def list_instructions(turn: Turn) -> None:
    await turn.reply(await _page(turn, 0))


@button("instructions", IN_A_POST)
async def turn_page(turn: Turn, skip: int) -> None:
    await turn.redraw(await _page(turn, max(0, skip)))


@button("lift_instruction", DESK)
async def lift(turn: Turn, line_id: int) -> None:
    await handover.lift(turn, turn.person, line_id)
    await turn.redraw(await _page(turn, 0))


async def _page(turn: Turn, skip: int) -> Message:
    """Newest first, each in full, as many to a page as fit."""
    t, standing = turn.t, await handover.instructions(turn, (await events.current(turn)).id)
    shown, room = [], _ROOM
    for line in standing[::-1][skip:][:_PAGE]:
        if (room := room - len(line.words) - 60) < 0:
            break
        shown.append(line)
    labels = [t("instructions.lift", words=clip(" ".join(line.words.split()), 14)) for line in shown]
    lifts = [press(label, "lift_instruction", line.id) for label, line in zip(labels, shown, strict=True)]
    more = (
        [[press(t("flow.more"), "instructions", skip + len(shown))]]
        if skip + len(shown) < len(standing)
        else []
    )
    return Message(
        title=t("instructions.title"),
        text=lines(*(duty_text.instruction(turn, line, _ROOM) for line in shown)) or t("instructions.none"),
        buttons=[*rows(lifts if DESK(turn.person, turn.township) else [], 1), *more],
    )
