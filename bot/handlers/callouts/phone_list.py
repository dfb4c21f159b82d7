"""The list to phone, and taking down what people say when they pick up."""

from bot.chat import Card, Message, clip, lines, press, rows
from bot.eoc.callouts import calling, chasing, roll_call
from bot.eoc.callouts.roll_call import RollEntry
from bot.eoc.duty import attendance
from bot.eoc.rights import DESK
from bot.handlers.callouts.calls import urgency
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, on_logged, view
from bot.handlers.duty import text as duty_text
from bot.problem import Problem
from storage.callouts import Call, Callout
from storage.events import Event
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Account, Person

_AT_ONCE = 24  # people in a message, each with a button


@on_logged("callout.listed", "callout.uncovered", "callout.late")
async def post(context: Context, line: LogLine) -> None:
    priority = Priority.DESK if line.kind == "callout.late" else urgency(line.facts["purpose"])
    for call_id in line.facts["calls"]:
        await context.announce(Card("to_phone", call_id), priority)


@view("to_phone", merges=_AT_ONCE, gathers=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    """Whoever has answered while this waited drops out."""
    calls = await Call.among(context.db, map(int, subjects))
    wanted, parts, buttons = {call.id for call in calls}, [], []
    running = [
        c for c in await Callout.among(context.db, [call.callout_id for call in calls]) if not c.ended_at
    ]
    for callout in running:
        listed = [line for line in (await roll_call.of(context, callout)).lines if line.call.id in wanted]
        if missing := [(line, why) for line in listed if (why := await _why(context, line))]:
            title = duty_text.callout_title(context, callout, await Event.find(context.db, callout.event_id))
            parts.append(lines(clip(title, 60), *(_entry(context, line, why) for line, why in missing)))
            buttons += [press(clip(line.person.name, 20), "phoned", line.call.id) for line, _ in missing]
    if not parts:
        return None
    return Message(
        title=context.t("phoning.title", count=len(buttons)),
        text="\n\n".join([*parts, context.t("phoning.hint")]),
        buttons=rows(buttons, 3),
        drill=all(callout.drill for callout in running),
    )


@button("phoned", DESK)
async def ask_outcome(turn: Turn, call_id: int) -> None:
    t, (call, callout, person) = turn.t, await _phoned(turn, call_id)
    outcomes = ["acknowledged"]
    outcomes += ["arrived"] if callout.attend else []
    outcomes += ["declined"] if callout.purpose != calling.TEST else []
    buttons = [[press(t(f"phoning.outcome.{each}"), "phoned_and", call.id, each)] for each in outcomes]
    text = t("phoning.ask", who=duty_text.contact(person))
    await turn.reply(Message(text=text, buttons=buttons, drill=callout.drill))


@button("phoned_and", DESK)
async def take_down(turn: Turn, call_id: int, outcome: str) -> None:
    t, (call, callout, person) = turn.t, await _phoned(turn, call_id)
    match outcome:
        case "arrived":
            await attendance.sign_in(turn, turn.person, person)
        case "acknowledged" | "declined":
            await calling.answer(
                turn, turn.person, call, "declined" if outcome == "declined" else "acknowledged"
            )
        case _:
            raise Problem("chat.old_button")
    text = t(
        "phoning.taken_down", name=person.name, state=t(f"roll_call.state.{outcome}"), by=turn.person.name
    )
    await turn.redraw(Message(text=text, drill=callout.drill))


async def _phoned(turn: Turn, call_id: int) -> tuple[Call, Callout, Person]:
    listed = await Call.get(turn.db, call_id)
    callout, person = (
        await Callout.get(turn.db, listed.callout_id),
        await Person.get(turn.db, listed.person_id),
    )
    call = await Call.to(turn.db, callout.id, person.id)
    if not call or callout.ended_at or person.removed:
        raise Problem("phoning.no_need", name=person.name)
    return call, callout, person


async def _why(context: Context, line: RollEntry) -> str:
    """Empty when there is no longer a reason to phone."""
    if line.state == "unreachable":
        return "blocked" if await Account.of(context.db, [line.person.id]) else "never_joined"
    if line.state in ("silent", "declined"):
        return line.state
    late_at = chasing.late_at(line.call, context.township.config.callouts)
    return "late" if late_at and late_at <= context.now else ""


def _entry(context: Context, line: RollEntry, why: str) -> str:
    t, substitute = context.t, line.substitute
    notes = [
        t(f"phoning.why.{why}"),
        "" if line.person.phone else t("phoning.no_number"),
        t("phoning.substitute", who=duty_text.contact(substitute)) if substitute else "",
        t("phoning.no_substitute") if why == "declined" and not substitute else "",
    ]
    return clip(
        t("phoning.entry", who=duty_text.contact(line.person), why=t.join([*filter(None, notes)])), 130
    )
