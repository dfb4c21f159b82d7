"""Saying when the bot was away, and clearing out what is no longer needed."""

import asyncio
import shutil
from datetime import datetime, timedelta
from pathlib import Path

from bot.chat import Message, News, channel_of
from bot.handlers.routes import at_start, deadline, job, news
from bot.handlers.scene import Office, Scene, Turn
from storage import facts, strikes
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.inbox import Incoming
from storage.outbox import Outgoing, Priority

_PULSE = timedelta(seconds=30)
_WORTH_TELLING = timedelta(minutes=2)  # Telegram keeps a press for 150 s


@at_start
async def wake_up(scene: Scene) -> None:
    alive = await facts.recall(scene.db, "alive_at")
    if alive and scene.now - (since := datetime.fromisoformat(alive)) > _WORTH_TELLING:
        await _tell_of_outage(scene, "outage.stopped", since)
    await pulse(scene)
    await Deadline.arm(scene.db, "tidy", "", scene.now + timedelta(minutes=10))


@deadline("pulse")
async def pulse(scene: Scene, _: Deadline | None = None) -> None:
    await facts.remember(scene.db, "alive_at", scene.now.isoformat())
    await Deadline.arm(scene.db, "pulse", "", scene.now + _PULSE)


@news("outage")
async def back_online(turn: Turn, happening: News) -> None:
    since = turn.update.sent_at - timedelta(seconds=float(happening.detail))
    await _tell_of_outage(
        turn, "outage.offline", since, app=turn.t(f"channel.{channel_of(turn.update.chat)}")
    )


@deadline("tidy")
async def tidy(scene: Scene, _: Deadline) -> None:
    db, now, day = scene.db, scene.now, timedelta(days=1)
    # Longer than any platform redelivers, and shorter than the week after which Telegram reuses ids.
    await Incoming.forget_done(db, now - 3 * day)
    await Outgoing.tidy(db, held_before=now - day, made_before=now - 14 * day)
    await Draft.forget(db, now - 30 * day)
    await strikes.forget(db, now - day)
    await scene.later("clear_outgoing")
    await Deadline.arm(db, "tidy", "", now + timedelta(hours=6))


@job("clear_outgoing")
async def clear_outgoing(office: Office) -> None:
    await asyncio.to_thread(
        _clear, office.folder.outgoing, (office.clock.now() - timedelta(days=8)).timestamp()
    )


def _clear(folder: Path, older_than: float) -> None:
    for path in folder.iterdir():
        if path.stat().st_mtime < older_than:
            shutil.rmtree(path) if path.is_dir() else path.unlink()


async def _tell_of_outage(scene: Scene, key: str, since: datetime, **values: str) -> None:
    await scene.log("outage.ended", None, minutes=round((scene.now - since).total_seconds() / 60))
    text = scene.t(key, since=scene.time(since), span=scene.since(since), **values)
    message = Message(
        title=scene.t("outage.title"), text=f"{text}\n{scene.t('outage.press_again')}", drill=False
    )
    await scene.announce(message, Priority.REMINDER)
