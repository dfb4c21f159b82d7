"""The centre's own forms: its opening and closing, who served, and its meetings."""

from datetime import datetime, timedelta
from itertools import groupby

from bot.chat import lines
from bot.flows.forms.duty import CHECK_IN, MEETING
from bot.paperwork import case_record as telling
from bot.paperwork.page import Cell, Line, Page, Paper, Table, boxes, centred, label, listing, prose
from bot.paperwork.print_context import PrintContext, ticks
from bot.paperwork.written_lists import equipment_in
from storage.cases import OPEN, Case
from storage.duty import Attendance, Handover, Slot
from storage.entries import Entry
from storage.events import Event
from storage.log import LogLine

_HANDOVER_WIDTHS = (24, 90, 48, 18)


async def activation_report(context: PrintContext, event: Event) -> list[Paper]:
    """One for the opening, one for each change of level, and one for the closing."""
    word = context.labels("activation_report")
    pages = [_activation(context, event, "", closing=False)] if context.blank else []
    for line in await LogLine.of_event(
        context.db, event.id, ["event.opened", "event.level_changed", "event.closed"]
    ):
        step, level = line.kind.removeprefix("event."), context.t(f"level.{line.facts['level']}")
        facts = {"time": context.moment(line.at), "level": level, "county": context.township.area.county}
        basis = word(f"basis.{event.basis or 'unknown'}", **facts) if step == "opened" else ""
        pages.append(_activation(context, event, basis + word(step, **facts), closing=step == "closed"))
    return context.paper("activation_report", pages)


def _activation(context: PrintContext, event: Event, account: str, *, closing: bool) -> Page:
    word, centre = context.labels("activation_report"), context.township.config.centre
    table = boxes(
        [word("step"), ticks({word("opening"): not closing, word("closing"): closing})],
        [word("centre"), context.t("paper.heading", township=context.township.name, event="").strip()],
        [word("event"), event.name, word("hazard"), context.t(f"hazard.{event.hazard}")],
        [word("venue"), lines(event.venue, centre.address)],
        [word("phones"), Cell(word("phone_lines", **centre.model_dump()), height=28, printed=True)],
        [word("account"), Cell(account, height=50)],
    )
    ending = prose(word("respectfully", county=context.township.area.county), style="large")
    return context.page("activation_report", table, ending, context.signatures("activation_report.signers"))


async def attendance(context: PrintContext, event: Event) -> list[Paper]:
    word = context.labels("attendance")
    about = boxes(
        [
            word("hazard"),
            context.t(f"hazard.{event.hazard}"),
            word("level"),
            context.t(f"level.{event.level}"),
        ],
        [
            word("opened_at"),
            context.moment(event.opened_at),
            word("closed_at"),
            context.moment(event.closed_at),
        ],
    )
    rows = [_attended(context, each) for each in await Attendance.of_event(context.db, event.id)]
    table = listing(
        context.words("attendance.columns"), (22, 20, 19, 24, 22, 14, 24, 22, 14), rows, blank_rows=18
    )
    table.rows.insert(0, [label("", 3), label(word("in"), 3), label(word("out"), 3)])
    page = context.page("attendance", about, Table(table.widths, table.rows, head=2))
    return context.paper("attendance", [page], is_table=True)


def _attended(context: PrintContext, attendance: Attendance) -> Line:
    line: Line = [attendance.unit, attendance.title, context.name(attendance.person_id)]
    for at in (attendance.signed_in_at, attendance.signed_out_at):
        line += [Cell(height=11), centred(context.day(at)), centred(context.time(at))]
    return line


async def rota(context: PrintContext, event: Event) -> list[Paper]:
    """While the centre is open, with the shifts of the week ahead."""
    until = event.closed_at or context.centre.now + timedelta(days=7)
    slots = await Slot.between(context.db, event.opened_at, until)
    rows: list[Line] = []
    for number, (_, shift) in enumerate(groupby(slots, lambda slot: slot.starts_at), 1):
        for slot in shift:
            person, hours = (
                context.people[slot.person_id],
                f"{context.time(slot.starts_at)}～{context.time(slot.ends_at)}",
            )
            remark = context.line(context.t("paper.rota.stands_in"), context.name(slot.stands_in_for))
            rows.append(
                [number, context.day(slot.starts_at), hours, person.unit, person.title, person.name, remark]
            )
    table = listing(context.words("rota.columns"), (12, 23, 29, 28, 28, 26, 34), rows, blank_rows=18)
    return context.paper("rota", [context.page("rota", table)], is_table=True)


