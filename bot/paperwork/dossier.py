"""A case with all that its forms tell of, gathered for thousands of cases in a few queries."""

from dataclasses import dataclass, field

from bot.chat import clip, lines
from bot.eoc import journal, losses
from bot.eoc.losses import Loss
from bot.flows.form import Answers
from bot.flows.forms.report import REPORT
from bot.flows.forms.upward import COUNTY_REPORT
from bot.paperwork.clerk import Clerk
from bot.reading.id_numbers import mask_id_numbers
from storage.attachments import Attachment
from storage.cases import Case, Status
from storage.categories import Category
from storage.entries import Entry
from storage.log import LogLine

_HOW_BAD = ("people", "whereabouts", "injuries", "depth_cm", "water", "sign", "road", "wires")
_NOT_STEPS = ("case.reported", "case.overdue", "entry.", "request.submitted", "request.answered")
_LONGEST_IN_A_LIST = 300  # characters; the control slip has the whole description


@dataclass
class Dossier:
    case: Case
    log: list[LogLine] = field(default_factory=list)
    photos: list[Attachment] = field(default_factory=list)  # with those of the cases merged into it
    people: list[Loss] = field(default_factory=list)  # hurt, trapped or rescued
    told_the_county: Answers = field(default_factory=dict)  # in the latest report to it


async def gather(clerk: Clerk, cases: list[Case] | None = None) -> list[Dossier]:
    """Of every case in the clerk's event, unless some are given."""
    if cases is None:
        cases = family = await Case.of_event(clerk.db, clerk.event_id)
    else:
        family = [*cases, *[duplicate for case in cases for duplicate in await case.duplicates(clerk.db)]]
    dossiers: dict[int | None, Dossier] = {case.id: Dossier(case) for case in family}
    for line in await LogLine.of_cases(clerk.db, [case.id for case in cases]):
        dossiers[line.case_id].log.append(line)
    for item in await Attachment.of_cases(clerk.db, [case.id for case in family]):
        if item.kind == "photo" and item.state == "stored":
            own = dossiers[item.case_id]
            dossiers.get(own.case.merged_into, own).photos.append(item)
    for person in await losses.casualties(clerk.db, clerk.event_id):
        if person.case.id in dossiers:
            dossiers[person.case.id].people.append(person)
    for entry in await Entry.of_cases(clerk.db, COUNTY_REPORT.name, [case.id for case in cases]):
        dossiers[entry.case_id].told_the_county = entry.answers
    return [dossiers[case.id] for case in cases]


def kind(clerk: Clerk, case: Case) -> str:
    name = clerk.t(f"category.{case.category}")
    hidden_rescue = case.life_at_risk and case.category != Category.TRAPPED
    return clerk.t("paper.with_life_at_risk", category=name) if hidden_rescue else name


def how_bad(clerk: Clerk, case: Case) -> str:
    """The case's own figures stand, since a follow-up or a merge may have changed them."""
    figures = {key: figure for key in ("people", "depth_cm") if (figure := getattr(case, key)) is not None}
    filled = clerk.filled(REPORT, case.answers | figures)
    told = [clerk.line(filled.label(REPORT[key]), filled.shown(key)) for key in _HOW_BAD]
    return clerk.t("paper.separator").join(filter(None, told))


def gist(case: Case, most: int = _LONGEST_IN_A_LIST) -> str:
    """One that must be cut is masked first, since half an ID number would no longer be recognised."""
    return (
        case.description if len(case.description) <= most else clip(mask_id_numbers(case.description), most)
    )


def scene(clerk: Clerk, case: Case, *, in_a_list: bool = False) -> str:
    incomplete = clerk.t("paper.incomplete") if case.incomplete else ""
    return lines(gist(case) if in_a_list else case.description, how_bad(clerk, case), incomplete)


def state(clerk: Clerk, case: Case) -> str:
    if case.status == Status.CLOSED and case.unit:
        return clerk.t("paper.closed_by", unit=case.unit)
    return clerk.t(f"case.state.{case.status}", unit=case.unit)


def handling(clerk: Clerk, case: Case) -> str:
    """How it stands, in a few words."""
    return lines(state(clerk, case), clerk.line(clerk.t("paper.passed_to"), case.passed_to), case.outcome)


def told(clerk: Clerk, line: LogLine) -> str:
    what = " ".join(filter(None, [line.actor, journal.tell(line, clerk.t)]))
    return clerk.line(what, line.words) or what


def steps(clerk: Clerk, dossier: Dossier) -> str:
    """All that was done, a line for each step."""
    return lines(
        *(
            f"{clerk.stamp(line.at)} {told(clerk, line)}"
            for line in dossier.log
            if not line.kind.startswith(_NOT_STEPS)
        )
    )
