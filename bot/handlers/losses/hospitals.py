"""傷患接收通報單: the medical unit takes down each hospital's report, and is chased for it."""

from datetime import timedelta
from typing import Final

from bot.chat import Card, Message, clip, lines, press, rows
from bot.eoc import reminding
from bot.eoc.losses import hospitals
from bot.eoc.people import staffing
from bot.eoc.people.specialists import is_medical, units_of
from bot.eoc.rights import STAFF
from bot.flows.form import Answers
from bot.flows.forms.losses import CASUALTY
from bot.flows.forms.medical import HOSPITAL_REPORT
from bot.flows.session import FormSession
from bot.handlers.attention import chasing
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import deadline, on_logged, status_part, view
from bot.handlers.losses.medical import medical_register
from bot.handlers.paperwork.print_button import print_actions
from bot.handlers.registers import writing
from bot.handlers.registers.nesting import about_entries
from bot.handlers.registers.subjects import Subject
from bot.problem import Problem
from storage.cases import Case
from storage.deadlines import Deadline
from storage.entries import Entry
from storage.events import Event
from storage.log import LogLine
from storage.people import Person

_DEADLINE: Final = "hospital_report"
_LISTED = 12
_LATELY = timedelta(days=3)
_COPIED = ("hospital", "name", "sex", "id_number", "born")


async def _unreported_now(context: Context) -> list[Entry]:
    """While the centre is closed, also those sent lately under the event that has just ended."""
    event = await Event.latest(context.db)
    if event and not event.closed_at:
        return await hospitals.unreported(context.db, event.id)
    patients = await hospitals.unreported(context.db, None)
    patients += await hospitals.unreported(context.db, event.id) if event and not event.drill else []
    return [each for each in patients if context.now - hospitals.sent_at(each) < _LATELY]


def _name(patient: Entry) -> str:
    return clip(patient.answers.get("name", f"#{patient.serial}"), 16)


async def _choices(turn: Turn) -> dict[str, str]:
    patients = (await _unreported_now(turn))[:_LISTED]
    return {str(patient.id): f"{_name(patient)} {hospitals.hospital_of(patient)}" for patient in patients}


async def _was_sent(turn: Turn, subject: Subject) -> None:
    patient = await Entry.get(turn.db, int(subject.key))
    if patient.voided or not hospitals.hospital_of(patient):
        raise Problem("hospital.not_sent")


async def _prepare(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    if entry:
        return
    patient = await Entry.get(turn.db, int(subject.key))
    session.answers.update({key: patient.answers[key] for key in _COPIED if key in patient.answers})
    session.answers["stage"] = await hospitals.stage_for(turn.db, patient)


async def _update_the_casualty(turn: Turn, report: Entry, before: Entry | None) -> str:
    """A death or a transfer is written to the person's own entry, which is what totals count."""
    patient, care = await Entry.get(turn.db, int(report.subject)), report.answers["care"]
    if report.voided or patient.voided or (before and before.answers["care"] == care):
        was_death = before and before.answers["care"] == "dead" and report.voided
        return turn.t("hospital.check_state") if was_death else ""
    changes: Answers = {}
    if care == "dead":
        changes = {"state": "dead"}
    elif care == "transferred":
        hospital = {"id": "", "name": report.answers["transferred_to"]}
        changes = {"went": "hospital", "hospital": hospital, "sent_at": turn.now.isoformat()}
    if changes:
        await writing.revise(turn, patient.id, changes)
        return turn.t(f"hospital.updated.{care}")
    return turn.t("hospital.check_state") if patient.answers["state"] == "dead" else ""


writing.declare(
    medical_register(
        HOSPITAL_REPORT,
        headline=("name", "hospital", "stage", "care"),
        about=about_entries("patient", (CASUALTY.name,), _choices),
        admits=_was_sent,
        prepare=_prepare,
        saved=_update_the_casualty,
        actions=print_actions,
    )
)


@on_logged("entry.*")
async def watch(context: Context, line: LogLine) -> None:
    if line.facts["form"] not in (CASUALTY.name, hospitals.REPORT):
        return
    entry = await Entry.get(context.db, line.facts["entry_id"])
    patient = entry if entry.form == CASUALTY.name else await Entry.get(context.db, int(entry.subject))
    await _watch(context, patient)


@on_logged("case.reopened", "case.escalated")
async def watch_again(context: Context, line: LogLine) -> None:
    """Nothing was owed while the case stood rejected."""
    case = await Case.get(context.db, line.case_id or 0)
    for patient in await Entry.of_cases(context.db, CASUALTY.name, await case.family(context.db)):
        await _watch(context, patient)


async def _watch(context: Context, patient: Entry) -> None:
    if not await _is_owed(context, patient):
        await Deadline.disarm(context.db, _DEADLINE, patient.id)
        return
    armed, due_at = await Deadline.of(context.db, _DEADLINE, patient.id), hospitals.due_at(patient)
    if due_at > context.now and not (armed and armed.due_at == due_at):
        await context.tell(await _medics(context), Card("hospital_reports", patient.id))
    if due_at > context.now or not armed:
        await Deadline.arm(context.db, _DEADLINE, patient.id, due_at)


@deadline(_DEADLINE)
async def chase(context: Context, due: Deadline) -> None:
    patient = await Entry.get(context.db, int(due.subject))
    if not await _is_owed(context, patient):
        return
    people = [*await _medics(context), *await staffing.duty_officers(context)]
    await chasing.chase(context, Card("hospital_reports", patient.id), people)


@view("hospital_reports", merges=_LISTED, gathers=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    t, entries = context.t, await Entry.among(context.db, map(int, subjects))
    if not (patients := [patient for patient in entries if await _is_owed(context, patient)]):
        return None
    texts, cases = [], [await Case.get(context.db, patient.case_id or 0) for patient in patients]
    for patient, case in zip(patients, cases, strict=True):
        due_at, hospital = hospitals.due_at(patient), hospitals.hospital_of(patient)
        key = "hospital.due" if due_at > context.now else "hospital.late"
        texts.append(
            t(key, number=case.number, name=_name(patient), hospital=hospital, time=context.time(due_at))
        )
    buttons = [
        press(t("hospital.report_on", name=_name(patient)), "entry_add", hospitals.REPORT, patient.id)
        for patient in patients
    ]
    return Message(
        title=t("hospital.title"),
        text=lines(*texts),
        buttons=rows(buttons, 1),
        drill=all(case.drill for case in cases),
    )


@status_part(STAFF)
async def reports_owed(context: Context) -> str:
    if not (patients := await _unreported_now(context)):
        return ""
    late = sum(hospitals.due_at(patient) <= context.now for patient in patients)
    return context.t("hospital.status", count=len(patients), late=late)


async def _is_owed(context: Context, patient: Entry) -> bool:
    if not hospitals.hospital_of(patient) or await reminding.drill_is_over(context, patient.event_id):
        return False
    return await hospitals.is_unreported(context, patient)


async def _medics(context: Context) -> list[Person]:
    people = await Person.in_units(context.db, units_of("medical", context.township))
    able = [person for person in people if is_medical(person, context.township)]
    return await staffing.on_duty_first(context, able) or await staffing.duty_officers(context)
