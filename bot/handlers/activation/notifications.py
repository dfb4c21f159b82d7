"""Notifications that the centre has opened, changed or closed, for those who are not called in."""

from bot.chat import Card, Message, lines, press
from bot.eoc import journal
from bot.eoc.callouts import calling, roll_call
from bot.eoc.duty import attendance
from bot.eoc.people import staffing
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context
from bot.handlers.core.routes import on_logged, view
from bot.handlers.duty import text as duty_text
from storage.callouts import Callout
from storage.events import Event
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person


@on_logged("event.opened", "event.level_changed", "event.shrunk", "event.widened")
async def announce(context: Context, line: LogLine) -> None:
    t, event = context.t, await Event.get(context.db, line.event_id or 0)
    text = lines(
        f"{context.time(line.at)} {line.actor} {journal.tell(line, t)}",
        t("event.units", units=t.join(event.units)) if event.units else "",
        t("event.adopted", count=adopted) if (adopted := line.facts.get("adopted")) else "",
    )
    await context.announce(Message(title=duty_text.heading(context, event), text=text, drill=event.drill))


@on_logged("event.opened")
async def put_reporters_on_standby(context: Context, line: LogLine) -> None:
    await context.tell(await _reporters(context), Card("standby", line.event_id or 0))


@on_logged("event.closed")
async def send_everyone_home(context: Context, line: LogLine) -> None:
    event = await Event.get(context.db, line.event_id or 0)
    staff = await attendance.present(context, event)
    if callout := await Callout.about(context.db, calling.ACTIVATION, event.id):
        called = (await roll_call.of(context, callout)).in_state("silent", "acknowledged")
        staff += [each.person for each in called]
    await context.tell(
        [person for person in staff if person.id != line.actor_id], Card("stand_down", event.id)
    )
    await context.tell(await _reporters(context), Card("stand_down", event.id), Priority.NOTE)


@view("standby")
async def standby(context: Context, subjects: list[str], chat: str) -> Message | None:
    t, event = context.t, await Event.get(context.db, int(subjects[0]))
    if event.closed_at:
        return None
    return Message(
        title=duty_text.heading(context, event),
        text=t("event.standby"),
        buttons=[[offer(t, "report")]],
        drill=event.drill,
    )


@view("stand_down")
async def stand_down(context: Context, subjects: list[str], chat: str) -> Message | None:
    """Dropped once another event is open: arriving after its callout, this would send people home."""
    if await context.event():
        return None
    t, event, person = (
        context.t,
        await Event.get(context.db, int(subjects[0])),
        await Person.at(context.db, chat),
    )
    signed_in = person and await attendance.of(context, event, person)
    return Message(
        title=t("closing.done", name=event.name),
        text=lines(t("closing.thanks"), t("closing.please_sign_out") if signed_in else ""),
        buttons=[[press(t("command.signout.label"), "sign_out")]] if signed_in else [],
        drill=event.drill,
    )


async def _reporters(context: Context) -> list[Person]:
    return [person for person in await Person.roster(context.db) if not staffing.is_staff(person)]
