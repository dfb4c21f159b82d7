"""Reads the feed, one request to a job, so that a backlog of old alerts never delays a new one for long."""

import asyncio
import logging
from datetime import datetime, timedelta

from pydantic import BaseModel

from bot.chat import Message
from bot.eoc.alerts import following, relevance
from bot.handlers.alerts.fetching import BETWEEN_REQUESTS, SlowDown, fetch, within_site
from bot.handlers.routes import at_start, deadline, job
from bot.handlers.scene import Office, Scene
from bot.handlers.status import status_part
from bot.problem import Problem
from bot.reading.cap import FeedEntry, read_cap, read_feed
from storage import alerts, facts
from storage.alerts import Alert, Listing
from storage.deadlines import Deadline
from storage.outbox import Priority

log = logging.getLogger(__name__)
_NAME = "alert_feed"  # of the deadline, the job and the fact
_IF_THE_JOB_DIES = timedelta(minutes=3)
_FIRST_PAUSE, _LONGEST_PAUSE = timedelta(seconds=15), timedelta(minutes=10)
_WORTH_TELLING = timedelta(minutes=15)
_TRIES, _TRIES_BEFORE_TELLING = 12, 4  # for one alert


class Watch(BaseModel):
    """How the feed has been answering."""

    read_at: datetime | None = None
    failures: int = 0
    failing_since: datetime | None = None
    told: bool = False
    unread_told_at: datetime | None = None

    @classmethod
    async def load(cls, scene: Scene) -> "Watch":
        return cls.model_validate_json(await facts.recall(scene.db, _NAME) or "{}")

    async def save(self, scene: Scene) -> None:
        await facts.remember(scene.db, _NAME, self.model_dump_json())

    def next_read(self, scene: Scene) -> datetime:
        if not self.read_at or self.read_at > scene.now:
            return scene.now
        return self.read_at + timedelta(minutes=scene.township.config.alerts.poll_minutes)


@at_start
async def start_polling(scene: Scene) -> None:
    if scene.office.settings.alert_feed_url:
        await _again(scene, scene.now)


@deadline(_NAME)
async def poll(scene: Scene, _: Deadline) -> None:
    if scene.office.settings.alert_feed_url:
        await scene.later(_NAME)
        await _again(scene, scene.now + _IF_THE_JOB_DIES)


@job(_NAME)
async def ask_once(office: Office) -> None:
    if not (feed := office.settings.alert_feed_url):
        return
    async with office.scene() as scene:
        feed_is_due = (await Watch.load(scene)).next_read(scene) <= scene.now
        listing = None if feed_is_due else await Listing.next_to_fetch(scene.db, scene.now)
    try:
        await (_read_alert(office, listing, feed) if listing else _read_feed(office, feed))
    except Problem as problem:
        log.warning("the alert feed: %s", problem.key)
        async with office.scene() as scene:
            if listing:
                await _put_off(scene, listing, problem)
            if not listing or problem.key == "alert.bad.refused":
                await _back_off(scene, problem)


@status_part(52)
async def feed_trouble(scene: Scene) -> str:
    watch = await Watch.load(scene)
    if not (scene.office.settings.alert_feed_url and watch.told and watch.failing_since):
        return ""
    return scene.t("alert.feed.status", since=scene.time(watch.failing_since))


async def _read_feed(office: Office, feed: str) -> None:
    entries = await asyncio.to_thread(read_feed, await fetch(feed, feed))
    links = await asyncio.to_thread(lambda: [within_site(entry.link, feed) for entry in entries])
    async with office.scene() as scene:
        oldest = min((alert.sent_at for alert in await Alert.in_force(scene.db, scene.now)), default=None)
        listed = [
            _listing(scene, entry, link)
            for entry, link in zip(entries, links, strict=True)
            if _is_worth_fetching(scene, entry, oldest) and link
        ]
        await Listing.keep_only(scene.db, listed)
        await alerts.forget_seen(scene.db, scene.now - timedelta(days=366))
        if entries and not any(links):
            raise Problem("alert.bad.foreign_links")
        await _answered(scene, read_feed=True)


