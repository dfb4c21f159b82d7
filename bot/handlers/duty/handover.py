"""Handing over: the giver confirms by sending it, and the taker with one press."""

from bot.chat import Card, Message, clip, lines, press
from bot.eoc import activation, attendance, handover, shifts, staffing
from bot.eoc.staffing import IN_A_POST
from bot.flows.forms.duty import HANDOVER
from bot.flows.sheet import Sheet
from bot.handlers import forms
from bot.handlers.cases import standing_orders
from bot.handlers.commands import offer
from bot.handlers.duty import describing
from bot.handlers.routes import button, command, deadline, view
from bot.handlers.scene import Scene, Turn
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
    event = await activation.current(turn)
    others = [p for p in await staffing.reachable(turn, await staffing.staff(turn)) if p.id != turn.person.id]
    if not others:
        raise Problem("handover.nobody_else")
    soon = turn.now + turn.township.config.shifts.notice * 2
    due, here = await shifts.rostered(turn, soon), await attendance.present(turn, event)
    others.sort(key=lambda person: (person not in due, person not in here, person.unit != turn.person.unit))
    await forms.begin(turn, HANDOVER, subject=event.id, picks={"taker": describing.picks(others)})


async def _add_briefing(turn: Turn, sheet: Sheet, message: Message) -> None:
    if not sheet.missing:
        message.text = f"{await _briefing(turn, int(sheet.draft.subject))}\n\n{message.text}"


@forms.submitted(HANDOVER, IN_A_POST, annotate=_add_briefing)
async def hand_over(turn: Turn, sheet: Sheet) -> None:
    await activation.current(turn, int(sheet.draft.subject))
    taker = await Person.get(turn.db, int(sheet.answers["taker"]["id"]))
    offered = await handover.offer(turn, turn.person, taker, sheet.answers.get("words", ""))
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
async def raise_unconfirmed(scene: Scene, due: Deadline) -> None:
    handed, event = await Handover.get(scene.db, int(due.subject)), await scene.event()
    if handed.withdrawn or not event or event.id != handed.event_id:
        return
    giver, taker = await Person.get(scene.db, handed.giver_id), await Person.get(scene.db, handed.taker_id)
    text = scene.t(
        "handover.late",
        giver=giver.name,
        taker=describing.contact(taker),
        span=scene.since(handed.offered_at),
    )
    await scene.tell([taker], Card("handover", handed.id))
    for chat in {*await scene.audience(), *(await staffing.addresses(scene, [giver])).values()}:
        await scene.send(chat, text, Priority.REMINDER)


@view("handover")
async def draw(scene: Scene, subjects: list[str], chat: str) -> Message | None:
    t, handed = scene.t, await Handover.get(scene.db, int(subjects[0]))
    event = await Event.get(scene.db, handed.event_id)
    if handed.withdrawn or event.closed_at:
        return None
    giver, taker = await Person.get(scene.db, handed.giver_id), await Person.get(scene.db, handed.taker_id)
    parts = [
        t("handover.words", words=handed.words) if handed.words else "",
        await _briefing(scene, event.id),
        t("handover.taken", time=scene.time(handed.confirmed_at))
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


async def _briefing(scene: Scene, event_id: int) -> str:
    t, cases = scene.t, await Case.still_open(scene.db)
    standing = await handover.instructions(scene, event_id)
    earlier = len(standing) - _INSTRUCTIONS_SHOWN
    instructions = lines(
        *(describing.instruction(scene, line, 100) for line in standing[-_INSTRUCTIONS_SHOWN:]),
        t("handover.earlier_instructions", count=earlier) if earlier > 0 else "",
        clip(await standing_orders.in_force(scene), 400),
    )
    parts = [
        lines(t("handover.cases", count=len(cases)), describing.case_list(scene, cases))
        if cases
        else t("closing.no_open_cases"),
        lines(t("handover.instructions"), instructions) if instructions else t("instructions.none"),
    ]
    return "\n\n".join(parts)
