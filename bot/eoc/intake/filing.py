"""A report becomes a case, and later words are added to it."""

from bot.eoc.cases import corrections, deciding, lateness, lookup, positions, rescue, standing_orders
from bot.eoc.centre import Centre
from bot.eoc.losses import tallies
from bot.eoc.rescues import urgency
from bot.eoc.rights import ROSTER, require
from bot.problem import Problem
from bot.township.township import ROC_EPOCH
from storage.attachments import Attachment
from storage.cases import Case, Changes, Report, Status
from storage.people import Person


async def file_case(centre: Centre, reporter: Person, report: Report, attachments: list[int]) -> Case:
    require(ROSTER, reporter, centre.township)
    db, event = centre.db, await centre.event()
    await positions.complete(centre, report)
    year = centre.township.local(centre.now).year - ROC_EPOCH
    belongs = event and event.drill == report.drill  # a real case stays out of a drill
    case = await Case(
        **report.model_dump(),
        year=year,
        serial=await Case.next_serial(db, year),
        event_id=event.id if event and belongs else None,
        reporter_id=reporter.id,
        urgency=urgency.suggested(report),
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


async def follow_up(
    centre: Centre, sender: Person | None, case: Case, words: str, attachments: list[int], changes: Changes
) -> None:
    """A 續報. Anyone's words are passed on. With no sender they are a stranger's, and change nothing."""
    case = await lookup.survivor(centre, case)
    await Attachment.attach(centre.db, attachments, case.id, "before")
    if not (
        sender and changes != Changes() and await corrections.correct(centre, sender, case, changes, words)
    ):
        if words:
            await centre.log("case.followed_up", sender, case, words=words)
        elif attachments or changes.answers:
            await centre.log("case.amended", sender, case, answered=True)
    await urgency.hear(centre, case, words)


async def withdraw(centre: Centre, reporter: Person, case: Case) -> bool:
    """Says whether that ended it. Once anyone has acted on it, or a life may be at risk, the desk checks."""
    if reporter.id not in (reporters := await case.reporter_ids(centre.db)):
        raise Problem("case.not_yours")
    untouched = case.status == Status.PENDING and not (case.life_at_risk or case.declined_by)
    if ends := untouched and reporters == [reporter.id] and not await tallies.casualties_of(centre.db, case):
        case.status, case.outcome = Status.REJECTED, centre.township.t("report.withdrawn_by_reporter")
        case.round += 1
        await lateness.save(centre, case)
    await centre.log("case.cancelled" if ends else "case.withdrawn", reporter, case)
    return ends
