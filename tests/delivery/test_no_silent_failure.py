"""When the bot cannot do its job, health fails, the desk is told, and the sender is told to phone."""

import asyncio
import shutil
import sqlite3
from contextlib import AsyncExitStack, closing, suppress
from datetime import timedelta

import pytest

from bot import service
from bot.channels.base import Contested, NotStored
from bot.doctor.examination import examine
from bot.eoc.intake import filing
from bot.handlers.core import faults
from bot.problem import Problem
from bot.web.server import serving
from storage.database import Database
from storage.failures import DatabaseLost
from storage.inbox import Incoming
from storage.outbox import Outgoing, Priority
from tests.support.telegram import Refused
from tests.system.helpers import posix_only

CRY = "中山路100號房屋倒塌 有2人受困"


async def broken(*_, **__):
    raise ZeroDivisionError


def set_writable(town, writable):
    """Every write then fails as on a full disk, however small it is."""
    town.platform.may_fail = True
    town.app.services.database._connection.execute(f"PRAGMA query_only = {not writable}")


async def test_while_nothing_can_be_stored_the_desk_gets_the_words_and_afterwards_a_case(town):
    await town.wait(minutes=1)
    set_writable(town, False)
    assert "請直接打電話" in await town.chief.say(f"{CRY} A123456789")
    await town.chief.share(23.856291, 120.529008)
    await town.stranger().say("你好")
    await town.chief.say("/cases")
    await town.stranger().say("救命 我被困在車裡")
    await town.wait(seconds=5)
    for chat in (town.group, town.duty.chat):
        told = chat.news().text
        assert told.count("寫不進資料") == told.count(CRY) == 1
        assert all(words in told for words in ("陳里長 0900000006", "23.856291", "困在車裡"))
        assert not any(words in told for words in ("你好", "/cases", "A123456789"))
    assert "database" in await town.app.stalled()

    set_writable(town, True)
    for _ in range(2):
        await town.wait(minutes=1)
    assert "故障已經排除" in town.duty.chat
    assert town.rescuer.chat.find(CRY, "接案")
    assert "database" not in await town.app.stalled()


async def test_a_disk_that_hangs_is_a_failure_until_the_words_are_stored(telegram_town, monkeypatch):
    town, app = telegram_town, telegram_town.app
    town.platform.text(town.chief.user, town.chief.user, CRY)
    async with app.services.database.transaction():
        with monkeypatch.context() as patch, pytest.raises(NotStored):  # noqa: PT012
            patch.setattr("bot.delivery.inbox.PATIENCE_SECONDS", 0.01)
            await app.services.channels["telegram"].poll(app.inbox.accept, 0)
        town.clock.advance(timedelta(minutes=5))
        await app.lifeline.drain()
        assert CRY in town.duty.chat
        assert "已經排除" not in town.duty.chat
    for _ in range(2):
        await town.wait(minutes=1)
    assert town.rescuer.chat.find(CRY, "接案")


async def test_it_runs_while_another_program_has_its_port_but_not_beside_another_bot(town, monkeypatch):
    app = town.app
    monkeypatch.setattr(service, "REBIND_SECONDS", 0.01)
    async with AsyncExitStack() as bot:
        async with serving([], "127.0.0.1", 0) as port:
            settings = town.settings.model_copy(update={"http_port": port})
            await bot.enter_async_context(service.web_server(app, settings))
            await town.wait(seconds=5)
            assert (
                "LINE 的訊息傳不進來" if "line" in app.services.channels else "通報不受影響"
            ) in town.duty.chat
            assert "running.port" in [each.key async for each in examine(settings, town.clock)]
        async with asyncio.timeout(30):
            while app.watchdog.port_trouble:  # noqa: ASYNC110
                await asyncio.sleep(0.01)
        with pytest.raises(Problem, match=r"cli\.run\.port"):
            await bot.enter_async_context(service.web_server(app, settings))


async def test_a_cry_is_heard_behind_a_hundred_updates_that_cannot_be_stored(telegram_town):
    town = telegram_town
    set_writable(town, False)
    for _ in range(100):
        town.platform.text(town.builder.user, town.group.chat_id, "雨好大")
    await town.chief.say(CRY)
    await town.wait(seconds=5)
    assert CRY in town.duty.chat


@posix_only
@pytest.mark.parametrize(
    "accident",
    [lambda folder: shutil.rmtree(folder.root), lambda folder: folder.database.write_bytes(b"")],
    ids=["deleted", "emptied"],
)
async def test_nothing_is_accepted_into_a_database_that_is_gone(telegram_town, accident):
    town = telegram_town
    accident(town.folder)
    assert "請直接打電話" in await town.chief.say(CRY)
    await town.wait(seconds=5)
    assert "被刪除" in town.duty.chat
    assert CRY in town.duty.chat
    assert "database" in await town.app.stalled()