async def _read_alert(office: Office, listing: Listing, feed: str) -> None:
    cap = await asyncio.to_thread(read_cap, await fetch(listing.link, feed))
    parts = await asyncio.to_thread(relevance.parts_for, cap, office.township)
    async with office.scene() as scene:
        await following.take(scene, cap, parts)
        listing.fetch_at = None
        await listing.save(scene.db)
        await _answered(scene, read_feed=False)


def _is_worth_fetching(scene: Scene, entry: FeedEntry, oldest_in_force: datetime | None) -> bool:
    """The feed keeps days of old entries. An expired one matters only if it may end an alert of ours."""
    if entry.status not in ("Actual", "") or entry.title in scene.township.config.alerts.ignore:
        return False
    if not entry.expires or entry.expires > scene.now:
        return True
    if entry.message_type == "Alert" or not oldest_in_force:
        return False
    return not entry.updated or entry.updated >= oldest_in_force


def _listing(scene: Scene, entry: FeedEntry, link: str) -> Listing:
    return Listing(
        link=link,
        version=entry.version,
        title=entry.title[:40],
        pressing=relevance.hazard_of(entry.title) is not None,
        updated_at=entry.updated or scene.now,
        fetch_at=scene.now,
    )


async def _answered(scene: Scene, *, read_feed: bool) -> None:
    watch = await Watch.load(scene)
    watch.read_at = scene.now if read_feed else watch.read_at
    if watch.told:
        await _tell(scene, scene.t("alert.feed.back"))
    watch.failures, watch.failing_since, watch.told = 0, None, False
    await _go_on(scene, watch)


async def _put_off(scene: Scene, listing: Listing, problem: Problem) -> None:
    """One alert that cannot be read must not hold up the rest."""
    watch = await Watch.load(scene)
    listing.failures += 1
    listing.fetch_at = scene.now + _pause(listing.failures) if listing.failures < _TRIES else None
    await listing.save(scene.db)
    told_lately = watch.unread_told_at and scene.now - watch.unread_told_at < timedelta(hours=6)
    if listing.pressing and listing.failures == _TRIES_BEFORE_TELLING and not told_lately:
        watch.unread_told_at = scene.now
        await _tell(scene, scene.t("alert.feed.unread", title=listing.title, cause=problem.worded(scene.t)))
    await _go_on(scene, watch)


async def _back_off(scene: Scene, problem: Problem) -> None:
    watch = await Watch.load(scene)
    watch.failures, watch.failing_since = watch.failures + 1, watch.failing_since or scene.now
    if not watch.told and scene.now - watch.failing_since >= _WORTH_TELLING:
        watch.told = True
        since, cause = scene.time(watch.failing_since), problem.worded(scene.t)
        await _tell(scene, scene.t("alert.feed.down", since=since, cause=cause))
    await watch.save(scene)
    asked = min(problem.wait, _WORTH_TELLING) if isinstance(problem, SlowDown) else timedelta()
    await _again(scene, scene.now + max(asked, _pause(watch.failures)))


async def _go_on(scene: Scene, watch: Watch) -> None:
    await watch.save(scene)
    backlog = await Listing.next_to_fetch(scene.db, scene.now)
    await _again(scene, scene.now if backlog else watch.next_read(scene))


async def _again(scene: Scene, at: datetime) -> None:
    await Deadline.arm(scene.db, _NAME, "", max(at, scene.now + BETWEEN_REQUESTS))


async def _tell(scene: Scene, text: str) -> None:
    await scene.announce(Message(text=text, drill=False), Priority.REMINDER)


def _pause(failures: int) -> timedelta:
    return min(_FIRST_PAUSE * (1 << min(failures - 1, 10)), _LONGEST_PAUSE)
