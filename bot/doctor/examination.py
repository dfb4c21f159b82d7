"""Runs every check that the ones before it leave possible."""

from collections.abc import AsyncIterator

from bot.clock import Clock
from bot.doctor import centre, computer, platforms
from bot.doctor.finding import Finding, fault, ok
from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from bot.handlers.schedules.prompts import check_schedules
from bot.handlers.wiring import every_route
from bot.problem import Problem
from bot.settings import Settings
from bot.township.loading import load_township
from bot.township.township import Township
from storage.database import Database


async def examine(settings: Settings, clock: Clock) -> AsyncIterator[Finding]:
    folder = settings.folder
    chats: list[str] = []
    reserve = 0  # of LINE's quota, in percent
    try:
        township = load_township(folder)
        every_route()  # handlers declare the kinds of scheduled report
        check_schedules(township)
    except Problem as problem:
        yield fault("settings.wrong", cause=problem)
    else:
        reserve = township.config.line.reserve_percent
        yield ok("settings.right", township=township.name, path=folder.root)
        yield (database := computer.database(folder))
        yield computer.disk(folder)
        yield computer.privacy(folder)
        yield computer.backups(folder, township, clock.now())
        yield computer.backup_disk(folder, township)
        if database.level == "ok":
            findings, chats = await _inside(settings, township, clock)
            for finding in findings:
                yield finding
    for finding in await platforms.check(settings, chats, reserve, clock):
        yield finding


async def _inside(settings: Settings, township: Township, clock: Clock) -> tuple[list[Finding], list[str]]:
    """Also returns the EOC's chats."""
    async with Database.open(settings.folder) as database, database.snapshot() as db:
        here = Centre(db, clock.now(), township)
        findings = [finding for check in centre.CHECKS for finding in await check(here)]
        return findings, await staffing.eoc_chats(here)
