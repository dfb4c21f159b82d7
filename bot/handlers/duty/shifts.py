"""Reminding people of their shifts, and raising one that is below strength."""

from bot.chat import Card, Message, lines, press
from bot.eoc.duty import attendance, rota, shifts
from bot.eoc.people import staffing
from bot.eoc.rights import STAFF
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context
from bot.handlers.core.routes import deadline, on_logged, status_part, view
from bot.handlers.duty import text as duty_text
from storage.deadlines import Deadline
from storage.duty import Attendance, Slot
from storage.events import Event
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person

_RELEASES_SHOWN = 15


@on_logged("event.opened", "event.level_changed")
async def start_watching(context: Context, line: LogLine) -> None:
    await shifts.start_watching(context, await Event.get(context.db, line.event_id or 0))
    if line.kind == "event.opened":
        await rota.remind_afresh(context)


@on_logged("event.closed")
async def stop_watching(context: Context, line: LogLine) -> None:
    await shifts.stop_watching(context, await Event.get(context.db, line.event_id or 0))


@on_logged("duty.signed_out", "shift.strength_set")
async def count_again(context: Context, line: LogLine) -> None:
    if event := await context.event():
        await shifts.check_soon(context, event)


@deadline(shifts.CHECK)
async def check(context: Context, due: Deadline) -> None:
    await shifts.check(context, await Event.get(context.db, int(due.subject)))


@deadline(shifts.LOOK_AHEAD)
async def look_ahead(context: Context, due: Deadline) -> None:
    await shifts.look_ahead(context, await Event.get(context.db, int(due.subject)))


@on_logged("shift.short")
async def raise_shortage(context: Context, line: LogLine) -> None:
    """Where nobody keeps a rota or signs in, the count means little, and is not worth paying to send."""
    counted = await Attendance.is_kept(context.db, line.event_id or 0) or await shifts.keeps_rota(context)
    await context.announce(
        Card("short_shift", line.event_id or 0), Priority.REMINDER if counted else Priority.NOTE
    )


@view("short_shift")
async def shortage(context: Context, subjects: list[str], chat: str) -> Message | None:
    t, event = context.t, await Event.get(context.db, int(subjects[0]))
    crew = await shifts.crew(context, event)
    if event.closed_at or not (lack := _lack(context, event, crew)):
        return None
    here = {person.id for person in crew}
    absent = [duty_text.contact(p) for p in await shifts.rostered(context, context.now) if p.id not in here]
    return Message(
        title=t("shift.short", hours=duty_text.hours(context, *shifts.at(context.township, context.now))),
        text=lines(
            lack,
            _crew_line(context, crew),
            t("shift.absent", names=duty_text.some(context, absent)) if absent else "",
        ),
        buttons=[[press(t("command.signin.label"), "sign_in", event.id), offer(t, "rota")]],
        drill=event.drill,
    )


@on_logged("shift.underplanned")
async def raise_gap(context: Context, line: LogLine) -> None:
    t, event = context.t, await Event.get(context.db, line.event_id or 0)
    coming = shifts.at(context.township, shifts.at(context.township, context.now).end)
    message = Message(
        title=t("shift.underplanned", hours=duty_text.hours(context, *coming)),
        text=_lack(context, event, await shifts.rostered(context, coming.start)),
        buttons=[[offer(t, "rota")]],
        drill=event.drill,
    )
    await context.announce(message, Priority.DESK)


@deadline(rota.REMINDER)
async def remind(context: Context, due: Deadline) -> None:
    if (slot := await Slot.find(context.db, int(due.subject))) and await context.event():
        await context.tell(await Person.among(context.db, [slot.person_id]), Card("slot", slot.id))


@deadline(rota.RELEASED)
async def tell_released(context: Context, due: Deadline) -> None:
    t, person = context.t, await Person.get(context.db, int(due.subject))
    released = await rota.take_releases(context, person.id)
    if person.removed or not released:
        return
    shown = [await _who_has_it(context, shift) for shift in released[:_RELEASES_SHOWN]]
    more = t("import.more", count=len(released) - len(shown)) if len(released) > len(shown) else ""
    message = Message(title=t("rota.released"), text=lines(*shown, more), buttons=[[offer(t, "rota")]])
    await context.tell([person], message)


async def _who_has_it(context: Context, shift: shifts.Shift) -> str:
    serving = [slot.person_id for slot in await rota.slots_of(context, shift) if not slot.excused]
    names = duty_text.some(context, [person.name for person in await Person.among(context.db, serving)], 100)
    hours = duty_text.hours(context, *shift)
    return context.t("rota.now_with", hours=hours, names=names or context.t("rota.nobody"))


@on_logged("rota.substituted")
async def tell_substitute(context: Context, line: LogLine) -> None:
    slot = await Slot.get(context.db, line.facts["slot_id"])
    await context.tell(await Person.among(context.db, [slot.person_id]), Card("slot", slot.id))


@on_logged("rota.vacated")
async def raise_vacancy(context: Context, line: LogLine) -> None:
    slot = await Slot.get(context.db, line.facts["slot_id"])
    text = context.t(
        "shift.vacant", name=line.facts["name"], hours=duty_text.hours(context, slot.starts_at, slot.ends_at)
    )
    await context.announce(Message(text=text, buttons=[[offer(context.t, "rota")]]))


@view("slot")
async def slot_card(context: Context, subjects: list[str], chat: str) -> Message | None:
    t, slot = context.t, await Slot.find(context.db, int(subjects[0]))
    if not slot or slot.excused or slot.ends_at <= context.now:
        return None
    event, absent = await context.event(), await Person.find(context.db, slot.stands_in_for)
    is_near = slot.starts_at - context.township.config.shifts.notice <= context.now
    buttons = [press(t("rota.cannot"), "swap_shift", slot.id)]
    if (
        event
        and is_near
        and not await attendance.of(context, event, await Person.get(context.db, slot.person_id))
    ):
        buttons.insert(0, press(t("command.signin.label"), "sign_in", event.id))
    return Message(
        title=t("rota.yours", hours=duty_text.hours(context, slot.starts_at, slot.ends_at)),
        text=lines(
            t("rota.for", name=absent.name) if absent else "", t("rota.come_now" if is_near else "rota.noted")
        ),
        buttons=[buttons],
    )


@status_part(STAFF)
async def who_is_on_duty(context: Context) -> str:
    event, people = await context.event(), await staffing.on_duty(context)
    if not event or not people:
        return ""
    return lines(_crew_line(context, people), _lack(context, event, await shifts.crew(context, event)))


def _crew_line(context: Context, crew: list[Person]) -> str:
    if not crew:
        return context.t("shift.nobody")
    return context.t(
        "shift.crew", count=len(crew), names=duty_text.some(context, [p.name for p in crew], 200)
    )


def _lack(context: Context, event: Event, crew: list[Person]) -> str:
    t, (missing, leaderless) = context.t, shifts.shortfall(context.township, event, crew)
    lacks = [t("shift.missing", count=missing)] if missing else []
    lacks += [t("shift.leaderless")] if leaderless else []
    return (
        t("shift.lack", needed=shifts.strength(context.township, event), lacks=t.join(lacks)) if lacks else ""
    )
