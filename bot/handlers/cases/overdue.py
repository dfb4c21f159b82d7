"""Raising late cases: an alarm for a rescue that nobody has answered, and a quiet word about the rest."""

from bot.chat import Button, Card, Message, lines, press
from bot.eoc import reminding
from bot.eoc.cases import chasing, holds, lateness, working
from bot.eoc.cases.lateness import Step
from bot.eoc.rights import COMMAND_ROLES, DESK, ROSTER
from bot.handlers.cases import late_text
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button
from bot.handlers.cases.cards import number_buttons
from bot.handlers.cases.notifications import case_of
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import deadline, on_logged, view
from storage import rescues
from storage.cases import Case
from storage.deadlines import Deadline
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person, Role

_IN_FULL = 5  # routine cases; more are counted by unit
_RESCUES_AT_ONCE = 12


@deadline(lateness.DEADLINE)
async def falls_due(context: Context, due: Deadline) -> None:
    case = await Case.get(context.db, int(due.subject))
    if case.is_open and case.hold_until and case.hold_until <= context.now:
        await holds.resume(context, None, case)
    else:
        await lateness.raise_late(context, case, due.due_at)


@on_logged("case.overdue", essential=True)
async def remind(context: Context, line: LogLine) -> None:
    case = await case_of(context, line)
    is_one_of_many = case.life_at_risk and case.unit and await rescues.is_surge(context.db)
    for step, times_raised in line.facts["raised"]:
        if is_one_of_many and step != "support":
            continue
        priority, people = _priority(case, step), await chasing.whom_to_ask(context, case, step, times_raised)
        card = Card("overdue" if case.life_at_risk else "late_cases", case.id)
        is_gathered = priority == Priority.UNANSWERED and step != "support"
        at = await reminding.next_rescue_reminder(context) if is_gathered else None
        if priority == Priority.UNANSWERED:
            await context.announce(card, priority, not_before=at)
        await context.tell(people, card, priority, not_before=at)
    await reminding.update_summary(context, newly_late=True)


def _priority(case: Case, step: Step) -> Priority:
    if lateness.is_unanswered_rescue(case, step):
        return Priority.UNANSWERED
    if case.life_at_risk and step == "progress":
        return Priority.URGENT
    return {"held": Priority.NOTE, "support": Priority.CARD}.get(step, Priority.REMINDER)


@view("overdue", merges=_RESCUES_AT_ONCE, gathers=True)
async def late_rescues(context: Context, subjects: list[str], chat: str) -> Message | None:
    """Draws each late rescue in full, leaving out any that was dealt with while this waited."""
    late = late_text.late_among(context, await Case.among(context.db, map(int, subjects)))
    if await rescues.is_surge(context.db):  # it began while this waited
        late = [
            each
            for each in late
            if "support" in each.steps or not (each.case.life_at_risk and each.case.unit)
        ]
        subjects = [str(each.case.id) for each in late]
    late.sort(key=lambda each: each.case.rank)
    if not any(each.case.life_at_risk for each in late):
        return await routine(context, subjects, chat)
    t, reader, first = context.t, await Person.at(context.db, chat), late[0].case
    unanswered = [
        each for each in late if any(lateness.is_unanswered_rescue(each.case, s) for s in each.steps)
    ]
    is_theirs = len(late) == 1 and reader and reader.id == first.taker_id and "progress" in late[0].steps
    title = "overdue.unanswered" if unanswered else "overdue.asking" if is_theirs else "overdue.rescues"
    answers = [_answers(context, first)] if is_theirs else []
    return Message(
        title=t(title, count=len(unanswered or late), number=first.number),
        text=await _with_phones(
            context, lines(*(late_text.entry(context, each) for each in late)), late, reader
        ),
        buttons=[*answers, *number_buttons([each.case for each in late], _opens(context, reader))],
        urgent=bool(unanswered),
        drill=all(each.case.drill for each in late),
    )


@view("late_cases", merges=100, gathers=True)
async def routine(context: Context, subjects: list[str], chat: str) -> Message | None:
    """Draws the cases that have become late since this person was last told."""
    if not (late := late_text.late_among(context, await Case.among(context.db, map(int, subjects)))):
        return None
    reader = await Person.at(context.db, chat)
    if len(late) <= _IN_FULL:
        text = lines(*(late_text.entry(context, each) for each in late))
        buttons = number_buttons([each.case for each in late], _opens(context, reader))
    else:
        text, buttons = late_text.by_unit(context, late), late_text.list_buttons(context, late)
    return Message(
        title=context.t("overdue.title", count=len(late)),
        text=await _with_phones(context, text, late, reader),
        buttons=buttons,
        drill=all(each.case.drill for each in late),
    )


@case_button("still_working", ROSTER, "order")
async def still_working(turn: Turn, case: Case) -> None:
    working.check_in_hand(turn.person, case)
    await working.note_progress(turn, turn.person, case, "", [])
    await turn.redraw(Message(text=turn.t("order.noted", number=case.number), drill=case.drill))


def _answers(context: Context, case: Case) -> list[Button]:
    return [
        press(context.t("overdue.still_working"), "still_working", case.id),
        press(context.t("order.button.progress"), "progress", case.id),
        press(context.t("order.button.support"), "support", case.id),
    ]


def _opens(context: Context, reader: Person | None) -> str:
    return "order" if reader and not DESK(reader, context.township) else "open"


async def _with_phones(context: Context, text: str, late: list[late_text.Late], reader: Person | None) -> str:
    """Adds whom to phone about the late cases, if the reader is the desk or the group."""
    if reader and not DESK(reader, context.township):
        return text
    silent: dict[str, list[Person]] = {}
    for case, steps in late:
        if "decide" in steps:
            deciders = await Person.with_roles(context.db, COMMAND_ROLES)
            silent.setdefault(context.t("overdue.deciders"), deciders)
        if case.unit and {"take", "progress"} & set(steps) and case.unit not in silent:
            crew = await Person.in_units(context.db, [case.unit])
            silent[case.unit] = sorted(crew, key=lambda p: (p.id != case.taker_id, p.role != Role.LEADER))
    phones = [
        context.t("overdue.phone", unit=whom, people=context.t.join(listed[:3]))
        for whom, people in silent.items()
        if (listed := [case_text.person(each) for each in people if each.phone and each != reader])
    ]
    return "\n\n".join(filter(None, [text, lines(*phones[:8])]))