async def check_ins(context: PrintContext, event: Event) -> list[Paper]:
    """A unit's latest stands."""
    latest = {entry.subject: entry for entry in await Entry.of(context.db, CHECK_IN.name, event.id)}
    pages = [_check_in(context, event, entry) for entry in latest.values()] or [
        _check_in(context, event, None)
    ]
    return context.paper("check_in", pages, is_table=True)


def _check_in(context: PrintContext, event: Event, entry: Entry | None) -> Page:
    word, answers = context.labels("check_in"), entry.answers if entry else {}
    about = boxes(
        [word("unit"), answers.get("unit"), word("people"), answers.get("people")],
        [word("at"), context.moment(entry.made_at if entry else None), word("venue"), event.venue],
        [word("contact"), answers.get("contact"), word("phone"), answers.get("phone")],
    )
    rows = [
        [name, centred(quantity), answers.get("kept_at"), None]
        for name, quantity in equipment_in(answers.get("equipment", ""))
    ]
    equipment = listing(context.words("check_in.columns"), (35, 15, 30, 20), rows, blank_rows=8)
    remarks = boxes([word("remarks"), Cell(answers.get("remarks"), height=16)])
    return context.page("check_in", about, equipment, remarks, context.signatures("check_in.signers"))


async def handovers(context: PrintContext, event: Event) -> list[Paper]:
    found = await Handover.of_event(context.db, event.id)
    cases = {case.id: case for case in await Case.of_event(context.db, event.id)}
    pages = [await _handover(context, handover, cases) for handover in found]
    blank = listing(context.words("handover.columns"), _HANDOVER_WIDTHS, [], blank_rows=15)
    pages = pages or [context.page("handover", blank, context.signatures("handover.signers"))]
    return context.paper("handover", pages, is_table=True)


async def _handover(context: PrintContext, handover: Handover, cases: dict[int, Case]) -> Page:
    """The cases are as they stood then."""
    t, word = context.t, context.labels("handover")
    rows: list[Line] = []
    cases |= {
        c.id: c for c in await Case.among(context.db, {each.id for each in handover.cases} - cases.keys())
    }
    for handed in handover.cases:
        case = cases[handed.id]
        matter = lines(
            f"{case.number} {telling.kind(context, case)}",
            context.address(vars(case)),
            telling.gist(case, 80),
        )
        settled = centred(t("flow.no" if handed.status in OPEN else "flow.yes"))
        rows.append(
            [
                context.stamp(case.received_at),
                matter,
                t(f"case.state.{handed.status}", unit=handed.unit),
                settled,
            ]
        )
    for line in await LogLine.among(context.db, handover.instruction_ids):
        rows.append(
            [
                context.stamp(line.at),
                telling.told(context, line),
                word("standing"),
                centred(t("flow.no")),
            ]
        )
    confirmed = context.moment(handover.confirmed_at) if handover.confirmed_at else word("unconfirmed")
    about = boxes(
        [
            word("giver"),
            context.name(handover.giver_id),
            word("offered_at"),
            context.moment(handover.offered_at),
        ],
        [word("taker"), context.name(handover.taker_id), word("confirmed_at"), confirmed],
        [word("words"), Cell(handover.words, height=16)],
    )
    table = listing(context.words("handover.columns"), _HANDOVER_WIDTHS, rows, blank_rows=2)
    return context.page("handover", about, table, context.signatures("handover.signers"))


async def minutes(context: PrintContext, event: Event) -> list[Paper]:
    entries = await Entry.of(context.db, MEETING.name, event.id)
    return context.paper(
        "meeting", [_meeting(context, entry) for entry in entries] or [_meeting(context, None)]
    )


def _meeting(context: PrintContext, entry: Entry | None) -> Page:
    word, answers = context.labels("meeting"), entry.answers if entry else {}
    held_at = datetime.fromisoformat(answers["held_at"]) if "held_at" in answers else None
    table = boxes(
        [word("held_at"), word("era") + context.moment(held_at)],
        [word("venue"), answers.get("venue"), word("chair"), answers.get("chair")],
        [
            word("present"),
            word("everyone"),
            word("recorder"),
            context.name(entry.author_id if entry else None),
        ],
        [word("address"), Cell(answers.get("address"), height=30)],
        [word("unit_reports"), Cell(answers.get("unit_reports"), height=60)],
        [word("decisions"), Cell(answers.get("decisions"), height=60)],
    )
    about = word("serial", serial=entry.serial) if entry else ""
    return context.page("meeting", table, prose(word("adjourned")), about=about)
