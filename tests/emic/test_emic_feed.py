"""From EMIC's feed to the desk, and from our cases to EMIC."""

import csv
import io
from datetime import timedelta

import pytest
from aiohttp import web

from bot.doctor import other_sources
from bot.handlers.emic import polling
from bot.web.server import serving
from storage.drafts import Draft
from storage.tellings import Telling
from tests.support.activation import open_event
from tests.support.alerts import ERROR_PAGE
from tests.support.command import eocbot
from tests.support.emic import EmicFeed, number, row
from tests.support.town import PLATFORMS, QIXING, START, township

on_every_platform = pytest.mark.parametrize("town", PLATFORMS, indirect=True)
TRAPPED = "彰化縣北斗鎮中華路60號(2人受困)"
EARLIER = START - timedelta(hours=1)


@pytest.fixture
def feed():
    return EmicFeed()


@pytest.fixture
async def town(request, tmp_path, feed):
    async with serving(feed.routes(), "127.0.0.1", 0) as port:
        platform, url = getattr(request, "param", "telegram"), f"http://127.0.0.1:{port}/Disaster.csv"
        async with township(tmp_path, platform, emic_feed_url=url) as town:
            yield town


def tree(n=1, words="榕樹倒了", **more):
    return row(n, f"北斗鎮復興路{n}號", words, kind="路樹災情", **more)


async def publish(town, feed, *rows):
    """What the duty officer then gets."""
    feed.rows = rows
    town.duty.chat.news()
    await town.wait(minutes=5)
    return town.duty.chat.news()


@on_every_platform
async def test_one_press_makes_a_row_a_case_and_its_status_follows(town, feed):
    [offer] = await publish(town, feed, tree())
    assert "復興路1號" in offer
    assert number(1) in offer
    assert not town.group.news()

    await town.duty.press("建立案件")
    case = await town.case()
    assert (case.category, case.emic_number, case.source) == ("tree", number(1), "119")
    assert (case.address, case.description, case.reported_at) == ("北斗鎮復興路1號", "榕樹倒了", START)

    await publish(town, feed, tree(status="已處理"))
    assert "EMIC 狀態：已處理" in await town.duty.say(f"/case {case.number}")
    assert (await town.case()).is_open


@on_every_platform
async def test_danger_in_the_place_rings_the_eoc_once_and_is_chased(town, feed):
    assert "2人受困" in await publish(town, feed, row(1, TRAPPED))
    [alarm] = town.group.news()
    assert number(1) in alarm
    assert not alarm.button("回覆")
    await town.restart()
    assert not town.group.news()
    await town.wait(minutes=2)
    assert "2人受困" in town.group.news()

    await town.commander.press("派出救援", town.group)
    [case] = await town.cases()
    assert (case.category, case.people, case.emic_number, case.incomplete) == ("trapped", 2, number(1), False)
    assert "中華路60號" in town.rescuer.chat


async def test_what_is_not_ours_stays_out_until_it_is(town, feed):
    elsewhere, over = tree(2, town="田尾鄉"), tree(3, status="已處理", at=EARLIER)
    assert not await publish(town, feed, row(1, TRAPPED, "演練"), elsewhere, over)
    assert not town.group.news()
    [offer] = await publish(town, feed, tree(2), tree(3, status="處理中", at=EARLIER))
    assert "待確認 2 筆" in offer


async def test_a_flood_of_rows_rings_once_is_chased_as_one_and_buries_nobody(town, feed):
    rung = await publish(town, feed, *map(tree, range(1, 101)), row(101, TRAPPED))
    assert len(rung) == 2
    assert "2人受困" in rung[0]
    assert "待確認 100 筆" in rung[1]
    await town.duty.press("不是救援")
    await town.wait(minutes=10)
    assert len(town.duty.chat.news()) == 1
    await town.chief.say("請問明天要上班嗎？")
    assert "1. 陳里長" in await town.duty.say("/unconfirmed")


async def test_a_trickle_of_rows_rings_every_five_minutes_at_most(town, feed):
    await open_event(town)
    town.duty.chat.news()
    for n in range(1, 8):
        feed.rows.append(tree(n))
        await town.wait(minutes=1)
    assert sum("EMIC 待確認" in message for message in town.duty.chat.news()) == 2
    assert "待確認 7 筆" in town.duty.chat


async def test_dangers_ring_once_each_and_are_chased_together_until_emic_ends_them(town, feed):
    def cries(status):
        return [row(n, f"中華路{n}號", "2人受困", status=status) for n in range(1, 4)]

    assert len(await publish(town, feed, *cries("未受理"))) == 3
    await town.wait(minutes=2)
    [reminder] = town.duty.chat.news()
    assert "待確認 3 則" in reminder
    await publish(town, feed, *cries("已處理"))
    town.duty.chat.news()
    await town.wait(minutes=8)
    assert not town.duty.chat.news()
    await publish(town, feed, *cries("處理中"))
    await town.wait(minutes=3)
    assert "待確認 3 則" in town.duty.chat.news()


async def test_several_calls_about_one_house_make_one_rescue(town, feed):
    await publish(town, feed, row(1, TRAPPED), row(2, "中華路60號", "3人受困"))
    await town.duty.press("派出救援", on=number(1))
    [case] = await town.cases()
    assert (case.emic_number, case.people) == (number(1), 3)
    assert not await town.read(Telling.waiting)


