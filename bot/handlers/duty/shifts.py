"""Reminding people of their shifts, and raising one that is below strength."""

from bot.chat import Card, Message, lines, press
from bot.eoc import attendance, rota, shifts, staffing
from bot.handlers.commands import offer
from bot.handlers.duty import describing
from bot.handlers.routes import after, deadline, view
from bot.handlers.scene import Scene
from bot.handlers.status import status_part
from storage.deadlines import Deadline
from storage.duty import Attendance, Slot
from storage.events import Event
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person


@after("event.opened", "event.level_changed")
async def start_watching(scene: Scene, line: LogLine) -> None:
    await shifts.start_watching(scene, await Event.get(scene.db, line.event_id or 0))
    if line.kind == "event.opened":
        await rota.remind_afresh(scene)


@after("event.closed")
async def stop_watching(scene: Scene, line: LogLine) -> None:
    await shifts.stop_watching(scene, await Event.get(scene.db, line.event_id or 0))


@after("duty.signed_out", "shift.strength_set")
async def count_again(scene: Scene, line: LogLine) -> None:
    if event := await scene.event():
        await shifts.check_soon(scene, event)


@deadline(shifts.CHECK)
async def check(scene: Scene, due: Deadline) -> None:
    await shifts.check(scene, await Event.get(scene.db, int(due.subject)))


@deadline(shifts.LOOK_AHEAD)
async def look_ahead(scene: Scene, due: Deadline) -> None:
    await shifts.look_ahead(scene, await Event.get(scene.db, int(due.subject)))


@after("shift.short")
async def raise_shortage(scene: Scene, line: LogLine) -> None:
    """Where nobody keeps a rota or signs in, the count means little, and is not worth paying to send."""
    counted = await Attendance.is_kept(scene.db, line.event_id or 0) or await shifts.keeps_rota(scene)
    await scene.announce(
        Card("short_shift", line.event_id or 0), Priority.REMINDER if counted else Priority.NOTE
    )


@view("short_shift")
async def shortage(scene: Scene, subjects: list[str], chat: str) -> Message | None:
    t, event = scene.t, await Event.get(scene.db, int(subjects[0]))
    crew = await shifts.crew(scene, event)
    if event.closed_at or not (lack := _lack(scene, event, crew)):
        return None
    here = {person.id for person in crew}
    absent = [describing.contact(p) for p in await shifts.rostered(scene, scene.now) if p.id not in here]
    return Message(
        title=t("shift.short", hours=describing.hours(scene, *shifts.at(scene.township, scene.now))),
        text=lines(
            lack,
            _crew_line(scene, crew),
            t("shift.absent", names=describing.some(scene, absent)) if absent else "",
        ),
        buttons=[[press(t("command.signin.label"), "sign_in", event.id), offer(t, "rota")]],
        drill=event.drill,
    )


@after("shift.underplanned")
async def raise_gap(scene: Scene, line: LogLine) -> None:
    t, event = scene.t, await Event.get(scene.db, line.event_id or 0)
    coming = shifts.at(scene.township, shifts.at(scene.township, scene.now).end)
    message = Message(
        title=t("shift.underplanned", hours=describing.hours(scene, *coming)),
        text=_lack(scene, event, await shifts.rostered(scene, coming.start)),
        buttons=[[offer(t, "rota")]],
        drill=event.drill,
    )
    await scene.announce(message, Priority.REMINDER)


@deadline(rota.REMINDER)
async def remind(scene: Scene, due: Deadline) -> None:
    if (slot := await Slot.find(scene.db, int(due.subject))) and await scene.event():
        await scene.tell(await Person.among(scene.db, [slot.person_id]), Card("slot", slot.id))


@after("rota.substituted")
async def tell_substitute(scene: Scene, line: LogLine) -> None:
    slot = await Slot.get(scene.db, line.facts["slot_id"])
    await scene.tell(await Person.among(scene.db, [slot.person_id]), Card("slot", slot.id))


@after("rota.vacated")
async def raise_vacancy(scene: Scene, line: LogLine) -> None:
    slot = await Slot.get(scene.db, line.facts["slot_id"])
    text = scene.t(
        "shift.vacant", name=line.facts["name"], hours=describing.hours(scene, slot.starts_at, slot.ends_at)
    )
    await scene.announce(Message(text=text, buttons=[[offer(scene.t, "rota")]]))


@view("slot")
async def slot_card(scene: Scene, subjects: list[str], chat: str) -> Message | None:
    t, slot = scene.t, await Slot.find(scene.db, int(subjects[0]))
    if not slot or slot.excused or slot.ends_at <= scene.now:
        return None
    event, absent = await scene.event(), await Person.find(scene.db, slot.stands_in_for)
    is_near = slot.starts_at - scene.township.config.shifts.notice <= scene.now
    buttons = [press(t("rota.cannot"), "swap_shift", slot.id)]
    if (
        event
        and is_near
        and not await attendance.of(scene, event, await Person.get(scene.db, slot.person_id))
    ):
        buttons.insert(0, press(t("command.signin.label"), "sign_in", event.id))
    return Message(
        title=t("rota.yours", hours=describing.hours(scene, slot.starts_at, slot.ends_at)),
        text=lines(
            t("rota.for", name=absent.name) if absent else "", t("rota.come_now" if is_near else "rota.noted")
        ),
        buttons=[buttons],
    )


@status_part(41)
async def who_is_on_duty(scene: Scene) -> str:
    event, people = await scene.event(), await staffing.on_duty(scene)
    if not event or not people:
        return ""
    return lines(_crew_line(scene, people), _lack(scene, event, await shifts.crew(scene, event)))


def _crew_line(scene: Scene, crew: list[Person]) -> str:
    if not crew:
        return scene.t("shift.nobody")
    return scene.t("shift.crew", count=len(crew), names=describing.some(scene, [p.name for p in crew], 200))


def _lack(scene: Scene, event: Event, crew: list[Person]) -> str:
    t, (missing, leaderless) = scene.t, shifts.shortfall(scene.township, event, crew)
    lacks = [t("shift.missing", count=missing)] if missing else []
    lacks += [t("shift.leaderless")] if leaderless else []
    return (
        t("shift.lack", needed=shifts.strength(scene.township, event), lacks=t.join(lacks)) if lacks else ""
    )
