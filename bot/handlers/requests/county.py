"""The immediate report to the county: offered when a case calls for one, and filled in from the case."""

from datetime import timedelta
from typing import Final

from bot.chat import Card, Message, clip, lines, press
from bot.eoc import reminding
from bot.eoc.cases import lookup
from bot.eoc.cases.description import what_happened
from bot.eoc.losses import deaths, tallies
from bot.eoc.people import staffing
from bot.eoc.requests import county
from bot.flows.form import Answers
from bot.flows.forms.losses import CASUALTY
from bot.flows.forms.requests import COUNTY_REPORT
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import on_logged, view
from bot.handlers.losses.deaths import still_to_register
from bot.handlers.losses.totals import worded
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import CASE, Subject
from bot.handlers.requests.approving import declare_request, outdated, redraw_undecided, request_of
from bot.paperwork.progress import progress
from bot.problem import Problem
from storage.cases import Case
from storage.deadlines import Deadline
from storage.entries import Entry
from storage.log import LogLine
from storage.loss_kinds import HARMED

_DEADLINE: Final = "county_offer"  # handled by `chasing.chase_the_desk`
_TIME_TO_DRAFT = timedelta(minutes=30)  # then it is raised once: the desk may judge that it need not go


async def _surviving(context: Context, case_id: int | None) -> Case:
    return await lookup.survivor(context, await Case.get(context.db, case_id or 0))


def _location(context: Context, case: Case) -> str:
    """With coordinates, for a reader who has no map link to press. The place names a pin's nearest door."""
    place = case_text.place(context, case)
    if case.latitude is None:
        return place
    return f"{place} {context.t('county.position', latitude=case.latitude, longitude=case.longitude)}"


def _harm(context: Context, case: Case) -> str:
    """Without the head count that it was reported with, which the toll has overtaken."""
    answers = {key: answer for key, answer in case.answers.items() if key != "people"}
    return context.t.join(
        case_text.how_bad(context, case.model_copy(update={"people": None, "answers": answers}))
    )


def _from_the_case(context: Context, case: Case) -> tuple[Answers, Answers]:
    """What staff may word better, so that the last report's is kept; and what is always taken afresh."""
    lasting = {
        "kind": context.t(f"category.{case.category}"),
        "occurred_at": case.reported_at.isoformat(),
        "cause": clip(what_happened(case), 500),
        "harm": _harm(context, case),
    }
    fresh = {
        "location": clip(_location(context, case), 200),
        "handling": clip(progress(context.township, case), 500),
        "personnel": case.crew_size,
        "vehicles": case.vehicles,
    }
    return lasting, fresh


def _is_last(entry: Entry, reports: list[Entry]) -> bool:
    """Only the last follows the register: an earlier one was true of its own time."""
    return bool(reports) and reports[-1].id == entry.id


