"""`/healthz` and the heartbeat."""

import asyncio
import sqlite3
from contextlib import asynccontextmanager, suppress
from datetime import timedelta

import aiohttp
import pytest
from aiohttp import web

from bot.running import health
from bot.web.server import serving
from storage.outbox import Priority
from tests.support.telegram import Refused
from tests.support.town import township


async def stalled(town):
    async with (
        serving(town.app.routes(), "127.0.0.1", 0) as port,
        aiohttp.request("GET", f"http://127.0.0.1:{port}/healthz") as response,
    ):
        answer = await response.json()
    assert (response.status, answer["ok"]) == ((503, False) if answer["stalled"] else (200, True))
    return answer["stalled"]


async def poll(town):
    await town.app.services.channels["telegram"].poll(town.app.inbox.accept, 0)


async def test_it_fails_while_polling_has_stopped(telegram_town):
    town = telegram_town
    assert await stalled(town) == []
    await town.wait(minutes=2)
    assert await stalled(town) == ["telegram"]
    await poll(town)
    assert await stalled(town) == []


async def test_it_fails_while_the_tick_has_stopped(telegram_town):
    town = telegram_town
    town.clock.advance(timedelta(minutes=2))
    await poll(town)
    assert await stalled(town) == ["tick"]
    await town.settle()
    assert await stalled(town) == []


@pytest.mark.parametrize(
    ("refusal", "priority", "minutes"),
    [
        (Refused(502, "Bad Gateway"), Priority.CARD, 6),
        (Refused(429, "Too Many Requests", retry_after=600), Priority.RESCUE, 2),
    ],
    ids=["failing", "a rescue told to wait"],
)
async def test_it_fails_while_messages_do_not_go_out(telegram_town, refusal, priority, minutes):
    town = telegram_town
    town.platform.refusals["sendMessage"] = refusal
    async with town.app.services.context() as context:
        await context.announce("通知", priority)
    await town.settle()
    assert await stalled(town) == []
    await town.wait(minutes=minutes)
    await poll(town)
    assert await stalled(town) == ["outbox"]

    town.platform.refusals.clear()
    await town.wait(minutes=10)
    await poll(town)
    assert await stalled(town) == []


async def test_it_fails_while_the_outbox_cannot_finish_a_round(telegram_town, monkeypatch):
    async def full_disk():
        raise sqlite3.OperationalError("database or disk is full")

    town = telegram_town
    await town.wait(minutes=2)
    monkeypatch.setattr(town.app.outbox, "work", full_disk)
    town.app.outbox.wake()
    with pytest.raises(sqlite3.OperationalError):
        await town.app.outbox.drain()
    town.clock.advance(timedelta(minutes=2))
    assert "outbox" in await stalled(town)


@asynccontextmanager
async def monitor(status=200):
    """Yields its secret address, and a queue that gets each beat."""
    beats = asyncio.Queue()

    async def beat(request):
        beats.put_nowait(request.path)
        return web.Response(status=status)

    async with serving([web.get("/ping/secret-key", beat)], "127.0.0.1", 0) as port:
        yield f"http://127.0.0.1:{port}/ping/secret-key", beats


async def beat_through(url, states):
    async def stalled():
        if not states:
            raise asyncio.CancelledError
        return states.pop(0)

    with suppress(asyncio.CancelledError):
        await health.heartbeat(url, stalled, seconds=0)


async def test_the_heart_beats_only_while_nothing_is_stalled():
    async with monitor() as (url, beats):
        await beat_through(url, [[], ["tick"], ["outbox"], []])
    assert beats.qsize() == 2


async def test_a_monitor_in_trouble_is_logged_without_its_address(caplog):
    async with monitor(status=500) as (url, _):
        await beat_through(url, [[]])
    await beat_through(url, [[]])
    assert len([record for record in caplog.records if "heartbeat" in record.message]) == 2
    assert "secret-key" not in caplog.text


async def test_a_running_bot_beats(tmp_path, monkeypatch):
    monkeypatch.setattr(health.heartbeat, "__defaults__", (0.05,))
    async with monitor() as (url, beats), township(tmp_path, cast=False, heartbeat_url=url) as town:
        running = asyncio.create_task(town.app.serve())
        assert await asyncio.wait_for(beats.get(), 30) == "/ping/secret-key"
        running.cancel()
        await asyncio.gather(running, return_exceptions=True)
