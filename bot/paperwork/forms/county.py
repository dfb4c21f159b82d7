"""A case as the county is told of it: 即時通報單, and 災害緊急通報紀錄表."""

from dataclasses import replace

from bot.chat import lines
from bot.eoc.cases import lookup
from bot.eoc.cases.description import what_happened
from bot.eoc.losses import tallies
from bot.flows.forms.requests import COUNTY_REPORT
from bot.paperwork import blank, disagreement
from bot.paperwork import case_record as telling
from bot.paperwork.case_record import CaseRecord
from bot.paperwork.page import Cell, Page, Table, across, boxes, label
from bot.paperwork.print_context import PrintContext, ticks
from bot.paperwork.printed_entry import EntryLayout, PrintedEntry, approver, page_each, unapproved_warning
from bot.paperwork.progress import progress
from storage.loss_kinds import HARMED

_STAGES = ("first", "follow_up", "final")


def immediate_report(context: PrintContext, record: CaseRecord) -> list[Table]:
    """It says what the record's last report said. Without one it is a draft, from the case as it stands."""
    t, case, word, report = context.t, record.case, context.labels("immediate_report"), record.last_report
    told, (toll, warning) = report.answers, _toll(context, record)
    hazard = t(f"hazard.{context.event.hazard}") if context.event else ""
    kind = told.get("kind") or telling.kind(context, case)
    as_reported = context.line(t("paper.as_reported"), telling.how_bad(context, case))
    harm = told.get("harm") if report.entry else as_reported
    rows = {
        "kind": Cell(t.join(list(dict.fromkeys(filter(None, [hazard, kind])))), height=14),
        "happened_at": Cell(context.moment(report.time_of("occurred_at") or case.reported_at), height=14),
        "place": Cell(_place(context, record), height=18),
        "cause": Cell(told.get("cause") or what_happened(case), height=30),
        "harm": Cell(lines(toll, telling.unconfirmed(context, record), harm), height=30),
        "handling": Cell(told.get("handling") or progress(context.township, case), height=45),
        "support": Cell(_support(context, report), height=14),
    }
    return [
        unapproved_warning(context, report),
        across([context.entry_line(word("stage"), _stage(context, report))]),
        Table((27, 73), [[label(word(key)), cell] for key, cell in rows.items()]),
        warning,
        across(
            [
                context.entry_line(word("sender"), t("paper.office", township=context.township.name)),
                context.entry_line(word("sent_at"), context.moment(report.approved_at)),
            ]
        ),
        context.signatures("immediate_report.signers", approver(context, report)),
        context.contact(),
    ]


def _emergency_record(context: PrintContext, record: CaseRecord) -> list[Table]:
    """Each report adds its line to those before it, so the last sheet tells the whole case."""
    t, case, word, report = context.t, record.case, context.labels("county_report"), record.last_report
    told, shown = report.answers, context.filled(COUNTY_REPORT, report.answers).shown
    (toll, warning), (caller, phone) = _toll(context, record), telling.caller(context, case)
    asked = {
        word(f"handled_by.{key}", town=context.township.area.town): told.get("handled_by") == key
        for key in ("county", "township")
    }
    content = lines(
        told.get("kind"), told.get("cause"), toll, telling.unconfirmed(context, record), told.get("harm")
    )
    situation = boxes(
        [word("reported_at"), context.moment(case.reported_at)],
        [word("caller"), caller, word("phone"), phone],
        [word("place"), Cell(_place(context, record), height=12)],
        [word("content"), Cell(content, height=26)],
        [word("asked"), lines(ticks(asked), context.line(word("support"), _wanted(context, report)))],
    )
    units = t.join(list(filter(None, [*case.units, case.passed_to])))
    handling = boxes(
        [word("units"), units, word("name"), context.name(case.taker_id)],
        *((word(stage), Cell(_handling(context, record, stage), height=16)) for stage in _STAGES),
        [word("vehicles"), shown("vehicles"), word("personnel"), shown("personnel")],
        [word("equipment"), shown("equipment"), word("other"), shown("note")],
    )
    for table, band in ((situation, "situation"), (handling, "handling")):
        table.rows.insert(0, [label(word(band), 4)])
    author = context.people.get(report.author_id or 0)
    return [
        unapproved_warning(context, report),
        across(
            [
                context.entry_line(word("receiver_unit"), (author.unit or word("centre")) if author else ""),
                context.entry_line(word("name"), context.name(report.author_id)),
            ],
            [
                context.entry_line(t("paper.immediate_report.stage"), _stage(context, report)),
                context.entry_line(t("paper.immediate_report.sent_at"), context.moment(report.approved_at)),
            ],
        ),
        situation,
        handling,
        warning,
        context.signatures("immediate_report.signers", approver(context, report)),
        context.contact(),
    ]


