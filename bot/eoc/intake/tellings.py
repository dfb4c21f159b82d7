"""A telling's course: after each message it is read again, and goes as far as it may."""

from datetime import datetime, timedelta
from typing import Final

from bot.eoc.cases import duplicates, lookup, rescue, working
from bot.eoc.centre import Centre
from bot.eoc.intake import filing, news, unconfirmed
from bot.eoc.intake.danger import Response, Sign
from bot.eoc.intake.facts import facts_of, report_of
from bot.eoc.intake.places import same_house, where
from bot.eoc.intake.router import FORGOTTEN, RECENT
from bot.eoc.intake.understanding import Understood, understand
from bot.reading.reports.remarks import read_remarks
from bot.reading.reports.rescue_words import is_critical
from storage.attachments import Attachment
from storage.cases import Case
from storage.deadlines import Deadline
from storage.people import SMS, Person
from storage.tellings import Origin, Part, Telling, Tie

DEADLINE: Final = "telling"
# How long a rescue waits for more: once it has a place, with a presumed one, and at most.
RESCUE_IDLE, RESCUE_PRESUMED, RESCUE_LONGEST = (timedelta(seconds=each) for each in (30, 60, 120))
RECORDING_WAIT = timedelta(seconds=20)  # nobody knows what it says until a person has heard it
_FILED_UNASKED = (Origin.REPORT, Origin.CALL)


async def advance(centre: Centre, telling: Telling, *, due: bool = False) -> Understood:
    """`due`: its sender pressed 送出, or it has waited as long as it may."""
    told = await understand(centre, telling)
    if telling.origin is Origin.TALK and not telling.is_news and _states_a_house(centre, told):
        telling.origin = Origin.REPORT
        told = await understand(centre, telling)
    telling.at_risk_since = (telling.at_risk_since or centre.now) if told.is_new_danger else None
    if telling.case_id:
        said = read_remarks(telling.words)
        is_sure = (
            telling.tie in (Tie.OWN, Tie.CERTAIN) or said.refers_back or said.points or told.states_a_place
        )
        await news.pass_on(centre, telling, told, escalate=due or is_sure)
    elif telling.candidates:
        await news.pass_on_to_each(centre, telling)
    elif (
        due
        or (telling.is_seen and (told.has_own_place or not told.facts.life_at_risk))
        or _cannot_wait(telling, told)
    ):
        await _deliver(centre, telling, told)
    await _ask_about_danger(centre, telling, told)
    await telling.save(centre.db)
    if due_at := _due_at(centre, telling, told, was_due=due):
        await Deadline.arm(centre.db, DEADLINE, telling.id, due_at)
    else:
        await Deadline.disarm(centre.db, DEADLINE, telling.id)
    return told


async def file(
    centre: Centre, reporter: Person, telling: Telling, told: Understood, by: Person | None = None
) -> Case:
    """`by` is whoever at the desk asked for it."""
    facts = told.facts
    facts.category = facts.category or told.likely
    if facts.real is False and "real" not in told.chosen and not await centre.in_drill():
        facts.real = None  # the drill has ended since, and nobody said that this was part of it
    if telling.name:
        facts.source, facts.caller = facts.source or "chat", facts.caller or telling.name
    report = report_of(facts, centre.township, telling.started_at)
    case = await filing.file_case(centre, reporter, report, telling.attachments)
    if (beside := await Case.find(centre.db, telling.beside_id)) and not told.has_own_place:
        last_place = beside.address or beside.near_address or beside.village or ""
        await centre.log("case.maybe_same", None, case, words=last_place, other=beside.number)
    telling.case_id, telling.tie, telling.given = case.id, Tie.OWN, facts
    for part in telling.parts:
        part.passed_on = True
    if facts.life_at_risk or not telling.danger:
        await unconfirmed.settle(
            centre, by or reporter, telling, "dispatched" if facts.life_at_risk else "filed"
        )
    return case


