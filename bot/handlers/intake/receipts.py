"""What a reporter is told once their report is a case."""

from datetime import timedelta

from bot.chat import Message, channel_of, lines, press
from bot.eoc.people import staffing
from bot.handlers.cases import text as case_text
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context
from storage import rate_limits
from storage.cases import Case, Status
from storage.drafts import Draft
from storage.outbox import Outgoing, Priority
from storage.people import Account, Person

_WARNED = "rescuers_unreachable"


async def receipt(context: Context, case: Case, title: str = "report.received") -> Message:
    t, rescue = context.t, case.life_at_risk and case.is_open
    if rescue:
        what_next = lines(await dispatch_news(context, case), t("flow.call_119"))
    else:
        what_next = t("report.what_next") if case.is_open else case_text.state(context, case)
    return Message(
        title=t(title, number=case.number),
        text=lines(f"{case_text.kind(context, case)}｜{case_text.place(context, case)}", what_next),
        buttons=[[press(t("case.button.follow_up"), "follow_up", case.id), offer(t, "report")]],
        urgent=rescue,
        drill=case.drill,
    )


async def receipt_for_several(context: Context, filed: list[Case | None]) -> Message:
    """None stands for a part that went to the desk as 待確認."""
    t, cases = context.t, [case for case in filed if case]
    rescues = [case for case in cases if case.life_at_risk]
    entries = [f"{case_text.title(context, case)}｜{case_text.place(context, case, 40)}" for case in cases]
    rest = t("report.rest_at_the_desk", count=len(filed) - len(cases)) if len(filed) > len(cases) else ""
    news = (
        lines(await dispatch_news(context, rescues[0]), t("flow.call_119"))
        if rescues
        else t("report.what_next")
    )
    return Message(
        title=t("report.received_several", count=len(filed)),
        text=lines(*entries, rest, news),
        buttons=[[offer(t, "followup"), offer(t, "report")]],
        urgent=bool(rescues),
        drill=all(case.drill for case in cases),
    )


async def tell_the_writer(context: Context, draft: Draft, case: Case) -> None:
    """When somebody else has made their words a case. A stranger is told no more than that."""
    if writer := await Person.at(context.db, draft.owner):
        await case.add_reporter(context.db, writer.id)
        await context.tell([writer], await receipt(context, case))
    elif draft.answers.get("in_private"):
        await context.send(draft.owner, Message(text=context.t("join.taken_up"), drill=False))


async def dispatch_news(context: Context, case: Case) -> str:
    """The reporter must not believe that help is coming when the bot can tell nobody."""
    return await _warning(context, case) or context.t("report.rescue_sent", unit=case.unit)


async def warn_reporters(context: Context, case: Case) -> None:
    """When a rescue's work order turns out not to get through, unless they know."""
    waiting = case.life_at_risk and case.status == Status.ASSIGNED
    if not waiting or await rate_limits.count(
        context.db, _WARNED, str(case.id), context.now - timedelta(hours=1)
    ):
        return
    if text := await _warning(context, case):
        message = Message(title=case_text.title(context, case), text=text, urgent=True, drill=case.drill)
        reporters = await Person.among(context.db, await case.reporter_ids(context.db))
        await context.tell(reporters, message, Priority.REPLY)


async def _warning(context: Context, case: Case) -> str:
    """Empty while someone in the crew can be reached. Otherwise it is noted as given."""
    crew = await Person.in_units(context.db, case.units)
    for account in await Account.of(context.db, [person.id for person in crew]):
        if await _can_send(context, account):
            return ""
    await rate_limits.add(context.db, _WARNED, str(case.id), context.now)
    people = [*crew[:2], *await staffing.duty_officers(context)]
    phones = [case_text.person(person) for person in people if person.phone][:3]
    return lines(context.t("report.rescuers_unreachable"), *phones)


async def _can_send(context: Context, account: Account) -> bool:
    channel = context.services.channels.get(channel_of(account.address))
    if not channel or account.blocked or await Outgoing.is_stalled(context.db, account.address):
        return False
    return (quota := channel.quota()) is None or quota.used < quota.limit
