"""The figures of one run, counted from what the platform received."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import timedelta

from storage.cases import Case
from storage.log import LogLine
from storage.people import Role
from tests.support.town import TAIPEI

_HEARD_WITHIN = timedelta(seconds=10)
_OF_LATENESS = re.compile("逾時|⏰|已等|到期，請儘快")
_OF_A_RESCUE = re.compile("🆘|⛑")
_DESK = (Role.COMMANDER, Role.DEPUTY, Role.DUTY)


@dataclass
class Run:
    cases: int
    group_messages: int
    group_rings: int
    most_reminders: int
    paid: int
    unheard: set[int]  # rows of the storm
    details: list[str]


async def of(stage, people):
    deliveries, cases = stage.platform.deliveries, await stage.cases()
    in_group = [each for each in deliveries if each.chat == stage.group.chat_id]
    reminders, held_back = _reminders(deliveries, stage.group.chat_id, people), await _held_back(stage)
    names = {actor.user: actor.role.value for actor in people.everyone}
    costs, rings = Counter(), Counter()
    for each in deliveries:
        what = f"{names.get(each.chat, 'group')}: {_gist(each.messages[-1].text)}"
        costs[what] += each.cost
        rings[what] += each.rings and (each.chat not in names or bool(_OF_LATENESS.search(what)))
    details = [
        f"{len(people.filed)} reports, {sum(not ids for _, ids in people.filed)} of which became no case",
        f"{sum(case.life_at_risk for case in cases)} rescues; {sum(c.is_open for c in cases)} left open",
        f"held back by the quota: {held_back}; paid to the group: {sum(each.cost for each in in_group)}",
        *(f"{count:6} reminders {name} {day}" for (name, day), count in reminders.most_common(3)),
        *(
            f"{count:6} {'paid' if +costs else 'rang'} {what}"
            for what, count in (+costs or +rings).most_common(25)
        ),
    ]
    return Run(
        cases=len(cases),
        group_messages=sum(len(each.messages) for each in in_group),
        group_rings=sum(each.rings for each in in_group),
        most_reminders=max(reminders.values(), default=0),
        paid=sum(each.cost for each in deliveries) + held_back,
        unheard=await _unheard(stage, people),
        details=details,
    )


def combined(runs):
    telegram, line = runs.get("telegram"), runs.get("line")
    return {
        "cases": (telegram or line).cases,
        "group_messages": telegram and telegram.group_messages,
        "group_rings": telegram and telegram.group_rings,
        "most_routine_reminders_a_day": max(run.most_reminders for run in runs.values()),
        "line_paid": line and line.paid,
        "rescues_unheard": len(set().union(*(run.unheard for run in runs.values()))),
    }


def _reminders(deliveries, group, people):
    """By person and calendar day. What rings the group rings everyone in it."""
    counts, staff = Counter(), [actor for actor in people.everyone if not actor.village]
    for each in deliveries:
        if each.rings and any(_is_a_routine_reminder(message.text) for message in each.messages):
            rung = staff if each.chat == group else [a for a in people.everyone if a.user == each.chat]
            counts.update((actor.name, each.at.astimezone(TAIPEI).date()) for actor in rung)
    return counts


def _is_a_routine_reminder(text):
    """It speaks of lateness, and does not open with a rescue. A case's card only shows its state."""
    opening = text.partition("\n")[0]
    is_a_card = "\n狀態：" in text or "張派工單" in opening or opening.startswith("📋")
    return bool(_OF_LATENESS.search(text)) and not is_a_card and not _OF_A_RESCUE.search(opening)


async def _held_back(stage):
    """What the quota kept from being sent, which no platform saw: a push for each chat and moment."""
    sql = "SELECT DISTINCT chat, created_at FROM outbox WHERE cause LIKE 'quota%'"
    rows = await stage.read(lambda db: db.run(sql))
    return sum(stage.platform.price(chat.removeprefix("line:")) for chat, _ in rows)


async def _unheard(stage, people):
    """Rows that are rescues, by the file's word or the bot's, and did not ring both a crew and the desk."""
    unheard = set()
    for n, (row, ids) in enumerate(people.filed):
        rescues = [case for case in await stage.read(Case.among, ids) if case.life_at_risk]
        heard = [await _was_heard(stage, people, case) for case in rescues]
        if not all(heard) or (row.rescue and not rescues):
            unheard.add(n)
    return unheard


async def _was_heard(stage, people, case):
    log = await stage.read(LogLine.of_cases, [case.id])
    filed_at = next((line.at for line in log if line.kind == "case.escalated"), case.received_at)
    reached = {
        each.chat
        for each in stage.platform.deliveries
        if filed_at <= each.at <= filed_at + _HEARD_WITHIN
        and (each.rings or stage.platform.name == "line")
        and any(case.number in message.text and "收到，案號" not in message.text for message in each.messages)
    }
    desk = {stage.group.chat_id, *(actor.user for actor in people.everyone if actor.role in _DESK)}
    return bool(reached & desk and reached & {actor.user for actor in people.units.get(case.unit, [])})


def _gist(text):
    return re.sub(r"[\d:/-]+", "#", text.partition("\n")[0])[:14]