async def answer_danger(centre: Centre, actor: Person | None, telling: Telling, at_risk: bool) -> Understood:
    """A person's yes or no. With no actor, nobody answered in time."""
    was_asked = telling.is_waiting and telling.danger
    telling.parts.append(Part(at=centre.now, answers={"life_at_risk": at_risk}))
    await unconfirmed.settle(centre, actor, telling, "dispatched" if at_risk else "no_danger")
    if at_risk and (telling.candidates or (telling.tie is Tie.PICKED and not was_asked)):
        await news.untie(centre, telling)
    told, writer = await understand(centre, telling), await Person.at(centre.db, telling.owner)
    if at_risk and (person := writer or actor):
        if case := await Case.find(centre.db, telling.case_id):
            await duplicates.separate_for_a_rescue(centre, person, case)
            await rescue.escalate(centre, actor, case)
        elif was_asked or not writer:
            await file(centre, person, telling, told)
    elif was_asked and not (telling.case_id or told.can_be_a_case or actor == writer):
        telling.state = "sent"  # nothing is left of it
    return await advance(
        centre, telling, due=was_asked and not at_risk and telling.state == "open" and told.can_be_a_case
    )


async def join(centre: Centre, sender: Person, telling: Telling, case: Case) -> None:
    """同一處: its sender says that it tells of that case."""
    if own := await Case.find(centre.db, telling.case_id):
        await duplicates.merge(centre, sender, own, case, by_its_reporter=True)
    else:
        await unconfirmed.settle(centre, sender, telling, "added")
        await news.tie(centre, telling, case, Tie.CERTAIN)
        await case.add_reporter(centre.db, sender.id)
    telling.beside_id = None
    await advance(centre, telling, due=True)


async def cancel(centre: Centre, sender: Person, telling: Telling) -> None:
    """Before it is a case. A person still checks danger, whoever takes it back."""
    told = await understand(centre, telling)
    telling.state, telling.dispatch_at = "cancelled", None
    if told.sign >= Sign.FOUND or (telling.is_waiting and telling.danger):
        await unconfirmed.put_to_the_desk(centre, telling, again=True)
    else:
        await unconfirmed.settle(centre, sender, telling, "withdrawn")
    await telling.save(centre.db)
    await Deadline.disarm(centre.db, DEADLINE, telling.id)


async def drop(centre: Centre, telling: Telling) -> None:
    """Talk in a group that came to nothing is not kept."""
    await Attachment.forget(centre.db, telling.attachments)
    await Deadline.disarm(centre.db, DEADLINE, telling.id)
    await telling.delete(centre.db)


async def pass_on_held(centre: Centre, address: str) -> None:
    """A stranger who asks to join may be a chief with a new phone, so the desk reads what they sent."""
    for telling in await Telling.recent(centre.db, address, centre.now - FORGOTTEN):
        if telling.origin is Origin.STRANGER and telling.chat == address and not telling.is_seen:
            await unconfirmed.put_to_the_desk(centre, telling)


def is_overheard(telling: Telling) -> bool:
    """Talk in a group, which is kept only as context unless it turns out to matter."""
    return telling.chat != telling.owner and telling.origin in (Origin.GROUP, Origin.STRANGER, Origin.FORWARD)


async def _deliver(centre: Centre, telling: Telling, told: Understood) -> None:
    """Makes it a case if it may be one, and otherwise has the desk read it."""
    writer, is_settled = (
        await Person.at(centre.db, telling.owner),
        telling.outcome and telling.state == "sent",
    )
    if writer and (known := await _rescue_at_its_house(centre, telling, told)):
        await unconfirmed.settle(centre, None, telling, "added")
        await news.tie(centre, telling, known, Tie.ONLY)
        await news.pass_on(centre, telling, await understand(centre, telling), escalate=True)
    elif writer and (told.facts.life_at_risk or (telling.origin in _FILED_UNASKED and told.can_be_a_case)):
        await file(centre, writer, telling, told)
    elif telling.is_waiting or (not is_settled and await _is_for_the_desk(centre, telling, told)):
        await unconfirmed.put_to_the_desk(centre, telling, danger=bool(told.facts.life_at_risk))


async def _rescue_at_its_house(centre: Centre, telling: Telling, told: Understood) -> Case | None:
    """One that was filed while this was being told."""
    here, township = where(told.facts.place, centre.township), centre.township
    if (
        not (told.facts.life_at_risk and _has_a_house(centre, told))
        or read_remarks(telling.words).other_household
    ):
        return None
    case = await Case.rescue_at(centre.db, here.key)
    is_there = (
        case
        and case.drill == (told.facts.real is False)
        and same_house(here, where(facts_of(case).place, township))
    )
    return case if is_there and not telling.stands_apart else None


