"""The medical unit's forms: who was sent to hospital, who was received, and care in the shelters."""

from collections import defaultdict
from datetime import datetime

from bot.chat import lines
from bot.eoc.cases import lookup
from bot.eoc.losses import tallies
from bot.eoc.losses.tallies import Loss
from bot.eoc.shelters.occupancy import occupancy_of
from bot.flows.forms.losses import CASUALTY
from bot.flows.forms.medical import HOSPITAL_REPORT
from bot.paperwork import case_record as telling
from bot.paperwork.forms import shelters
from bot.paperwork.page import Cell, Line, Page, Paper, boxes, centred, listing, prose
from bot.paperwork.print_context import PrintContext, ticks
from bot.paperwork.printed_entry import EntryLayout, PrintedEntry
from storage.entries import Entry


async def _admissions(context: PrintContext, reports: list[PrintedEntry]) -> list[Page]:
    """傷患接收通報單: a sheet for each hospital's 初報, and one for its 續報."""
    batches = defaultdict(list)
    for report in reports:
        shown = context.filled(HOSPITAL_REPORT, report.answers).shown
        batches[shown("hospital"), shown("stage"), report.drill].append(report)
    return [await _admission_sheet(context, batch) for batch in batches.values()]


async def _admission_sheet(context: PrintContext, reports: list[PrintedEntry]) -> Page:
    word, last = context.labels("hospital_report"), reports[-1]
    shown, author = (
        context.filled(HOSPITAL_REPORT, last.answers).shown,
        context.people.get(last.author_id or 0),
    )
    stage = context.choices(HOSPITAL_REPORT, "stage", last.answers)
    taken_by = f"{author.name} {author.phone or ''}" if author else ""
    about = boxes(
        [word("at"), context.moment(last.made_at), word("informant"), shown("informant")],
        [word("stage"), stage, word("hospital"), shown("hospital")],
    )
    rows = [
        await _admitted(context, number, report)
        for number, report in enumerate(reports * 3 if context.blank else reports, 1)
    ]
    widths = (9, 22, 14, 22, 26, 32, 22, 26, 22, 26, 20, 30)
    return context.page(
        "hospital_report",
        about,
        listing(context.words("hospital_report.columns"), widths, rows),
        prose(context.entry_line(word("taken_by"), taken_by), word("note"), style="note"),
        context.contact(),
        landscape=True,
        drill=last.drill,
    )


async def _admitted(context: PrintContext, number: int, report: PrintedEntry) -> Line:
    word = context.labels("hospital_report")
    case = await lookup.survivor(context.centre, report.case) if report.case else None
    patient = (await Entry.get(context.db, int(report.entry.subject))).answers if report.entry else {}
    shown, known = (
        context.filled(HOSPITAL_REPORT, report.answers).shown,
        context.filled(CASUALTY, patient).shown,
    )

    def choices(key: str) -> str:
        return context.choices(HOSPITAL_REPORT, key, report.answers, width=0)

    return [
        number,
        lines(shown("name") or known("name"), shown("chart_number")),
        choices("sex"),
        *(shown(key) or known(key) for key in ("born", "id_number")),
        lines(context.stamp(case.reported_at), context.address(vars(case))) if case else "",
        known("cause") or (telling.cause(context, case) if case else ""),
        lines(shown("diagnosis"), shown("note")),
        choices("triage"),
        choices("came"),
        lines(choices("care"), context.line(word("transferred_to"), shown("transferred_to"))),
        lines(*(context.entry_line(word(key), known(key)) for key in ("phone", "address"))),
    ]


async def evacuated_patients(context: PrintContext) -> list[Paper]:
    """傷患後送紀錄表. It is posted for families to read, so it has no ID number and no diagnosis."""
    people = await tallies.registered(context.db, context.event_id)
    patients = [each for each in people if each.answers.keys() & {"hospital", "triage"}]
    if not patients and not context.blank:
        return []
    rows = [_patient(context, n, each) for n, each in enumerate(patients or [None] * 8, 1)]
    page = context.page(
        "patient_transport",
        prose(context.entry_line(context.t("paper.dated"), context.date(context.printed_at)), style="right"),
        listing(context.words("patient_transport.columns"), (12, 36, 28, 14, 44, 58, 36, 39), rows),
        prose(context.t("paper.patient_transport.note"), style="note"),
        landscape=True,
    )
    return context.paper("patient_transport", [page], is_table=True)


def _patient(context: PrintContext, number: int, patient: Loss | None) -> Line:
    answers = patient.answers if patient else {}
    shown, tags = context.filled(CASUALTY, answers).shown, context.words("patient_transport.tags")
    tagged = {
        tag: answers.get("triage") == key for key, tag in zip(("1", "2", "3", "dead"), tags, strict=True)
    }
    sent = datetime.fromisoformat(answers["sent_at"]) if "sent_at" in answers else None
    sent_at = context.line(context.t("paper.patient_transport.sent_at"), context.stamp(sent))
    return [
        number,
        shown("name"),
        context.choices(CASUALTY, "sex", answers),
        answers.get("age"),
        ticks(tagged, width=9),
        context.address(vars(patient.case)) if patient else "",
        shown("hospital"),
        lines(sent_at, shown("note")),
    ]


async def shelter_support(context: PrintContext) -> list[Paper]:
    """醫護支援情形調查表. No register knows which hospital helps a shelter, so that is left to the pen."""
    rows: list[Line] = []
    for shelter in await shelters.opened(context):
        opening, occupancy = shelter.opening, await occupancy_of(context.db, shelter.opening)
        staff = await shelters.staff_of(context, shelter)
        present = [each for each in staff if "left_at" not in each.answers and not opening.closed_at]
        closed = context.line(context.t("paper.stock.closed_at"), context.stamp(opening.closed_at))
        rows.append(
            [
                centred(context.stamp(opening.opened_at)),
                Cell(shelter.name, height=14),
                occupancy.present.total,
                occupancy.arrived(),
                len(present) if staff else None,
                None,
                None,
                closed,
            ]
        )
    if not rows and not context.blank:
        return []
    page = context.page(
        "shelter_medical_support",
        prose(context.t("paper.filled_at", time=context.moment(context.printed_at))),
        listing(
            context.words("shelter_medical_support.columns"),
            (32, 56, 22, 22, 28, 44, 26, 37),
            rows,
            blank_rows=9,
        ),
        context.signatures("entry.signers"),
        context.contact(),
        landscape=True,
    )
    return context.paper("shelter_medical_support", [page], is_table=True)


LAYOUTS = (EntryLayout("hospital_report", HOSPITAL_REPORT, _admissions),)
