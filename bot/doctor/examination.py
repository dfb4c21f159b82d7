"""Runs every check that the ones before it leave possible."""

import asyncio
from collections.abc import AsyncIterator

from bot.chat import room_of
from bot.clock import Clock
from bot.doctor import centre, computer, connection, env_file, model, other_sources, platforms, sms
from bot.doctor.finding import Finding, fault, ok
from bot.doctor.known import Survey
from bot.eoc.centre import Centre
from bot.eoc.people import staffing
from bot.handlers.schedules.prompts import check_schedules
from bot.handlers.system.eoc_chat import JOINED_GROUP
from bot.handlers.wiring import every_route
from bot.problem import Problem
from bot.settings import Settings
from bot.township.loading import load_township
from bot.township.township import Township
from storage import facts, rings
from storage.database import Database


async def examine(settings: Settings, clock: Clock) -> AsyncIterator[Finding]:
    folder = settings.folder
    known = Survey()
    try:
        township = load_township(folder)
        every_route()  # handlers declare the kinds of scheduled report
        check_schedules(township)
    except Problem as problem:
        yield fault("settings.wrong", cause=problem)
    else:
        known.reserve_percent = township.config.line.reserve_percent
        yield ok("settings.right", township=township.name, path=folder.root)
        yield (
            database := fault("database.lost", path=folder.database)
            if folder.database_is_lost()
            else computer.database(folder)
        )
        yield computer.disk(folder)
        yield computer.privacy(folder)
        yield computer.backups(folder, township, clock.now())
        yield computer.backup_disk(folder, township)
        if database.level == "ok":
            for finding in (
                *computer.replaced(folder, township),
                *await _inside(settings, township, clock, known),
            ):
                yield finding
    for finding in (*env_file.check(), *connection.way_out(settings), *connection.alert_key(settings)):
        yield finding
    feed = connection.alert_feed(settings, platforms.PATIENCE_SECONDS)
    texts = sms.transports(settings, clock, platforms.PATIENCE_SECONDS)
    for findings in await asyncio.gather(
        platforms.check(settings, known, clock),
        feed,
        texts,
        other_sources.check(settings),
        model.check(folder, clock),
    ):
        for finding in findings:
            yield finding


async def _inside(settings: Settings, township: Township, clock: Clock, known: Survey) -> list[Finding]:
    """Also fills in `known`."""
    async with Database.open(settings.folder) as database, database.snapshot() as db:
        here = Centre(db, clock.now(), township)
        findings = [finding for check in centre.CHECKS for finding in await check(here)]
        known.township, known.paid_a_day = township, await rings.paid_a_day(db, clock.now())
        findings += await sms.reach(settings, here, clock)
        known.eoc_chats = await staffing.eoc_chats(here)
        known.other_groups = sorted(
            {*await facts.recall_all(db, JOINED_GROUP)} - {*map(room_of, known.eoc_chats)}
        )
    known.running = any(finding.key == "running.yes" for finding in findings)
    return findings