@pytest.mark.faulty
async def test_a_zeroed_page_sends_the_words_to_the_group(telegram_town):
    town = telegram_town
    await town.stop()
    with closing(sqlite3.connect(town.folder.database)) as connection:
        (page,) = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = 'cases'").fetchone()
    with town.folder.database.open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(bytes(4096))
    await town.start()
    await town.chief.say(CRY)
    await town.chief.say("送出")
    await town.wait(minutes=2)
    assert "資料庫損壞" in town.group
    assert CRY in town.group
    assert "打電話" in town.chief.chat
    assert "database" in await town.app.stalled()


async def test_started_on_an_emptied_database_it_relays_until_the_file_is_back(telegram_town, monkeypatch):
    town, telegram = telegram_town, telegram_town.platform
    await town.stop()
    whole = town.folder.database.read_bytes()
    town.folder.database.write_bytes(b"")
    with pytest.raises(DatabaseLost):
        async with Database.open(town.folder):
            pass

    async def until(holds):
        async with asyncio.timeout(60):
            while not holds():  # noqa: ASYNC110
                await asyncio.sleep(0.02)

    monkeypatch.setattr(service, "REOPEN_SECONDS", 1)
    monkeypatch.setattr(service, "Clock", lambda: town.clock)
    monkeypatch.setattr("bot.delivery.lifeline._BETWEEN_MESSAGES", timedelta())
    telegram.text(town.chief.user, town.chief.user, CRY)
    running = asyncio.create_task(service.serve(town.settings.model_copy(update={"http_port": 0})))
    try:
        await until(lambda: CRY in town.duty.chat and "請直接打電話" in town.chief.chat)
        town.folder.database.write_bytes(whole)
        await until(lambda: town.chief.chat.since().button("送出"))
    finally:
        running.cancel()
        await asyncio.gather(running, return_exceptions=True)
    assert town.duty.chat.since().text.count("被刪除") == 1


async def test_a_second_copy_on_the_token_is_an_alarm_but_one_conflict_is_not(telegram_town):
    town, channel = telegram_town, telegram_town.app.services.channels["telegram"]

    async def conflict():
        town.platform.refusals["getUpdates"] = Refused(
            409, "Conflict: terminated by other getUpdates request"
        )
        with suppress(Contested):
            await channel.poll(town.app.inbox.accept, 0)
        town.platform.refusals.clear()
        await channel.poll(town.app.inbox.accept, 0)  # the two copies win in turn
        await town.settle()

    await conflict()
    assert not town.duty.chat.news()
    for _ in range(4):
        await conflict()
    (alarm,) = town.duty.chat.news()
    assert "同一組權杖" in alarm
    assert await town.app.stalled() == ["second_copy"]
    await town.wait(minutes=3)
    assert "故障已經排除" in town.duty.chat.news()


@pytest.mark.faulty
async def test_a_rescue_that_a_handler_fails_on_is_chased_and_can_be_run_again(town, monkeypatch):
    await town.chief.say(CRY)
    with monkeypatch.context() as patch:
        patch.setattr(filing, "file_case", broken)
        await town.chief.press("送出")
    assert town.group.find(CRY, "重新處理")
    assert "handlers" in await town.app.stalled()
    assert "限" in await town.cleaner.press("重新處理", town.group)

    await town.duty.press("重新處理", town.group)
    assert town.rescuer.chat.find(CRY, "接案")
    assert "handlers" not in await town.app.stalled()
    assert "處理過了" in await town.duty.press("重新處理")
    assert len(await town.cases()) == 1


@pytest.mark.faulty
async def test_words_of_danger_are_repeated_until_someone_answers_for_them(telegram_town, monkeypatch):
    town = telegram_town
    with monkeypatch.context() as patch:
        patch.setattr("bot.handlers.core.commands.try_command", broken)
        await town.stranger().say("雨很大，" * 900 + CRY)
    assert CRY in town.group.news()
    await town.wait(minutes=2)
    assert CRY in town.group.news()
    await town.wait(minutes=4)
    await town.commander.press("已人工處理")
    town.group.news()
    await town.wait(minutes=16)
    assert not town.group.news()


@pytest.mark.faulty
async def test_when_even_the_apology_fails_the_words_go_directly(telegram_town, monkeypatch):
    monkeypatch.setattr("bot.handlers.core.commands.try_command", broken)
    monkeypatch.setattr(faults, "apologise", broken)
    assert "請直接打電話" in await telegram_town.chief.say(CRY)
    assert CRY in telegram_town.group


@pytest.mark.faulty
async def test_a_stored_row_that_makes_no_sense_stops_nothing(telegram_town):
    town = telegram_town
    async with town.app.services.context() as context:
        db, now = context.db, context.now
        await Incoming(key="k", lane="l", body="{", received_at=now).add(db)
        chat = f"telegram:{town.group.chat_id}"
        nonsense = {"buttons": 7}
        await Outgoing(
            chat=chat, priority=Priority.RESCUE, message=nonsense, created_at=now, not_before=now
        ).add(db)
    assert (await town.chief.report()).number in town.group
    assert "系統異常" in town.duty.chat
