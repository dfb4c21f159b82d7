"""Accounts that seem to have blocked the bot. They are tried again later, and always for an alarm."""

from datetime import UTC, timedelta

from bot.chat import Card, ChatEvent
from bot.eoc.people import staffing
from bot.eoc.rights import DESK_ROLES
from bot.handlers.callouts.calls import urgency
from bot.handlers.cases.notifications import case_of
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import at_start, deadline, on_chat_event, on_logged
from storage import facts
from storage.callouts import Call
from storage.deadlines import Deadline
from storage.log import LogLine
from storage.outbox import Priority
from storage.people import Account, Person

_TRIED_AGAIN_AFTER = timedelta(minutes=15)


@on_chat_event("followed", "blocked")
async def blocked_or_back(turn: Turn, happening: ChatEvent) -> None:
    """The later one counts, whichever arrives first: a stale block would cut someone off from rescues."""
    if not (account := await Account.at(turn.db, turn.update.chat)):
        return
    key = f"presence:{account.address}"
    this = f"{turn.update.sent_at.astimezone(UTC):%Y-%m-%dT%H:%M:%S.%f} {happening.kind}"
    latest = max(this, await facts.recall(turn.db, key) or "")
    await facts.remember(turn.db, key, latest)
    account.blocked = latest.endswith("blocked")
    await account.save(turn.db)


async def suspect(context: Context, address: str) -> None:
    """A send was refused. Unless the platform also announces a block, the account is soon used again."""
    if account := await Account.at(context.db, address):
        account.blocked = True
        await account.save(context.db)
        await Deadline.arm(context.db, "blocked", address, context.now + _TRIED_AGAIN_AFTER)


@deadline("blocked")
async def try_again(context: Context, due: Deadline) -> None:
    await _doubt(context, due.subject)


@at_start
async def doubt_every_block(context: Context) -> None:
    for account in await Account.of(context.db, [person.id for person in await Person.roster(context.db)]):
        if account.blocked:
            await _doubt(context, account.address)


@on_logged("case.dispatched", "case.approved", "case.redirected", "case.overdue")
async def send_rescue_anyway(context: Context, line: LogLine) -> None:
    """Word of an unblocking can be lost. A message that gets through ends the block."""
    case = await case_of(context, line)
    if not case.is_waiting_rescue or line.facts.get("stage", 0) > 1:
        return
    crew = await Person.in_units(context.db, case.units)
    await _send_to_the_blocked(context, crew, Card("order", case.id), Priority.RESCUE)
    if line.kind == "case.overdue":
        desk = await Person.with_roles(context.db, DESK_ROLES)
        await _send_to_the_blocked(context, desk, Card("overdue", case.id), Priority.UNANSWERED)


@on_logged("callout.sent", "callout.extended", "callout.passed_on")
async def call_anyway(context: Context, line: LogLine) -> None:
    calls = {call.person_id: call for call in await Call.among(context.db, line.facts["calls"])}
    for account in await _only_blocked(context, await Person.among(context.db, calls)):
        await context.send(
            account.address, Card("call", calls[account.person_id].id), urgency(line.facts["purpose"])
        )


async def _send_to_the_blocked(
    context: Context, people: list[Person], card: Card, priority: Priority
) -> None:
    for account in await _only_blocked(context, people):
        await context.send(account.address, card, priority)


async def _only_blocked(context: Context, people: list[Person]) -> list[Account]:
    """The accounts of those who have no other."""
    reached = await staffing.addresses(context, people)
    return await Account.of(context.db, [person.id for person in people if person.id not in reached])


async def _doubt(context: Context, address: str) -> None:
    if not (await facts.recall(context.db, f"presence:{address}") or "").endswith("blocked"):
        await Account.unblock(context.db, address)
