"""A report becomes a case, and later words are added to it."""

from collections.abc import Mapping

from bot.eoc.cases import deciding, lateness, lookup, rescue, standing_orders
from bot.eoc.centre import Centre
from bot.township.township import ROC_EPOCH
from storage.attachments import Attachment
from storage.cases import Case, Report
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
        await rescue.dispatch(centre, case)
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
    case = await lookup.survivor(centre, case)
    await case.add_reporter(centre.db, reporter.id)
    await Attachment.attach(centre.db, attachments, case.id, "before")
    if place:
        pins_an_address = case.latitude is None and "latitude" in place
        set_place(case, (case.model_dump(include=PLACE) if pins_an_address else {}) | place)
    await case.save(centre.db)
    await centre.log("case.relocated" if place else "case.followed_up", reporter, case, words=words)
    if life_at_risk:
        await rescue.escalate(centre, reporter, case)
    return case
