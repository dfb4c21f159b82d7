"""Closing the centre: what is left is shown before the commander confirms, and again afterwards."""

from collections.abc import Awaitable, Callable

from bot.chat import Message, lines, press
from bot.eoc.activation import events
from bot.eoc.rights import COMMANDERS
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, on_logged
from bot.handlers.duty import text as duty_text
from storage.cases import Case
from storage.duty import Attendance
from storage.events import Event
from storage.log import LogLine
from storage.people import Person

# `(context, event) -> str`: what another subject still has going, or nothing. Groups see it.
LOOSE_ENDS: list[Callable[[Context, Event], Awaitable[str]]] = []


@command("deactivate", COMMANDERS, section="command", order=2)
@button("closing", COMMANDERS)
async def ask_to_confirm(turn: Turn) -> None:
    t, event = turn.t, await events.current(turn)
    await turn.go_private()
    question = t("closing.ask_drill" if event.drill else "closing.ask")
    await turn.reply(
        Message(
            title=t("closing.title", name=event.name),
            text="\n\n".join([await _loose_ends(turn, event), question]),
            buttons=[[press(t("closing.confirm"), "close_event", event.id)], [offer(t, "cases")]],
        )
    )


@button("close_event", COMMANDERS)
async def close(turn: Turn, event_id: int) -> None:
    event = await events.current(turn, event_id)
    await events.close(turn, turn.person, event)
    if turn.chat not in await turn.audience():
        await turn.redraw(await _notice(turn, event, turn.person.name, []))


@on_logged("event.closed")
async def announce(context: Context, line: LogLine) -> None:
    event = await Event.get(context.db, line.event_id or 0)
    dropped = await Case.among(context.db, line.facts["dropped"])
    await context.announce(await _notice(context, event, line.actor, dropped))


async def _notice(context: Context, event: Event, closer: str, dropped: list[Case]) -> Message:
    """A drill's cases are named as they go, in case one of them was real after all."""
    t = context.t
    parts = [
        t("closing.by", name=closer, time=context.time(context.now), span=context.since(event.opened_at)),
        lines(t("closing.dropped", count=len(dropped)), duty_text.case_list(context, dropped))
        if dropped
        else "",
        await _loose_ends(context, event),
    ]
    return Message(
        title=t("closing.done", name=event.name), text="\n\n".join(filter(None, parts)), drill=event.drill
    )


async def _loose_ends(context: Context, event: Event) -> str:
    t, cases = context.t, await Case.still_open(context.db)
    present = await Attendance.present(context.db, event.id)
    names = [person.name for person in await Person.among(context.db, [each.person_id for each in present])]
    return lines(
        t("closing.open_cases", count=len(cases)) if cases else t("closing.no_open_cases"),
        duty_text.case_list(context, cases),
        *[await part(context, event) for part in LOOSE_ENDS],
        t("closing.not_signed_out", count=len(names), names=duty_text.some(context, names)) if names else "",
    )
