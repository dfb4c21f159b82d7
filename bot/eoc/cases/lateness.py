"""When a case is 逾時, and how often that is raised again."""

from datetime import datetime, timedelta
from typing import Final, Literal

from bot.eoc.centre import Centre
from bot.township.township import Township
from storage.cases import Case, Status
from storage.deadlines import Deadline

DEADLINE: Final = "case"
_DAILY = timedelta(days=1)
# The last two are a daily question about a case that waits for a reason.
Step = Literal["decide", "take", "progress", "support", "held", "outside"]


def awaited(case: Case, township: Township) -> dict[Step, datetime]:
    """The steps that the case is waiting for, and when each is late. A rescue can await two at once."""
    if not case.is_open:
        return {}
    began: dict[Step, datetime] = {"decide": case.waiting_since} if case.decided_at is None else {}
    if case.support_asked_at:
        began["support"] = case.support_asked_at
    if case.hold:
        began |= {} if case.hold_until else {"held": case.waiting_since}
    elif case.passed_to and case.unit and not case.life_at_risk:
        began["outside"] = case.waiting_since
    elif case.unit:
        began["take" if case.status == Status.ASSIGNED else "progress"] = case.waiting_since
    return {step: since + _limit(case, township, step) for step, since in began.items()}


def late_steps(case: Case, township: Township, now: datetime) -> list[Step]:
    return [step for step, due in awaited(case, township).items() if due <= now]


async def save(centre: Centre, case: Case, *, moved_on: bool = True) -> None:
    """Stores a step that a person took, and sets the clock for the next."""
    if moved_on:
        case.waiting_since = centre.now
    await case.save(centre.db)
    if times := [*awaited(case, centre.township).values(), *_end_of_hold(case)]:
        await Deadline.arm(centre.db, DEADLINE, case.id, max(min(times), centre.now))
    else:
        await Deadline.disarm(centre.db, DEADLINE, case.id)


async def raise_late(centre: Centre, case: Case, stage: int) -> None:
    """Each wait is twice the last, up to eight times the limit, or four when life is at risk."""
    late = late_steps(case, centre.township, centre.now)
    if not late:  # the limits were raised since the deadline was set
        await save(centre, case, moved_on=False)
        return
    limit = min(_limit(case, centre.township, step) for step in late)
    wait = limit * min(2 ** min(stage + 1, 3), 4 if case.life_at_risk else 8)
    coming = [due for due in awaited(case, centre.township).values() if due > centre.now]
    next_at = min([centre.now + min(wait, max(limit, _DAILY)), *coming, *_end_of_hold(case)])
    await Deadline.arm(centre.db, DEADLINE, case.id, next_at, stage + 1)
    await centre.log("case.overdue", None, case, step=late, stage=stage)


def _limit(case: Case, township: Township, step: Step) -> timedelta:
    if step in ("held", "outside"):
        return _DAILY
    return township.config.deadlines.limit(step, rescue=case.life_at_risk)


def _end_of_hold(case: Case) -> list[datetime]:
    return [case.hold_until] if case.hold_until and case.is_open else []
