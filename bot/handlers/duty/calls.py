"""A callout as the person called sees it, and their answer."""

from bot.chat import Button, Card, Message, lines, press
from bot.eoc import callouts, chasing, mobilising, staffing
from bot.handlers.duty import describing
from bot.handlers.routes import after, button, deadline, view
from bot.handlers.scene import Scene, Turn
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
    return Priority.CARD if purpose == callouts.TEST else Priority.CALLOUT


@deadline(callouts.DEADLINE)
async def falls_due(scene: Scene, due: Deadline) -> None:
    await chasing.chase(scene, await Callout.get(scene.db, int(due.subject)))


@after("callout.sent", "callout.extended", "callout.repeated", "callout.passed_on")
async def ring(scene: Scene, line: LogLine) -> None:
    await _send_each(scene, await Call.among(scene.db, line.facts["calls"]), urgency(line.facts["purpose"]))


@after("callout.released", "callout.late")
async def tell(scene: Scene, line: LogLine) -> None:
    calls = await Call.among(scene.db, line.facts["calls"])
    await _send_each(scene, [call for call in calls if call.answer != "declined"], Priority.CARD)


@after("roster.joined")
async def catch_up(scene: Scene, line: LogLine) -> None:
    """Someone who was phoned and told to join gets the calls that they missed."""
    if person := await Person.find(scene.db, line.actor_id):
        await _send_each(scene, await callouts.awaiting(scene, person), Priority.CALLOUT)
        await mobilising.call_newcomer(scene, person)


@after("roster.changed")
async def call_if_now_needed(scene: Scene, line: LogLine) -> None:
    await mobilising.call_newcomer(scene, await Person.get(scene.db, line.facts["person_id"]))


@after("roster.removed")
async def replace_substitute(scene: Scene, line: LogLine) -> None:
    await callouts.cover_without(scene, line.facts["person_id"])


@after("callout.acknowledged", "callout.declined", "callout.expected", "callout.released")
async def keep_current(scene: Scene, line: LogLine) -> None:
    for call_id in line.facts["calls"]:
        await scene.refresh(Card("call", call_id))


@after("duty.signed_in")
async def show_arrival(scene: Scene, line: LogLine) -> None:
    for call in await callouts.to_attend(scene, line.facts["person_id"]):
        await scene.refresh(Card("call", call.id))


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
    await callouts.answer(turn, turn.person, call, given, minutes, words)
    await turn.redraw(Card("call", call.id))


@view("call", live=True)
async def draw(scene: Scene, subjects: list[str], chat: str) -> Message:
    t, call = scene.t, await _standing_call(scene, int(subjects[0]))
    callout = await Callout.get(scene.db, call.callout_id)
    event = await Event.find(scene.db, callout.event_id)
    title = describing.callout_title(scene, callout, event)
    if callout.ended_at or call.released_at:
        return _no_longer_needed(scene, callout, call, title)
    again = call.answer is None and call.stage >= Stage.REPEATED
    parts = [await _order(scene, callout, call, event), await _progress(scene, callout, call)]
    return Message(
        title=t("callout.again" if again else "callout.title", title=title),
        text="\n\n".join(filter(None, parts)),
        buttons=_buttons(scene, callout, call),
        drill=callout.drill,
    )


async def _standing_call(scene: Scene, call_id: int) -> Call:
    """Once someone is called again, no older message or button may tell them that they are not needed."""
    call = await Call.get(scene.db, call_id)
    return await Call.to(scene.db, call.callout_id, call.person_id) or call


async def _send_each(scene: Scene, calls: list[Call], priority: Priority) -> None:
    chats = await staffing.addresses(scene, await Person.among(scene.db, [call.person_id for call in calls]))
    for call in calls:
        if call.person_id in chats:
            await scene.send(chats[call.person_id], Card("call", call.id), priority)


async def _order(scene: Scene, callout: Callout, call: Call, event: Event | None) -> str:
    t, sender = scene.t, await Person.get(scene.db, callout.sender_id)
    absent = await Person.among(scene.db, [each.person_id for each in await call.covered(scene.db)])
    names = describing.some(scene, [" ".join(filter(None, [p.unit or p.village, p.name])) for p in absent])
    venue = (event and event.venue) or t("callout.the_centre")
    return lines(
        describing.scale(scene, event) if event and callout.purpose == callouts.ACTIVATION else "",
        t("callout.test_text") if callout.purpose == callouts.TEST else "",
        callout.words,
        t("callout.stand_in", names=names) if absent else "",
        t("callout.come", time=scene.time(call.arrive_by), venue=venue)
        if call.arrive_by and not call.arrived_at
        else "",
        t("callout.from", name=sender.name, time=scene.time(call.called_at)),
    )


async def _progress(scene: Scene, callout: Callout, call: Call) -> str:
    t = scene.t
    if call.answer is None:
        return t("callout.please_answer")
    if call.answer == "declined":
        substitute = await Person.find(scene.db, call.substitute_id)
        return t("callout.declined_for", name=substitute.name) if substitute else t("callout.declined")
    if call.arrived_at:
        return t("callout.arrived", time=scene.time(call.arrived_at))
    if call.stage == Stage.LATE:
        return t("callout.late")
    return lines(
        t("callout.acknowledged"),
        t("callout.expected", time=scene.time(call.expected_at)) if call.expected_at else "",
        t("callout.sign_in_on_arrival") if callout.attend else "",
    )


def _buttons(scene: Scene, callout: Callout, call: Call) -> list[list[Button]]:
    t = scene.t
    own_label = f"callout.button.for.{callout.purpose}"
    yes = [press(t(own_label if own_label in t else "callout.button.acknowledge"), "acknowledge", call.id)]
    no = (
        []
        if callout.purpose == callouts.TEST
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


def _no_longer_needed(scene: Scene, callout: Callout, call: Call, title: str) -> Message:
    t = scene.t
    why = "ended" if callout.ended_at else "let_off" if call.as_substitute else "released"
    at_the_centre = call.arrived_at and not callout.ended_at
    return Message(
        title=t("callout.over_title", title=title),
        text=t(f"callout.{why}"),
        buttons=[[press(t("command.signout.label"), "sign_out")]] if at_the_centre else [],
        drill=callout.drill,
    )
