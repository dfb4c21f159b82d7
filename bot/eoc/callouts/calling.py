"""Sending a callout, which people must acknowledge, and taking their answers. See also `chasing`.

Each log line has `callout_id`, `purpose` and `subject`, and in `calls` the ids of the calls that it concerns.
"""

from collections.abc import Iterable
from datetime import timedelta
from typing import Final

from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from bot.problem import Problem
from storage.callouts import Answer, Call, Callout, Stage
from storage.deadlines import Deadline
from storage.duty import Attendance
from storage.kinds import LogKind
from storage.people import Person

DEADLINE: Final = "callout"
ACTIVATION, MESSAGE, TEST = "activation", "message", "test"
_LAPSES = timedelta(days=2)


async def send(
    centre: Centre,
    sender: Person,
    people: Iterable[Person],
    purpose: str,
    *,
    title: str = "",
    words: str = "",
    subject: int | str = "",
    attend: bool = False,
    drill: bool | None = None,
) -> Callout:
    """The caller checks the sender's right. The messages, the chasing and the roll call all follow.

    `drill=False` makes it real whatever is running. Like a real case, it then stays out of a drill.
    """
    event = await centre.event()
    drill = bool(event and event.drill) if drill is None else drill
    callout = await Callout(
        purpose=purpose,
        subject=str(subject),
        title=title,
        words=words,
        attend=attend,
        event_id=event.id if event and event.drill == drill else None,
        drill=drill,
        sender_id=sender.id,
        sent_at=centre.now,
    ).add(centre.db)
    await record(
        centre, "callout.sent", sender, callout, await _call_each(centre, callout, people), words=words
    )
    return callout


async def extend(centre: Centre, actor: Person | None, callout: Callout, people: Iterable[Person]) -> None:
    """Calls those of them who have not been called."""
    if calls := await _call_each(centre, callout, people):
        await record(centre, "callout.extended", actor, callout, calls)


async def release(centre: Centre, actor: Person | None, callout: Callout, calls: list[Call]) -> None:
    """They are no longer needed, and nor is whoever was only standing in for them."""
    for call in calls:
        call.released_at = centre.now
        await call.save(centre.db)
    if calls:
        await record(centre, "callout.released", actor, callout, calls)
    for substitute_id in {call.substitute_id for call in calls}:
        await _let_off(centre, callout, substitute_id)


async def end(centre: Centre, callout: Callout) -> None:
    """Stops the chasing, as when an order is lifted. Telling people why is the caller's part."""
    if not callout.ended_at:
        callout.ended_at = centre.now
        await callout.save(centre.db)
        await Deadline.disarm(centre.db, DEADLINE, callout.id)
        await record(centre, "callout.ended", None, callout, [])


async def answer(
    centre: Centre, actor: Person, call: Call, given: Answer, minutes: int = 0, words: str = ""
) -> None:
    """`minutes` is how soon they expect to arrive. An actor other than the person called took it down."""
    callout = await Callout.get(centre.db, call.callout_id)
    if callout.ended_at or call.released_at:
        raise Problem("callout.over")
    if minutes:
        call.expected_at, call.stage = centre.now + timedelta(minutes=minutes), min(call.stage, Stage.LISTED)
    changed, call.answer = call.answer != given, given
    if not call.answered_at:
        call.answered_at, call.recorder_id = centre.now, None if actor.id == call.person_id else actor.id
    await call.save(centre.db)
    await look_again(centre, callout)
    person = await Person.get(centre.db, call.person_id)
    if changed:
        kind: LogKind = "callout.declined" if given == "declined" else "callout.acknowledged"
        await record(centre, kind, actor, callout, [call], words, name=person.name, person_id=person.id)
        await (_find_cover if given == "declined" else _drop_cover)(centre, callout, call)
    elif minutes:
        await record(centre, "callout.expected", actor, callout, [call], name=person.name, minutes=minutes)


async def arrive(centre: Centre, actor: Person, person: Person) -> None:
    """Walking in answers every call to come."""
    for call in await to_attend(centre, person.id):
        if not (call.arrived_at and call.answer):
            call.arrived_at = call.arrived_at or centre.now
            await answer(centre, actor, call, "acknowledged")


async def to_attend(centre: Centre, person_id: int) -> list[Call]:
    return [call for call in await Call.running_for(centre.db, person_id) if call.arrive_by]


async def awaiting(centre: Centre, person: Person) -> list[Call]:
    """What they have yet to answer, oldest first. No closing ends a callout of no event, so it lapses."""
    unanswered = [call for call in await Call.running_for(centre.db, person.id) if not call.answer]
    return [call for call in unanswered if call.arrive_by or centre.now - call.called_at < _LAPSES]


