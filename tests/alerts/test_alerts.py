"""Official alerts, from a loopback feed to the commander's button."""

from datetime import timedelta
from itertools import pairwise

import pytest
from aiohttp import web
from pydantic import SecretStr

from bot.doctor import connection
from bot.settings import Settings
from bot.web.server import serving
from storage.events import Event
from tests.support.activation import open_event
from tests.support.alerts import ELSEWHERE, ERROR_PAGE, Feed, area, cap, info
from tests.support.town import PLATFORMS, START, township

on_every_platform = pytest.mark.parametrize("town", PLATFORMS, indirect=True)


@pytest.fixture
def feed():
    return Feed()


@pytest.fixture
async def town(request, tmp_path, feed):
    async with serving(feed.routes(), "127.0.0.1", 0) as port:
        platform, url = getattr(request, "param", "telegram"), f"http://127.0.0.1:{port}/feed"
        async with township(tmp_path, platform, alert_feed_url=url) as town:
            feed.clock = town.clock
            yield town


async def polled(town, requests=3):
    """What the EOC hears by the time the feed has been read again, and so many alerts fetched."""
    await town.wait(minutes=1)
    for _ in range(requests):
        await town.wait(seconds=3)
    return town.group.news()


@on_every_platform
async def test_an_alert_that_meets_the_criteria_is_offered_and_a_person_decides(town, feed):
    feed.publish(cap(info()))
    [posted] = await polled(town)
    assert "豪雨特報" in posted
    assert "有效至 15:00" in posted
    assert not await town.read(Event.current)
    assert "豪雨特報" in await town.chief.say("/status")
    assert "限指揮官" in await town.duty.press("水災二級開設", town.group)

    await town.commander.fill("水災二級開設", "0810豪雨", "送出")
    event = await town.read(Event.current)
    assert (event.hazard, event.level) == ("flood", 2)


@on_every_platform
async def test_updates_and_the_cancellation_are_followed(town, feed):
    await open_event(town, "0810豪雨", hazard="水災", level="二級")
    feed.publish(cap(info()))
    assert not (await polled(town)).button("開設")

    feed.publish(cap(info(grade="大豪雨"), name="a2", kind="Update", follows=["a1"]))
    update = await polled(town)
    assert "更新：豪雨特報（大豪雨）" in update
    assert update.button("提升為一級")

    feed.publish(cap(name="a3", kind="Cancel", follows=["a2"]))
    assert "已解除" in await polled(town)
    assert "生效中" not in await town.duty.say("/status")


@pytest.mark.parametrize("town", ["line"], indirect=True)
async def test_a_warning_reissued_unchanged_is_not_paid_for_again(town, feed):
    feed.publish(cap(info()))
    assert await polled(town)
    feed.publish(cap(info(), name="a2", kind="Update", follows=["a1"]))
    assert not await polled(town)


@pytest.mark.parametrize("news", [info("豪雨特報", area("花蓮縣鳳林鎮", ELSEWHERE)), info("解除豪雨特報")])
async def test_an_update_can_end_it_too(town, feed, news):
    feed.publish(cap(info()))
    await polled(town)
    feed.publish(cap(news, name="a2", kind="Update", follows=["a1"]))
    [posted] = await polled(town)
    assert "北斗鎮的「豪雨特報」已解除" in posted


async def test_tests_expired_alerts_and_other_places_are_skipped(town, feed):
    past = START - timedelta(hours=1)
    feed.publish(cap(info(), name="test", status="Test"))
    feed.publish(cap(info(expires=past), name="expired"))
    feed.publish(cap(info("豪雨特報", area("花蓮縣鳳林鎮", ELSEWHERE)), name="far"))
    feed.publish(cap(info(), name="listed as expired"), expires=past)
    assert not await polled(town, 5)
    assert {path for _, path in feed.requests} == {"/feed", "/cap/0", "/cap/1", "/cap/2"}