def _toll(context: PrintContext, record: CaseRecord) -> tuple[str, Table]:
    """As reported, and a warning if the registers now differ and no later report says so."""
    report = record.last_report
    if not report.entry:
        return telling.harm(context, record.people), disagreement.warning(context, ())
    registered = tallies.tally(record.people)
    differences = {} if record.reported_since else tallies.toll_differences(report.answers, registered)
    parts = [
        disagreement.beside(
            context,
            context.t(
                "paper.people", kind=telling.loss_name(context, kind), count=report.answers.get(kind, 0)
            ),
            differences.get(kind),
        )
        for kind in HARMED
        if kind in report.answers or kind in differences
    ]
    return context.t.join(parts), disagreement.warning(context, differences)


def _place(context: PrintContext, record: CaseRecord) -> str:
    """The clerk's wording, unless it is only the village; and the case's position."""
    case, written = record.case, record.last_report.answers.get("location")
    return context.place(vars(case) | ({"address": written} if written and written != case.village else {}))


def _stage(context: PrintContext, report: PrintedEntry) -> str:
    return ticks({context.t(f"report_stage.{each}"): report.answers.get("stage") == each for each in _STAGES})


def _support(context: PrintContext, report: PrintedEntry) -> str:
    wanted, word = report.answers.get("support", ()), context.labels("immediate_report")
    other = context.t("paper.other", what=report.answers.get("other_support", "　　　"))
    return ticks({word(key): key in wanted for key in ("military", "civic")} | {other: "other" in wanted})


def _wanted(context: PrintContext, report: PrintedEntry) -> str:
    shown = context.filled(COUNTY_REPORT, report.answers).shown
    return " ".join(filter(None, map(shown, ("support", "other_support"))))


def _handling(context: PrintContext, record: CaseRecord, stage: str) -> str:
    """An earlier report that was never approved was never sent."""
    return lines(
        *(
            lines(
                context.t("paper.county_report.as_of", time=context.stamp(each.approved_at or each.made_at)),
                each.answers.get("handling"),
            )
            for each in record.reports
            if each.answers.get("stage") == stage and (each.approved_at or each is record.last_report)
        )
    )


def _layout(key: str, draw: telling.Draw) -> EntryLayout:
    async def page(context: PrintContext, filing: PrintedEntry) -> Page:
        if not (filing.entry and filing.case):
            tables = draw(context, CaseRecord(blank.stand_in_case(context)))
            return blank.emptied_page(context, context.page(key, *tables, number=""))
        (record,) = await telling.gather(context, [await lookup.survivor(context.centre, filing.case)])
        so_far = [each for each in record.reports if each.entry and each.entry.id <= filing.entry.id]
        then = replace(record, reports=so_far, reported_since=len(so_far) < len(record.reports))
        return context.page(key, *draw(context, then), number=record.case.number, drill=filing.drill)

    return EntryLayout(key, COUNTY_REPORT, page_each(page))


LAYOUTS = (_layout("immediate_report", immediate_report), _layout("county_report", _emergency_record))
