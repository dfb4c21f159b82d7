"""Tells the desk when a channel or a feed stops working, and afterwards what may have been lost."""

from datetime import datetime, timedelta
from typing import Final

from bot.chat import Card, ChatEvent, Message, channel_of, lines
from bot.eoc.people import staffing
from bot.eoc.rights import STAFF
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import at_start, deadline, on_chat_event, status_part, view
from bot.reading.phones import is_mobile
from storage import facts, rate_limits
from storage.deadlines import Deadline
from storage.outages import Outage
from storage.outbox import Priority
from storage.people import SMS, Account, Person

_CUT_OFF: Final = "cut_off"  # the view, the deadline and the rate limit
_FEED_PATIENCE = timedelta(seconds=150)
_FEED_RINGS_EVERY = timedelta(hours=6)
_ALARMS_AN_HOUR, _HOUR = 2, timedelta(hours=1)
_ASK_AT_MOST_EVERY = timedelta(minutes=30)  # each asking is paid for by the person


@at_start
async def forget_ways_no_longer_used(context: Context) -> None:
    settings = context.services.settings
    feeds = {"alert_feed": settings.alert_feed_url, "emic_feed": settings.emic_feed_url}
    for outage in await Outage.every(context.db):
        if not (outage.way in context.services.channels or feeds.get(outage.way)):
            await outage.delete(context.db)


@status_part(STAFF)
async def what_is_cut_off(context: Context) -> str:
    return lines(
        *(
            context.t("cut_off.status", app=_name(context, outage.way), since=context.time(outage.since))
            for outage in await Outage.standing(context.db)
        )
    )


async def feed_failed(context: Context, way: str, cause: str) -> None:
    """A feed is a second source, so its outage is news and no alarm."""
    outage = await Outage.of(context.db, way) or Outage(way=way, since=context.now)
    outage.cause = cause
    if not outage.confirmed and context.now - outage.since >= _FEED_PATIENCE:
        outage.confirmed = True
        outage.repeats = not await rate_limits.allows(
            context.db, _CUT_OFF, way, context.now, 1, _FEED_RINGS_EVERY
        )
        priority = Priority.REMINDER if outage.repeats else Priority.DESK
        outage.told = await _audience(context)
        for chat in outage.told:
            await context.send(chat, Card(_CUT_OFF, way), priority)
    await outage.save(context.db)


async def feed_answered(context: Context, way: str) -> None:
    if outage := await Outage.of(context.db, way):
        await outage.delete(context.db)
        for chat in outage.told:
            message = Message(text=context.t(f"cut_off.{way}.back"), drill=False)
            await context.send(chat, message, Priority.DESK, hushed=outage.repeats)


@on_chat_event("cut_off")
async def cut_off(turn: Turn, happening: ChatEvent) -> None:
    """It comes again when the cause changes, and there may then be a way to someone who had none."""
    way = channel_of(turn.update.chat)
    if not (outage := await Outage.of(turn.db, way)):
        is_first = await rate_limits.allows(turn.db, _CUT_OFF, way, turn.now, _ALARMS_AN_HOUR, _HOUR)
        outage = Outage(way=way, since=turn.sent_at, confirmed=True, repeats=not is_first)
        await Deadline.arm(turn.db, _CUT_OFF, way, turn.now + _HOUR)
    outage.cause = happening.detail
    await outage.save(turn.db)
    people, groups = await staffing.duty_officers(turn), []
    if await turn.event():
        people, groups = [*people, *await staffing.commanders_awake(turn)], await staffing.eoc_chats(turn)
    chats = [chat for chat in await _ways_to(turn, people, groups) if chat not in outage.told]
    await _tell(turn, outage, chats, Priority.DESK if outage.repeats else Priority.FAULT)


@deadline(_CUT_OFF)
async def remind(context: Context, due: Deadline) -> None:
    """Whoever is on duty now may not be who was told, and cannot ask through a channel that is cut off."""
    if outage := await Outage.of(context.db, due.subject):
        chats = await _ways_to(context, await staffing.duty_officers(context), [])
        await _tell(context, outage, [chat for chat in chats if channel_of(chat) != SMS], Priority.REMINDER)
        await Deadline.arm(context.db, _CUT_OFF, outage.way, context.now + _HOUR)


@view(_CUT_OFF)
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    if not (outage := await Outage.of(context.db, subjects[0])):
        return None
    t, way, since = context.t, outage.way, context.time(outage.since)
    if way not in context.services.channels:
        return Message(text=t(f"cut_off.{way}.down", since=since, cause=outage.cause), drill=False)
    app, by_sms = _name(context, way), channel_of(chat) == SMS
    text = lines(
        t("cut_off.use_the_phone", since=since),
        "" if by_sms else t(f"cut_off.cause.{outage.cause}", app=app),
    )
    return Message(title=t("cut_off.title", app=app), text=text, urgent=True, for_sms=by_sms, drill=False)


