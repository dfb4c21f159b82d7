"""Notifications about shelters. An order is a callout until acknowledged, then chased until done."""

from datetime import timedelta
from typing import Final

from bot.chat import Card, Message, lines, press
from bot.eoc.callouts import calling
from bot.eoc.people import staffing
from bot.eoc.shelters import openings
from bot.eoc.shelters.standing import standing_of
from bot.flows.forms.shelters import SHELTER_REPORT
from bot.handlers.attention import chasing
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context
from bot.handlers.core.routes import deadline, on_logged, view
from bot.handlers.registers.listing import registers_about
from bot.handlers.shelters import text as shelter_text
from bot.handlers.shelters.panel import confirm_button
from bot.handlers.shelters.registers import SHELTER
from storage.callouts import Callout
from storage.deadlines import Deadline
from storage.events import Event
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person, Role
from storage.shelters import Opening, Shelter

_PURPOSE: Final = "shelter"
_UNCONFIRMED: Final = "shelter_order"
_TIME_TO_CONFIRM = timedelta(minutes=30)


@on_logged("shelter.ordered", "shelter.closing", "shelter.manager_changed", essential=True)
async def call_manager(context: Context, line: LogLine) -> None:
    t, (opening, shelter) = context.t, await _of(context, line)
    await _stop_chasing(context, opening)
    words = lines(
        t(f"shelter.order.words.{opening.state}", name=shelter.name),
        shelter_text.where(shelter),
        t("shelter.order.reason", reason=opening.reason)
        if opening.reason and opening.state != "closing"
        else "",
    )
    await calling.send(
        context,
        await Person.get(context.db, line.actor_id or 0),
        [await Person.get(context.db, opening.manager_id)],
        _PURPOSE,
        title=t(f"shelter.order.title.{opening.state}", name=shelter_text.short_name(shelter)),
        words=words,
        subject=opening.id,
        drill=opening.drill,
    )
    if opening.state != "open":
        await Deadline.arm(context.db, _UNCONFIRMED, opening.id, context.now + _TIME_TO_CONFIRM)


@on_logged("callout.acknowledged")
async def acknowledged(context: Context, line: LogLine) -> None:
    """Whoever takes the order runs the shelter, so a substitute who steps in becomes its manager."""
    if line.facts["purpose"] != _PURPOSE:
        return
    opening = await Opening.get(context.db, int(line.facts["subject"]))
    person = await Person.get(context.db, line.facts["person_id"])
    if person.id != opening.manager_id:
        await openings.hand_over(context, person, opening)
    priority = Priority.REPLY if line.actor_id == person.id else Priority.CARD
    await context.tell([person], await _next_step(context, opening), priority)


@deadline(_UNCONFIRMED)
async def remind(context: Context, due: Deadline) -> None:
    opening = await Opening.get(context.db, int(due.subject))
    await _tell_manager(context, opening, await _next_step(context, opening), Priority.CARD)
    card = Card("shelter_unconfirmed", opening.id)
    await chasing.chase(context, card, await staffing.duty_officers(context), Priority.CARD)


@view("shelter_unconfirmed")
async def draw_reminder(context: Context, subjects: list[str], chat: str) -> Message | None:
    opening = await Opening.get(context.db, int(subjects[0]))
    if opening.state not in ("ordered", "closing"):
        return None
    return await _notice(context, opening, context.t("shelter.order.unconfirmed"))


@on_logged("shelter.opened", "shelter.closed", "shelter.withdrawn", "shelter.kept_open")
async def settled(context: Context, line: LogLine) -> None:
    opening, _ = await _of(context, line)
    await _stop_chasing(context, opening)
    notice = await _notice(context, opening, context.t(f"shelter.news.{line.kind.partition('.')[2]}"))
    await context.announce(notice)
    if line.actor_id != opening.manager_id:
        await _tell_manager(context, opening, notice, Priority.URGENT)


