"""The after-action summary: how quickly the centre acted, who answered its call, and what was late."""

import statistics
from collections import Counter
from collections.abc import Callable
from datetime import datetime, timedelta

from bot import attention
from bot.eoc.losses import tallies
from bot.paperwork import case_record as telling
from bot.paperwork.case_record import CaseRecord
from bot.paperwork.page import Cell, Line, Paper, Table, boxes, listing, prose
from bot.paperwork.print_context import PrintContext
from storage import rings
from storage.callouts import Call, Callout
from storage.cases import UNCOUNTED, Status
from storage.events import Event
from storage.loss_kinds import HARMED
from storage.outbox import Priority
from storage.owed import Owed
from storage.people import ROSTER_ROLES

_ASSIGNING = (
    "case.approved",
    "case.approved_by_order",
    "case.dispatched",
    "case.redirected",
    "case.reopened",
)


async def review(context: PrintContext, event: Event) -> list[Paper]:
    word, everything = context.labels("review"), await telling.gather(context)
    records = [each for each in everything if each.case.status not in UNCOUNTED]
    states = Counter(each.case.status for each in everything)
    still_open = sum(each.case.is_open for each in records)
    cases = word(
        "case_counts",
        cases=len(records),
        finished=len(records) - still_open,
        still_open=still_open,
        merged=states[Status.MERGED],
        rejected=states[Status.REJECTED],
    )
    about = boxes(
        [
            word("opened_at"),
            context.moment(event.opened_at),
            word("closed_at"),
            context.moment(event.closed_at),
        ],
        [word("cases"), cases],
        [word("in_all"), await _in_all(context, event)],
    )
    tables = [about, _steps(context, records), prose(word("method"), style="note"), _units(context, records)]
    tables += [await _callouts(context, event), await _reports(context, event), _unfinished(context, records)]
    tables += [await _rings(context, event), prose(word("ring_method"), style="note")]
    return context.paper("review", [context.page("review", *tables)], is_table=True)


async def _in_all(context: PrintContext, event: Event) -> str:
    totals = await tallies.event_totals(context.db, event.id)
    names = {kind: context.t(f"loss.{kind}") for kind in (*HARMED, "evacuated")}
    names |= {kind: context.t(f"paper.review.{kind}") for kind in ("rescued", "sheltered")}
    return context.t.join(
        [
            context.t("paper.people", kind=name, count=totals[kind])
            for kind, name in names.items()
            if kind in totals
        ]
    )


def _to_decide(record: CaseRecord) -> timedelta | None:
    return _between(record.case.received_at, record.case.decided_at)


def _to_take(record: CaseRecord) -> timedelta | None:
    """From when it was given to the unit that took it."""
    taken = record.case.taken_at
    given = [line.at for line in record.log if line.kind in _ASSIGNING and taken and line.at <= taken]
    return _between(max(given, default=None), taken)


def _to_finish(record: CaseRecord) -> timedelta | None:
    return _between(record.case.taken_at, record.case.done_at)


_STEPS: dict[str, Callable[[CaseRecord], timedelta | None]] = {
    "decide": _to_decide,
    "take": _to_take,
    "finish": _to_finish,
}


def _between(start: datetime | None, end: datetime | None) -> timedelta | None:
    return end - start if start and end else None


def _minutes(spans: list[timedelta | None]) -> tuple[int, float | None, float | None]:
    """How many there are, their median and the longest."""
    minutes = [span / timedelta(minutes=1) for span in spans if span is not None]
    if not minutes:
        return 0, None, None
    return len(minutes), round(statistics.median(minutes), 1), round(max(minutes), 1)


def _was_late(record: CaseRecord, step: str = "") -> bool:
    steps = {each for line in record.log if line.kind == "case.overdue" for each in line.facts["step"]}
    return ("progress" if step == "finish" else step) in steps if step else bool(steps)


def _steps(context: PrintContext, records: list[CaseRecord]) -> Table:
    word = context.labels("review")
    rows: list[Line] = []
    for at_risk, kind in ((True, "rescues"), (False, "others")):
        if some := [each for each in records if each.case.life_at_risk == at_risk]:
            for step, measure in _STEPS.items():
                late = sum(_was_late(each, step) for each in some)
                rows.append([word(kind), word(step), *_minutes(list(map(measure, some))), late])
    return _section(context, word("steps"), "step_columns", (3, 3, 2, 2, 2, 2), rows)


