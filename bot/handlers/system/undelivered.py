"""A message that could not be sent goes another way, or else somebody is asked to phone."""

from datetime import timedelta

from bot.attention import PRESSING
from bot.chat import Card, ChatEvent, Message, channel_of, clip, lines
from bot.eoc.people import staffing
from bot.handlers.cases import text as case_text
from bot.handlers.core.attachments import refresh_case
from bot.handlers.core.context import Content, Context, Turn
from bot.handlers.core.routes import on_chat_event, view
from bot.handlers.intake import receipts
from bot.handlers.sms import alarms as sms
from bot.handlers.system import blocked, eoc_chat
from storage import rate_limits, texted_alarms
from storage.cases import Case
from storage.outbox import Outgoing, Priority
from storage.people import Account, Person

_VIEW = "undelivered"
_ABOUT_A_CASE = ("case", "order", "outcome", "overdue", "late_cases")
_GROUP_NOTICE_EVERY = timedelta(hours=1)


@on_chat_event("undelivered")
async def undelivered(turn: Turn, happening: ChatEvent) -> None:
    row = await Outgoing.find(turn.db, int(happening.detail))
    if row and row.state not in ("sent", "dropped"):  # a held one may have ridden on a reply since
        await _find_another_way(turn, row)


@on_chat_event("lost")
async def lost(turn: Turn, happening: ChatEvent) -> None:
    """It counted as sent, and has turned out not to arrive."""
    if row := await texted_alarms.outbox_row(turn.db, turn.update.chat, happening.detail):
        row.state, row.cause = "failed", "lost"
        await row.save(turn.db)
        await _find_another_way(turn, row)


async def _find_another_way(turn: Turn, row: Outgoing) -> None:
    """Another account of theirs, or else a text and the list to phone."""
    gone = row.cause in ("unreachable", "no_channel")
    person = await Person.at(turn.db, row.chat)
    for_the_eoc = await turn.is_eoc(row.chat)
    if row.cause == "unreachable":
        await (eoc_chat.shut_out if for_the_eoc else blocked.suspect)(turn, row.chat)
    if row.replaces or row.priority in (Priority.REPLY, Priority.EDIT, Priority.NOTE):
        return
    if row.hushed or (row.state == "held" and turn.is_too_large_to_push(row.chat)):
        return  # whoever must act on it was sent it in private
    elsewhere = (gone or row.state == "held" or row.cause == "stalled") and row.view != sms.VIEW
    if person and elsewhere and (others := await _other_accounts(turn, person, row)):
        await turn.send(others[0], _content(row), row.priority)
        if row.cause != "stalled":
            await row.delete(turn.db)
        return
    if person:
        await sms.text_instead(turn, person, row)
    if row.view == "order":
        await refresh_case(turn, case := await Case.get(turn.db, int(row.subject)))
        await receipts.warn_reporters(turn, case)
    if for_the_eoc and row.cause != "fault":
        await _go_round_the_group(turn, row)
    if row.view != _VIEW and (person or (for_the_eoc and not gone and await _worth_raising(turn, row))):
        await _raise(turn, row)


@view(_VIEW, merges=20, gathers=True)
async def notice(context: Context, subjects: list[str], chat: str) -> Message | None:
    t, entries = context.t, []
    for row in await Outgoing.among(context.db, map(int, subjects)):
        if row.state not in ("sent", "dropped"):
            person = await Person.at(context.db, row.chat)
            who = case_text.person(person) if person else t("undelivered.the_group")
            cause = t(f"undelivered.cause.{row.cause}", app=t(f"channel.{channel_of(row.chat)}"))
            entries.append(t("undelivered.entry", who=who, cause=cause, what=await _what(context, row)))
    return Message(title=t("undelivered.title"), text=lines(*dict.fromkeys(entries))) if entries else None


async def _other_accounts(context: Context, person: Person, row: Outgoing) -> list[str]:
    """Only on channels that can take it now, or two failing ones would pass it back and forth."""
    usable = []
    for account in await Account.of(context.db, [person.id]):
        channel = context.services.channels.get(channel_of(account.address))
        if channel and account.address != row.chat and not account.blocked:
            if await Outgoing.is_stalled(context.db, account.address):
                continue
            usable += [account.address] if row.state != "held" or not channel.cost(account.address) else []
    return usable


async def _go_round_the_group(context: Context, row: Outgoing) -> None:
    """A few private messages cost less than one to the group, and reach those who must act."""
    another_group = any(chat != row.chat for chat in await staffing.eoc_chats(context))
    if row.view == _VIEW or (another_group and row.priority not in PRESSING):
        return
    desk = [*await staffing.commanders(context), *await staffing.duty_officers(context)]
    have_it = await row.copied_to(context.db)
    for address in (await staffing.addresses(context, desk)).values():
        if address not in have_it:
            await context.send(address, _content(row), row.priority)


async def _worth_raising(context: Context, row: Outgoing) -> bool:
    """While a group cannot be paid for, a notice for each routine card would bury those that matter."""
    if row.state != "held" or row.priority in PRESSING:
        return True
    if await rate_limits.count(context.db, _VIEW, row.chat, context.now - _GROUP_NOTICE_EVERY):
        return False
    await rate_limits.add(context.db, _VIEW, row.chat, context.now)
    return True


async def _raise(context: Context, row: Outgoing) -> None:
    priority = Priority.FAULT if row.priority in PRESSING else Priority.DESK
    officers = await staffing.addresses(context, await staffing.duty_officers(context))
    for chat in {*await context.audience(), *officers.values()}:
        if chat != row.chat or row.state == "held":
            await context.send(chat, Card(_VIEW, row.id), priority)


def _content(row: Outgoing) -> Content:
    return Card(row.view, row.subject) if row.view else Message.model_validate(row.message)


async def _what(context: Context, row: Outgoing) -> str:
    if row.view in _ABOUT_A_CASE:
        return case_text.one_line(context, await Case.get(context.db, int(row.subject)), 20)
    if row.cause == "fault" and row.view:
        return ""
    if row.view:
        message = await context.services.routes.views[row.view].draw(context, [row.subject], row.chat)
    else:
        message = Message.model_validate(row.message or {})
    return clip(" ".join(message.plain.split()), 50) if message else ""
