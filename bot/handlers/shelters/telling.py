"""Who hears of a shelter. An order is a callout until it is acknowledged, and is then chased until done."""

from datetime import timedelta

from bot.chat import Message, lines, press
from bot.eoc import callouts, reminding
from bot.eoc.shelters import openings
from bot.eoc.shelters.standing import standing_of
from bot.flows.forms.shelters import SHELTER_REPORT
from bot.handlers.commands import offer
from bot.handlers.registers.listing import registers_about
from bot.handlers.routes import after, deadline
from bot.handlers.scene import Scene
from bot.handlers.shelters import describing
from bot.handlers.shelters.panel import confirm_button
from bot.handlers.shelters.registers import SHELTER
from storage.callouts import Callout
from storage.deadlines import Deadline
from storage.events import Event
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person, Role
from storage.shelters import Opening, Shelter

_PURPOSE, _UNCONFIRMED = "shelter", "shelter_order"
_TIME_TO_CONFIRM = timedelta(minutes=30)


@after("shelter.ordered", "shelter.closing", "shelter.manager_changed")
async def call_manager(scene: Scene, line: LogLine) -> None:
    t, (opening, shelter) = scene.t, await _of(scene, line)
    await _stop_chasing(scene, opening)
    words = lines(
        t(f"shelter.order.words.{opening.state}", name=shelter.name),
        describing.where(shelter),
        t("shelter.order.reason", reason=opening.reason)
        if opening.reason and opening.state != "closing"
        else "",
    )
    await callouts.send(
        scene,
        await Person.get(scene.db, line.actor_id or 0),
        [await Person.get(scene.db, opening.manager_id)],
        _PURPOSE,
        title=t(f"shelter.order.title.{opening.state}", name=describing.short_name(shelter)),
        words=words,
        subject=opening.id,
        drill=opening.drill,
    )
    if opening.state != "open":
        await Deadline.arm(scene.db, _UNCONFIRMED, opening.id, scene.now + _TIME_TO_CONFIRM)


@after("callout.acknowledged")
async def acknowledged(scene: Scene, line: LogLine) -> None:
    """Whoever takes the order runs the shelter, so a substitute who steps in becomes its manager."""
    if line.facts["purpose"] != _PURPOSE:
        return
    opening = await Opening.get(scene.db, int(line.facts["subject"]))
    person = await Person.get(scene.db, line.facts["person_id"])
    if person.id != opening.manager_id:
        await openings.hand_over(scene, person, opening)
    priority = Priority.REPLY if line.actor_id == person.id else Priority.CARD
    await scene.tell([person], await _next_step(scene, opening), priority)


@deadline(_UNCONFIRMED)
async def remind(scene: Scene, due: Deadline) -> None:
    opening = await Opening.get(scene.db, int(due.subject))
    await _tell_manager(scene, opening, await _next_step(scene, opening), Priority.REMINDER)
    notice = await _notice(scene, opening, scene.t("shelter.order.unconfirmed"))
    await scene.announce(notice, Priority.REMINDER)
    wait = reminding.wait_after(_TIME_TO_CONFIRM, due.stage + 1)
    await Deadline.arm(scene.db, _UNCONFIRMED, opening.id, scene.now + wait, due.stage + 1)


@after("shelter.opened", "shelter.closed", "shelter.withdrawn", "shelter.kept_open")
async def settled(scene: Scene, line: LogLine) -> None:
    opening, _ = await _of(scene, line)
    await _stop_chasing(scene, opening)
    notice = await _notice(scene, opening, scene.t(f"shelter.news.{line.kind.partition('.')[2]}"))
    await scene.announce(notice)
    if line.actor_id != opening.manager_id:
        await _tell_manager(scene, opening, notice, Priority.CALLOUT)


