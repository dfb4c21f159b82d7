"""The commander opens the centre, and changes its level and size."""

from bot.chat import Button, Message, lines, press, rows
from bot.eoc.activation import events
from bot.eoc.rights import COMMANDERS, ROSTER
from bot.flows.form import Form
from bot.flows.forms.activation import ACTIVATION, SHRINKING, STRENGTH, WIDENING
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, command, status_part
from bot.handlers.duty import text as duty_text
from bot.problem import Problem
from storage.events import HAZARDS, LEVELS, Event


@command("activate", COMMANDERS, section="command", order=1)
async def activate(turn: Turn) -> None:
    if event := await turn.event():
        await turn.reply(controls(turn, event))
    else:
        await open_form(turn)


@button("activate", COMMANDERS)
async def activate_as(turn: Turn, hazard: str, level: int) -> None:
    """Only ever offers. A person still has to press 送出, or the button that raises the level."""
    if hazard not in HAZARDS or level not in LEVELS:
        raise Problem("chat.old_button")
    event = await turn.event()
    if not event or event.drill:
        await open_form(turn, hazard, level)
        return
    await turn.go_private()
    remark = turn.t("event.offer_to_raise" if level < event.level else "event.high_enough")
    await turn.reply(controls(turn, event, remark))


@button("open_event", COMMANDERS)
async def open_form(turn: Turn, hazard: str = "", level: int = 0) -> None:
    last = await Event.latest(turn.db)
    in_drill = last and last.drill and not last.closed_at
    answers = {
        "hazard": hazard if hazard in HAZARDS else None,
        "level": str(level) if level in LEVELS else None,
        "drill": False if in_drill else None,
        "venue": last and last.venue,
    }
    await forms.begin(
        turn, ACTIVATION, answers=answers, remark=turn.t("event.ends_drill") if in_drill else ""
    )


async def _mark_if_drill(turn: Turn, session: FormSession, message: Message) -> None:
    message.drill = session.answers.get("drill", False)


@forms.submitted(ACTIVATION, COMMANDERS, annotate=_mark_if_drill)
async def open_event(turn: Turn, session: FormSession) -> None:
    event = Event(**session.values, opened_at=turn.now)
    event.name = " ".join(event.name.split())
    await events.open_event(turn, turn.person, event)
    await turn.reply(controls(turn, event, turn.t("event.opened")))


@button("level", COMMANDERS)
async def change_level(turn: Turn, event_id: int, level: int) -> None:
    if level not in LEVELS:
        raise Problem("chat.old_button")
    event = await events.current(turn, event_id)
    await events.change_level(turn, turn.person, event, level)
    await turn.redraw(controls(turn, event, turn.t(f"event.now_at.{level}")))


@button("lower", COMMANDERS)
async def ask_to_lower(turn: Turn, event_id: int) -> None:
    """It sends people home, and its button appears under the finger that has just raised the level."""
    t, event = turn.t, await events.current(turn, event_id)
    if event.level == 2:
        raise Problem("event.at_that_level", level=t("level.2"))
    spare = events.spare_at(turn, event, 2)
    await turn.reply(
        Message(
            title=duty_text.heading(turn, event),
            text=lines(t("event.ask_to_lower"), t("event.would_leave", units=t.join(spare)) if spare else ""),
            buttons=[[press(t("event.button.lower"), "level", event.id, 2)]],
        )
    )


@button("shrink", COMMANDERS)
async def ask_which_leave(turn: Turn, event_id: int) -> None:
    event = await events.current(turn, event_id)
    await _ask_units(turn, SHRINKING, event, event.units)


@button("widen", COMMANDERS)
async def ask_which_come(turn: Turn, event_id: int) -> None:
    event = await events.current(turn, event_id)
    await _ask_units(turn, WIDENING, event, _not_called(turn, event))


async def _ask_units(turn: Turn, form: Form, event: Event, units: list[str]) -> None:
    if not units:
        raise Problem("event.no_change")
    await forms.begin(turn, form, subject=event.id, picks={"units": [(unit, unit) for unit in units]})


@forms.submitted(SHRINKING, COMMANDERS)
@forms.submitted(WIDENING, COMMANDERS)
async def resize(turn: Turn, session: FormSession) -> None:
    event, shrinks = await events.current(turn, int(session.draft.subject)), session.form is SHRINKING
    units = [unit["id"] for unit in session.answers["units"]]
    await (events.shrink if shrinks else events.widen)(turn, turn.person, event, units)
    await turn.reply(controls(turn, event, turn.t("event.shrunk" if shrinks else "event.widened")))


@button("strength", COMMANDERS)
async def ask_strength(turn: Turn, event_id: int) -> None:
    await forms.begin(turn, STRENGTH, subject=(await events.current(turn, event_id)).id)


@forms.submitted(STRENGTH, COMMANDERS)
async def set_strength(turn: Turn, session: FormSession) -> None:
    event = await events.current(turn, int(session.draft.subject))
    await events.set_strength(turn, turn.person, event, session.answers["people"])
    await turn.reply(controls(turn, event, turn.t("event.strength_set", count=event.strength)))


@status_part(ROSTER)
async def event_line(context: Context) -> str:
    if not (event := await context.event()):
        return context.t("event.none_open")
    return lines(duty_text.heading(context, event), _since(context, event))


def controls(context: Context, event: Event, remark: str = "") -> Message:
    t = context.t
    if event.level == 1:
        buttons = [press(t("event.button.level.2"), "lower", event.id)]
    else:
        buttons = [press(t("event.button.level.1"), "level", event.id, 1)]
    buttons += [press(t("event.button.widen"), "widen", event.id)] if _not_called(context, event) else []
    buttons += [press(t("event.button.shrink"), "shrink", event.id)] if event.units else []
    buttons += [
        press(t("event.button.strength"), "strength", event.id),
        press(t("event.button.close"), "closing"),
    ]
    units = t("event.units", units=t.join(event.units)) if event.units else ""
    return Message(
        title=duty_text.heading(context, event),
        text="\n\n".join(filter(None, [remark, lines(_since(context, event), units)])),
        buttons=[*rows(buttons, 2), *rows(_for_real(context) if event.drill else [], 2)],
        drill=event.drill,
    )


def _for_real(context: Context) -> list[Button]:
    t = context.t
    common = [
        press(t("event.button.real", hazard=t(f"hazard.{key}")), "open_event", key) for key in HAZARDS[:3]
    ]
    return [*common, press(t("event.button.for_real"), "open_event")]


def _since(context: Context, event: Event) -> str:
    return context.t("event.since", time=context.time(event.opened_at))


def _not_called(context: Context, event: Event) -> list[str]:
    return [unit for unit in context.township.config.units if unit not in event.units]
