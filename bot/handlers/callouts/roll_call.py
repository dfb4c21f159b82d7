"""A callout as the centre sees it: one message that stays current, and the whole list behind it."""

from bot.chat import Card, Message, clip, lines, press, rows
from bot.eoc.callouts import calling, roll_call
from bot.eoc.callouts.roll_call import STATES, RollCall, RollEntry
from bot.eoc.rights import STAFF
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button, command, on_logged, status_part, view
from bot.handlers.duty import text as duty_text
from bot.problem import Problem
from storage.callouts import Call, Callout
from storage.events import Event
from storage.log import LogLine

_PAGE = 30  # people
_CHOICES = 8  # callouts


@on_logged("callout.sent")
async def post(context: Context, line: LogLine) -> None:
    await context.announce(Card("roll_call", line.facts["callout_id"]))


@on_logged("callout.*")
async def keep_current(context: Context, line: LogLine) -> None:
    await context.refresh(Card("roll_call", line.facts["callout_id"]))


@on_logged("duty.signed_in", "event.level_changed", "event.widened", "event.shrunk", "roster.*")
async def keep_all_current(context: Context, line: LogLine) -> None:
    if line.event_id and (callout := await Callout.about(context.db, calling.ACTIVATION, line.event_id)):
        await context.refresh(Card("roll_call", callout.id))


@command("rollcall", STAFF, section="duty", order=40, public=True)
async def choose(turn: Turn) -> None:
    event = await turn.event()
    found = (
        (await Callout.of_event(turn.db, event.id))[::-1]
        if event
        else await Callout.latest(turn.db, _CHOICES)
    )
    if not found:
        raise Problem("roll_call.none")
    if len(found) == 1:
        await turn.reply(Card("roll_call", found[0].id))
        return
    found.sort(key=lambda callout: not event or callout.purpose != calling.ACTIVATION)
    buttons = [[press(_label(turn, callout), "roll_call", callout.id)] for callout in found[:_CHOICES]]
    await turn.reply(Message(text=turn.t("roll_call.which"), buttons=buttons))


@button("roll_call", STAFF)
async def show(turn: Turn, callout_id: int) -> None:
    await turn.redraw(Card("roll_call", (await Callout.get(turn.db, callout_id)).id))


@button("roll_call_page", STAFF)
async def show_everyone(turn: Turn, callout_id: int, page: int) -> None:
    t, roll = turn.t, await roll_call.of(turn, await Callout.get(turn.db, callout_id))
    everyone = [line for state in STATES for line in roll.in_state(state)]
    shown = ListPage(everyone, page, _PAGE)
    await turn.go_private()
    await turn.reply(
        Message(
            title=await _title(turn, roll.callout),
            text=lines(_totals(turn, roll), *(_in_full(turn, line) for line in shown.items)),
            buttons=rows(
                shown.buttons(t, lambda label, to: press(label, "roll_call_page", callout_id, to)), 2
            ),
            drill=roll.callout.drill,
        )
    )


@view("roll_call", live=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message:
    t, callout = context.t, await Callout.get(context.db, int(subjects[0]))
    roll = await roll_call.of(context, callout)
    groups = [
        t(
            f"roll_call.group.{state}",
            names=duty_text.some(context, [_in_brief(context, roll, x) for x in found]),
        )
        for state in STATES
        if (found := roll.in_state(state))
    ]
    when = t(
        "roll_call.ended" if callout.ended_at else "roll_call.as_of",
        time=context.time(callout.ended_at or context.now),
    )
    buttons = [
        press(t("roll_call.refresh"), "roll_call", callout.id),
        press(t("roll_call.everyone"), "roll_call_page", callout.id, 0),
    ]
    return Message(
        title=await _title(context, callout),
        text="\n\n".join(
            filter(None, [lines(clip(callout.words, 200), _totals(context, roll)), lines(*groups), when])
        ),
        buttons=[buttons],
        drill=callout.drill,
    )


@status_part(STAFF)
async def totals(context: Context) -> str:
    roll = await roll_call.current(context)
    return context.t("roll_call.status", totals=_totals(context, roll)) if roll else ""


async def _title(context: Context, callout: Callout) -> str:
    event = await Event.find(context.db, callout.event_id)
    return context.t("roll_call.title", title=duty_text.callout_title(context, callout, event))


def _label(context: Context, callout: Callout) -> str:
    about = " ".join(callout.words.split()) if callout.purpose == calling.MESSAGE else ""
    return clip(
        f"{context.time(callout.sent_at)} {about or duty_text.callout_title(context, callout, None)}", 30
    )


def _totals(context: Context, roll: RollCall) -> str:
    t = context.t
    counts = [f"{t(f'roll_call.state.{state}')} {n}" for state, n in reversed(roll.counts.items()) if n]
    return (
        t("roll_call.totals", count=len(roll.lines), counts=t.join(counts))
        if counts
        else t("roll_call.nobody")
    )


def _in_brief(context: Context, roll: RollCall, line: RollEntry) -> str:
    """Only those whom the bot cannot reach come with a number: the rest may yet answer."""
    t, call = context.t, line.call
    who = duty_text.contact(line.person) if line.state == "unreachable" else line.person.name
    if line.substitute:
        note = t("roll_call.covered_by", name=line.substitute.name)
    elif roll.callout.purpose == calling.TEST:
        note = _response_time(context, call)
    elif line.state == "acknowledged" and call.expected_at:
        note = t("roll_call.expected", time=context.time(call.expected_at))
    else:
        note = ""
    return t("roll_call.noted", who=who, note=note) if note else who


def _in_full(context: Context, line: RollEntry) -> str:
    t, call = context.t, line.call
    parts = [
        duty_text.contact(line.person),
        t(f"roll_call.state.{line.state}"),
        _response_time(context, call),
        t("roll_call.arrived", time=context.time(call.arrived_at)) if call.arrived_at else "",
        t("roll_call.covered_by", name=line.substitute.name) if line.substitute else "",
    ]
    return clip("｜".join(filter(None, parts)), 120)


def _response_time(context: Context, call: Call) -> str:
    if call.response_time is None:
        return ""
    minutes, seconds = divmod(int(call.response_time.total_seconds()), 60)
    span = context.t(
        "roll_call.took_minutes" if minutes else "roll_call.took_seconds", minutes=minutes, seconds=seconds
    )
    return context.t("roll_call.by_phone", span=span) if call.recorder_id else span
