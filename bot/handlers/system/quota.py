"""A channel's monthly quota: what is left, a warning before it runs out, and a notice when it has."""

from bot import attention
from bot.channels.base import Channel, Quota
from bot.chat import Card, ChatEvent, Message, channel_of, lines
from bot.eoc.people import staffing
from bot.eoc.rights import STAFF
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import at_start, on_chat_event, status_part, view
from bot.township.quota_forecast import quota_forecast
from storage import facts, rings
from storage.kinds import LogKind
from storage.outbox import Outgoing, Priority

_WARN_AT_PERCENT = 80
_STILL_WORTH_SENDING = [*attention.PRESSING, Priority.CARD, Priority.APPROVAL]


@at_start
async def price_the_groups(context: Context) -> None:
    """Asking makes a channel count the members, so the first rescue is not weighed against a guess."""
    for channel in context.services.channels.values():
        await _group_cost(context, channel)


@on_chat_event("quota")
async def changed(turn: Turn, _: ChatEvent) -> None:
    if not (channel := turn.services.channels.get(channel_of(turn.update.chat))):
        return
    quota = channel.quota()
    if not quota or quota.used < quota.limit:
        await Outgoing.release(turn.db, _STILL_WORTH_SENDING, channel.name)
    if quota and (level := _level(quota)) and await _is_first_time(turn, channel, level, quota):
        kind: LogKind = "quota.spent" if level == "spent" else "quota.low"
        await turn.log(kind, None, channel=channel.name, used=quota.used, limit=quota.limit)
        card = Card("quota", channel.name)
        desk = [*await staffing.commanders(turn), *await staffing.duty_officers(turn)]
        # The warning is worth a few of the reserve, but not a whole group's price.
        await turn.tell(desk, card, Priority.FAULT if level == "low" else Priority.NOTE)
        await turn.announce(card, Priority.NOTE)


@view("quota")
async def warning(context: Context, subjects: list[str], chat: str) -> Message | None:
    channel = context.services.channels.get(subjects[0])
    if not (channel and (quota := channel.quota()) and (level := _level(quota))):
        return None
    t, app = context.t, context.t(f"channel.{channel.name}")
    text = lines(await _standing(context, channel, quota), "\n" + t(f"quota.{level}_advice", app=app))
    return Message(title=t(f"quota.{level}_title", app=app), text=text, drill=False)


@status_part(STAFF)
async def what_is_left(context: Context) -> str:
    channels = context.services.channels.values()
    return lines(*[await _standing(context, each, quota) for each in channels if (quota := each.quota())])


async def _standing(context: Context, channel: Channel, quota: Quota) -> str:
    t, left, cost = context.t, quota.limit - quota.used, await _group_cost(context, channel)
    reserve = quota.limit * context.township.config.line.reserve_percent / 100
    rescues_only = left <= reserve * attention.RULES[Priority.UNANSWERED].reserve_kept
    paid_a_day = await rings.paid_a_day(context.db, context.now)
    return lines(
        t("quota.left", app=t(f"channel.{channel.name}"), left=left, used=quota.used, limit=quota.limit),
        t("quota.group_cost", cost=cost) if cost else "",
        quota_forecast(context.township, context.now, left, quota.limit, paid_a_day),
        t("quota.rescues_only" if rescues_only else "quota.reserved") if 0 < left <= reserve else "",
    )


async def _group_cost(context: Context, channel: Channel) -> int:
    return sum(channel.cost(c) for c in await staffing.eoc_chats(context) if channel_of(c) == channel.name)


def _level(quota: Quota) -> str | None:
    if quota.used >= quota.limit:
        return "spent"
    return "low" if quota.used * 100 >= quota.limit * _WARN_AT_PERCENT else None


async def _is_first_time(context: Context, channel: Channel, level: str, quota: Quota) -> bool:
    """In this month, and on this plan."""
    key, period = (
        f"quota_{level}:{channel.name}",
        f"{context.township.local(context.now):%Y-%m}/{quota.limit}",
    )
    before = await facts.recall(context.db, key)
    await facts.remember(context.db, key, period)
    return before != period
