"""A case with everything that its forms print, gathered for thousands of cases in a few queries."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from bot.chat import clip, lines
from bot.eoc import journal
from bot.eoc.cases import wording
from bot.eoc.cases.description import what_happened
from bot.eoc.losses import deaths, tallies
from bot.eoc.losses.tallies import Loss
from bot.flows.forms.intake import details_of
from bot.flows.forms.requests import COUNTY_REPORT
from bot.paperwork.page import Table
from bot.paperwork.print_context import PrintContext
from bot.paperwork.printed_entry import PrintedEntry
from bot.reading.id_numbers import mask_id_numbers
from storage.attachments import Attachment
from storage.cases import Case, Status
from storage.categories import EMIC_TYPES, Category
from storage.entries import Entry
from storage.log import LogLine
from storage.requests import Request

_NOT_STEPS = ("case.reported", "case.overdue", "entry.", "request.submitted", "request.answered")
_LONGEST_IN_A_LIST = 300  # characters; the control slip has the whole description


@dataclass
class CaseRecord:
    case: Case
    log: list[LogLine] = field(default_factory=list)
    photos: list[Attachment] = field(default_factory=list)  # with those of the cases merged into it
    people: list[Loss] = field(default_factory=list)  # hurt, trapped or rescued
    reports: list[PrintedEntry] = field(default_factory=list)  # to the county, oldest first
    unregistered: dict[str, int] = field(default_factory=dict)  # dead or badly hurt, as its words tell
    reported_since: bool = False  # later reports were left out, to print an earlier one

    @property
    def last_report(self) -> PrintedEntry:
        return self.reports[-1] if self.reports else PrintedEntry()


Draw = Callable[[PrintContext, CaseRecord], list[Table]]


async def gather(context: PrintContext, cases: list[Case] | None = None) -> list[CaseRecord]:
    """Of every case in the clerk's event, unless some are given."""
    if cases is None:
        cases = family = await Case.of_event(context.db, context.event_id)
    else:
        family = [*cases, *[duplicate for case in cases for duplicate in await case.duplicates(context.db)]]
    records: dict[int | None, CaseRecord] = {case.id: CaseRecord(case) for case in family}
    for line in await LogLine.of_cases(context.db, [case.id for case in cases]):
        records[line.case_id].log.append(line)
    for item in await Attachment.of_cases(context.db, [case.id for case in family]):
        if item.kind == "photo" and item.state == "stored":
            own = records[item.case_id]
            records.get(own.case.merged_into, own).photos.append(item)
    for person in await tallies.casualties(context.db, context.event_id):
        if person.case.id in records:
            records[person.case.id].people.append(person)
    for entry in await Entry.of_cases(context.db, COUNTY_REPORT.name, [case.id for case in family]):
        report = PrintedEntry(entry, request=await Request.of(context.db, entry.id))
        own = records[entry.case_id]
        own.reports.append(report)
        if survivor := records.get(own.case.merged_into):
            survivor.reports.append(report)
    for case in cases:
        if any(line.kind == "casualty.mentioned" for line in records[case.id].log):
            gaps = await deaths.unregistered(context.db, case)
            records[case.id].unregistered = {state: told for state, (told, _) in gaps.items()}
    return [records[case.id] for case in cases]


def kind(context: PrintContext, case: Case) -> str:
    name = context.t(f"category.{case.category}")
    hidden_rescue = case.life_at_risk and case.category != Category.TRAPPED
    return context.t("paper.with_life_at_risk", category=name) if hidden_rescue else name


def cause(context: PrintContext, case: Case) -> str:
    """What harmed someone, where nobody registered it. For a rescue, it is what trapped them."""
    vague = (Category.TRAPPED, Category.OTHER)
    of_its_type = [each for each, name in EMIC_TYPES.items() if name == case.emic_type]
    if known := [each for each in (case.category, *of_its_type) if each not in vague]:
        return context.t(f"category.{known[0]}")
    return lines(
        context.t("paper.cause_unknown"), context.line(context.t("paper.as_reported"), gist(case, 60))
    )


def loss_name(context: PrintContext, kind: str) -> str:
    """It says that the trapped are those still waiting."""
    return context.t("paper.still_trapped" if kind == "trapped" else f"loss.{kind}")


def harm(context: PrintContext, people: Iterable[Loss]) -> str:
    counts = tallies.tally(people).items()
    return context.t.join(
        [context.t("paper.people", kind=loss_name(context, kind), count=n) for kind, n in counts]
    )


def unconfirmed(context: PrintContext, record: CaseRecord) -> str:
    """The deaths and serious injuries that were told of, while the register has fewer."""
    told = [
        context.t("paper.people", kind=loss_name(context, k), count=n) for k, n in record.unregistered.items()
    ]
    return context.t("paper.differs.unregistered", toll=context.t.join(told)) if told else ""


def caller(context: PrintContext, case: Case) -> tuple[str, str]:
    """Their name and phone."""
    if case.source or case.caller or case.caller_phone:
        return case.caller, case.caller_phone or ""
    reporter = context.people[case.reporter_id]
    return f"{reporter.name} {reporter.title}".strip(), reporter.phone or ""


def how_bad(context: PrintContext, case: Case) -> str:
    filled = details_of(case, context.township, context.centre.now)
    told = [context.line(filled.label(filled.form[key]), filled.shown(key)) for key in filled.answers]
    return context.t("paper.separator").join(filter(None, told))


def gist(case: Case, most: int = _LONGEST_IN_A_LIST) -> str:
    """One that must be cut is masked first, since half an ID number would no longer be recognised."""
    words = what_happened(case)
    return words if len(words) <= most else clip(mask_id_numbers(words), most)


def scene(context: PrintContext, case: Case, *, in_a_list: bool = False) -> str:
    incomplete = context.t("paper.incomplete") if case.incomplete else ""
    return lines(gist(case) if in_a_list else what_happened(case), how_bad(context, case), incomplete)


def state(context: PrintContext, case: Case) -> str:
    if case.status == Status.CLOSED and case.unit:
        return context.t("paper.closed_by", unit=case.unit)
    return wording.state(context.township, case)


def handling(context: PrintContext, case: Case) -> str:
    """How it stands, in a few words."""
    return lines(
        state(context, case), context.line(context.t("paper.passed_to"), case.passed_to), case.outcome
    )


def told(context: PrintContext, line: LogLine) -> str:
    what = " ".join(filter(None, [line.actor, journal.tell(line, context.t)]))
    return context.line(what, line.words) or what


def steps(context: PrintContext, record: CaseRecord) -> str:
    """All that was done, a line for each step."""
    return lines(
        *(
            f"{context.stamp(line.at)} {told(context, line)}"
            for line in record.log
            if not line.kind.startswith(_NOT_STEPS)
        )
    )