@on_chat_event("outage")
async def back_online(turn: Turn, happening: ChatEvent) -> None:
    await _channel_works(turn, turn.update.sent_at - timedelta(seconds=float(happening.detail)))


@on_chat_event("receiving")
async def first_contact(turn: Turn, _: ChatEvent) -> None:
    """The bot may have been restarted to end an outage."""
    if outage := await Outage.of(turn.db, channel_of(turn.update.chat)):
        await _channel_works(turn, outage.since)


@on_chat_event("passed_over")
async def passed_over(turn: Turn, happening: ChatEvent) -> None:
    person = await Person.at(turn.db, turn.update.chat)
    who = f"{person.name} {happening.detail}" if person else happening.detail
    text = turn.t("cut_off.passed_over", who=who, time=turn.time(turn.sent_at))
    is_first = await rate_limits.allows(turn.db, _CUT_OFF, "passed_over", turn.now, _ALARMS_AN_HOUR, _HOUR)
    priority = Priority.FAULT if is_first else Priority.APPROVAL  # which rings once for a run of them
    await turn.tell(await staffing.duty_officers(turn), Message(text=text, drill=False), priority)


async def was_stopped(context: Context, since: datetime) -> None:
    await context.announce(await _ended(context, "outage.stopped", since))
    for way in context.services.channels:
        if not await Outage.of(context.db, way):  # or they are asked when that ends
            await _ask_to_send_again(context, way, since)


async def _channel_works(turn: Turn, since: datetime) -> None:
    way = channel_of(turn.update.chat)
    outage = await Outage.of(turn.db, way)
    since = min(since, outage.since) if outage else since
    message = await _ended(turn, "outage.offline", since, app=_name(turn, way))
    if outage:
        await outage.delete(turn.db)
        for chat in dict.fromkeys([*outage.told, *await _audience(turn)]):
            await turn.send(chat, message.model_copy(update={"for_sms": channel_of(chat) == SMS}))
    else:
        await turn.announce(message)
    await _ask_to_send_again(turn, way, since)


async def _ended(context: Context, key: str, since: datetime, **values: str) -> Message:
    await context.log("outage.ended", None, minutes=round((context.now - since).total_seconds() / 60))
    text = context.t(key, since=context.time(since), span=context.since(since), **values)
    return Message(
        title=context.t("outage.title"), text=lines(text, context.t("outage.press_again")), drill=False
    )


async def _ask_to_send_again(context: Context, way: str, since: datetime) -> None:
    """In an event, everyone who uses a platform that does not keep what it could not deliver."""
    channel = context.services.channels.get(way)
    if not channel or channel.keeps_updates or not await context.event():
        return
    t, hours = context.t, {"since": context.time(since), "until": context.time(context.now)}
    text = t("cut_off.send_again", app=_name(context, way), **hours)
    message, at = (
        Message(title=t("cut_off.send_again_title"), text=text, drill=False),
        await _time_to_ask(context),
    )
    for account in await Account.of(context.db, [person.id for person in await Person.roster(context.db)]):
        if channel_of(account.address) == way and not account.blocked:
            await context.send(account.address, message, not_before=at)


async def _time_to_ask(context: Context) -> datetime:
    """When a connection comes and goes, the askings wait for each other and share one push."""
    written, at = await facts.recall(context.db, "asked_to_send_again"), context.now
    if written:
        last = min(datetime.fromisoformat(written), context.now + _ASK_AT_MOST_EVERY)
        at = last if last > context.now else max(context.now, last + _ASK_AT_MOST_EVERY)
    await facts.remember(context.db, "asked_to_send_again", at.isoformat())
    return at


async def _ways_to(context: Context, people: list[Person], groups: list[str]) -> list[str]:
    """Each chat of theirs that can be sent to now, and a text for whoever has none."""
    dead = {outage.way for outage in await Outage.standing(context.db) if outage.cause == "unreachable"}
    working = context.services.channels.keys() - dead
    accounts = await Account.of(context.db, [person.id for person in people])
    usable = [each for each in accounts if not each.blocked and channel_of(each.address) in working]
    without = [person for person in people if person.id not in {each.person_id for each in usable}]
    texts = [f"{SMS}:{person.phone}" for person in without if is_mobile(person.phone or "")]
    chats = dict.fromkeys([*(each.address for each in usable), *texts, *groups])
    return [chat for chat in chats if channel_of(chat) in working]


async def _audience(context: Context) -> list[str]:
    officers = await staffing.addresses(context, await staffing.duty_officers(context))
    return list(dict.fromkeys([*officers.values(), *await staffing.eoc_chats(context)]))


async def _tell(context: Context, outage: Outage, chats: list[str], priority: Priority) -> None:
    for chat in chats:
        await context.send(chat, Card(_CUT_OFF, outage.way), priority)
    outage.told = list(dict.fromkeys([*outage.told, *chats]))
    await outage.save(context.db)


def _name(context: Context, way: str) -> str:
    return context.t(f"channel.{way}" if way in context.services.channels else f"cut_off.{way}.name")
