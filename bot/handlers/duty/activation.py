"""The commander opens the centre, and changes its level and size."""

from bot.chat import Button, Message, lines, press, rows
from bot.eoc import activation
from bot.eoc.rights import COMMANDERS, ROSTER
from bot.flows.form import Form
from bot.flows.forms.activation import ACTIVATION, SHRINKING, STRENGTH, WIDENING
from bot.flows.sheet import Sheet
from bot.handlers import forms
from bot.handlers.duty import describing
from bot.handlers.routes import button, command
from bot.handlers.scene import Scene, Turn
from bot.handlers.status import status_part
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


async def _mark_if_drill(turn: Turn, sheet: Sheet, message: Message) -> None:
    message.drill = sheet.answers.get("drill", False)


@forms.submitted(ACTIVATION, COMMANDERS, annotate=_mark_if_drill)
async def open_event(turn: Turn, sheet: Sheet) -> None:
    event = Event(**sheet.values, opened_at=turn.now)
    event.name = " ".join(event.name.split())
    await activation.open_event(turn, turn.person, event)
    await turn.reply(controls(turn, event, turn.t("event.opened")))


@button("level", COMMANDERS)
async def change_level(turn: Turn, event_id: int, level: int) -> None:
    if level not in LEVELS:
        raise Problem("chat.old_button")
    event = await activation.current(turn, event_id)
    await activation.change_level(turn, turn.person, event, level)
    await turn.redraw(controls(turn, event, turn.t(f"event.now_at.{level}")))


@button("lower", COMMANDERS)
async def ask_to_lower(turn: Turn, event_id: int) -> None:
    """It sends people home, and its button appears under the finger that has just raised the level."""
    t, event = turn.t, await activation.current(turn, event_id)
    if event.level == 2:
        raise Problem("event.at_that_level", level=t("level.2"))
    spare = activation.spare_at(turn, event, 2)
    await turn.reply(
        Message(
            title=describing.heading(turn, event),
            text=lines(t("event.ask_to_lower"), t("event.would_leave", units=t.join(spare)) if spare else ""),
            buttons=[[press(t("event.button.lower"), "level", event.id, 2)]],
        )
    )


@button("shrink", COMMANDERS)
async def ask_which_leave(turn: Turn, event_id: int) -> None:
    event = await activation.current(turn, event_id)
    await _ask_units(turn, SHRINKING, event, event.units)


@button("widen", COMMANDERS)
async def ask_which_come(turn: Turn, event_id: int) -> None:
    event = await activation.current(turn, event_id)
    await _ask_units(turn, WIDENING, event, _not_called(turn, event))


async def _ask_units(turn: Turn, form: Form, event: Event, units: list[str]) -> None:
    if not units:
        raise Problem("event.no_change")
    await forms.begin(turn, form, subject=event.id, picks={"units": [(unit, unit) for unit in units]})


@forms.submitted(SHRINKING, COMMANDERS)
@forms.submitted(WIDENING, COMMANDERS)
async def resize(turn: Turn, sheet: Sheet) -> None:
    event, shrinks = await activation.current(turn, int(sheet.draft.subject)), sheet.form is SHRINKING
    units = [unit["id"] for unit in sheet.answers["units"]]
    await (activation.shrink if shrinks else activation.widen)(turn, turn.person, event, units)
    await turn.reply(controls(turn, event, turn.t("event.shrunk" if shrinks else "event.widened")))


@button("strength", COMMANDERS)
async def ask_strength(turn: Turn, event_id: int) -> None:
    await forms.begin(turn, STRENGTH, subject=(await activation.current(turn, event_id)).id)


@forms.submitted(STRENGTH, COMMANDERS)
async def set_strength(turn: Turn, sheet: Sheet) -> None:
    event = await activation.current(turn, int(sheet.draft.subject))
    await activation.set_strength(turn, turn.person, event, sheet.answers["people"])
    await turn.reply(controls(turn, event, turn.t("event.strength_set", count=event.strength)))


@status_part(5, ROSTER)
async def event_line(scene: Scene) -> str:
    if not (event := await scene.event()):
        return scene.t("event.none_open")
    return lines(describing.heading(scene, event), _since(scene, event))


def controls(scene: Scene, event: Event, remark: str = "") -> Message:
    t = scene.t
    if event.level == 1:
        buttons = [press(t("event.button.level.2"), "lower", event.id)]
    else:
        buttons = [press(t("event.button.level.1"), "level", event.id, 1)]
    buttons += [press(t("event.button.widen"), "widen", event.id)] if _not_called(scene, event) else []
    buttons += [press(t("event.button.shrink"), "shrink", event.id)] if event.units else []
    buttons += [
        press(t("event.button.strength"), "strength", event.id),
        press(t("event.button.close"), "closing"),
    ]
    units = t("event.units", units=t.join(event.units)) if event.units else ""
    return Message(
        title=describing.heading(scene, event),
        text="\n\n".join(filter(None, [remark, lines(_since(scene, event), units)])),
        buttons=[*rows(buttons, 2), *rows(_for_real(scene) if event.drill else [], 2)],
        drill=event.drill,
    )


def _for_real(scene: Scene) -> list[Button]:
    t = scene.t
    common = [
        press(t("event.button.real", hazard=t(f"hazard.{key}")), "open_event", key) for key in HAZARDS[:3]
    ]
    return [*common, press(t("event.button.for_real"), "open_event")]


def _since(scene: Scene, event: Event) -> str:
    return scene.t("event.since", time=scene.time(event.opened_at))


def _not_called(scene: Scene, event: Event) -> list[str]:
    return [unit for unit in scene.township.config.units if unit not in event.units]
