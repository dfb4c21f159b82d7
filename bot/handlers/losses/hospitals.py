"""傷患接收通報單: the medical unit takes down each hospital's report, and is chased for it."""

from datetime import timedelta

from bot.chat import Card, Message, clip, lines, press, rows
from bot.eoc import hospitals, reminding, staffing
from bot.eoc.specialists import is_medical, units_of
from bot.flows.form import Answers
from bot.flows.forms.losses import CASUALTY
from bot.flows.forms.medical import HOSPITAL_REPORT
from bot.flows.sheet import Sheet
from bot.handlers.losses.medical import medical_register
from bot.handlers.registers import writing
from bot.handlers.registers.nesting import about_entries
from bot.handlers.registers.subjects import Subject
from bot.handlers.routes import after, deadline, view
from bot.handlers.scene import Scene, Turn
from bot.handlers.status import status_part
from bot.problem import Problem
from storage.cases import Case
from storage.deadlines import Deadline
from storage.entries import Entry
from storage.events import Event
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Person

_DEADLINE = "hospital_report"
_REMINDERS = 3  # after which it is left to /status
_LISTED = 12
_LATELY = timedelta(days=3)
_COPIED = ("hospital", "name", "sex", "id_number", "born")


async def _unreported_now(scene: Scene) -> list[Entry]:
    """While the centre is closed, also those sent lately under the event that has just ended."""
    event = await Event.latest(scene.db)
    if event and not event.closed_at:
        return await hospitals.unreported(scene.db, event.id)
    patients = await hospitals.unreported(scene.db, None)
    patients += await hospitals.unreported(scene.db, event.id) if event and not event.drill else []
    return [each for each in patients if scene.now - hospitals.sent_at(each) < _LATELY]


def _name(patient: Entry) -> str:
    return clip(patient.answers.get("name", f"#{patient.serial}"), 16)


async def _choices(turn: Turn) -> dict[str, str]:
    patients = (await _unreported_now(turn))[:_LISTED]
    return {str(patient.id): f"{_name(patient)} {hospitals.hospital_of(patient)}" for patient in patients}


async def _was_sent(turn: Turn, subject: Subject) -> None:
    patient = await Entry.get(turn.db, int(subject.key))
    if patient.voided or not hospitals.hospital_of(patient):
        raise Problem("hospital.not_sent")


async def _prepare(turn: Turn, subject: Subject, sheet: Sheet, entry: Entry | None) -> None:
    if entry:
        return
    patient = await Entry.get(turn.db, int(subject.key))
    sheet.answers.update({key: patient.answers[key] for key in _COPIED if key in patient.answers})
    sheet.answers["stage"] = await hospitals.stage_for(turn.db, patient)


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
    )
)


@after("entry.*")
async def watch(scene: Scene, line: LogLine) -> None:
    if line.facts["form"] not in (CASUALTY.name, hospitals.REPORT):
        return
    entry = await Entry.get(scene.db, line.facts["entry_id"])
    patient = entry if entry.form == CASUALTY.name else await Entry.get(scene.db, int(entry.subject))
    await _watch(scene, patient)


@after("case.reopened", "case.escalated")
async def watch_again(scene: Scene, line: LogLine) -> None:
    """Nothing was owed while the case stood rejected."""
    case = await Case.get(scene.db, line.case_id or 0)
    for patient in await Entry.of_cases(scene.db, CASUALTY.name, await case.family(scene.db)):
        await _watch(scene, patient)


async def _watch(scene: Scene, patient: Entry) -> None:
    if not await _is_owed(scene, patient):
        await Deadline.disarm(scene.db, _DEADLINE, patient.id)
        return
    armed, due_at = await Deadline.of(scene.db, _DEADLINE, patient.id), hospitals.due_at(patient)
    if due_at > scene.now and not (armed and armed.due_at == due_at):
        await scene.tell(await _medics(scene), Card("hospital_reports", patient.id))
    if due_at > scene.now or not armed:
        await Deadline.arm(scene.db, _DEADLINE, patient.id, due_at)


@deadline(_DEADLINE)
async def chase(scene: Scene, due: Deadline) -> None:
    patient = await Entry.get(scene.db, int(due.subject))
    if not await _is_owed(scene, patient):
        return
    people = [*await _medics(scene), *await staffing.duty_officers(scene)]
    await scene.tell(people, Card("hospital_reports", patient.id), Priority.REMINDER)
    if due.stage + 1 < _REMINDERS:
        wait = reminding.wait_after(hospitals.TIME_TO_REPORT, due.stage)
        await Deadline.arm(scene.db, _DEADLINE, patient.id, scene.now + wait, due.stage + 1)


@view("hospital_reports", merges=_LISTED, gathers=True)
async def draw(scene: Scene, subjects: list[str], chat: str) -> Message | None:
    t, entries = scene.t, await Entry.among(scene.db, map(int, subjects))
    if not (patients := [patient for patient in entries if await _is_owed(scene, patient)]):
        return None
    texts, cases = [], [await Case.get(scene.db, patient.case_id or 0) for patient in patients]
    for patient, case in zip(patients, cases, strict=True):
        due_at, hospital = hospitals.due_at(patient), hospitals.hospital_of(patient)
        key = "hospital.due" if due_at > scene.now else "hospital.late"
        texts.append(
            t(key, number=case.number, name=_name(patient), hospital=hospital, time=scene.time(due_at))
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


@status_part(68)
async def reports_owed(scene: Scene) -> str:
    if not (patients := await _unreported_now(scene)):
        return ""
    late = sum(hospitals.due_at(patient) <= scene.now for patient in patients)
    return scene.t("hospital.status", count=len(patients), late=late)


async def _is_owed(scene: Scene, patient: Entry) -> bool:
    if not hospitals.hospital_of(patient) or await reminding.drill_is_over(scene, patient.event_id):
        return False
    return await hospitals.is_unreported(scene, patient)


async def _medics(scene: Scene) -> list[Person]:
    people = await Person.in_units(scene.db, units_of("medical", scene.township))
    able = [person for person in people if is_medical(person, scene.township)]
    return await staffing.on_duty_first(scene, able) or await staffing.duty_officers(scene)
