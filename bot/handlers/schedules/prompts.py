"""Asking for reports as they fall due, and chasing those who owe them."""

from difflib import get_close_matches

from bot.chat import Button, Card, Message, clip, lines, press
from bot.eoc.reports import chasing, owing, planning
from bot.handlers.routes import after, at_start, deadline, view
from bot.handlers.scene import Scene
from bot.handlers.schedules.kinds import KINDS, Proposal, propose
from bot.problem import Problem
from bot.township.schedule_settings import ALL
from bot.township.township import Township
from storage.deadlines import Deadline
from storage.log import LogLine
from storage.outbox import Priority
from storage.owed import Owed

_IN_ONE_MESSAGE = 20


@at_start
async def take_up(scene: Scene) -> None:
    check_schedules(scene.township)
    await owing.wake(scene)


def check_schedules(township: Township) -> None:
    """The mistakes that take the map or the list of forms to see."""
    villages = township.area.village_names
    for n, schedule in enumerate(township.config.schedules):
        if schedule.form not in KINDS:
            cause = Problem("settings.one_of", choices=", ".join(sorted(KINDS)))
            raise Problem("settings.mistake", key=f"schedules.{n}.form", cause=cause)
        for village in sorted({*schedule.villages} - {ALL, *villages}):
            near = get_close_matches(village, villages, n=1, cutoff=0)[0]
            cause = Problem("settings.schedule.no_such_village", village=village, near=near)
            raise Problem("settings.mistake", key=f"schedules.{n}.villages", cause=cause)


@after("event.opened", "event.closed")
async def replan(scene: Scene, _: LogLine) -> None:
    await owing.end_with_event(scene)
    await owing.wake(scene)


@after("*")
async def follow(scene: Scene, line: LogLine) -> None:
    await planning.follow(scene, line)


@deadline(owing.DEADLINE)
async def chase(scene: Scene, _: Deadline) -> None:
    due = await chasing.sweep(scene)
    for owed, people in due.prompts:
        await scene.tell(people, Card("owed", owed.id), Priority.REMINDER)
    if due.tell_the_eoc:
        await scene.announce(Card("late_reports"), Priority.REMINDER)


@view("owed", merges=_IN_ONE_MESSAGE, gathers=True)
async def prompt(scene: Scene, subjects: list[str], chat: str) -> Message | None:
    """Whatever came in while this waited drops out."""
    awaited = [owed for owed in await Owed.among(scene.db, map(int, subjects)) if owed.is_awaited]
    if not awaited:
        return None
    message = await _one(scene, awaited[0]) if len(awaited) == 1 else _several(scene, awaited)
    if all(owed.event_id is None for owed in awaited):
        message.drill = False
    return message


def standing(scene: Scene, owed: Owed) -> str:
    """When it is due, or how late it is."""
    stage = "late" if owed.is_late(scene.now) else "due" if owed.due_at <= scene.now else "coming"
    return scene.t(f"owed.{stage}", time=scene.time(owed.due_at), span=scene.since(owed.due_at))


def fill_button(scene: Scene, owed: Owed) -> Button:
    """Names its report, to stand among others."""
    label = scene.t("owed.fill_named", title=owing.title(scene.township, owed), who=owed.heading)
    return press(clip(label, 40), "owed_fill" if owed.is_awaited else "owed_extra", owed.id)


async def _one(scene: Scene, owed: Owed) -> Message:
    t, proposal = scene.t, await propose(scene, owed)
    ask, shortcut = f"form.{owed.form}.prompt", proposal.kind.shortcut
    opening = lines(
        t(ask) if ask in t else "",
        standing(scene, owed),
        t("owed.replaces", count=owed.replaces) if owed.replaces else "",
    )
    buttons = [*_one_press(scene, owed, proposal), press(_label(scene, owed, "fill"), "owed_fill", owed.id)]
    buttons += [shortcut(scene, owed)] if shortcut else []
    serial = proposal.last.serial + 1 if proposal.last else 1
    return Message(
        title=t("owed.title", title=proposal.filled.title, who=owed.heading, serial=serial),
        text="\n\n".join(filter(None, [opening, _figures(scene, proposal)])),
        buttons=[[each] for each in buttons],
    )


def _several(scene: Scene, awaited: list[Owed]) -> Message:
    t = scene.t
    entries = [
        t("owed.entry", title=owing.title(scene.township, owed), who=owed.heading, when=standing(scene, owed))
        for owed in awaited
    ]
    return Message(
        title=t("owed.several", count=len(awaited)),
        text=lines(*entries),
        buttons=[[fill_button(scene, owed)] for owed in awaited],
    )


def _one_press(scene: Scene, owed: Owed, proposal: Proposal) -> list[Button]:
    t, buttons = scene.t, []
    if proposal.nothing:
        buttons.append(press(_label(scene, owed, "nothing"), "owed_nothing", owed.id))
    if proposal.can_be_confirmed and proposal.filled.values != proposal.nothing:
        has_news = any(proposal.filled.values.values())
        label = "unchanged" if proposal.is_unchanged else "confirm" if has_news else "nothing"
        buttons.append(press(t(f"owed.{label}"), "owed_confirm", owed.id, proposal.fingerprint))
    return buttons


def _label(scene: Scene, owed: Owed, name: str) -> str:
    """A form may word a button in its own way."""
    own = f"form.{owed.form}.{name}"
    return scene.t(own if own in scene.t else f"owed.{name}")


def _figures(scene: Scene, proposal: Proposal) -> str:
    """What one press would send, with the last report's figure beside any that has moved."""
    filled, last = proposal.filled, proposal.last.answers if proposal.last else {}
    if not proposal.can_be_confirmed or filled.values == proposal.nothing:
        return ""
    figures = []
    for each in filled.fields:
        if answer := clip(filled.shown(each.key), 200):
            if each.key in last and last[each.key] != filled.answers[each.key]:
                answer = scene.t(
                    "owed.moved", answer=answer, last=clip(each.show(last[each.key], filled), 40)
                )
            figures.append(scene.t("flow.line", label=filled.label(each), answer=answer))
    return lines(*figures)
