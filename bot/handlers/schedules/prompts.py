"""Asking for reports as they fall due, and chasing those who owe them."""

from difflib import get_close_matches

from bot.chat import Button, Card, Message, clip, lines, press
from bot.eoc.schedules import chasing, obligations, planning
from bot.handlers.core.context import Context
from bot.handlers.core.routes import at_start, deadline, on_logged, view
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
async def take_up(context: Context) -> None:
    check_schedules(context.township)
    await obligations.wake(context)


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


@on_logged("event.opened", "event.closed")
async def replan(context: Context, _: LogLine) -> None:
    await obligations.end_with_event(context)
    await obligations.wake(context)


@on_logged("*")
async def follow(context: Context, line: LogLine) -> None:
    await planning.follow(context, line)


@deadline(obligations.DEADLINE)
async def chase(context: Context, _: Deadline) -> None:
    due = await chasing.sweep(context)
    for owed, people in due.prompts:
        await context.tell(people, Card("owed", owed.id))
    for owed, people in due.reminders:
        await context.tell(people, Card("owed", owed.id), Priority.REMINDER)
    if due.go_up_to:
        await context.announce(Card("late_reports"), Priority.REMINDER, to_act=due.go_up_to)


@view("owed", merges=_IN_ONE_MESSAGE, gathers=True)
async def prompt(context: Context, subjects: list[str], chat: str) -> Message | None:
    """Whatever came in while this waited drops out."""
    awaited = [owed for owed in await Owed.among(context.db, map(int, subjects)) if owed.is_awaited]
    if not awaited:
        return None
    message = await _one(context, awaited[0]) if len(awaited) == 1 else _several(context, awaited)
    if all(owed.event_id is None for owed in awaited):
        message.drill = False
    return message


def standing(context: Context, owed: Owed) -> str:
    """When it is due, or how late it is."""
    stage = "late" if owed.is_late(context.now) else "due" if owed.due_at <= context.now else "coming"
    return context.t(f"owed.{stage}", time=context.time(owed.due_at), span=context.since(owed.due_at))


def fill_button(context: Context, owed: Owed) -> Button:
    """Names its report, to stand among others."""
    label = context.t("owed.fill_named", title=obligations.title(context.township, owed), who=owed.heading)
    return press(clip(label, 40), "owed_fill" if owed.is_awaited else "owed_extra", owed.id)


async def _one(context: Context, owed: Owed) -> Message:
    t, proposal = context.t, await propose(context, owed)
    ask, shortcut = f"form.{owed.form}.prompt", proposal.kind.shortcut
    opening = lines(
        proposal.kind.asks(context, proposal.known) if proposal.kind.asks else t(ask) if ask in t else "",
        standing(context, owed),
        t("owed.replaces", count=owed.replaces) if owed.replaces else "",
    )
    buttons = [
        *_one_press(context, owed, proposal),
        press(_label(context, owed, "fill"), "owed_fill", owed.id),
    ]
    buttons += [shortcut(context, owed)] if shortcut else []
    serial = proposal.last.serial + 1 if proposal.last else 1
    return Message(
        title=t("owed.title", title=proposal.filled.title, who=owed.heading, serial=serial),
        text="\n\n".join(filter(None, [opening, _figures(context, proposal)])),
        buttons=[[each] for each in buttons],
    )


def _several(context: Context, awaited: list[Owed]) -> Message:
    t = context.t
    entries = [
        t(
            "owed.entry",
            title=obligations.title(context.township, owed),
            who=owed.heading,
            when=standing(context, owed),
        )
        for owed in awaited
    ]
    return Message(
        title=t("owed.several", count=len(awaited)),
        text=lines(*entries),
        buttons=[[fill_button(context, owed)] for owed in awaited],
    )


def _one_press(context: Context, owed: Owed, proposal: Proposal) -> list[Button]:
    t, buttons = context.t, []
    if proposal.nothing:
        buttons.append(press(_label(context, owed, "nothing"), "owed_nothing", owed.id))
    if proposal.can_be_confirmed and proposal.filled.values != proposal.nothing:
        has_news = any(proposal.filled.values.values())
        label = "unchanged" if proposal.is_unchanged else "confirm" if has_news else "nothing"
        buttons.append(press(t(f"owed.{label}"), "owed_confirm", owed.id, proposal.fingerprint))
    return buttons


def _label(context: Context, owed: Owed, name: str) -> str:
    """A form may word a button in its own way."""
    own = f"form.{owed.form}.{name}"
    return context.t(own if own in context.t else f"owed.{name}")


def _figures(context: Context, proposal: Proposal) -> str:
    """What one press would send, with the last report's figure beside any that has moved."""
    filled, last = proposal.filled, proposal.last.answers if proposal.last else {}
    if not proposal.can_be_confirmed or filled.values == proposal.nothing:
        return ""
    figures = []
    for each in filled.fields:
        if answer := clip(filled.shown(each.key), 200):
            if each.key in last and last[each.key] != filled.answers[each.key]:
                answer = context.t(
                    "owed.moved", answer=answer, last=clip(each.show(last[each.key], filled), 40)
                )
            figures.append(context.t("flow.line", label=filled.label(each), answer=answer))
    return lines(*figures)
