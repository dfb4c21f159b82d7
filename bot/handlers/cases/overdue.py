"""Raising late cases, several to a message."""

from datetime import timedelta

from bot.chat import Card, Message, lines
from bot.eoc.cases import holds, lateness
from bot.eoc.people import staffing
from bot.handlers.cases import text as case_text
from bot.handlers.cases.cards import DIGEST_SIZE, number_buttons
from bot.handlers.cases.notifications import case_of, crews
from bot.handlers.core.context import Context
from bot.handlers.core.routes import deadline, on_logged, view
from storage.cases import Case
from storage.deadlines import Deadline
from storage.log import LogLine
from storage.outbox import Outgoing, Priority
from storage.people import Person

_IN_FULL = 12  # the rest are given by number, so that a thousand late cases make ten messages
_BETWEEN_REMINDERS = timedelta(minutes=1)  # routine ones in one chat; what falls due meanwhile gathers


@deadline(lateness.DEADLINE)
async def falls_due(context: Context, due: Deadline) -> None:
    case = await Case.get(context.db, int(due.subject))
    if case.is_open and case.hold_until and case.hold_until <= context.now:
        await holds.resume(context, None, case)
    else:
        await lateness.raise_late(context, case, due.stage)


@on_logged("case.overdue", essential=True)
async def remind(context: Context, line: LogLine) -> None:
    case, steps = await case_of(context, line), line.facts["step"]
    people = []
    if "decide" in steps and (case.life_at_risk or line.facts["stage"] > 0):
        people += await staffing.commanders(context)
    if "support" in steps:
        people += await staffing.commanders(context)
    if {"held", "outside"} & set(steps):
        people += await crews(context, case, [case.unit or ""])
    if "take" in steps:
        people += await staffing.crew(
            context, case.unit or "", everyone=case.life_at_risk or line.facts["stage"] > 0
        )
    if "progress" in steps:
        people += await Person.among(context.db, [case.taker_id or 0])
    for chat in {*await context.audience(), *(await staffing.addresses(context, people)).values()}:
        if case.life_at_risk:
            await context.send(chat, Card("overdue", case.id), Priority.CALLOUT)
        else:
            last = await Outgoing.last_sent(context.db, chat, "overdue", context.now - _BETWEEN_REMINDERS)
            not_before = last + _BETWEEN_REMINDERS if last else None
            await context.send(chat, Card("overdue", case.id), Priority.REMINDER, not_before=not_before)


@view("overdue", merges=100, gathers=True)
async def overdue(context: Context, subjects: list[str], chat: str) -> Message | None:
    """Whatever was dealt with while this waited drops out."""
    t, cases = context.t, await Case.among(context.db, map(int, subjects))
    late = [
        (case, steps) for case in cases if (steps := lateness.late_steps(case, context.township, context.now))
    ]
    if not late:
        return None
    entries = [
        lines(
            case_text.one_line(context, case, 20),
            t(
                "overdue.entry",
                waited=context.since(case.waiting_since),
                steps=t.join([t(f"overdue.{step}", unit=case.unit) for step in steps]),
            ),
        )
        for case, steps in late[:_IN_FULL]
    ]
    if rest := [case.number for case, _ in late[_IN_FULL:]]:
        entries.append(t("overdue.rest", numbers=t.join(rest)))
    silent = dict.fromkeys(case.unit for case, steps in late if case.unit and "take" in steps)
    phones = [await _phones(context, unit) for unit in silent] if await context.is_eoc(chat) else []
    return Message(
        title=t("overdue.title", count=len(late)),
        text="\n\n".join(filter(None, [lines(*entries), lines(*phones[:5])])),
        buttons=number_buttons([case for case, _ in late[:DIGEST_SIZE]]),
        urgent=any(case.life_at_risk for case, _ in late),
        drill=all(case.drill for case, _ in late),
    )


async def _phones(context: Context, unit: str) -> str:
    people = [
        case_text.person(person) for person in await Person.in_units(context.db, [unit]) if person.phone
    ]
    return context.t("overdue.phone", unit=unit, people=context.t.join(people[:3])) if people else ""
