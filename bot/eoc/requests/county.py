"""Which immediate report to the county a case calls for: 初報, 續報 or 結報."""

from typing import Literal

from bot.eoc.losses import tallies
from storage.cases import UNCOUNTED, Case
from storage.database import Db
from storage.entries import Entry
from storage.loss_kinds import HARMED

REPORT = "county_report"
Stage = Literal["first", "follow_up", "final"]


async def reports_on(db: Db, case: Case) -> list[Entry]:
    return await Entry.of_cases(db, REPORT, await case.family(db))


def next_stage(case: Case, reports: list[Entry]) -> Stage:
    if not reports:
        return "first"
    return "follow_up" if case.is_open else "final"


async def toll(db: Db, case: Case, reports: list[Entry]) -> dict[str, int]:
    """A figure that the county was given, and that has since gone, is zero rather than blank."""
    counts = tallies.tally(await tallies.casualties_of(db, case))
    told = reports[-1].answers if reports else {}
    return {kind: counts.get(kind, 0) for kind in HARMED if kind in counts or kind in told}


async def owed(db: Db, case: Case) -> Stage | None:
    """The first once anyone is hurt, another whenever the toll changes, and the last when the case ends."""
    if case.status in UNCOUNTED:
        return None
    if not (reports := await reports_on(db, case)):
        return "first" if await _has_casualties(db, case) else None
    told, stage = reports[-1].answers, next_stage(case, reports)
    changed = any(told.get(kind) != count for kind, count in (await toll(db, case, reports)).items())
    return stage if changed or (stage == "final" and told["stage"] != "final") else None


def tells_of_injuries(case: Case) -> bool:
    return case.answers.get("injuries") in ("light", "serious")


async def _has_casualties(db: Db, case: Case) -> bool:
    people = await tallies.casualties_of(db, case)
    registered = any(person.entry and person.kind in HARMED for person in people)
    return registered or bool(case.dead or case.missing) or tells_of_injuries(case)
