"""What a reporter is told once their report is a case."""

from datetime import timedelta

from bot.chat import Card, Message, channel_of, lines, press
from bot.eoc.cases import lookup, rescue
from bot.eoc.people import staffing
from bot.handlers.cases import text as case_text
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context
from storage import rate_limits
from storage.cases import Case, Status
from storage.outbox import Outgoing, Priority
from storage.people import Account, Person

_WARNED = "rescuers_unreachable"


async def receipt(context: Context, case: Case, title: str = "report.received") -> Message:
    t, case = context.t, await lookup.survivor(context, case)
    call_119 = t("flow.call_119") if rescue.is_under_way(case) else ""
    what = f"{case_text.kind(context, case)}｜{case_text.place(context, case)}"
    return Message(
        title=t(title, number=case.number),
        text=lines(what, await what_next(context, case), call_119),
        buttons=[[press(t("case.button.follow_up"), "follow_up", case.id), offer(t, "report")]],
        urgent=bool(call_119),
        drill=case.drill,
    )


def for_strangers(context: Context, remark: str = "") -> Message:
    text = "\n\n".join(filter(None, [remark, context.t("join.stranger", township=context.township.name)]))
    return Message(text=text, buttons=[[press(context.t("join.ask"), "ask_to_join")]], drill=False)


async def what_next(context: Context, case: Case) -> str:
    """The reporter must not believe that help is coming when the bot can tell nobody."""
    if case_text.awaits_rescuers(case):
        return await warning(context, case) or context.t("report.rescue_sent", unit=case.unit)
    state = context.t("case.line.state", state=case_text.state(context, case))
    return context.t("report.what_next") if case.status == Status.PENDING else state


async def warn_reporters(context: Context, case: Case) -> None:
    """When a rescue's work order turns out not to get through, unless they know."""
    waiting = case.life_at_risk and case.status == Status.ASSIGNED
    if not waiting or await rate_limits.count(
        context.db, _WARNED, str(case.id), context.now - timedelta(hours=1)
    ):
        return
    if await warning(context, case):
        reporters = await Person.among(context.db, await case.reporter_ids(context.db))
        await context.tell(reporters, Card("rescuers_unreachable", case.id), Priority.REPLY)


async def warning(context: Context, case: Case) -> str:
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