@on_logged("shelter.opened", "shelter.closed")
async def tell_villages(context: Context, line: LogLine) -> None:
    """The chiefs whose villagers it is meant for."""
    opening, shelter = await _of(context, line)
    chiefs = [
        person
        for person in await Person.with_roles(context.db, [Role.REPORTER])
        if person.village and person.id != opening.manager_id
        if person.village == shelter.village or person.village[:-1] in shelter.serves
    ]
    text = lines(
        context.t(f"shelter.village.{opening.state}", name=shelter.name), shelter_text.where(shelter)
    )
    message = Message(text=text, buttons=[[offer(context.t, "nearest")]], drill=opening.drill)
    await context.tell(chiefs, message, Priority.NOTE)


@on_logged("shelter.manager_changed")
async def relieve(context: Context, line: LogLine) -> None:
    opening, shelter = await _of(context, line)
    text = context.t("shelter.order.relieved", name=shelter.name, manager=line.facts["manager"])
    former = await Person.get(context.db, line.facts["former_id"])
    await context.tell([] if former.removed else [former], Message(text=text, drill=opening.drill))


@on_logged("shelter.nearly_full", "shelter.full")
async def warn(context: Context, line: LogLine) -> None:
    opening, _ = await _of(context, line)
    notice = await _notice(context, opening, context.t(f"shelter.news.{line.kind.partition('.')[2]}"))
    notice.buttons[0].append(press(context.t("shelter.button.order_another"), "shelter_order"))
    await context.announce(notice)


@on_logged("roster.removed")
async def manager_gone(context: Context, line: LogLine) -> None:
    for opening in await Opening.running(context.db):
        manager = await Person.get(context.db, opening.manager_id)
        if manager.removed and manager.name == line.facts["name"]:
            await context.announce(await _notice(context, opening, context.t("shelter.news.no_manager")))


@on_logged("event.opened")
async def join_the_event(context: Context, line: LogLine) -> None:
    """A shelter is often opened before the centre is."""
    event = await Event.get(context.db, line.event_id or 0)
    kept = [SHELTER_REPORT.name, *(register.name for register in registers_about(SHELTER))]
    for opening in [] if event.drill else await Opening.running(context.db):
        if opening.event_id is None:
            await openings.adopt(context, opening, event, kept)


@on_logged("event.closed")
async def end_with_the_drill(context: Context, line: LogLine) -> None:
    """A drill's shelters end with it. Real ones stay open, because people are in them."""
    closer = await Person.get(context.db, line.actor_id or 0)
    for opening in await Opening.running(context.db):
        if opening.drill:
            await _stop_chasing(context, opening)
            await openings.close(context, closer, opening, "shelter.ended_with_drill")


async def _of(context: Context, line: LogLine) -> tuple[Opening, Shelter]:
    opening = await Opening.get(context.db, line.facts["opening_id"])
    return opening, await Shelter.get(context.db, opening.shelter_id)


async def _stop_chasing(context: Context, opening: Opening) -> None:
    await Deadline.disarm(context.db, _UNCONFIRMED, opening.id)
    if callout := await Callout.about(context.db, _PURPOSE, opening.id):
        await calling.end(context, callout)


async def _tell_manager(context: Context, opening: Opening, message: Message, priority: Priority) -> None:
    manager = await Person.get(context.db, opening.manager_id)
    await context.tell([] if manager.removed else [manager], message, priority)


async def _next_step(context: Context, opening: Opening) -> Message:
    shelter = await Shelter.get(context.db, opening.shelter_id)
    return Message(
        title=context.t("shelter.title", name=shelter.name),
        text=context.t(f"shelter.order.next.{opening.state}"),
        buttons=[
            [each]
            for each in (confirm_button(context, opening), shelter_text.to_panel(context, opening))
            if each
        ],
        drill=opening.drill,
    )


async def _notice(context: Context, opening: Opening, title: str) -> Message:
    standing = await standing_of(context.db, opening)
    return Message(
        title=title,
        text=lines(shelter_text.one_line(context, standing), await shelter_text.manager(context, opening)),
        buttons=[[shelter_text.to_panel(context, opening)]],
        drill=opening.drill,
    )
