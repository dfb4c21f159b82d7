"""Handing over: the giver confirms by sending it, and the taker with one press."""

from bot.chat import Card, Message, clip, lines, press
from bot.eoc.activation import events
from bot.eoc.duty import attendance, handover, shifts
from bot.eoc.people import staffing
from bot.eoc.people.staffing import IN_A_POST
from bot.flows.forms.duty import HANDOVER
from bot.flows.session import FormSession
from bot.handlers.cases import standing_orders
from bot.handlers.core import forms
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, deadline, view
from bot.handlers.duty import text as duty_text
from bot.handlers.rescues.briefing import briefing
from bot.problem import Problem
from storage.cases import Case
from storage.deadlines import Deadline
from storage.duty import Handover
from storage.events import Event
from storage.outbox import Priority
from storage.people import Person

_INSTRUCTIONS_SHOWN = 6


@command("handover", IN_A_POST, section="duty", order=3)
async def choose_taker(turn: Turn) -> None:
    """Those on the rota next come first, then those who are here."""
    event = await events.current(turn)
    others = [p for p in await staffing.reachable(turn, await staffing.staff(turn)) if p.id != turn.person.id]
    if not others:
        raise Problem("handover.nobody_else")
    soon = turn.now + turn.township.config.shifts.notice * 2
    due, here = await shifts.rostered(turn, soon), await attendance.present(turn, event)
    others.sort(key=lambda person: (person not in due, person not in here, person.unit != turn.person.unit))
    await forms.begin(turn, HANDOVER, subject=event.id, picks={"taker": duty_text.picks(others)})


async def _add_briefing(turn: Turn, session: FormSession, message: Message) -> None:
    if not session.missing:
        message.text = f"{await _briefing(turn, int(session.draft.subject))}\n\n{message.text}"


@forms.submitted(HANDOVER, IN_A_POST, annotate=_add_briefing)
async def hand_over(turn: Turn, session: FormSession) -> None:
    await events.current(turn, int(session.draft.subject))
    taker = await Person.get(turn.db, int(session.answers["taker"]["id"]))
    offered = await handover.offer(turn, turn.person, taker, session.answers.get("words", ""))
    await turn.tell([taker], Card("handover", offered.id))
    await turn.reply(turn.t("handover.sent", name=taker.name))


@button("take_over", IN_A_POST)
async def take_over(turn: Turn, handover_id: int) -> None:
    t, handed = turn.t, await Handover.get(turn.db, handover_id)
    await handover.confirm(turn, turn.person, handed)
    await turn.redraw(Card("handover", handed.id))
    giver = await Person.get(turn.db, handed.giver_id)
    text = t("handover.done", giver=giver.name, taker=turn.person.name, time=turn.time(turn.now))
    signed_in = await attendance.of(turn, await turn.event(), giver)
    await turn.tell([giver], Message(text=text, buttons=[[offer(t, "signout")]] if signed_in else []))
    await turn.announce(text, Priority.NOTE, besides=turn.chat)


@deadline(handover.DEADLINE)
async def raise_unconfirmed(context: Context, due: Deadline) -> None:
    handed, event = await Handover.get(context.db, int(due.subject)), await context.event()
    if handed.withdrawn or not event or event.id != handed.event_id:
        return
    giver, taker = (
        await Person.get(context.db, handed.giver_id),
        await Person.get(context.db, handed.taker_id),
    )
    text = context.t(
        "handover.late",
        giver=giver.name,
        taker=duty_text.contact(taker),
        span=context.since(handed.offered_at),
    )
    await context.tell([taker], Card("handover", handed.id))
    await context.announce(text, Priority.DESK, to_act=[giver, *await staffing.duty_officers(context)])


@view("handover")
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    t, handed = context.t, await Handover.get(context.db, int(subjects[0]))
    event = await Event.get(context.db, handed.event_id)
    if handed.withdrawn or event.closed_at:
        return None
    giver, taker = (
        await Person.get(context.db, handed.giver_id),
        await Person.get(context.db, handed.taker_id),
    )
    parts = [
        t("handover.words", words=handed.words) if handed.words else "",
        await _briefing(context, event.id),
        t("handover.taken", time=context.time(handed.confirmed_at))
        if handed.confirmed_at
        else t("handover.ask"),
    ]
    confirm = [] if handed.confirmed_at else [[press(t("handover.confirm"), "take_over", handed.id)]]
    return Message(
        title=t("handover.title", giver=giver.name, taker=taker.name),
        text="\n\n".join(filter(None, parts)),
        buttons=[*confirm, [offer(t, "cases"), offer(t, "instructions")]],
        drill=event.drill,
    )


async def _briefing(context: Context, event_id: int) -> str:
    t, cases = context.t, await Case.still_open(context.db)
    standing = await handover.instructions(context, event_id)
    earlier = len(standing) - _INSTRUCTIONS_SHOWN
    instructions = lines(
        *(duty_text.instruction(context, line, 100) for line in standing[-_INSTRUCTIONS_SHOWN:]),
        t("handover.earlier_instructions", count=earlier) if earlier > 0 else "",
        clip(await standing_orders.in_force(context), 400),
    )
    event, handovers = await Event.get(context.db, event_id), await Handover.of_event(context.db, event_id)
    since = max(
        (each.confirmed_at for each in handovers if each.confirmed_at and each.confirmed_at < context.now),
        default=event.opened_at,
    )
    routine = [case for case in cases if not case.life_at_risk]
    parts = [
        await briefing(context, since),
        lines(t("handover.cases", count=len(cases)), duty_text.case_list(context, routine))
        if cases
        else t("closing.no_open_cases"),
        lines(t("handover.instructions"), instructions) if instructions else t("instructions.none"),
    ]
    return "\n\n".join(filter(None, parts))
