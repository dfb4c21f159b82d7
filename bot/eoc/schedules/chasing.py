"""Prompts, reminds of and raises scheduled reports as each step falls due."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from bot.eoc.schedules import obligations, planning
from storage.deadlines import Deadline
from storage.kinds import LogKind
from storage.owed import Owed
from storage.people import Person, Role

_BREATHING_SPACE = timedelta(minutes=5)  # a reminder that would follow sooner than this is left out


@dataclass
class Chase:
    prompts: list[tuple[Owed, list[Person]]] = field(default_factory=list)  # the first asking
    reminders: list[tuple[Owed, list[Person]]] = field(default_factory=list)
    go_up_to: list[Person] = field(default_factory=list)  # they get the list of what is late, with phones


async def sweep(centre: Centre) -> Chase:
    wake_at = await planning.plan(centre)
    standing = await _without_superseded(centre, await Owed.still_open(centre.db))
    ringing = [owed for owed in standing if owed.is_ringing(centre.now)]
    await _log(centre, "report.requested", [owed for owed in ringing if not owed.prompted_at])
    await _log(centre, "report.overdue", [o for o in ringing if o.is_late(centre.now) and not o.raised])
    chase, roster = Chase(), await Person.roster(centre.db) if ringing else []
    for owed in ringing:
        await _ring(centre, owed, obligations.who_owes(owed, roster), chase)
    if wake_at := [*wake_at, *(owed.alarms[0] for owed in standing if owed.alarms)]:
        await Deadline.arm(centre.db, obligations.DEADLINE, "", min(wake_at))
    return chase


async def _ring(centre: Centre, owed: Owed, owers: list[Person], chase: Chase) -> None:
    """Whoever is on duty is asked. Silence goes up to the duty officers, and next round to the commanders.

    After that a unit that never answers is only asked once a round, and stays in the summary.
    """
    now, late = centre.now, owed.is_late(centre.now)
    if not owed.raised:
        asked = await staffing.on_duty_first(centre, owers) or await _substitutes(centre, owers)
        if not owed.prompted_at:
            chase.prompts.append((owed, asked))
        elif not owed.replaces:
            leaders = [person for person in asked if late and person.role == Role.LEADER]
            chase.reminders.append((owed, leaders or asked))
        if late and owed.replaces < 2:
            chase.go_up_to += await (staffing.commanders_awake if owed.replaces else staffing.duty_officers)(
                centre
            )
    owed.prompted_at, owed.raised = owed.prompted_at or now, late
    owed.alarms = [at for at in owed.alarms if at > now + _BREATHING_SPACE or now < at == owed.late_at]
    await owed.save(centre.db)


async def _substitutes(centre: Centre, people: list[Person]) -> list[Person]:
    ids = [person.substitute_id for person in people if person.substitute_id]
    return [person for person in await Person.among(centre.db, ids) if not person.removed]


async def _without_superseded(centre: Centre, rows: list[Owed]) -> list[Owed]:
    """Asking for a newer round ends the wait for those before it, once they are past due."""
    newest = {owed.series: owed for owed in rows if owed.is_ringing(centre.now)}
    for owed in rows:
        newer = newest.get(owed.series)
        if newer and owed.due_at < newer.due_at and owed.due_at <= centre.now:
            newer.replaces += 1 + owed.replaces
            owed.state, owed.settled_at = "missed", centre.now
            await owed.save(centre.db)
    return [owed for owed in rows if owed.state == "open"]


async def _log(centre: Centre, kind: LogKind, rows: list[Owed]) -> None:
    """One line for each round, however many owe it."""
    rounds: defaultdict[tuple[str, datetime], list[Owed]] = defaultdict(list)
    for owed in rows:
        rounds[owed.form, owed.due_at].append(owed)
    for (form, due_at), members in rounds.items():
        await centre.log(
            kind,
            None,
            form=form,
            due_at=due_at.isoformat(),
            title=obligations.title(centre.township, members[0]),
            who=[owed.heading for owed in members],
        )
