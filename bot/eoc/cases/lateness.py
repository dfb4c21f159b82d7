"""When a case is 逾時, and at what times that is raised."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import chain, count, islice, takewhile
from typing import Final, Literal

from bot.eoc.centre import Centre
from bot.township.township import Township
from storage import rescues
from storage.cases import Case, Status
from storage.deadlines import Deadline

DEADLINE: Final = "case"
_DAILY = timedelta(days=1)
_RUNGS = 4  # the taker, the leader, the duty officer, the commander
# The last two are a daily question about a case that waits for a reason.
Step = Literal["decide", "take", "progress", "support", "settle", "held", "outside"]
ASKED_DAILY: tuple[Step, ...] = ("held", "outside")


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
    elif case.unsettled:
        began["settle"] = case.waiting_since
    elif case.unit and not (case.team_id and case.life_at_risk):  # a team is asked after as a whole
        began["take" if case.status == Status.ASSIGNED else "progress"] = case.waiting_since
    return {step: since + _limit(case, township, step) for step, since in began.items()}


def late_steps(case: Case, township: Township, now: datetime) -> list[Step]:
    return [step for step, due in awaited(case, township).items() if due <= now]


def is_unanswered_rescue(case: Case, step: Step) -> bool:
    """Whether it is a rescue that no crew has taken, or whose crew is waiting for help."""
    return case.life_at_risk and case.is_open and (case.status != Status.ACCEPTED or step == "support")


async def save(centre: Centre, case: Case, *, moved_on: bool = True) -> None:
    """Stores a step that a person took, and sets the clock for the next."""
    if moved_on:
        case.waiting_since = centre.now
    await case.save(centre.db)
    armed = await Deadline.of(centre.db, DEADLINE, case.id)
    if not (armed and armed.due_at <= centre.now and case.is_open):  # that one is about to fire
        await _arm(centre, case)


async def raise_late(centre: Centre, case: Case, since: datetime) -> None:
    """Logs each step whose time has come `since`, with how often it was raised before.

    After downtime that may be several times for one step, and so several rungs of its ladder.
    """
    raised = []
    for step, due in awaited(case, centre.township).items():
        passed = takewhile(lambda at: at <= centre.now, _times(case, centre.township, step, due))
        raised += [(step, n) for n, at in enumerate(passed) if at >= since][:_RUNGS]
    await _arm(centre, case)
    if case.life_at_risk and case.unit and await rescues.is_surge(centre.db):
        # Waiting is then normal. It is raised once, in case only a text message can reach anyone.
        raised = [(step, n) for step, n in raised if step == "support" or (step, n) == ("take", 0)]
    if raised:
        steps, stage = list(dict.fromkeys(step for step, _ in raised)), min(n for _, n in raised)
        await centre.log("case.overdue", None, case, step=steps, stage=stage, raised=raised)


async def _arm(centre: Centre, case: Case) -> None:
    coming = [max(end, centre.now) for end in _end_of_hold(case)]
    for step, due in awaited(case, centre.township).items():
        times = _times(case, centre.township, step, due)
        coming += islice((at for at in times if at > centre.now), 1)
    if coming:
        await Deadline.arm(centre.db, DEADLINE, case.id, min(coming))
    else:
        await Deadline.disarm(centre.db, DEADLINE, case.id)


def _times(case: Case, township: Township, step: Step, due: datetime) -> Iterator[datetime]:
    """When a step is raised. Routine work has one time for each rung, and a rescue's never end."""
    limit = _limit(case, township, step)
    if step in ASKED_DAILY:
        limits_late: Iterable[int] = count()
    elif is_unanswered_rescue(case, step):
        limits_late = chain((0, 2), count(6, 4))
    elif case.life_at_risk and step == "progress":
        limits_late = chain((0, 1, 3), count(7, 4))
    else:
        limits_late = (0, 2, 6, 14)
    return (due + limit * n for n in limits_late)


def _limit(case: Case, township: Township, step: Step) -> timedelta:
    if step in ASKED_DAILY:
        return _DAILY
    return township.config.deadlines.limit("support" if step == "settle" else step, rescue=case.life_at_risk)


def _end_of_hold(case: Case) -> list[datetime]:
    return [case.hold_until] if case.hold_until and case.is_open else []
