"""Chases an unanswered call: again, then to the substitute, then onto the list to phone."""

from datetime import datetime, timedelta

from bot.eoc.callouts import calling, roll_call
from bot.eoc.centre import Centre
from bot.township.duty_settings import Callouts
from storage.callouts import Call, Callout, Stage
from storage.deadlines import Deadline
from storage.kinds import LogKind


def steps(call: Call, limits: Callouts) -> dict[Stage, datetime]:
    """What is still to be done about the call if nothing changes, and when."""
    if call.answer is None:
        minutes = {
            Stage.REPEATED: limits.repeat_minutes,
            Stage.PASSED_ON: limits.substitute_minutes,
            Stage.LISTED: limits.phone_minutes,
        }
        due = {stage: call.called_at + timedelta(minutes=wait) for stage, wait in minutes.items()}
    else:
        due = {Stage.LATE: at} if (at := late_at(call, limits)) else {}
    return {stage: at for stage, at in due.items() if stage > call.stage}


def late_at(call: Call, limits: Callouts) -> datetime | None:
    """Whoever named a later time, or has only just answered, is given until then."""
    if call.answer != "acknowledged" or call.arrived_at or not (call.arrive_by and call.answered_at):
        return None
    grace = call.answered_at + timedelta(minutes=limits.repeat_minutes)
    return max(call.arrive_by, call.expected_at or grace)


async def chase(centre: Centre, callout: Callout) -> None:
    """After downtime a call goes straight to the stage that it has reached."""
    limits = centre.township.config.callouts
    again, passed, listed, late = [], [], [], []
    for call in await _calls(centre, callout):
        if not (reached := [stage for stage, at in steps(call, limits).items() if at <= centre.now]):
            continue
        call.stage = max(reached)
        await call.save(centre.db)
        again += [call] if Stage.REPEATED in reached and Stage.LISTED not in reached else []
        passed += [call] if Stage.PASSED_ON in reached else []
        listed += [call] if Stage.LISTED in reached else []
        late += [call] if Stage.LATE in reached else []
    if callout.purpose != calling.TEST:  # a test is of each person's own phone
        for call in passed:
            await calling.pass_on(centre, callout, call)
    moved: dict[LogKind, list[Call]] = {
        "callout.repeated": again,
        "callout.listed": listed,
        "callout.late": late,
    }
    for kind, calls in moved.items():
        if calls:
            await calling.record(centre, kind, None, callout, calls)
    if coming := [at for call in await _calls(centre, callout) for at in steps(call, limits).values()]:
        await Deadline.arm(centre.db, calling.DEADLINE, callout.id, min(coming))


async def _calls(centre: Centre, callout: Callout) -> list[Call]:
    return [line.call for line in (await roll_call.of(centre, callout)).lines]
