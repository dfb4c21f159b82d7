"""A callout as the person called sees it, and their answer."""

from bot.chat import Button, Card, Message, lines, press
from bot.eoc.activation import mobilising
from bot.eoc.callouts import calling, chasing
from bot.eoc.people import staffing
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, deadline, on_logged, view
from bot.handlers.duty import text as duty_text
from bot.problem import Problem
from storage.callouts import Answer, Call, Callout, Stage
from storage.deadlines import Deadline
from storage.events import Event
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person

_ARRIVAL_TIMES = (15, 30, 60, 120)  # minutes


def urgency(purpose: str) -> Priority:
    """A test must not spend the quota that is kept for the real thing."""
    return Priority.CARD if purpose == calling.TEST else Priority.CALLOUT


@deadline(calling.DEADLINE)
async def falls_due(context: Context, due: Deadline) -> None:
    await chasing.chase(context, await Callout.get(context.db, int(due.subject)))


@on_logged("callout.sent", "callout.extended", "callout.repeated", "callout.passed_on", essential=True)
async def ring(context: Context, line: LogLine) -> None:
    await _send_each(
        context, await Call.among(context.db, line.facts["calls"]), urgency(line.facts["purpose"])
    )


@on_logged("callout.released", "callout.late")
async def tell(context: Context, line: LogLine) -> None:
    calls = await Call.among(context.db, line.facts["calls"])
    await _send_each(context, [call for call in calls if call.answer != "declined"], Priority.CARD)


@on_logged("roster.joined")
async def catch_up(context: Context, line: LogLine) -> None:
    """Someone who was phoned and told to join gets the calls that they missed."""
    if person := await Person.find(context.db, line.actor_id):
        await _send_each(context, await calling.awaiting(context, person), Priority.CALLOUT)
        await mobilising.call_newcomer(context, person)


@on_logged("roster.changed")
async def call_if_now_needed(context: Context, line: LogLine) -> None:
    await mobilising.call_newcomer(context, await Person.get(context.db, line.facts["person_id"]))


@on_logged("roster.removed")
async def replace_substitute(context: Context, line: LogLine) -> None:
    await calling.cover_without(context, line.facts["person_id"])


@on_logged("callout.acknowledged", "callout.declined", "callout.expected", "callout.released")
async def keep_current(context: Context, line: LogLine) -> None:
    for call_id in line.facts["calls"]:
        await context.refresh(Card("call", call_id))


@on_logged("duty.signed_in")
async def show_arrival(context: Context, line: LogLine) -> None:
    for call in await calling.to_attend(context, line.facts["person_id"]):
        await context.refresh(Card("call", call.id))


@button("acknowledge")
async def acknowledge(turn: Turn, call_id: int, minutes: int = 0) -> None:
    if minutes not in (0, *_ARRIVAL_TIMES):
        raise Problem("chat.old_button")
    await take_answer(turn, await _standing_call(turn, call_id), "acknowledged", minutes)


@button("unavailable")
async def decline(turn: Turn, call_id: int) -> None:
    await take_answer(turn, await _standing_call(turn, call_id), "declined")


async def take_answer(turn: Turn, call: Call, given: Answer, minutes: int = 0, words: str = "") -> None:
    if call.person_id != turn.person.id:
        raise Problem("callout.not_yours")
    await calling.answer(turn, turn.person, call, given, minutes, words)
    await turn.redraw(Card("call", call.id))


