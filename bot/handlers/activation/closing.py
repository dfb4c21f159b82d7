"""Closing the centre: what is left is shown before the commander confirms, and again afterwards."""

from bot.chat import Message, lines, press, token
from bot.eoc.activation import events
from bot.eoc.rights import COMMANDERS
from bot.handlers.activation import loose_ends
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, on_logged
from bot.handlers.duty import text as duty_text
from bot.handlers.losses import totals
from storage.cases import Case
from storage.duty import Attendance
from storage.events import Event
from storage.log import LogLine
from storage.people import Person


@command("deactivate", COMMANDERS, section="command", order=2)
@button("closing", COMMANDERS)
async def ask_to_confirm(turn: Turn) -> None:
    await _ask(turn, await events.current(turn))


async def _ask(turn: Turn, event: Event, remark: str = "") -> None:
    t, lives = turn.t, await loose_ends.matters_of_life(turn, event)
    await turn.go_private()
    confirm = press(t("closing.confirm"), "close_event", event.id, token(lives or "-"))
    lists = ["unconfirmed", "cases"] if await loose_ends.unconfirmed(turn) else ["cases"]
    question = t("closing.ask_drill" if event.drill else "closing.ask")
    await turn.reply(
        Message(
            title=t("closing.title", name=event.name),
            text="\n\n".join(filter(None, [remark, await _loose_ends(turn, event), question])),
            buttons=[[confirm], [offer(t, name) for name in lists]],
        )
    )


@button("close_event", COMMANDERS)
async def close(turn: Turn, event_id: int, lives_seen: str = "") -> None:
    """It asks again if the matters of life are no longer those that the commander was shown."""
    event = await events.current(turn, event_id)
    if (lives := await loose_ends.matters_of_life(turn, event)) and token(lives) != lives_seen:
        await _ask(turn, event, turn.t("closing.changed"))
        return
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
    lives = await loose_ends.matters_of_life(context, event)
    rest = lines(
        t("closing.open_cases", count=len(cases)) if cases else "" if lives else t("closing.no_open_cases"),
        duty_text.case_list(context, cases),
        await loose_ends.still_going(context, event),
        await totals.in_all(context, event),
        t("closing.not_signed_out", count=len(names), names=duty_text.some(context, names)) if names else "",
    )
    return "\n\n".join(filter(None, [lives and lines(t("closing.lives"), lives), rest]))
