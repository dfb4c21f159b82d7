"""A request's steps: drafted, approved or sent back, and chased until answered. A change restarts it."""

from datetime import datetime, timedelta
from typing import Final

from bot.eoc.centre import Centre
from bot.eoc.rights import COMMANDERS, require
from bot.township.township import Township
from storage.cases import Case
from storage.deadlines import Deadline
from storage.entries import Entry
from storage.kinds import LogKind
from storage.people import Person
from storage.requests import Request

DEADLINE: Final = "request"
ANSWER: Final = "request_answer"
_EXPECT_NO_ANSWER = ("press_release",)
_TROOP_HOUR = 17
_LAST_CALL = timedelta(minutes=15)  # before the cutoff


def is_urgent(entry: Entry) -> bool:
    return entry.answers.get("provider") == "helicopter"


def cutoff(entry: Entry, township: Township) -> datetime | None:
    """Troops wanted on a later day must be asked of the county by 17:00 on the day before."""
    if entry.form != "troop_request" or entry.answers["nature"] != "asking":
        return None
    wanted = township.local(datetime.fromisoformat(entry.answers["report_at"]))
    if wanted.date() <= township.local(entry.made_at).date():
        return None
    return (wanted - timedelta(days=1)).replace(hour=_TROOP_HOUR, minute=0, second=0, microsecond=0)


async def submit(centre: Centre, drafter: Person, entry: Entry) -> None:
    request = Request(
        entry_id=entry.id, event_id=entry.event_id, drafter_id=drafter.id, submitted_at=centre.now
    )
    if earlier := await Request.of(centre.db, entry.id):
        request.id, request.round = earlier.id, earlier.round + 1
    else:
        await request.add(centre.db)
    await _step(centre, "request.submitted", drafter, request)


def has_approval(request: Request) -> bool:
    """Whether or not it expects an answer."""
    return request.is_approved or request.state == "cleared"


async def withdraw(centre: Centre, actor: Person, request: Request) -> None:
    was_approved, request.state = has_approval(request), "withdrawn"
    await _step(centre, "request.withdrawn", actor, request, was_approved=was_approved)


def is_undecided(request: Request, seen_round: int) -> bool:
    return request.state == "pending" and request.round == seen_round


async def approve(centre: Centre, commander: Person, request: Request) -> None:
    require(COMMANDERS, commander, centre.township)
    entry = await Entry.get(centre.db, request.entry_id)
    request.state = "cleared" if entry.form in _EXPECT_NO_ANSWER else "approved"
    request.decider_id, request.decided_at = commander.id, centre.now
    await _step(centre, "request.approved", commander, request)


async def send_back(centre: Centre, commander: Person, request: Request, words: str) -> None:
    require(COMMANDERS, commander, centre.township)
    request.state, request.decider_id, request.decided_at = "returned", commander.id, centre.now
    request.words = words
    await _step(centre, "request.returned", commander, request, words=words)


async def answer_to(centre: Centre, request: Request) -> Entry | None:
    """The latest. One to an earlier version does not count."""
    if not (request.is_approved and request.decided_at):
        return None
    answers = await Entry.about(centre.db, ANSWER, [str(request.entry_id)])
    return next((each for each in reversed(answers) if each.made_at >= request.decided_at), None)


async def weigh_answers(centre: Centre, actor: Person, request: Request) -> None:
    """After an answer is recorded, corrected or voided."""
    answered = await answer_to(centre, request) is not None
    if request.is_approved and answered != (request.state == "answered"):
        request.state = "answered" if answered else "approved"
        await _step(centre, "request.answered" if answered else "request.unanswered", actor, request)


async def watch(centre: Centre, request: Request, *, raised: bool = False) -> None:
    """A late step is raised once, and before a cutoff. Only an undecided helicopter goes on ringing."""
    if request.state not in ("pending", "approved"):
        await Deadline.disarm(centre.db, DEADLINE, request.id)
        return
    entry = await Entry.get(centre.db, request.entry_id)
    step = "decide" if request.state == "pending" else "progress"
    limit = centre.township.config.deadlines.limit(step, rescue=is_urgent(entry))
    times = [centre.now + limit] if not raised or (is_urgent(entry) and step == "decide") else []
    if (last := cutoff(entry, centre.township)) and centre.now < last - _LAST_CALL:
        times.append(last - _LAST_CALL)
    if times:
        await Deadline.arm(centre.db, DEADLINE, request.id, min(times))


async def _step(
    centre: Centre, kind: LogKind, actor: Person, request: Request, words: str = "", **facts: object
) -> None:
    await request.save(centre.db)
    await watch(centre, request)
    entry = await Entry.get(centre.db, request.entry_id)
    await centre.log(
        kind,
        actor,
        await Case.find(centre.db, entry.case_id) or entry,
        words=words,
        request_id=request.id,
        title=centre.township.t(f"form.{entry.form}.title"),
        serial=entry.serial,
        **facts,
    )
