"""Seeing the rota, setting a shift, and finding a substitute."""

from datetime import UTC, datetime, timedelta

from bot.chat import Card, Message, lines, press, rows
from bot.eoc.duty import rota, shifts
from bot.eoc.duty.rota import PLANNERS
from bot.eoc.duty.shifts import Shift
from bot.eoc.people import staffing
from bot.eoc.people.staffing import IN_A_POST
from bot.eoc.rights import COMMAND_ROLES
from bot.flows.forms.duty import SHIFT, SUBSTITUTION
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command
from bot.handlers.duty import text as duty_text
from bot.problem import Problem
from storage.duty import Slot
from storage.outbox import Priority
from storage.people import Person

_DAY = timedelta(days=1)
_FURTHEST = 400  # days
_SHIFTS_SHOWN = 12


@command("rota", IN_A_POST, section="duty", order=30)
async def show_today(turn: Turn) -> None:
    await turn.reply(await _page(turn, 0))


@button("rota", IN_A_POST)
async def show_day(turn: Turn, days: int) -> None:
    if abs(days) > _FURTHEST:
        raise Problem("chat.old_button")
    await turn.redraw(await _page(turn, days))


@button("plan_shift", PLANNERS)
async def choose_crew(turn: Turn, start: int, minutes: int) -> None:
    shift = _shift(turn, start, minutes)
    picks = duty_text.picks(await _plannable(turn))
    serving = {str(slot.person_id) for slot in await rota.slots_of(turn, shift) if not slot.excused}
    await turn.go_private()
    session = await forms.new_session(
        turn, SHIFT, subject=f"{start}/{minutes}", heading=duty_text.hours(turn, *shift)
    )
    session.picks["crew"] = picks
    session.answer("crew", [{"id": key, "name": name} for key, name in picks if key in serving])
    await forms.show(turn, session)


@forms.submitted(SHIFT, PLANNERS)
async def set_crew(turn: Turn, session: FormSession) -> None:
    shift = _shift(turn, *map(int, session.draft.subject.split("/")))
    offered = {int(key) for key, _ in session.picks["crew"]}
    among = offered & {person.id for person in await _plannable(turn)}
    wanted = among & {int(each["id"]) for each in session.answers.get("crew", [])}
    added, dropped = await rota.plan(turn, turn.person, shift, wanted, among)
    if added or dropped:
        await turn.log("rota.planned", turn.person, start=f"{turn.township.local(shift.start):%m/%d %H:%M}")
    for slot in added:
        if slot.starts_at - turn.township.config.shifts.notice > turn.now:  # or else its reminder is due
            await turn.tell(
                await Person.among(turn.db, [slot.person_id]), Card("slot", slot.id), Priority.NOTE
            )
    await turn.reply(await _page(turn, max(0, (shift.start - _first_shown(turn)) // _DAY)))


@button("swap_shift")
async def choose_substitute(turn: Turn, slot_id: int) -> None:
    slot = await Slot.get(turn.db, slot_id)
    person = await rota.holder(turn, turn.person, slot)
    busy = {person.id, *await rota.taken(turn, slot)}
    free = [each for each in await staffing.staff(turn) if each.id not in busy]
    free.sort(key=lambda each: (each.id != person.substitute_id, each.unit != person.unit))
    picks = duty_text.picks(free)
    usual = next(({"id": key, "name": name} for key, name in picks if int(key) == person.substitute_id), None)
    await forms.begin(
        turn,
        SUBSTITUTION,
        subject=slot.id,
        heading=duty_text.hours(turn, slot.starts_at, slot.ends_at),
        answers={"substitute": usual},
        picks={"substitute": picks},
    )


@forms.submitted(SUBSTITUTION)
async def swap(turn: Turn, session: FormSession) -> None:
    if not (slot := await Slot.find(turn.db, int(session.draft.subject))):
        raise Problem("rota.gone")
    chosen = session.answers.get("substitute")
    substitute = await Person.get(turn.db, int(chosen["id"])) if chosen else None
    await rota.excuse(turn, turn.person, slot, substitute)
    if not substitute:
        await turn.reply(turn.t("rota.vacated"))
    elif await staffing.reachable(turn, [substitute]):
        await turn.reply(turn.t("rota.swapped", name=substitute.name))
    else:
        await turn.reply(turn.t("rota.swapped_unreached", who=duty_text.contact(substitute)))


async def _page(turn: Turn, days: int) -> Message:
    t, start = turn.t, _first_shown(turn) + _DAY * days
    slots = await Slot.between(turn.db, start, start + _DAY)
    shown = _shifts_from(turn, start, slots)
    to_plan = [
        press(t("rota.plan", time=turn.time(s.start)), "plan_shift", int(s.start.timestamp()), _minutes(s))
        for s in shown
        if PLANNERS(turn.person, turn.township) and s.end > turn.now
    ]
    to_swap = [
        press(t("rota.swap", time=turn.time(slot.starts_at)), "swap_shift", slot.id)
        for slot in slots
        if slot.person_id == turn.person.id and slot.ends_at > turn.now
    ]
    paging = [press(t("rota.earlier"), "rota", days - 1), press(t("rota.later"), "rota", days + 1)]
    return Message(
        title=t("rota.title"),
        text=lines(*[await _line(turn, shift, slots) for shift in shown]),
        buttons=[*rows(to_plan, 2), *rows(to_swap[:_SHIFTS_SHOWN], 1), paging],
    )


def _first_shown(context: Context) -> datetime:
    return shifts.at(context.township, context.now).start


def _shifts_from(context: Context, start: datetime, slots: list[Slot]) -> list[Shift]:
    """An imported rota may keep hours of its own. The township's pattern fills the gaps."""
    hours = range(0, 24, context.township.config.shifts.hours)
    usual = [shifts.at(context.township, start + timedelta(hours=hour)) for hour in hours]
    planned = {Shift(slot.starts_at, slot.ends_at) for slot in slots}
    gaps = [
        shift for shift in usual if not any(p.start <= shift.start and shift.end <= p.end for p in planned)
    ]
    return sorted([*planned, *gaps])[:_SHIFTS_SHOWN]


async def _line(context: Context, shift: Shift, slots: list[Slot]) -> str:
    t, theirs = context.t, [slot for slot in slots if (slot.starts_at, slot.ends_at) == shift]
    standing_in = {slot.person_id for slot in theirs if slot.stands_in_for}
    people = [p for p in await Person.among(context.db, [slot.person_id for slot in theirs]) if not p.removed]
    names = [t("rota.standing_in", name=p.name) if p.id in standing_in else p.name for p in people]
    crew = duty_text.some(context, names, 200) or t("rota.nobody")
    return t("flow.line", label=duty_text.hours(context, *shift), answer=crew)


async def _plannable(turn: Turn) -> list[Person]:
    people = [person for person in await staffing.staff(turn) if rota.plans_for(turn.person, person)]
    return sorted(people, key=lambda person: (person.role in COMMAND_ROLES, person.unit or ""))


def _minutes(shift: Shift) -> int:
    return (shift.end - shift.start) // timedelta(minutes=1)


def _shift(context: Context, start: int, minutes: int) -> Shift:
    if (
        abs(start - context.now.timestamp()) > (_FURTHEST + 2) * _DAY.total_seconds()
        or not 0 < minutes <= 24 * 60
    ):
        raise Problem("chat.old_button")
    begins = datetime.fromtimestamp(start, UTC)
    if (ends := begins + timedelta(minutes=minutes)) <= context.now:
        raise Problem("rota.gone")
    return Shift(begins, ends)
