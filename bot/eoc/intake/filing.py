"""A report becomes a case, and later words are added to it."""

import re
import unicodedata
from collections.abc import Mapping

from bot.eoc.cases import deciding, lateness, standing_orders
from bot.eoc.centre import Centre
from bot.problem import Problem
from bot.township.township import ROC_EPOCH
from storage.attachments import Attachment
from storage.cases import Case, Report, Status
from storage.categories import Category
from storage.people import Person

PLACE = {"address", "address_key", "latitude", "longitude", "village", "outside"}


async def file_case(centre: Centre, reporter: Person, report: Report, attachments: list[int]) -> Case:
    db, event = centre.db, await centre.event()
    year = centre.township.local(centre.now).year - ROC_EPOCH
    belongs = event and event.drill == report.drill  # a real case stays out of a drill
    case = await Case(
        **report.model_dump(),
        year=year,
        serial=await Case.next_serial(db, year),
        event_id=event.id if event and belongs else None,
        reporter_id=reporter.id,
        received_at=centre.now,
        waiting_since=centre.now,
    ).add(db)
    await case.add_reporter(db, reporter.id)
    await Attachment.attach(db, attachments, case.id, "before")
    await centre.log("case.reported", reporter, case, category=case.category)
    await lateness.save(centre, case)
    if case.life_at_risk:
        await _send_rescuers(centre, case)
    elif giver := await standing_orders.covering(centre, case):
        await deciding.approve(centre, giver, case, case.round, standing=True)
    return case


async def amend(centre: Centre, reporter: Person, case: Case, report: Report, attachments: list[int]) -> None:
    """The rest of a report that was passed on unfinished. It never blanks a fact or calls a rescue off."""
    before = case.model_copy()
    for name, value in report.model_dump(exclude={"life_at_risk", "drill", "answers", *PLACE}).items():
        if value not in (None, ""):
            setattr(case, name, value)
    if report.has_place and report.answers.get("place") != case.answers.get("place"):
        set_place(case, report.model_dump(include=PLACE))
    case.village = case.village or (None if case.outside else report.village)
    case.answers = case.answers | report.answers | {"life_at_risk": report.life_at_risk}
    said_so = before.answers.get("life_at_risk", True)
    before.answers = before.answers | {"life_at_risk": said_so}
    if case == before:
        return
    await case.save(centre.db)
    await Attachment.attach(centre.db, attachments, case.id, "before")
    words = case.description.removeprefix(before.description).strip()
    if said_so and not report.life_at_risk:
        await centre.log("case.risk_denied", reporter, case, words=words)
    elif (case.address, case.latitude, case.longitude) != (before.address, before.latitude, before.longitude):
        await centre.log("case.relocated", reporter, case, words=words)
    else:
        await centre.log("case.amended", reporter, case, words=words, answered=case.answers != before.answers)


def set_place(case: Case, place: Mapping[str, object]) -> None:
    """All of it, since half of an old place beside half of a new one would mislead."""
    for name in PLACE:
        setattr(case, name, place.get(name, Case.model_fields[name].default))


async def follow_up(
    centre: Centre,
    reporter: Person,
    case: Case,
    words: str,
    attachments: list[int],
    *,
    place: dict[str, object] | None = None,
    life_at_risk: bool = False,
) -> Case:
    """A 續報. Returns the case that it went to, which differs after a merge."""
    case = await survivor(centre, case)
    await case.add_reporter(centre.db, reporter.id)
    await Attachment.attach(centre.db, attachments, case.id, "before")
    if place:
        pins_an_address = case.latitude is None and "latitude" in place
        set_place(case, (case.model_dump(include=PLACE) if pins_an_address else {}) | place)
    await case.save(centre.db)
    await centre.log("case.relocated" if place else "case.followed_up", reporter, case, words=words)
    if life_at_risk and not (case.life_at_risk and case.is_open):
        await escalate(centre, reporter, case)
    return case


async def escalate(centre: Centre, actor: Person, case: Case) -> None:
    """Life is at risk after all. Whoever was already on the case stays on to assist."""
    helping = case.units if case.is_open else []
    case.life_at_risk, case.done_at, case.closed_at, case.outcome = True, None, None, ""
    await centre.log("case.escalated", actor, case)
    await _send_rescuers(centre, case, helping)


async def survivor(centre: Centre, case: Case) -> Case:
    return (
        await Case.get(centre.db, case.merged_into)
        if case.status == Status.MERGED and case.merged_into
        else case
    )


async def case_numbered(centre: Centre, text: str) -> Case:
    """`115-0001`, `115-1` or just `1`."""
    number = re.fullmatch(
        r"#?(?:(\d{2,3})\s*[-–—_ ]\s*)?(\d{1,6})", unicodedata.normalize("NFKC", text).strip()
    )
    if not number:
        raise Problem("case.not_a_number")
    if case := await Case.numbered(centre.db, int(number[1]) if number[1] else None, int(number[2])):
        return case
    raise Problem("case.no_such", number=number[0])


async def _send_rescuers(centre: Centre, case: Case, helping: list[str] | None = None) -> None:
    unit = centre.township.unit_for(Category.TRAPPED)
    deciding.hand_to(case, unit)
    case.assisting = [other for other in helping or [] if other != unit]
    case.decider_id = case.decided_at = None
    await lateness.save(centre, case)
    await centre.log("case.dispatched", None, case, unit=unit)