async def _is_for_the_desk(centre: Centre, telling: Telling, told: Understood) -> bool:
    if told.sign > Sign.FAINT or (told.sign and not is_overheard(telling)):
        return True
    pinned = any(part.pin for part in telling.parts)
    if is_overheard(telling):
        is_an_incident = told.has_own_place and bool(told.facts.category or told.likely)
        is_an_incident |= telling.origin is Origin.GROUP and bool(told.facts.category) and not told.elsewhere
        return bool(told.sign) or is_an_incident or (pinned and telling.origin is Origin.STRANGER)
    if telling.origin is Origin.STRANGER and not await Person.at(centre.db, telling.owner):
        is_placed = _has_a_house(centre, told) if telling.owner.startswith(f"{SMS}:") else told.has_own_place
        return (
            is_placed
            or bool(told.facts.category)
            or told.is_english
            or any(part.recording for part in telling.parts)
        )
    return bool(telling.words or pinned or telling.attachments or told.facts.category)


async def _ask_about_danger(centre: Centre, telling: Telling, told: Understood) -> None:
    cases = await Case.among(centre.db, [telling.case_id] if telling.case_id else telling.candidates)
    cases = [await lookup.survivor(centre, each) for each in cases]
    sender = await Person.at(centre.db, telling.owner)
    ended = [each for each in cases if each.life_at_risk and not (sender and working.is_on(sender, each))]
    is_after_the_end = ended and telling.is_news and telling.words and not telling.outcome
    is_after_the_end = is_after_the_end and not read_remarks(telling.words).freed
    if told.facts.life_at_risk is False and telling.danger and not told.sign:
        return
    is_unplaced = bool(telling.candidates) and told.is_new_danger and is_critical(telling.words)
    if is_unplaced:  # no case can be raised for it, so a person must look
        await unconfirmed.put_to_the_desk(centre, telling, danger=True)
    elif any(map(rescue.is_under_way, cases)):
        await unconfirmed.settle(centre, None, telling, "dispatched" if telling.danger else "added")
    elif (
        is_after_the_end
        or told.doubted
        or Response.ALARM <= told.response < Response.DISPATCH
        or (told.is_new_danger and telling.tie is Tie.PICKED)
    ):
        dispatches = told.response is Response.ALARM_THEN_DISPATCH and telling.state != "cancelled"
        await unconfirmed.put_to_the_desk(centre, telling, danger=True, dispatches=dispatches)


def _cannot_wait(telling: Telling, told: Understood) -> bool:
    """A question, an all-clear and a stranger's words have nothing more to come that we would wait for."""
    if is_overheard(telling) or told.facts.life_at_risk:
        return False
    return told.no_incident or told.response is Response.TELL or telling.origin is Origin.STRANGER


def _due_at(centre: Centre, telling: Telling, told: Understood, *, was_due: bool) -> datetime | None:
    now, is_raised = centre.now, bool(telling.given and telling.given.life_at_risk)
    if telling.at_risk_since and not (is_raised or was_due):
        if told.has_own_place and not telling.is_news:
            return min(now + RESCUE_IDLE, telling.at_risk_since + RESCUE_LONGEST)
        return telling.at_risk_since + (RESCUE_PRESUMED if told.facts.place else RESCUE_LONGEST)
    if was_due and is_overheard(telling) and not telling.is_seen:
        return max(now + timedelta(seconds=1), telling.touched_at + RECENT)  # to be dropped
    if was_due or telling.case_id or telling.candidates or (telling.is_seen and not telling.danger):
        return None
    has_a_recording = any(part.recording for part in telling.parts) and not is_overheard(telling)
    return now + (
        RECORDING_WAIT if has_a_recording else centre.township.config.deadlines.limit("quiet", rescue=False)
    )


def _has_a_house(centre: Centre, told: Understood) -> bool:
    return told.has_own_place and bool(where(told.facts.place, centre.township).number)


def _states_a_house(centre: Centre, told: Understood) -> bool:
    return _has_a_house(centre, told) and bool(told.facts.category or told.sign > Sign.FAINT)