async def test_after_downtime_only_the_latest_version_is_posted_and_never_twice(town, feed):
    feed.publish(cap(info("大雨特報")))
    feed.publish(cap(info("豪雨特報"), name="a2", kind="Update", follows=["a1"]))
    [posted] = await polled(town)
    assert "豪雨特報" in posted

    await town.restart()
    feed.publish(feed.files["1"])
    assert not await polled(town)
    assert all(later - at >= timedelta(seconds=3) for (at, _), (later, _) in pairwise(feed.requests))


@pytest.mark.parametrize(("kind", "said"), [("Cancel", "已解除"), ("Update", "有效至")])
async def test_two_versions_read_newest_first_give_one_message(town, feed, kind, said):
    feed.publish(cap(info()))
    await polled(town)
    feed.publish(cap(info(), name="a2", kind="Update", follows=["a1"]))
    feed.publish(cap(info(), name="a3", kind=kind, follows=["a2"]))
    [posted] = await polled(town)
    assert said in posted


async def test_an_earthquake_goes_before_a_backlog_and_is_real_even_in_a_drill(town, feed):
    await open_event(town, drill=True)
    town.group.news()
    feed.publish(cap(info("地震報告", area("最大震度6弱地區", "10007"), event="地震")), "地震")
    for n in range(20):
        feed.publish(cap(info("停水通知", event="停水"), name=f"w{n}"), "停水")
    [posted] = await polled(town, 1)
    assert posted.button("震災一級開設")
    assert "演練" not in posted


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        (lambda: web.Response(status=429, headers={"Retry-After": "60"}), "拒絕"),
        (lambda: web.Response(text="<WarningMessage>限制存取間隔</WarningMessage>"), "拒絕"),
        (lambda: web.Response(body=ERROR_PAGE), "網頁"),
        (lambda: web.Response(status=503), "HTTP 503"),
        (lambda: web.Response(body=b" " * 6 * 2**20), "超過 5 MB"),
    ],
)
async def test_a_feed_that_stays_down_is_asked_less_and_reported_once(town, feed, trouble, cause):
    feed.trouble = trouble
    for _ in range(20):
        await town.wait(minutes=2)
    [notice] = town.group.news()
    assert "收不到官方警報" in notice
    assert cause in notice
    assert len(feed.requests) <= 10

    feed.trouble = None
    feed.publish(cap(info()))
    await town.wait(minutes=10)
    back, alert = await polled(town)
    assert "已恢復" in back
    assert "豪雨特報" in alert


async def test_an_error_page_in_place_of_an_alert_holds_up_nothing_and_is_tried_again(town, feed):
    feed.publish(cap(info()))
    feed.publish(ERROR_PAGE, "颱風")
    assert "豪雨特報" in await polled(town)
    heard = [message for _ in range(5) for message in await polled(town, 1)]
    assert ["「颱風」警報讀不到" in message for message in heard] == [True]

    feed.files["1"] = cap(info("海上陸上颱風警報", event="颱風"), name="t1")
    await town.wait(minutes=10)
    assert (await polled(town)).button("風災一級開設")


async def test_links_and_redirects_to_another_server_are_not_followed(town, feed):
    other = Feed()
    other.clock = town.clock
    other.publish(cap(info()))
    async with serving(other.routes(), "127.0.0.1", 0) as port:
        feed.publish(b"", link=f"http://127.0.0.1:{port}/cap/0")
        await polled(town)
        feed.trouble = lambda: web.Response(status=302, headers={"Location": f"http://127.0.0.1:{port}/feed"})
        await polled(town)
    assert len(feed.requests) >= 2
    assert not other.requests


def debris(red, yellow, **how):
    parts = [
        info(
            f"土石流{colour}警戒",
            *(area(f"彰化縣北斗鎮{village}", "1000719-001") for village in villages),
            event="土石流",
            grade=f"{colour}警戒",
            description=advice,
        )
        for colour, villages, advice in (("黃色", yellow, "請準備疏散。"), ("紅色", red, "請強制撤離。"))
        if villages
    ]
    return cap(*parts, **how)


