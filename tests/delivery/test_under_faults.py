"""When the platform, the disk or our code fails, each report is still one case, and nothing fails unseen."""

import asyncio
import contextlib
import random
import re
import sqlite3
from datetime import timedelta

import pytest

from bot.eoc.cases import lateness
from bot.eoc.intake import filing
from storage import facts
from storage.categories import Category
from storage.inbox import Incoming
from storage.outbox import Outgoing
from tests.support.crowd import file_cases
from tests.support.telegram import Refused
from tests.support.town import QIXING, spot, township


@pytest.fixture
def town(telegram_town):
    return telegram_town


@contextlib.asynccontextmanager
async def really_running(town):
    """The real loops, with the still clock hurried along."""

    async def hurry():
        while True:
            await asyncio.sleep(0.02)
            town.clock.advance(timedelta(seconds=0.5))
            town.app.outbox.wake()

    tasks = [asyncio.create_task(town.app.serve()), asyncio.create_task(hurry())]
    try:
        yield tasks[0]
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)


async def eventually(holds):
    async with asyncio.timeout(60):
        while not holds():  # noqa: ASYNC110
            await asyncio.sleep(0.02)


async def broken(*_, **__):
    raise ZeroDivisionError


@pytest.mark.parametrize("seed", range(3))
async def test_a_flaky_platform_loses_and_doubles_nothing(town, seed):
    telegram, chance, me = town.platform, random.Random(seed), town.chief.user
    troubles = [
        None,
        Refused(502, "Bad Gateway"),
        Refused(500, "Oops"),
        Refused(429, "Slow down", retry_after=3),
    ]
    for n in range(8):
        telegram.refusals = {"sendMessage": chance.choice(troubles)}
        telegram.round_trip = chance.choice([0, 0.01])
        telegram.text(me, me, f"路樹倒了，第{n}棵")
        telegram.location(me, me, *spot(n))
        await town.chief.say("送出")
    telegram.refusals = {}
    for _ in range(5):
        await town.wait(seconds=15)

    cases = await town.cases()
    assert [case.description for case in cases] == [f"路樹倒了，第{n}棵" for n in range(8)]
    assert all(case.number in town.group and case.number in town.chief.chat for case in cases)
    assert {row.state for row in await town.read(Outgoing.every)} == {"sent"}


@pytest.mark.parametrize(
    "refusal", [Refused(502, "Bad Gateway"), Refused(409, "Conflict: terminated by other request")]
)
async def test_after_an_outage_waiting_reports_come_in_and_the_eoc_is_told(town, refusal, caplog):
    telegram, me = town.platform, town.chief.user
    telegram.refusals["*"] = refusal
    async with really_running(town):
        await eventually(lambda: "cannot receive" in caplog.text)
        telegram.text(me, me, "2人受困")
        telegram.location(me, me, *QIXING)
        town.clock.advance(timedelta(minutes=12))
        assert "telegram" in await town.app.stalled()
        telegram.refusals.clear()
        await eventually(lambda: "2人受困" in town.group and "系統已恢復" in town.group)
    assert "共 12 分鐘" in town.group
    assert "請再按一次" in town.group


async def test_the_eoc_is_told_how_long_the_bot_was_off_unless_it_was_a_moment(town):
    await town.restart(seconds=20)
    assert not town.group.news()
    await town.restart(hours=3)
    assert "共 3 小時" in town.group.news()


async def test_someone_who_blocked_the_bot_unannounced_is_named_with_their_phone(town):
    town.platform.blocked.add(town.rescuer.user)
    await town.chief.report("受困", "2人受困")
    for chat in (town.group, town.duty.chat):
        assert "王分隊長 0900000005" in chat.find("沒有送達")
    assert "防救組沒有人收得到訊息" in town.group.find("115-0001", "核准")

    town.platform.unblock(town.rescuer.user)
    await town.wait(minutes=2)
    assert "115-0001" in town.rescuer.chat


async def test_a_rescue_for_a_group_that_threw_the_bot_out_reaches_the_desk(town):
    town.platform.blocked.add(town.group.chat_id)
    await town.chief.report("受困", "2人受困")
    assert town.duty.chat.find("2人受困", "核准")
    assert "/eoc" in town.commander.chat