async def test_a_dismissed_row_comes_back_only_with_danger(town, feed):
    await publish(town, feed, tree())
    await town.duty.fill("其他處理", "不用處理")
    await town.restart(hours=1)
    assert not await publish(town, feed, tree(words="榕樹倒了，請派員", status="處理中"))
    assert "受困 1 人" in await publish(town, feed, tree(trapped=1))


async def test_a_row_at_the_house_of_our_rescue_is_its_news(town, feed):
    await town.chief.fill("中華路60號有1人受困", "送出")
    town.rescuer.chat.news()
    await publish(town, feed, row(1, TRAPPED))
    [case] = await town.cases()
    assert (case.emic_number, case.people) == (number(1), 2)
    assert "EMIC：" in town.rescuer.chat.news()
    assert not await town.read(Telling.waiting)


async def test_rows_that_wait_join_the_case_when_it_comes(town, feed):
    twin = row(3, "復興路2號", "樹倒", kind="路樹災情")
    await publish(town, feed, tree(1), tree(2), twin)
    await town.chief.fill("復興路1號路樹倒了", "送出")
    await town.duty.press("建立案件 …0003")
    assert [case.emic_number for case in await town.cases()] == [number(1), number(3)]
    assert not await town.read(Telling.waiting)


async def test_danger_in_a_matched_row_is_asked_about_its_case(town, feed):
    await town.chief.fill("復興路1號路樹倒了", "送出")
    assert not await publish(town, feed, tree())
    await publish(town, feed, tree(words="樹壓到車，駕駛受困"))
    await town.duty.press("派出救援")
    [case] = await town.cases()
    assert (case.life_at_risk, case.emic_number) == (True, number(1))


async def test_a_row_that_turns_out_false_is_marked_and_left_to_a_person(town, feed):
    await publish(town, feed, row(1, TRAPPED))
    await publish(town, feed, row(1, TRAPPED, "誤報"))
    assert town.duty.chat.find("改列測試", "不是救援")


async def test_a_point_is_only_approximate_and_a_shared_one_is_dropped(town, feed):
    shared, own = "120.53,23.87", "{},{}".format(*QIXING)
    rows = [row(n, f"第{n}公墓旁", "樹倒", point=point) for n, point in enumerate([shared, shared, own], 1)]
    await publish(town, feed, *rows)
    await town.duty.press("建立案件 …0001")
    await town.duty.press("建立案件 …0003")
    first, third = await town.cases()
    assert first.latitude is None
    assert (third.latitude, third.position_source, third.village) == (QIXING[0], "approximate", "七星里")


async def test_a_forgotten_draft_leaves_no_words_and_no_second_offer(town, feed):
    await publish(town, feed, tree())
    await town.read(Draft.forget, START + timedelta(days=1))
    await town.restart()
    assert not await publish(town, feed, tree(status="處理中"))


async def test_it_is_read_every_five_minutes_and_every_minute_in_an_event(town, feed):
    async def reads_in_five_minutes():
        before = feed.requests
        for _ in range(5):
            await town.wait(minutes=1)
        return feed.requests - before

    assert await reads_in_five_minutes() == 1
    await open_event(town)
    assert await reads_in_five_minutes() == 5


@pytest.mark.parametrize("trouble", [{"body": ERROR_PAGE}, {"status": 503}, {"body": bytes(2**20 + 1)}])
async def test_a_broken_feed_is_told_once_and_touches_nothing(town, feed, trouble, monkeypatch):
    monkeypatch.setattr(polling, "LARGEST_MB", 1)
    assert [finding.level for finding in await other_sources.check(town.settings)] == ["ok"]
    feed.trouble = lambda: web.Response(**trouble)
    told = [message for _ in range(6) for message in await publish(town, feed)]
    assert ["讀不到 EMIC" in message for message in told] == [True]
    assert "收不到：EMIC" in await town.duty.say("/status")
    assert "emic_feed" in await town.app.stalled()
    assert await town.chief.report()
    [finding] = await other_sources.check(town.settings)
    assert finding.level == "fault"
    assert "EOCBOT_EMIC_FEED_URL" in finding.worded(town.app.services.township.t)
    feed.trouble = None
    assert "又讀得到" in await publish(town, feed)


@on_every_platform
async def test_a_clerk_enters_a_case_and_notes_its_number(town, feed):
    case = await town.chief.report()
    await publish(town, feed, tree())
    assert "1 件還沒有" in await town.duty.say("/emic")
    entry = await town.duty.press(case.number)
    for line in ("災情類別：路樹災情", "災情細項：路樹倒塌", "120.529008,23.856291", "處理狀態：未指派"):
        assert line in entry
    assert "15 位數字" in await town.duty.fill("登記 EMIC 編號", "123", "送出")
    await town.duty.press("取消")
    await town.duty.press("登記 EMIC 編號")
    assert "沒有待登錄" in await town.duty.fill(number(1), "送出")
    assert (await town.case()).emic_number == number(1)
    assert not await town.read(Telling.waiting)
    assert "件還沒有" not in await town.chief.say("/emic")


async def test_the_cases_to_enter_are_exported_as_text(town):
    await open_event(town)
    await town.chief.report(words="=路樹傾斜")
    await town.neighbour.fill("中華路60號有2人受困", "送出")
    written = eocbot(town.folder.root, "export", "emic").lstrip("\ufeff")
    rescue, leaning = csv.DictReader(io.StringIO(written))
    assert (rescue["CASE_LOC"], rescue["TRAPPED_NO"]) == ("中華路60號", "2")
    assert (leaning["DISASTER_SUB_TYPE"], leaning["CASE_DESCRIPTION"]) == ("路樹傾斜", "'=路樹傾斜")
