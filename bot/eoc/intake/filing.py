"""A report becomes a case, and later words are added to it."""

from bot.eoc.cases import corrections, deciding, lateness, lookup, positions, rescue, standing_orders
from bot.eoc.centre import Centre
from bot.eoc.losses import tallies
from bot.township.township import ROC_EPOCH
from storage.attachments import Attachment
from storage.cases import Case, Changes, Report, Status
from storage.people import Person


async def file_case(centre: Centre, reporter: Person, report: Report, attachments: list[int]) -> Case:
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


async def amend(
    centre: Centre, reporter: Person, case: Case, report: Report, changes: Changes, attachments: list[int]
) -> None:
    """The rest of a report that was passed on unfinished."""
    words = report.description.removeprefix(case.description).strip()
    case.description, case.incomplete = report.description or case.description, report.incomplete
    await case.save(centre.db)
    await follow_up(centre, reporter, case, words, attachments, changes)


async def follow_up(
    centre: Centre,
    reporter: Person,
    case: Case,
    words: str,
    attachments: list[int],
    changes: Changes | None = None,
) -> Case:
    """A 續報. Returns the case that it went to, which differs after a merge."""
    case, changes = await lookup.survivor(centre, case), changes or Changes()
    await case.add_reporter(centre.db, reporter.id)
    await Attachment.attach(centre.db, attachments, case.id, "before")
    if await corrections.correct(centre, reporter, case, changes, words):
        return case
    if words:
        await centre.log("case.followed_up", reporter, case, words=words)
    else:
        answered = bool(changes.answers.keys() - {"description", "life_at_risk"})
        await centre.log("case.amended", reporter, case, answered=answered)
    return case


async def withdraw(centre: Centre, reporter: Person, case: Case) -> bool:
    """Says whether that ended it. Once anyone has acted on it, or a life may be at risk, the desk checks."""
    untouched = case.status == Status.PENDING and not (case.life_at_risk or case.declined_by)
    untouched = untouched and not await tallies.casualties_of(centre.db, case)
    if ends := untouched and await case.reporter_ids(centre.db) == [reporter.id]:
        case.status, case.outcome = Status.REJECTED, centre.township.t("report.withdrawn_by_reporter")
        case.round += 1
        await lateness.save(centre, case)
    await centre.log("case.cancelled" if ends else "case.withdrawn", reporter, case)
    return ends