@pytest.mark.faulty
async def test_an_update_that_raises_is_set_aside_and_everyone_else_is_served(town, monkeypatch, caplog):
    await town.chief.say("路樹倒了")
    await town.chief.share(*QIXING)
    with monkeypatch.context() as patch:
        patch.setattr(lateness, "save", broken)  # halfway through filing
        assert "出錯" in await town.chief.press("送出")
    assert "陳里長 0900000006" in town.duty.chat.news()
    assert len(await town.read(Incoming.set_aside)) == 1
    assert not await town.cases()
    assert "路樹倒了" not in caplog.text

    assert (await town.neighbour.report(place=spot(1))).number == "115-0001"
    assert "115-0002" in await town.chief.press("送出")


@pytest.mark.faulty
async def test_a_deadline_that_raises_is_tried_again_and_reported_once(town, monkeypatch):
    await town.chief.say("2人受困")
    with monkeypatch.context() as patch:
        patch.setattr(filing, "file_case", broken)
        for _ in range(4):
            await town.wait(minutes=1)
    fault, words = town.duty.chat.news()
    assert "系統異常" in fault
    assert "2人受困" in words
    await town.wait(minutes=1)
    assert "2人受困" in town.group


@pytest.mark.faulty
async def test_a_card_that_cannot_be_drawn_is_still_heard_of(town, monkeypatch):
    monkeypatch.setattr("bot.handlers.cases.text.report", broken)
    await file_cases(town, 1, Category.TRAPPED)
    await town.settle()
    assert "115-0001" in town.group.find("沒有送達")


async def test_a_full_disk_confirms_nothing_and_loses_nothing(town, caplog):
    telegram, me = town.platform, town.chief.user
    await town.read(lambda db: db.run("PRAGMA max_page_count = 1"))  # no more than it has now
    async with really_running(town) as serving:
        for n in range(6):
            telegram.text(me, me, f"路樹倒了，第{n}棵" + "，很大" * 500)
            telegram.location(me, me, *spot(n))
            telegram.text(me, me, "送出")
        await eventually(lambda: "disk is full" in caplog.text)
        assert not serving.done()
        await town.read(lambda db: db.run("PRAGMA max_page_count = 1000000"))
        await eventually(lambda: "115-0006" in town.group and "115-0006" in town.chief.chat)
    assert len({case.description for case in await town.cases()}) == len(await town.cases()) == 6
    assert not await town.read(Incoming.set_aside)


async def test_a_dead_worker_stops_the_whole_app(town, monkeypatch):
    async def corrupt(*_):
        raise sqlite3.DatabaseError("database disk image is malformed")

    monkeypatch.setattr(Outgoing, "backlogs", corrupt)
    town.app.outbox.wake()
    with pytest.raises(sqlite3.DatabaseError):
        await asyncio.wait_for(town.app.serve(), 60)


async def test_when_one_platform_is_down_a_rescue_goes_by_the_other(tmp_path):
    async with township(tmp_path, on={"chief": "line"}) as town:
        on_line = town.stranger(on="line")
        await on_line.say(re.search(r"[A-Z0-9]{12}", (await town.rescuer.say("/link")).text)[0])
        town.platform.refusals["*"] = Refused(502, "Bad Gateway")
        await town.chief.report("受困", "2人受困")
        await town.wait(seconds=20)
        assert on_line.chat.find("2人受困", "接案")


async def test_the_reporter_hears_when_the_rescuers_platform_is_down(tmp_path):
    async with township(tmp_path, on={"chief": "line"}) as town:
        town.platform.refusals["*"] = Refused(502, "Bad Gateway")
        await town.chief.report("受困", "2人受困")
        town.chief.chat.news()
        for _ in range(4):
            await town.wait(seconds=20)
        (warning,) = town.chief.chat.news()
        assert "請務必自己打電話" in warning


async def test_cancelling_a_commit_leaves_the_database_usable(town):
    async def write(n):
        async with town.app.services.database.transaction() as db:
            await facts.remember(db, "n", str(n))

    for n in range(20):
        writing = asyncio.create_task(write(n))
        for _ in range(3):
            await asyncio.sleep(0)
            writing.cancel()
        await write(-n)
        await asyncio.gather(writing, return_exceptions=True)
        assert await town.read(facts.recall, "n") == str(-n)
