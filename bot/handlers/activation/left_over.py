"""Offers a new event the cases that an earlier one left open, and shows them until they are taken or end."""

from typing import Final

from bot.chat import Card, Message, lines, press
from bot.eoc.activation import events
from bot.eoc.cases.bulk import MOST_AT_ONCE
from bot.eoc.losses import tallies
from bot.eoc.people import staffing
from bot.eoc.rights import DESK, STAFF
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, on_logged, status_part, view
from bot.handlers.duty.text import case_list
from bot.handlers.losses.totals import not_yet_counted, worded
from storage.cases import Case
from storage.events import Event
from storage.log import LogLine
from storage.loss_kinds import HARMED
from storage.people import Person

_VIEW: Final = "left_over"


@on_logged("event.opened")
async def offer_them(context: Context, line: LogLine) -> None:
    event = await Event.get(context.db, line.event_id or 0)
    if await events.left_over(context, event):
        opener = await Person.among(context.db, [line.actor_id or 0])
        await context.tell([*opener, *await staffing.duty_officers(context)], Card(_VIEW, event.id))


@command("carryover", DESK, section="command", order=3)
async def ask_again(turn: Turn) -> None:
    await turn.reply(Card(_VIEW, (await events.current(turn)).id))


@view(_VIEW, live=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message:
    t, event = context.t, await Event.get(context.db, int(subjects[0]))
    if not (cases := await events.left_over(context, event)):
        return Message(text=t("event.over" if event.closed_at else "left_over.none"))
    rescues = sum(case.life_at_risk for case in cases)
    buttons = [[press(t("left_over.all", count=min(len(cases), MOST_AT_ONCE)), "carry_over", event.id, 0)]]
    if 0 < rescues < len(cases):
        buttons.append([press(t("left_over.rescues", count=rescues), "carry_over", event.id, 1)])
    return Message(
        title=t("left_over.title", count=len(cases), name=event.name),
        text=lines(await _toll(context, cases), case_list(context, cases), t("left_over.hint")),
        buttons=buttons,
    )


@button("carry_over", DESK)
async def carry_over(turn: Turn, event_id: int, only_rescues: int) -> None:
    event = await events.current(turn, event_id)
    cases = [case for case in await events.left_over(turn, event) if case.life_at_risk or not only_rescues]
    await events.carry_over(turn, turn.person, event, taken := cases[:MOST_AT_ONCE])
    await turn.refresh(Card(_VIEW, event.id))
    if not taken:
        await turn.redraw(Card(_VIEW, event.id))
        return
    done = turn.t("correction.adopted", count=len(taken), name=event.name)
    await turn.reply(lines(done, await still_apart(turn)))


@status_part(STAFF)
async def still_apart(context: Context) -> str:
    """They are in none of this event's figures, so their people are shown beside those."""
    event = await context.event()
    if not (event and (cases := await events.left_over(context, event))):
        return ""
    return lines(context.t("left_over.status", count=len(cases)), await _toll(context, cases))


async def _toll(context: Context, cases: list[Case]) -> str:
    ids = {case.id for case in cases}

    def scope(case: Case) -> bool:
        return case.id in ids

    toll = worded(context, tallies.tally(await tallies.casualties_among(context.db, scope)), HARMED)
    return lines(
        context.t("left_over.toll", toll=toll) if toll else "", await not_yet_counted(context, scope)
    )
