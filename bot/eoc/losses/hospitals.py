"""A hospital's report on a patient falls due 30 minutes after the patient is sent."""

from datetime import datetime, timedelta
from typing import Literal

from bot.eoc.cases import lookup
from bot.eoc.centre import Centre
from bot.eoc.losses import tallies
from storage.cases import Case, Status
from storage.database import Db
from storage.entries import Entry

REPORT = "hospital_report"
TIME_TO_REPORT = timedelta(minutes=30)


def hospital_of(entry: Entry) -> str | None:
    """Of a casualty, or of a report."""
    return entry.answers["hospital"]["name"] if "hospital" in entry.answers else None


def sent_at(patient: Entry) -> datetime:
    return datetime.fromisoformat(patient.answers["sent_at"])


def due_at(patient: Entry) -> datetime:
    return sent_at(patient) + TIME_TO_REPORT


async def unreported(db: Db, event_id: int | None) -> list[Entry]:
    return await _unreported(
        db, [each.entry for each in await tallies.registered(db, event_id) if each.entry]
    )


async def is_unreported(centre: Centre, patient: Entry) -> bool:
    case = await lookup.survivor(centre, await Case.get(centre.db, patient.case_id or 0))
    stands = not patient.voided and case.status != Status.REJECTED
    return stands and bool(await _unreported(centre.db, [patient]))


async def stage_for(db: Db, patient: Entry) -> Literal["first", "follow_up"]:
    """初報 covers everyone who was sent before the hospital first reported."""
    reports = await Entry.of(db, REPORT, patient.event_id)
    earlier = [report for report in reports if hospital_of(report) == hospital_of(patient)]
    again = any(report.subject == str(patient.id) for report in earlier)
    return "follow_up" if again or (earlier and earlier[0].made_at < sent_at(patient)) else "first"


async def _unreported(db: Db, people: list[Entry]) -> list[Entry]:
    """Those whom their hospital has not reported on. After a transfer, the new one must."""
    reports = await Entry.about(db, REPORT, [str(person.id) for person in people])
    reported = {(int(report.subject), hospital_of(report)) for report in reports}
    return [each for each in people if hospital_of(each) and (each.id, hospital_of(each)) not in reported]