async def pass_on(centre: Centre, callout: Callout, call: Call) -> bool:
    """Asks their substitute, or the substitute's if that one cannot. Says whether the bot can reach them."""
    person = await Person.get(centre.db, call.person_id)
    substitute = await _substitute_of(centre, callout, person)
    call.substitute_id = substitute.id if substitute else None
    await call.save(centre.db)
    if not substitute:
        return False
    theirs = await Call.to(centre.db, callout.id, substitute.id)
    theirs = theirs or await _call(centre, callout, substitute, as_substitute=True)
    await record(
        centre, "callout.passed_on", None, callout, [theirs], name=person.name, substitute=substitute.name
    )
    return bool(await staffing.reachable(centre, [substitute]))


async def cover_without(centre: Centre, person_id: int) -> None:
    """They have left the roster, so whoever they stood in for needs someone else."""
    for call in await Call.running_for(centre.db, person_id):
        await _cover(centre, await Callout.get(centre.db, call.callout_id), await call.covered(centre.db))


async def look_again(centre: Centre, callout: Callout) -> None:
    """Has `chasing` work out what is due next. A minute's delay lets a burst of answers share one look."""
    soon = centre.now + min(
        timedelta(minutes=1), timedelta(minutes=centre.township.config.callouts.repeat_minutes)
    )
    armed = await Deadline.of(centre.db, DEADLINE, callout.id)
    await Deadline.arm(centre.db, DEADLINE, callout.id, min(armed.due_at, soon) if armed else soon)


async def record(
    centre: Centre,
    kind: LogKind,
    actor: Person | None,
    callout: Callout,
    calls: list[Call],
    /,
    words: str = "",
    **facts: object,
) -> None:
    await centre.log(
        kind,
        actor,
        words=words,
        callout_id=callout.id,
        purpose=callout.purpose,
        subject=callout.subject,
        calls=[call.id for call in calls],
        count=len(calls),
        **facts,
    )


async def _call_each(centre: Centre, callout: Callout, people: Iterable[Person]) -> list[Call]:
    called = {call.person_id: call for call in await Call.standing(centre.db, callout.id)}
    fresh = []
    for person in people:
        if not (call := called.get(person.id)):
            called[person.id] = await _call(centre, callout, person)
            fresh.append(called[person.id])
        elif call.as_substitute:
            call.as_substitute = False
            await call.save(centre.db)
    await look_again(centre, callout)
    return fresh


async def _call(centre: Centre, callout: Callout, person: Person, *, as_substitute: bool = False) -> Call:
    call = Call(callout_id=callout.id, person_id=person.id, called_at=centre.now, as_substitute=as_substitute)
    if callout.attend:
        call.arrive_by = centre.now + centre.township.config.callouts.time_to_arrive(person.unit)
        last = await Attendance.last_of(centre.db, callout.event_id or 0, person.id)
        call.arrived_at = centre.now if last and not last.signed_out_at else None
    if call.arrived_at and callout.purpose == ACTIVATION:  # anything else has words that they must see
        call.answer = "acknowledged"
    return await call.add(centre.db)


async def _substitute_of(centre: Centre, callout: Callout, person: Person) -> Person | None:
    tried = {person.id}
    while (substitute := await Person.find(centre.db, person.substitute_id)) and substitute.id not in tried:
        call = await Call.to(centre.db, callout.id, substitute.id)
        if not substitute.removed and not (call and call.answer == "declined"):
            return substitute
        tried.add(substitute.id)
        person = substitute
    return None


async def _find_cover(centre: Centre, callout: Callout, call: Call) -> None:
    """For them, and for anyone they stood in for."""
    await _cover(centre, callout, [*([] if call.as_substitute else [call]), *await call.covered(centre.db)])


async def _cover(centre: Centre, callout: Callout, gaps: list[Call]) -> None:
    """A gap that the bot cannot fill is raised at once."""
    if uncovered := [gap for gap in gaps if not await pass_on(centre, callout, gap)]:
        await record(centre, "callout.uncovered", None, callout, uncovered)


async def _drop_cover(centre: Centre, callout: Callout, call: Call) -> None:
    substitute_id, call.substitute_id = call.substitute_id, None
    await call.save(centre.db)
    await _let_off(centre, callout, substitute_id)


async def _let_off(centre: Centre, callout: Callout, substitute_id: int | None) -> None:
    theirs = await Call.to(centre.db, callout.id, substitute_id) if substitute_id else None
    if theirs and theirs.as_substitute and not theirs.arrived_at and not await theirs.covered(centre.db):
        await release(centre, None, callout, [theirs])
