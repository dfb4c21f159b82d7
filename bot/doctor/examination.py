"""Runs every check that the ones before it leave possible."""

import asyncio
from collections.abc import AsyncIterator

from bot.chat import channel_of
from bot.clock import Clock
from bot.doctor import centre, computer
from bot.doctor.finding import Finding, fault, ok, warning
from bot.eoc import staffing
from bot.eoc.centre import Centre
from bot.problem import Problem
from bot.settings import Settings
from bot.township.loading import language_of, load_township
from bot.township.township import Township
from locales import wording
from storage.database import Database


async def examine(settings: Settings, clock: Clock) -> AsyncIterator[Finding]:
    folder, chats = settings.folder, []
    try:
        township = load_township(folder)
    except Problem as problem:
        yield fault("settings.wrong", cause=problem.worded(wording(language_of(folder))))
    else:
        yield ok("settings.right", township=township.name, path=folder.root)
        yield (database := computer.database(folder))
        yield computer.disk(folder)
        yield computer.privacy(folder)
        yield computer.backups(folder, township, clock.now())
        if database.level == "ok":
            findings, chats = await _inside(settings, township, clock)
            for finding in findings:
                yield finding
    for finding in await _platforms(settings, {channel_of(chat): chat for chat in chats}, clock):
        yield finding


async def _inside(settings: Settings, township: Township, clock: Clock) -> tuple[list[Finding], list[str]]:
    """Also returns the EOC's chats."""
    async with Database.open(settings.folder) as database, database.snapshot() as db:
        here = Centre(db, clock.now(), township)
        findings = [finding for check in centre.CHECKS for finding in await check(here)]
        return findings, await staffing.eoc_chats(here)


async def _platforms(settings: Settings, chats: dict[str, str], clock: Clock) -> list[Finding]:
    """Side by side, so that two platforms that are down take no longer than one."""
    checks, configured = [], set()
    if token := settings.telegram_token:
        from bot.doctor import telegram

        configured.add("telegram")
        checks.append(
            telegram.check(
                token.get_secret_value().strip(), settings.telegram_api_url, chats.get("telegram"), clock
            )
        )
    if not checks:
        return [fault("platform.none")]
    findings = [finding for found in await asyncio.gather(*checks) for finding in found]
    return findings + [warning("platform.dropped", app=name) for name in chats if name not in configured]
