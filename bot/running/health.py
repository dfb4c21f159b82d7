"""Which parts of a running bot have stalled, and the heartbeat that says that none has."""

import asyncio
import logging
import sqlite3
from collections.abc import Awaitable, Callable, Iterable
from datetime import datetime, timedelta

import aiohttp

from bot import network
from bot.attention import PRESSING
from bot.delivery.lifeline import Fault
from bot.handlers.core.context import Services
from storage.database import Db
from storage.inbox import Incoming
from storage.outages import Outage
from storage.outbox import Outgoing, Priority

log = logging.getLogger(__name__)

PATIENCE = timedelta(seconds=90)  # longer than a long poll and its retry
_UNSENT_TOO_LONG = timedelta(minutes=5)
# Routine messages may rightly wait for their turn. These may not, even when the platform says "later".
_LONGEST_WAIT = dict.fromkeys(PRESSING, _UNSENT_TOO_LONG) | {Priority.RESCUE: PATIENCE}
_FAULT_COUNTS_FOR = timedelta(hours=1)
_PART_OF: dict[Fault, str] = {"unwritable": "database", "damaged": "database", "lost": "database"}


async def stalled(
    services: Services, last_progress: dict[str, datetime | None], faults: Iterable[Fault]
) -> list[str]:
    """`last_progress` is by the steady clock, and None for a part that is idle, with nothing to do."""
    now, steady = services.clock.now(), services.clock.steady()
    parts = [name for name, at in last_progress.items() if at and steady - at > PATIENCE]
    parts += [_PART_OF.get(fault, fault) for fault in faults]
    try:
        async with services.database.snapshot() as db:
            parts += [outage.way for outage in await Outage.standing(db)]
            if await _messages_are_stuck(db, now):
                parts.append("outbox")
            if await Incoming.handlers_failed_since(db, now - _FAULT_COUNTS_FOR):
                parts.append("handlers")
    except sqlite3.DatabaseError:
        parts.append("database")
    return list(dict.fromkeys(parts))


async def heartbeat(url: str, stalled: Callable[[], Awaitable[list[str]]], seconds: float = 60) -> None:
    """Runs until it is cancelled. Silence is the alarm, so it is silent while any part is stalled."""
    async with network.session(url, timeout=aiohttp.ClientTimeout(total=20)) as session:
        while True:
            await asyncio.sleep(min(seconds, 5))  # a bot that dies at each start must not seem alive
            if not await stalled():
                await _beat(session, url)
            await asyncio.sleep(max(seconds - 5, 0))


async def _beat(session: aiohttp.ClientSession, url: str) -> None:
    """The address is a secret, and an error's text would show it."""
    try:
        async with session.get(url) as response:
            if not response.ok:
                log.warning("the heartbeat was answered with status %d", response.status)
    except Exception as error:  # no fault of the monitor's may stop the bot
        log.warning("the heartbeat was not delivered: %s", type(error).__name__)


async def _messages_are_stuck(db: Db, now: datetime) -> bool:
    return await Outgoing.failing_since_before(db, now - _UNSENT_TOO_LONG) or any(
        now - backlog.ready_at > _LONGEST_WAIT[backlog.priority]
        for backlog in await Outgoing.backlogs(db)
        if backlog.priority in _LONGEST_WAIT
    )
