"""A message that could not be sent goes another way, or else somebody is asked to phone."""

from datetime import datetime, timedelta

from bot import attention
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
from storage.cases import Case, Status
from storage.outbox import Outgoing, Priority
from storage.people import SMS, Account, Person

_VIEW = "undelivered"
_THE_LIST = Card(_VIEW, "all")
_UNLISTED = (Priority.REPLY, Priority.EDIT, Priority.NOTE)
_MOST_PEOPLE, _MOST_EACH = 15, 3
_BETWEEN_LISTS = timedelta(minutes=10)  # in one chat, unless a rescue has not arrived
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
        row.state, row.cause, row.settled_at = "failed", "lost", turn.now
        await row.save(turn.db)
        await _find_another_way(turn, row)


async def _find_another_way(turn: Turn, row: Outgoing) -> None:
    """Another account of theirs, or else a text and the list to phone."""
    gone = row.cause in ("unreachable", "no_channel")
    person = await Person.at(turn.db, row.chat)
    for_the_eoc = await turn.is_eoc(row.chat)
    if row.cause == "unreachable":
        await (eoc_chat.shut_out if for_the_eoc else blocked.suspect)(turn, row.chat)
    if row.replaces or row.priority in _UNLISTED:
        return
    if row.hushed or (row.state == "held" and turn.is_too_large_to_push(row.chat)):
        return  # whoever must act on it was sent it in private
    elsewhere = (gone or row.state == "held" or row.cause == "stalled") and channel_of(row.chat) != SMS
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
        await _raise(turn, row, person)


@view(_VIEW, merges=100, gathers=True)
async def whom_to_phone(context: Context, subjects: list[str], chat: str) -> Message | None:
    """One list of all that is still undelivered and still matters, by person. The reader is never on it."""
    t, reader, entries = context.t, await Person.at(context.db, chat), []
    since = await _last_list_at(context, chat) or context.now - attention.DAY
    missed: dict[str, list[Outgoing]] = {}
    for row in await Outgoing.undelivered(context.db, [p for p in Priority if p not in _UNLISTED], since):
        if row.view not in (_VIEW, sms.STILL_WAITING):
            missed.setdefault(row.chat, []).append(row)
    for address, every_row in missed.items():
        person = await Person.at(context.db, address)
        is_listed = person != reader if person else await context.is_eoc(address)
        rows = await _with_no_other_way(context, every_row, person, chat) if is_listed else []
        if (what := await _what_was_missed(context, rows, person)) is not None:
            who = case_text.person(person) if person else t("undelivered.the_group")
            cause = t(f"undelivered.cause.{rows[0].cause}", app=t(f"channel.{channel_of(address)}"))
            entries.append(t("undelivered.entry", who=who, cause=cause, what=what))
    rest = t("undelivered.more_people", count=len(entries) - _MOST_PEOPLE) if entries[_MOST_PEOPLE:] else ""
    return (
        Message(title=t("undelivered.title"), text=lines(*entries[:_MOST_PEOPLE], rest)) if entries else None
    )


@view("rescuers_unreachable")
async def warning(context: Context, subjects: list[str], chat: str) -> Message | None:
    """For a rescue's reporters. None once a crew has taken it, as one may by SMS, or can be reached."""
    case = await Case.get(context.db, int(subjects[0]))
    text = await receipts.warning(context, case) if case_text.awaits_rescuers(case) else ""
    return (
        Message(title=case_text.title(context, case), text=text, urgent=True, drill=case.drill)
        if text
        else None
    )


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


async def _raise(context: Context, row: Outgoing, person: Person | None) -> None:
    priority = Priority.FAULT if row.priority in PRESSING else Priority.DESK
    officers = [each for each in await staffing.duty_officers(context) if each != person]
    for chat in {*await context.audience(), *(await staffing.addresses(context, officers)).values()}:
        if chat != row.chat or (row.state == "held" and not person):
            if row.cause == "stalled" and await _is_cut_off_too(context, chat, row):
                continue
            last_at = None if row.priority == Priority.RESCUE else await _last_list_at(context, chat)
            await context.send(chat, _THE_LIST, priority, not_before=last_at and last_at + _BETWEEN_LISTS)


async def _last_list_at(context: Context, chat: str) -> datetime | None:
    return await Outgoing.last_sent_at(context.db, chat, _VIEW, str(_THE_LIST.subject))


def _content(row: Outgoing) -> Content:
    return Card(row.view, row.subject) if row.view else Message.model_validate(row.message)


async def _with_no_other_way(
    context: Context, rows: list[Outgoing], person: Person | None, reader: str
) -> list[Outgoing]:
    stalled = next((row for row in rows if row.cause == "stalled"), None)
    if stalled and (
        await _is_cut_off_too(context, reader, stalled)
        or (person and channel_of(stalled.chat) != SMS and await _other_accounts(context, person, stalled))
    ):
        rows = [row for row in rows if row.cause != "stalled"]
    return [row for row in rows if not (row.state == "held" and context.is_too_large_to_push(row.chat))]


async def _is_cut_off_too(context: Context, chat: str, stalled: Outgoing) -> bool:
    """Then the list could only arrive when the stalled message does."""
    return channel_of(chat) == channel_of(stalled.chat) and await Outgoing.is_stalled(context.db, chat)


async def _what_was_missed(context: Context, rows: list[Outgoing], person: Person | None) -> str | None:
    """The first few things. None if all have been overtaken."""
    about_cases = [int(row.subject) for row in rows if row.view in _ABOUT_A_CASE]
    cases = {case.id: case for case in await Case.among(context.db, about_cases)}
    found: dict[str, None] = {}
    for row in rows:
        if row.view not in _ABOUT_A_CASE:
            what = await _in_brief(context, row)
        else:
            case = cases[int(row.subject)]
            what = case_text.one_line(context, case, 20) if _still_matters(row, case, person) else None
        found |= {} if what is None else {what: None}
        if len(found) > _MOST_EACH:
            return "\n　".join([*list(found)[:_MOST_EACH], context.t("undelivered.and_more")])
    return "\n　".join(found) if found else None


def _still_matters(row: Outgoing, case: Case, person: Person | None) -> bool:
    if row.view == "order":
        assists = bool(person and person.unit in case.assisting)
        return case.status == Status.ASSIGNED or (case.is_open and assists)
    return case.is_open or row.view == "outcome"


async def _in_brief(context: Context, row: Outgoing) -> str | None:
    if row.cause == "fault" and row.view:
        return ""
    if row.view:
        message = await context.services.routes.views[row.view].draw(context, [row.subject], row.chat)
    else:
        message = Message.model_validate(row.message or {})
    return clip(" ".join(message.plain.split()), 50) if message else None
