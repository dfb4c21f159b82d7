"""The immediate report to the county: offered when a case calls for one, and filled in from the case."""

from typing import Final

from bot.chat import Card, Message, clip, lines, press
from bot.eoc import reminding
from bot.eoc.cases import lookup
from bot.eoc.people import staffing
from bot.eoc.requests import county
from bot.flows.form import Answers
from bot.flows.forms.losses import CASUALTY
from bot.flows.forms.requests import COUNTY_REPORT
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import deadline, on_logged, view
from bot.handlers.losses.totals import worded
from bot.handlers.registers.register import Register
from bot.handlers.registers.subjects import CASE, Subject
from bot.handlers.requests.approving import declare_request
from bot.problem import Problem
from storage.cases import Case
from storage.deadlines import Deadline
from storage.entries import Entry
from storage.log import LogLine
from storage.loss_kinds import HARMED
from storage.outbox import Priority

_DEADLINE: Final = "county_offer"
_REMINDERS = 2  # it is an offer: the desk may judge that the county need not be told


async def _surviving(context: Context, case_id: int | None) -> Case:
    return await lookup.survivor(context, await Case.get(context.db, case_id or 0))


def _from_the_case(context: Context, case: Case) -> tuple[Answers, Answers]:
    """What staff may word better, so that the last report's is kept; and what is always taken afresh."""
    lasting = {
        "kind": context.t(f"category.{case.category}"),
        "occurred_at": case.reported_at.isoformat(),
        "location": case_text.place(context, case),
        "cause": clip(case.description, 500),
        "harm": context.t.join(case_text.how_bad(context, case)),
    }
    state = context.t(f"case.state.{case.status}", unit=case.unit)
    fresh = {
        "handling": clip(lines(state, case.outcome), 500),
        "personnel": case.crew_size,
        "vehicles": case.vehicles,
    }
    return lasting, fresh


async def _prepare(turn: Turn, subject: Subject, session: FormSession, entry: Entry | None) -> None:
    if entry:
        return
    case = await _surviving(turn, int(subject.key))
    reports = await county.reports_on(turn.db, case)
    lasting, fresh = _from_the_case(turn, case)
    if reports:  # how bad it was when first reported is no longer news
        lasting = {key: answer for key, answer in (lasting | reports[-1].answers).items() if key != "harm"}
    for known in (lasting, fresh, await county.toll(turn.db, case, reports)):
        session.answers.update({key: answer for key, answer in known.items() if answer not in (None, "")})
    session.answers["stage"] = county.next_stage(case, reports)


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
        saved=_one_first_report,
    )
)


@on_logged("entry.*")
async def after_an_entry(context: Context, line: LogLine) -> None:
    if line.facts["form"] == county.REPORT:
        await Deadline.disarm(context.db, _DEADLINE, (await _surviving(context, line.case_id)).id)
    if line.facts["form"] in (CASUALTY.name, county.REPORT):
        await offer(context, line)


@on_logged("case.reported", "case.amended")
async def after_a_report(context: Context, line: LogLine) -> None:
    """Most tell of nobody hurt, and in a storm they must not cost more than this."""
    if county.tells_of_injuries(await Case.get(context.db, line.case_id or 0)):
        await offer(context, line)


@on_logged("case.absorbed", "case.finished", "case.reopened", "case.unmerged")
async def offer(context: Context, line: LogLine) -> None:
    """Once, however many people are registered before somebody drafts it."""
    case = await _surviving(context, line.case_id)
    offered = await Deadline.of(context.db, _DEADLINE, case.id)
    if (not offered or line.kind == "case.finished") and await _owed(context, case):
        await _put_to_the_desk(context, case, Priority.CARD, 0)


@deadline(_DEADLINE)
async def remind(context: Context, due: Deadline) -> None:
    case = await Case.get(context.db, int(due.subject))
    if await _owed(context, case):
        await _put_to_the_desk(context, case, Priority.REMINDER, due.stage + 1)


async def _owed(context: Context, case: Case) -> county.Stage | None:
    return (
        None if await reminding.drill_is_over(context, case.event_id) else await county.owed(context.db, case)
    )


async def _put_to_the_desk(context: Context, case: Case, priority: Priority, reminders: int) -> None:
    card = Card("county_offer", case.id)
    await context.tell(await staffing.duty_officers(context), card, priority)
    if reminders >= _REMINDERS:  # the last word goes to everyone, so that it never lapses unseen
        await context.announce(card, priority)
    else:
        wait = reminding.wait_after(
            context.township.config.deadlines.limit("decide", rescue=False), reminders
        )
        await Deadline.arm(context.db, _DEADLINE, case.id, context.now + wait, reminders)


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
