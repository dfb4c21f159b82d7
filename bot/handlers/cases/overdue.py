"""Raising late cases, several to a message."""

from datetime import timedelta

from bot.chat import Card, Message, lines
from bot.eoc import lateness, staffing
from bot.handlers.cases import describing
from bot.handlers.cases.cards import DIGEST_SIZE, number_buttons
from bot.handlers.cases.spreading import case_of
from bot.handlers.routes import after, deadline, view
from bot.handlers.scene import Scene
from storage.cases import Case
from storage.deadlines import Deadline
from storage.log import LogLine
from storage.outbox import Outgoing, Priority
from storage.people import Person

_IN_FULL = 12  # the rest are given by number, so that a thousand late cases make ten messages
_BETWEEN_REMINDERS = timedelta(minutes=1)  # routine ones in one chat; what falls due meanwhile gathers


@deadline(lateness.DEADLINE)
async def falls_due(scene: Scene, due: Deadline) -> None:
    await lateness.raise_late(scene, await Case.get(scene.db, int(due.subject)), due.stage)


@after("case.overdue")
async def remind(scene: Scene, line: LogLine) -> None:
    case, steps = await case_of(scene, line), line.facts["step"]
    people = []
    if "decide" in steps and (case.life_at_risk or line.facts["stage"] > 0):
        people += await staffing.commanders(scene)
    if "take" in steps:
        people += await staffing.crew(
            scene, case.unit or "", everyone=case.life_at_risk or line.facts["stage"] > 0
        )
    if "progress" in steps:
        people += await Person.among(scene.db, [case.taker_id or 0])
    for chat in {*await scene.audience(), *(await staffing.addresses(scene, people)).values()}:
        if case.life_at_risk:
            await scene.send(chat, Card("overdue", case.id), Priority.CALLOUT)
        else:
            last = await Outgoing.last_sent(scene.db, chat, "overdue", scene.now - _BETWEEN_REMINDERS)
            not_before = last + _BETWEEN_REMINDERS if last else None
            await scene.send(chat, Card("overdue", case.id), Priority.REMINDER, not_before=not_before)


@view("overdue", merges=100, gathers=True)
async def overdue(scene: Scene, subjects: list[str], chat: str) -> Message | None:
    """Whatever was dealt with while this waited drops out."""
    t, cases = scene.t, await Case.among(scene.db, map(int, subjects))
    late = [
        (case, steps) for case in cases if (steps := lateness.late_steps(case, scene.township, scene.now))
    ]
    if not late:
        return None
    entries = [
        lines(
            describing.one_line(scene, case, 20),
            t(
                "overdue.entry",
                waited=scene.since(case.waiting_since),
                steps=t.join([t(f"overdue.{step}", unit=case.unit) for step in steps]),
            ),
        )
        for case, steps in late[:_IN_FULL]
    ]
    if rest := [case.number for case, _ in late[_IN_FULL:]]:
        entries.append(t("overdue.rest", numbers=t.join(rest)))
    silent = dict.fromkeys(case.unit for case, steps in late if case.unit and "take" in steps)
    phones = [await _phones(scene, unit) for unit in silent] if await scene.is_eoc(chat) else []
    return Message(
        title=t("overdue.title", count=len(late)),
        text="\n\n".join(filter(None, [lines(*entries), lines(*phones[:5])])),
        buttons=number_buttons([case for case, _ in late[:DIGEST_SIZE]]),
        urgent=any(case.life_at_risk for case, _ in late),
        drill=all(case.drill for case, _ in late),
    )


async def _phones(scene: Scene, unit: str) -> str:
    people = [describing.person(person) for person in await Person.in_units(scene.db, [unit]) if person.phone]
    return scene.t("overdue.phone", unit=unit, people=scene.t.join(people[:3])) if people else ""