@after("shelter.opened", "shelter.closed")
async def tell_villages(scene: Scene, line: LogLine) -> None:
    """The chiefs whose villagers it is meant for."""
    opening, shelter = await _of(scene, line)
    chiefs = [
        person
        for person in await Person.with_roles(scene.db, [Role.REPORTER])
        if person.village and person.id != opening.manager_id
        if person.village == shelter.village or person.village[:-1] in shelter.serves
    ]
    text = lines(scene.t(f"shelter.village.{opening.state}", name=shelter.name), describing.where(shelter))
    message = Message(text=text, buttons=[[offer(scene.t, "nearest")]], drill=opening.drill)
    await scene.tell(chiefs, message, Priority.NOTE)


@after("shelter.manager_changed")
async def relieve(scene: Scene, line: LogLine) -> None:
    opening, shelter = await _of(scene, line)
    text = scene.t("shelter.order.relieved", name=shelter.name, manager=line.facts["manager"])
    former = await Person.get(scene.db, line.facts["former_id"])
    await scene.tell([] if former.removed else [former], Message(text=text, drill=opening.drill))


@after("shelter.nearly_full", "shelter.full")
async def warn(scene: Scene, line: LogLine) -> None:
    opening, _ = await _of(scene, line)
    notice = await _notice(scene, opening, scene.t(f"shelter.news.{line.kind.partition('.')[2]}"))
    notice.buttons[0].append(press(scene.t("shelter.button.order_another"), "shelter_order"))
    await scene.announce(notice)


@after("roster.removed")
async def manager_gone(scene: Scene, line: LogLine) -> None:
    for opening in await Opening.running(scene.db):
        manager = await Person.get(scene.db, opening.manager_id)
        if manager.removed and manager.name == line.facts["name"]:
            await scene.announce(await _notice(scene, opening, scene.t("shelter.news.no_manager")))


@after("event.opened")
async def join_the_event(scene: Scene, line: LogLine) -> None:
    """A shelter is often opened before the centre is."""
    event = await Event.get(scene.db, line.event_id or 0)
    kept = [SHELTER_REPORT.name, *(register.name for register in registers_about(SHELTER))]
    for opening in [] if event.drill else await Opening.running(scene.db):
        if opening.event_id is None:
            await openings.adopt(scene, opening, event, kept)


@after("event.closed")
async def end_with_the_drill(scene: Scene, line: LogLine) -> None:
    """A drill's shelters end with it. Real ones stay open, because people are in them."""
    closer = await Person.get(scene.db, line.actor_id or 0)
    for opening in await Opening.running(scene.db):
        if opening.drill:
            await _stop_chasing(scene, opening)
            await openings.close(scene, closer, opening, "ended_with_drill")


async def _of(scene: Scene, line: LogLine) -> tuple[Opening, Shelter]:
    opening = await Opening.get(scene.db, line.facts["opening_id"])
    return opening, await Shelter.get(scene.db, opening.shelter_id)


async def _stop_chasing(scene: Scene, opening: Opening) -> None:
    await Deadline.disarm(scene.db, _UNCONFIRMED, opening.id)
    if callout := await Callout.about(scene.db, _PURPOSE, opening.id):
        await callouts.end(scene, callout)


async def _tell_manager(scene: Scene, opening: Opening, message: Message, priority: Priority) -> None:
    manager = await Person.get(scene.db, opening.manager_id)
    await scene.tell([] if manager.removed else [manager], message, priority)


async def _next_step(scene: Scene, opening: Opening) -> Message:
    shelter = await Shelter.get(scene.db, opening.shelter_id)
    return Message(
        title=scene.t("shelter.title", name=shelter.name),
        text=scene.t(f"shelter.order.next.{opening.state}"),
        buttons=[
            [each] for each in (confirm_button(scene, opening), describing.to_panel(scene, opening)) if each
        ],
        drill=opening.drill,
    )


async def _notice(scene: Scene, opening: Opening, title: str) -> Message:
    standing = await standing_of(scene.db, opening)
    return Message(
        title=title,
        text=lines(describing.one_line(scene, standing), await describing.manager(scene, opening)),
        buttons=[[describing.to_panel(scene, opening)]],
        drill=opening.drill,
    )