@on_every_platform
async def test_every_part_is_shown_and_each_village_that_turns_red_rings_the_commander(town, feed):
    await open_event(town)
    town.commander.chat.news()
    feed.publish(debris(["七星里"], ["光復里"]), "土石流")
    (posted,) = [message for message in await polled(town) if "土石流" in message]
    in_order = ["紅色警戒", "七星里", "強制撤離", "黃色警戒", "光復里", "準備疏散"]
    assert sorted(in_order, key=posted.text.index) == in_order
    assert "紅色警戒" in town.commander.chat.news()

    feed.publish(debris(["七星里"], ["光復里"], name="a2"), "土石流")
    await polled(town)
    assert "紅色警戒" not in town.commander.chat.news()

    feed.publish(debris(["七星里", "光復里"], [], name="a3", kind="Update", follows=["a2"]), "土石流")
    await polled(town)
    assert "七星里、光復里" in town.commander.chat.news()


async def test_a_sea_warning_for_the_countys_waters_offers_an_inland_township_level_two(town, feed):
    feed.publish(cap(info("海上颱風警報", area("臺灣海峽北部", None), event="颱風")), "颱風")
    assert "臺灣海峽北部" in await polled(town)
    assert town.commander.chat.news().button("風災二級開設")


async def test_the_login_wall_is_told_in_its_own_words_within_minutes_and_a_key_opens_it(town, feed):
    feed.key, t = "k3y&", town.app.services.township.t
    feed.publish(cap(info()))
    for _ in range(10):
        await town.wait(seconds=29)
    [notice] = town.duty.chat.news()
    assert all(words in notice for words in ("請先登入會員", "EOCBOT_ALERT_FEED_KEY"))
    assert "alert_feed" in await town.app.stalled()

    town.settings.alert_feed_key = SecretStr(feed.key)
    await town.restart()
    assert "豪雨特報" in await polled(town)
    assert "alert_feed" not in await town.app.stalled()
    assert "虛構氣象署" in (await connection.alert_feed(town.settings, 20))[-1].text(t)


def test_doctor_warns_that_ncdr_without_a_key_leaves_alerts_out():
    def warnings(**settings):
        url = "https://alerts.ncdr.nat.gov.tw/webapi/RssAtomFeed.ashx"  # never asked
        return list(connection.alert_key(Settings(_env_file=None, alert_feed_url=url, **settings)))

    assert [finding.key for finding in warnings()] == ["feed.no_key"]
    assert not warnings(alert_feed_key="k")


async def test_debris_flows_and_floods_go_before_a_backlog(town, feed):
    feed.publish(debris(["七星里"], []), "土石流及大規模崩塌")
    feed.publish(cap(info("淹水警戒", event="淹水"), name="f1"), "淹水")
    for n in range(5):
        feed.publish(cap(info("停水通知", event="停水"), name=f"w{n}"), "停水")
    posted = await polled(town, 2)
    assert ("紅色警戒" in posted, "淹水警戒" in posted, "停水" in posted) == (True, True, False)


async def test_a_chain_with_a_missed_version_still_ends_and_ends_no_other_alert(town, feed):
    later = {"sent": START + timedelta(minutes=1)}
    feed.publish(cap(info("大雨特報")))
    feed.publish(debris(["七星里"], [], name="d1"))
    await polled(town)
    feed.publish(cap(info("豪雨特報"), name="a3", kind="Update", follows=["a2"], **later))
    feed.publish(debris([], ["光復里"], name="e2", kind="Update", follows=["e1"], **later))
    assert "更新：豪雨特報" in await polled(town)
    feed.publish(cap(name="a4", kind="Cancel", follows=["a3"], **later))
    await polled(town)
    status = await town.duty.say("/status")
    assert ("雨特報" in status, "紅色警戒" in status, "黃色警戒" in status) == (False, True, True)
