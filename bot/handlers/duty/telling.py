"""Who hears that the centre has opened, changed or closed, apart from those called in."""

from bot.chat import Card, Message, lines, press
from bot.eoc import attendance, callouts, journal, roll_call, staffing
from bot.handlers.commands import offer
from bot.handlers.duty import describing
from bot.handlers.routes import after, view
from bot.handlers.scene import Scene
from storage.callouts import Callout
from storage.events import Event
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person


@after("event.opened", "event.level_changed", "event.shrunk", "event.widened")
async def announce(scene: Scene, line: LogLine) -> None:
    t, event = scene.t, await Event.get(scene.db, line.event_id or 0)
    text = lines(
        f"{scene.time(line.at)} {line.actor} {journal.tell(line, t)}",
        t("event.units", units=t.join(event.units)) if event.units else "",
        t("event.adopted", count=adopted) if (adopted := line.facts.get("adopted")) else "",
    )
    await scene.announce(Message(title=describing.heading(scene, event), text=text, drill=event.drill))


@after("event.opened")
async def put_reporters_on_standby(scene: Scene, line: LogLine) -> None:
    await scene.tell(await _reporters(scene), Card("standby", line.event_id or 0))


@after("event.closed")
async def send_everyone_home(scene: Scene, line: LogLine) -> None:
    event = await Event.get(scene.db, line.event_id or 0)
    staff = await attendance.present(scene, event)
    if callout := await Callout.about(scene.db, callouts.ACTIVATION, event.id):
        called = (await roll_call.of(scene, callout)).in_state("silent", "acknowledged")
        staff += [each.person for each in called]
    await scene.tell([person for person in staff if person.id != line.actor_id], Card("stand_down", event.id))
    await scene.tell(await _reporters(scene), Card("stand_down", event.id), Priority.NOTE)


@view("standby")
async def standby(scene: Scene, subjects: list[str], chat: str) -> Message | None:
    t, event = scene.t, await Event.get(scene.db, int(subjects[0]))
    if event.closed_at:
        return None
    return Message(
        title=describing.heading(scene, event),
        text=t("event.standby"),
        buttons=[[offer(t, "report")]],
        drill=event.drill,
    )


@view("stand_down")
async def stand_down(scene: Scene, subjects: list[str], chat: str) -> Message | None:
    """Dropped once another event is open: arriving after its callout, this would send people home."""
    if await scene.event():
        return None
    t, event, person = scene.t, await Event.get(scene.db, int(subjects[0])), await Person.at(scene.db, chat)
    signed_in = person and await attendance.of(scene, event, person)
    return Message(
        title=t("closing.done", name=event.name),
        text=lines(t("closing.thanks"), t("closing.please_sign_out") if signed_in else ""),
        buttons=[[press(t("command.signout.label"), "sign_out")]] if signed_in else [],
        drill=event.drill,
    )


async def _reporters(scene: Scene) -> list[Person]:
    return [person for person in await Person.roster(scene.db) if not staffing.is_staff(person)]
