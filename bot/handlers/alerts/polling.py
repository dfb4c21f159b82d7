"""Reads the feed, one request to a job, so that a backlog of old alerts never delays a new one for long."""

import asyncio
import logging
from datetime import datetime, timedelta
from typing import Final

from pydantic import BaseModel

from bot.chat import Message
from bot.eoc.alerts import following, relevance
from bot.handlers.alerts.fetching import BETWEEN_REQUESTS, SlowDown, fetch, within_site
from bot.handlers.core.context import Context, Services
from bot.handlers.core.routes import at_start, deadline, job
from bot.handlers.system import outages
from bot.problem import Problem
from bot.reading.feeds.cap import FeedEntry, read_cap, read_feed
from storage import alerts, facts
from storage.alerts import Alert, Listing
from storage.deadlines import Deadline

log = logging.getLogger(__name__)
_NAME: Final = "alert_feed"  # of the deadline, the job and the fact
_IF_THE_JOB_DIES = timedelta(minutes=3)
_FIRST_PAUSE, _LONGEST_PAUSE = timedelta(seconds=15), timedelta(minutes=10)
_LONGEST_ASKED_PAUSE = timedelta(minutes=15)
_TRIES, _TRIES_BEFORE_TELLING = 12, 4  # for one alert


class Watch(BaseModel):
    """How the feed has been answering."""

    read_at: datetime | None = None
    failures: int = 0
    unread_told_at: datetime | None = None

    @classmethod
    async def load(cls, context: Context) -> "Watch":
        return cls.model_validate_json(await facts.recall(context.db, _NAME) or "{}")

    async def save(self, context: Context) -> None:
        await facts.remember(context.db, _NAME, self.model_dump_json())

    def next_read(self, context: Context) -> datetime:
        if not self.read_at or self.read_at > context.now:
            return context.now
        return self.read_at + timedelta(minutes=context.township.config.alerts.poll_minutes)


@at_start
async def start_polling(context: Context) -> None:
    if context.services.settings.alert_feed_url:
        await _again(context, context.now)


@deadline(_NAME)
async def poll(context: Context, _: Deadline) -> None:
    if context.services.settings.alert_feed_url:
        await context.later(_NAME)
        await _again(context, context.now + _IF_THE_JOB_DIES)


@job(_NAME)
async def ask_once(services: Services) -> None:
    if not (feed := services.settings.alert_feed_url):
        return
    async with services.context() as context:
        feed_is_due = (await Watch.load(context)).next_read(context) <= context.now
        listing = None if feed_is_due else await Listing.next_to_fetch(context.db, context.now)
    try:
        await (_read_alert(services, listing, feed) if listing else _read_feed(services, feed))
    except Problem as problem:
        log.warning("the alert feed: %s", problem.key)
        async with services.context() as context:
            if listing:
                await _put_off(context, listing, problem)
            if not listing or problem.key in ("alert.bad.refused", "alert.bad.warned"):
                await _back_off(context, problem)


async def _read_feed(services: Services, feed: str) -> None:
    entries = await asyncio.to_thread(
        read_feed, await fetch(feed, feed, key=services.settings.alert_feed_key)
    )
    links = await asyncio.to_thread(lambda: [within_site(entry.link, feed) for entry in entries])
    async with services.context() as context:
        oldest = min((alert.sent_at for alert in await Alert.in_force(context.db, context.now)), default=None)
        listed = [
            _listing(context, entry, link)
            for entry, link in zip(entries, links, strict=True)
            if _is_worth_fetching(context, entry, oldest) and link
        ]
        await Listing.keep_only(context.db, listed)
        await alerts.forget_seen(context.db, context.now - timedelta(days=366))
        if entries and not any(links):
            raise Problem("alert.bad.foreign_links")
        await _answered(context, read_feed=True)


async def _read_alert(services: Services, listing: Listing, feed: str) -> None:
    content = await fetch(listing.link, feed, key=services.settings.alert_feed_key)
    cap = await asyncio.to_thread(read_cap, content)
    parts = await asyncio.to_thread(relevance.parts_for, cap, services.township)
    async with services.context() as context:
        await following.take(context, cap, parts)
        listing.fetch_at = None
        await listing.save(context.db)
        await _answered(context, read_feed=False)


def _is_worth_fetching(context: Context, entry: FeedEntry, oldest_in_force: datetime | None) -> bool:
    """The feed keeps days of old entries. An expired one matters only if it may end an alert of ours."""
    if entry.status not in ("Actual", "") or entry.title in context.township.config.alerts.ignore:
        return False
    if not entry.expires or entry.expires > context.now:
        return True
    if entry.message_type == "Alert" or not oldest_in_force:
        return False
    return not entry.updated or entry.updated >= oldest_in_force


def _listing(context: Context, entry: FeedEntry, link: str) -> Listing:
    return Listing(
        link=link,
        version=entry.version,
        title=entry.title[:40],
        pressing=relevance.is_pressing(entry.title),
        updated_at=entry.updated or context.now,
        fetch_at=context.now,
    )


async def _answered(context: Context, *, read_feed: bool) -> None:
    watch = await Watch.load(context)
    watch.read_at = context.now if read_feed else watch.read_at
    watch.failures = 0
    await outages.feed_answered(context, _NAME)
    await _go_on(context, watch)


async def _put_off(context: Context, listing: Listing, problem: Problem) -> None:
    """One alert that cannot be read must not hold up the rest."""
    watch = await Watch.load(context)
    listing.failures += 1
    listing.fetch_at = context.now + _pause(listing.failures) if listing.failures < _TRIES else None
    await listing.save(context.db)
    told_lately = watch.unread_told_at and context.now - watch.unread_told_at < timedelta(hours=6)
    if listing.pressing and listing.failures == _TRIES_BEFORE_TELLING and not told_lately:
        watch.unread_told_at = context.now
        text = context.t("alert.feed.unread", title=listing.title, cause=problem.worded(context.t))
        await context.announce(Message(text=text, drill=False))
    await _go_on(context, watch)


async def _back_off(context: Context, problem: Problem) -> None:
    watch = await Watch.load(context)
    watch.failures += 1
    await outages.feed_failed(context, _NAME, problem.worded(context.t))
    await watch.save(context)
    asked = min(problem.wait, _LONGEST_ASKED_PAUSE) if isinstance(problem, SlowDown) else timedelta()
    await _again(context, context.now + max(asked, _pause(watch.failures)))


async def _go_on(context: Context, watch: Watch) -> None:
    await watch.save(context)
    backlog = await Listing.next_to_fetch(context.db, context.now)
    await _again(context, context.now if backlog else watch.next_read(context))


async def _again(context: Context, at: datetime) -> None:
    await Deadline.arm(context.db, _NAME, "", max(at, context.now + BETWEEN_REQUESTS))


def _pause(failures: int) -> timedelta:
    return min(_FIRST_PAUSE * (1 << min(failures - 1, 10)), _LONGEST_PAUSE)