def _units(context: PrintContext, records: list[CaseRecord]) -> Table:
    rows: list[Line] = []
    for unit in dict.fromkeys(each.case.unit for each in records if each.case.unit):
        theirs = [each for each in records if each.case.unit == unit]
        taking, finishing = (_minutes(list(map(measure, theirs))) for measure in (_to_take, _to_finish))
        rows.append([unit, len(theirs), finishing[0], taking[1], finishing[1], sum(map(_was_late, theirs))])
    caption = context.t("paper.review.units")
    return _section(context, caption, "unit_columns", (3, 3, 2, 2, 2, 2), rows)


async def _callouts(context: PrintContext, event: Event) -> Table:
    rows: list[Line] = []
    for callout in await Callout.of_event(context.db, event.id):
        calls = await Call.of(context.db, callout.id)
        answers = Counter(call.answer for call in calls)
        arrived = sum(bool(call.arrived_at) for call in calls) if callout.attend else None
        silent = sum(not (call.answer or call.arrived_at) for call in calls)
        purpose = context.t(key) if (key := f"purpose.{callout.purpose}") in context.t else callout.purpose
        name = f"{purpose}\n{context.stamp(callout.sent_at)}"
        _, median, longest = _minutes([call.response_time for call in calls])
        rows.append(
            [name, len(calls), answers["acknowledged"], answers["declined"], silent, arrived, median, longest]
        )
    caption = context.t("paper.review.callouts")
    return _section(context, caption, "callout_columns", (6, 2, 2, 2, 2, 2, 3, 3), rows)


async def _reports(context: PrintContext, event: Event) -> Table:
    word, owed = context.labels("review"), await Owed.of_event(context.db, event.id)
    rows: list[Line] = []
    for each in owed:
        submitted_late = each.state == "submitted" and each.settled_at and each.settled_at >= each.late_at
        if submitted_late or each.state == "missed" or each.is_late(context.centre.now):
            came = context.stamp(each.settled_at) if submitted_late else word("never_came")
            title = context.t(f"form.{each.form}.title")
            rows.append([title, each.heading, context.stamp(each.due_at), came, _minutes([each.delay])[1]])
    asked, late = ("　", "　") if context.blank else (len(owed), len(rows))
    counts = word("report_counts", asked=asked, late=late)
    return _section(context, counts, "report_columns", (5, 5, 5, 5, 2), rows)


def _unfinished(context: PrintContext, records: list[CaseRecord]) -> Table:
    rows: list[Line] = [
        [case.number, telling.kind(context, case), context.address(vars(case)), telling.state(context, case)]
        for case in (each.case for each in records if each.case.is_open)
    ]
    caption = context.t("paper.review.unfinished")
    return _section(context, caption, "open_columns", (3, 4, 8, 7), rows)


async def _rings(context: PrintContext, event: Event) -> Table:
    """By the role that each person has now."""
    counts = await rings.counts(context.db, event.opened_at, event.closed_at or context.centre.now)
    rows: list[Line] = []
    for role in [] if context.blank else (None, *ROSTER_ROLES):
        people: Counter[int] = Counter()
        kinds: Counter[Priority] = Counter()
        for _, person_id, priority, count in (each for each in counts if each[0] == role):
            people[person_id] += count
            kinds[priority] += count
        if total := people.total():
            alarms, reminders = sum(kinds[each] for each in attention.ALARMS), kinds[Priority.REMINDER]
            name = context.t(f"role.{role}" if role else "paper.review.ring_group")
            how_many, most = (len(people), max(people.values())) if role else (None, None)
            rows.append([name, how_many, alarms, total - alarms - reminders, reminders, total, most])
    return _section(context, context.t("paper.review.rings"), "ring_columns", (4, 2, 2, 2, 2, 2, 2), rows)


def _section(
    context: PrintContext, caption: str, columns: str, widths: tuple[int, ...], rows: list[Line]
) -> Table:
    nothing: Line = [Cell(context.t("paper.review.none"), len(widths), "centre")]
    rows = rows or ([] if context.blank else [nothing])
    return listing(context.words(f"review.{columns}"), widths, rows, caption, blank_rows=2)
