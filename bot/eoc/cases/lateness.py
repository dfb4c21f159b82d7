"""When a case is 逾時, and how often that is raised again."""

from datetime import datetime
from typing import Final, Literal

from bot.eoc.centre import Centre
from bot.township.township import Township
from storage.cases import Case, Status
from storage.deadlines import Deadline

DEADLINE: Final = "case"
Step = Literal["decide", "take", "progress"]


def awaited(case: Case, township: Township) -> dict[Step, datetime]:
    """The steps that the case is waiting for, and when each is late. A rescue can await two at once."""
    steps: list[Step] = ["decide"] if case.is_open and case.decided_at is None else []
    if case.status == Status.ASSIGNED:
        steps.append("take")
    if case.status == Status.ACCEPTED:
        steps.append("progress")
    limits = township.config.deadlines
    return {step: case.waiting_since + limits.limit(step, rescue=case.life_at_risk) for step in steps}


def late_steps(case: Case, township: Township, now: datetime) -> list[Step]:
    return [step for step, due in awaited(case, township).items() if due <= now]


async def save(centre: Centre, case: Case, *, moved_on: bool = True) -> None:
    """Stores a step that a person took, and sets the clock for the next."""
    if moved_on:
        case.waiting_since = centre.now
    await case.save(centre.db)
    if steps := awaited(case, centre.township):
        await Deadline.arm(centre.db, DEADLINE, case.id, max(min(steps.values()), centre.now))
    else:
        await Deadline.disarm(centre.db, DEADLINE, case.id)


async def raise_late(centre: Centre, case: Case, stage: int) -> None:
    """Each wait is twice the last, up to eight times the limit, or four when life is at risk."""
    late = late_steps(case, centre.township, centre.now)
    if not late:  # the limits were raised since the deadline was set
        await save(centre, case, moved_on=False)
        return
    limit = min(centre.township.config.deadlines.limit(step, rescue=case.life_at_risk) for step in late)
    wait = limit * min(2 ** min(stage + 1, 3), 4 if case.life_at_risk else 8)
    await Deadline.arm(centre.db, DEADLINE, case.id, centre.now + wait, stage + 1)
    await centre.log("case.overdue", None, case, step=late, stage=stage)
