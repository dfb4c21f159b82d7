"""Notes and meeting decisions for the event log, and the instructions that stand from shift to shift."""

from bot.chat import Message, clip, lines, press, rows
from bot.eoc import activation, handover
from bot.eoc.rights import DESK
from bot.eoc.staffing import IN_A_POST
from bot.flows.forms.duty import MEETING, NOTE
from bot.flows.sheet import Sheet
from bot.handlers import drafts, forms
from bot.handlers.duty import describing
from bot.handlers.routes import button, command
from bot.handlers.scene import Turn
from storage.entries import Entry
from storage.outbox import Priority
from storage.people import Person, Role

_ROOM = 3400  # characters of instructions in one message
_PAGE = 10


@command("note", IN_A_POST, section="duty", order=20)
async def begin_note(turn: Turn, words: str) -> None:
    sheet = await forms.new_sheet(turn, NOTE)
    if not await turn.event():
        sheet.skip("standing")
    await (drafts.feed(turn, sheet, words) if words else forms.show(turn, sheet))


@forms.submitted(NOTE, IN_A_POST)
async def add_note(turn: Turn, sheet: Sheet) -> None:
    standing = sheet.answers.get("standing") and await activation.current(turn)
    await turn.log("note.instructed" if standing else "note.added", turn.person, words=sheet.answers["words"])
    await turn.reply(turn.t("note.standing" if standing else "note.added"))


@command("meeting", IN_A_POST, section="duty", order=21)
async def begin_minutes(turn: Turn) -> None:
    event, commanders = await turn.event(), await Person.with_roles(turn.db, [Role.COMMANDER])
    answers = {"venue": event and event.venue, "chair": commanders[0].name if commanders else None}
    await forms.begin(turn, MEETING, answers=answers)


@forms.submitted(MEETING, IN_A_POST)
async def add_minutes(turn: Turn, sheet: Sheet) -> None:
    event, decisions = await turn.event(), sheet.answers["decisions"]
    entry = await Entry(
        form=MEETING.name,
        event_id=event.id if event else None,
        answers={"held_at": turn.township.local(turn.now).isoformat()} | sheet.values,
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
    t, standing = turn.t, await handover.instructions(turn, (await activation.current(turn)).id)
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
        text=lines(*(describing.instruction(turn, line, _ROOM) for line in shown)) or t("instructions.none"),
        buttons=[*rows(lifts if DESK(turn.person, turn.township) else [], 1), *more],
    )