@view("call", live=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message:
    t, call = context.t, await _standing_call(context, int(subjects[0]))
    callout = await Callout.get(context.db, call.callout_id)
    event = await Event.find(context.db, callout.event_id)
    title = duty_text.callout_title(context, callout, event)
    if callout.ended_at or call.released_at:
        return _no_longer_needed(context, callout, call, title)
    again = call.answer is None and call.stage >= Stage.REPEATED
    parts = [await _order(context, callout, call, event), await _progress(context, callout, call)]
    return Message(
        title=t("callout.again" if again else "callout.title", title=title),
        text="\n\n".join(filter(None, parts)),
        buttons=_buttons(context, callout, call),
        drill=callout.drill,
    )


async def _standing_call(context: Context, call_id: int) -> Call:
    """Once someone is called again, no older message or button may tell them that they are not needed."""
    call = await Call.get(context.db, call_id)
    return await Call.to(context.db, call.callout_id, call.person_id) or call


async def _send_each(context: Context, calls: list[Call], priority: Priority) -> None:
    chats = await staffing.addresses(
        context, await Person.among(context.db, [call.person_id for call in calls])
    )
    for call in calls:
        if call.person_id in chats:
            await context.send(chats[call.person_id], Card("call", call.id), priority)


async def _order(context: Context, callout: Callout, call: Call, event: Event | None) -> str:
    t, sender = context.t, await Person.get(context.db, callout.sender_id)
    absent = await Person.among(context.db, [each.person_id for each in await call.covered(context.db)])
    names = duty_text.some(context, [" ".join(filter(None, [p.unit or p.village, p.name])) for p in absent])
    venue = (event and event.venue) or t("callout.the_centre")
    return lines(
        duty_text.scale(context, event) if event and callout.purpose == calling.ACTIVATION else "",
        t("callout.test_text") if callout.purpose == calling.TEST else "",
        callout.words,
        t("callout.stand_in", names=names) if absent else "",
        t("callout.come", time=context.time(call.arrive_by), venue=venue)
        if call.arrive_by and not call.arrived_at
        else "",
        t("callout.from", name=sender.name, time=context.time(call.called_at)),
    )


async def _progress(context: Context, callout: Callout, call: Call) -> str:
    t = context.t
    if call.answer is None:
        return t("callout.please_answer")
    if call.answer == "declined":
        substitute = await Person.find(context.db, call.substitute_id)
        return t("callout.declined_for", name=substitute.name) if substitute else t("callout.declined")
    if call.arrived_at:
        return t("callout.arrived", time=context.time(call.arrived_at))
    if call.stage == Stage.LATE:
        return t("callout.late")
    return lines(
        t("callout.acknowledged"),
        t("callout.expected", time=context.time(call.expected_at)) if call.expected_at else "",
        t("callout.sign_in_on_arrival") if callout.attend else "",
    )


def _buttons(context: Context, callout: Callout, call: Call) -> list[list[Button]]:
    t = context.t
    own_label = f"callout.button.for.{callout.purpose}"
    yes = [press(t(own_label if own_label in t else "callout.button.acknowledge"), "acknowledge", call.id)]
    no = (
        []
        if callout.purpose == calling.TEST
        else [press(t("callout.button.decline"), "unavailable", call.id)]
    )
    travelling = callout.attend and not call.arrived_at
    times = [
        press(t(f"callout.button.in.{n}"), "acknowledge", call.id, n) for n in _ARRIVAL_TIMES if travelling
    ]
    if call.answer == "declined":
        buttons = [[press(t("callout.button.can_after_all"), "acknowledge", call.id)]]
    elif call.answer is None:
        buttons = [yes, times[:2], times[2:], no]
    else:
        sign_in = [press(t("command.signin.label"), "sign_in", callout.event_id)] if travelling else []
        buttons = [sign_in, times[:2], times[2:], [] if call.arrived_at else no]
    return [row for row in buttons if row]


def _no_longer_needed(context: Context, callout: Callout, call: Call, title: str) -> Message:
    t = context.t
    why = "ended" if callout.ended_at else "let_off" if call.as_substitute else "released"
    at_the_centre = call.arrived_at and not callout.ended_at
    return Message(
        title=t("callout.over_title", title=title),
        text=t(f"callout.{why}"),
        buttons=[[press(t("command.signout.label"), "sign_out")]] if at_the_centre else [],
        drill=callout.drill,
    )
