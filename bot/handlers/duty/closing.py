"""Closing the centre: what is left is shown before the commander confirms, and again afterwards."""

from collections.abc import Awaitable, Callable

from bot.chat import Message, lines, press
from bot.eoc import activation
from bot.eoc.rights import COMMANDERS
from bot.handlers.commands import offer
from bot.handlers.duty import describing
from bot.handlers.routes import after, button, command
from bot.handlers.scene import Scene, Turn
from storage.cases import Case
from storage.duty import Attendance
from storage.events import Event
from storage.log import LogLine
from storage.people import Person

# `(scene, event) -> str`: what another subject still has going, or nothing. Groups see it.
LOOSE_ENDS: list[Callable[[Scene, Event], Awaitable[str]]] = []


@command("deactivate", COMMANDERS, section="command", order=2)
@button("closing", COMMANDERS)
async def ask_to_confirm(turn: Turn) -> None:
    t, event = turn.t, await activation.current(turn)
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
    event = await activation.current(turn, event_id)
    await activation.close(turn, turn.person, event)
    if turn.chat not in await turn.audience():
        await turn.redraw(await _notice(turn, event, turn.person.name, []))


@after("event.closed")
async def announce(scene: Scene, line: LogLine) -> None:
    event = await Event.get(scene.db, line.event_id or 0)
    dropped = await Case.among(scene.db, line.facts["dropped"])
    await scene.announce(await _notice(scene, event, line.actor, dropped))


async def _notice(scene: Scene, event: Event, closer: str, dropped: list[Case]) -> Message:
    """A drill's cases are named as they go, in case one of them was real after all."""
    t = scene.t
    parts = [
        t("closing.by", name=closer, time=scene.time(scene.now), span=scene.since(event.opened_at)),
        lines(t("closing.dropped", count=len(dropped)), describing.case_list(scene, dropped))
        if dropped
        else "",
        await _loose_ends(scene, event),
    ]
    return Message(
        title=t("closing.done", name=event.name), text="\n\n".join(filter(None, parts)), drill=event.drill
    )


async def _loose_ends(scene: Scene, event: Event) -> str:
    t, cases = scene.t, await Case.still_open(scene.db)
    present = await Attendance.present(scene.db, event.id)
    names = [person.name for person in await Person.among(scene.db, [each.person_id for each in present])]
    return lines(
        t("closing.open_cases", count=len(cases)) if cases else t("closing.no_open_cases"),
        describing.case_list(scene, cases),
        *[await part(scene, event) for part in LOOSE_ENDS],
        t("closing.not_signed_out", count=len(names), names=describing.some(scene, names)) if names else "",
    )