async def _prepare(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    case = await _surviving(turn, int(subject.key))
    reports = await county.reports_on(turn.db, case)
    if entry:
        if _is_last(entry, reports) and (await request_of(turn, entry.id)).state != "answered":
            session.answers.update(await county.toll(turn.db, case, reports))
        return
    lasting, fresh = _from_the_case(turn, case)
    if reports:  # how bad it was when first reported is no longer news
        lasting = {key: answer for key, answer in (lasting | reports[-1].answers).items() if key != "harm"}
    for known in (lasting, fresh, await county.toll(turn.db, case, reports)):
        session.answers.update({key: answer for key, answer in known.items() if answer not in (None, "")})
    session.answers["stage"] = county.next_stage(case, reports)


async def _warn_of_the_unregistered(turn: Turn, session: FormSession, message: Message) -> None:
    begun, key = session.draft.subject.split(":")
    case_id = (await Entry.get(turn.db, int(begun))).case_id if begun.isdecimal() else int(key)
    case = await _surviving(turn, case_id)
    if gaps := await still_to_register(turn, case):
        message.text = "\n\n".join([lines(gaps, turn.t("county.register_first")), message.text])
        message.buttons = [
            *message.buttons,
            [press(turn.t("mention.register"), "entry_add", CASUALTY.name, case.id)],
        ]


async def _saved(turn: Turn, entry: Entry, before: Entry | None) -> str:
    await _one_first_report(turn, entry, before)
    if before:
        return ""
    case = await _surviving(turn, entry.case_id)
    toll = await county.toll(turn.db, case, [entry])  # the register may have changed since the form opened
    if all(entry.answers.get(kind) == count for kind, count in toll.items()):
        return ""
    entry.answers |= toll
    await entry.save(turn.db)
    return turn.t("county.toll_moved")


async def _outdated(context: Context, entry: Entry) -> str:
    case = await _surviving(context, entry.case_id)
    if not _is_last(entry, await county.reports_on(context.db, case)):
        return ""
    differences = tallies.toll_differences(entry.answers, await county.toll(context.db, case, []))
    return outdated(context, entry.answers, differences)


async def _one_first_report(turn: Turn, entry: Entry, before: Entry | None) -> None:
    if entry.voided or (before and not before.voided and before.answers["stage"] == entry.answers["stage"]):
        return
    reports = await county.reports_on(turn.db, await _surviving(turn, entry.case_id))
    if entry.answers["stage"] == "first" and sum(each.answers["stage"] == "first" for each in reports) > 1:
        raise Problem("county.first_exists")


declare_request(
    Register(
        COUNTY_REPORT,
        headline=("stage", "kind"),
        about=CASE,
        hub="requests",
        prepare=_prepare,
        annotate=_warn_of_the_unregistered,
        saved=_saved,
        state=_outdated,
    )
)


@on_logged("entry.*")
async def after_an_entry(context: Context, line: LogLine) -> None:
    if line.facts["form"] == county.REPORT:
        await Deadline.disarm(context.db, _DEADLINE, (await _surviving(context, line.case_id)).id)
    if line.facts["form"] == CASUALTY.name:
        await redraw_undecided(context)
    if line.facts["form"] in (CASUALTY.name, county.REPORT):
        await offer(context, line)


@on_logged("case.reported", "case.amended")
async def after_a_report(context: Context, line: LogLine) -> None:
    """Most tell of nobody hurt, and in a storm they must not cost more than this."""
    case = await Case.get(context.db, line.case_id or 0)
    if county.tells_of_injuries(case) and not await deaths.unregistered(context.db, case):  # which asks too
        await offer(context, line)


@on_logged("case.absorbed", "case.finished", "case.reopened", "case.unmerged")
async def offer(context: Context, line: LogLine) -> None:
    """Once, however many people are registered before somebody drafts it."""
    case = await _surviving(context, line.case_id)
    offered = await Deadline.of(context.db, _DEADLINE, case.id)
    if (not offered or line.kind == "case.finished") and await _owed(context, case):
        await context.tell(await staffing.duty_officers(context), Card("county_offer", case.id))
        await Deadline.arm(context.db, _DEADLINE, case.id, context.now + _TIME_TO_DRAFT)


async def _owed(context: Context, case: Case) -> county.Stage | None:
    return (
        None if await reminding.drill_is_over(context, case.event_id) else await county.owed(context.db, case)
    )


@view("county_offer")
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    t, case = context.t, await Case.get(context.db, int(subjects[0]))
    if not (stage := await _owed(context, case)):
        return None
    toll = worded(context, await county.toll(context.db, case, []), HARMED)
    label = t("county.draft", stage=t(f"report_stage.{stage}"))
    return Message(
        title=t("county.title", number=case.number),
        text=lines(case_text.one_line(context, case), toll, t(f"county.offer.{stage}")),
        buttons=[
            [press(label, "entry_add", county.REPORT, case.id)],
            [press(t("form.casualty.title"), "entries", CASUALTY.name, case.id, 0)],
        ],
        drill=case.drill,
    )
