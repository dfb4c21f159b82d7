"""Reading CAP, and judging whether an alert concerns a township."""

import json
from contextlib import suppress
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.eoc.alerts import relevance
from bot.eoc.alerts.waters import are_waters_of
from bot.handlers.alerts.fetching import within_site
from bot.problem import Problem
from bot.reading.feeds.cap import read_cap, read_feed
from bot.township.atlas import area_of, townships
from bot.township.config import Config
from bot.township.township import Township
from tests.support.alerts import AROUND_BEIDOU, CHANGHUA, ELSEWHERE, ERROR_PAGE, area, cap, info
from tests.support.command import eocbot
from tests.support.town import TAIPEI


def parts(content, name="彰化縣北斗鎮"):
    township = Township(Config(township=name, units=["民政組"], routing={}), area_of(name))
    return relevance.parts_for(read_cap(content), township)


@pytest.mark.parametrize(
    ("name", "ours", "theirs"),
    [
        ("彰化縣北斗鎮", ["1000719", "10007", "1000719-003", "10007190"], ["1000718", "10008", "100"]),
        ("臺中市北屯區", ["6600800", "66", "66000", "6600800-012"], ["6600700", "6600008", "67"]),
        ("桃園市蘆竹區", ["6800500", "1000305"], ["1000306"]),
        ("金門縣金城鎮", ["0902001", "09020"], ["09007"]),
    ],
)
def test_geocodes(name, ours, theirs):
    assert [code for code in ours + theirs if parts(cap(info("x", area("", code))), name)] == ours


@pytest.mark.parametrize(
    ("zone", "touches"),
    [
        (area(polygon=AROUND_BEIDOU), True),
        (area(polygon="23.8,120.4 23.9,120.6 23.8,120.6 x,y 23.9,120.4"), True),
        (area(polygon="22,121 22,122 23,122 22,121"), False),
        (area(circle="23.87,120.70 20"), True),
        (area(circle="23.87,120.70 5"), False),
        (area("彰化縣", None), True),
        (area("彰化縣鹿港鎮", None), False),
    ],
)
def test_shapes_and_bare_names(zone, touches):
    assert bool(parts(cap(info("x", zone)))) == touches


@pytest.mark.parametrize(
    ("written", "activation"),
    [
        (info("大雨特報"), None),
        (info("豪雨特報", grade="大雨"), None),
        (info("豪雨特報", grade="豪雨"), ("flood", 2)),
        (info("豪雨特報", grade="超大豪雨"), ("flood", 1)),
        (info("解除豪雨特報"), None),
        (info("豪雨特報", area("x", ELSEWHERE), grade="大豪雨") + info(grade="豪雨"), ("flood", 2)),
        (info("海上颱風警報", area("臺灣海峽北部", polygon=AROUND_BEIDOU), event="颱風"), ("typhoon", 2)),
        (info("海上陸上颱風警報", area("臺灣海峽北部", polygon=AROUND_BEIDOU), event="颱風"), ("typhoon", 2)),
        (info("海上陸上颱風警報", area("彰化縣", CHANGHUA), event="颱風"), ("typhoon", 1)),
        (
            info("地震", area("最大震度7級地區", "10015"), area("最大震度4級地區", CHANGHUA), event="地震"),
            None,
        ),
        (info("地震", area("最大震度5強地區", CHANGHUA), event="地震"), ("earthquake", 2)),
        (info("地震", area("最大震度6弱地區", CHANGHUA), event="地震"), ("earthquake", 1)),
        (info("海嘯消息", event="海嘯"), None),
        (info("海嘯警報", event="海嘯"), ("tsunami", 1)),
    ],
)
def test_opening_criteria(written, activation):
    assert parts(cap(written))[0].activation == activation


def test_a_typhoons_description_keeps_its_prose_and_drops_its_data():
    nested = '<typhoon-info><section title="報數">1</section></typhoon-info><section>向西北\n進行。</section>'
    assert read_cap(cap(info(description=nested))).infos[0].description == "向西北進行。"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "big5"])
def test_a_file_saved_again_reads_the_same(encoding):
    assert read_cap(("\r\n" + cap(info()).decode()).encode(encoding)) == read_cap(cap(info()))


@pytest.mark.parametrize(
    ("written", "hour"), [("上午 12", 0), ("上午 09", 9), ("下午 12", 12), ("下午 03", 15)]
)
def test_the_feeds_times(written, hour):
    feed = f'<feed><entry><link href="a"/><expires>2026/7/7 {written}:59:00</expires></entry></feed>'
    assert read_feed(feed.encode())[0].expires == datetime(2026, 7, 7, hour, 59, tzinfo=TAIPEI)


def test_entities_are_refused():
    with pytest.raises(Problem, match="not_xml"):
        read_cap(b'<!DOCTYPE alert [<!ENTITY a "aaaa">]><alert>&a;</alert>')


@given(st.integers(0, 700), st.integers(0, 30), st.text("0123456789,. -<>/:+enaif", max_size=12))
def test_a_damaged_alert_is_read_or_refused_with_a_cause(start, length, noise):
    whole = cap(info("豪雨特報", area(polygon=AROUND_BEIDOU, circle="23.87,120.70 20"))).decode()
    with suppress(Problem):
        assert len(parts((whole[:start] + noise + whole[start + length :]).encode())) <= 1


@pytest.mark.parametrize(
    ("feed", "link", "followed"),
    [
        ("https://alerts.agency.example/f", "/a.cap", "https://alerts.agency.example/a.cap"),
        ("https://alerts.agency.example/f", "http://cap.agency.example/a", "https://cap.agency.example/a"),
        ("https://alerts.agency.example/f", "https://agency.example.other.example/a", None),
        ("https://alerts.agency.example/f", "https://alerts.agency.example@other.example/a", None),
        ("https://alerts.agency.example/f", "https://alerts.agency.example:8443/a", None),
        ("https://alerts.agency.example/f", "ftp://alerts.agency.example/a", None),
        ("https://agency.gov.zz/f", "https://other.gov.zz/a", None),
        ("http://192.0.2.1/f", "http://193.0.2.1/a", None),
    ],
)
def test_which_links_belong_to_the_feed(feed, link, followed):
    assert within_site(link, feed) == followed


def test_the_command_reads_a_file_whatever_its_age(tmp_path):
    data, file = tmp_path / "data", tmp_path / "alert.cap"
    eocbot(data, "init", "彰化縣北斗鎮")
    file.write_bytes(cap(info(expires=datetime(2019, 1, 1, tzinfo=TAIPEI))))
    read = json.loads(eocbot(data, "alerts", "read", file))
    assert (read["applies"], read["activation"]) == (True, {"hazard": "flood", "level": 2})

    file.write_bytes(cap(info(), status="Exercise"))
    assert json.loads(eocbot(data, "alerts", "read", file))["applies"] is False
    file.write_bytes(ERROR_PAGE)
    assert "是網頁" in eocbot(data, "alerts", "read", file, fails=True)


@pytest.mark.parametrize(
    ("township", "sea", "event", "applies"),
    [
        ("彰化縣北斗鎮", "台灣海峽", "颱風", True),
        ("彰化縣北斗鎮", "臺灣東南部海面", "颱風", False),
        ("彰化縣北斗鎮", "臺灣海峽北部", "海上強風", False),
        ("臺東縣池上鄉", "臺灣東南部海面(含蘭嶼、綠島)", "颱風", True),
        ("屏東縣內埔鄉", "巴士海峽東部", "颱風", True),
        ("高雄市六龜區", "臺灣海峽北部", "颱風", False),
    ],
)
def test_a_typhoons_sea_area_concerns_the_whole_county(township, sea, event, applies):
    assert bool(parts(cap(info("海上警報", area(sea, None), event=event)), township)) == applies


def test_every_county_has_waters():
    assert all(are_waters_of(county, "臺灣海峽、臺灣東半部海面") for county, _ in townships().values())


@pytest.mark.parametrize(
    ("written", "red"),
    [
        (info("土石流紅色警戒", event="土石流"), True),
        (info("土石流紅色及黃色警戒", event="土石流", grade="黃色警戒"), False),
        (info("解除土石流紅色警戒", event="土石流"), False),
        (info("高溫資訊", event="高溫", grade="紅色燈號"), False),
    ],
)
def test_which_red_is_an_alarm(written, red):
    assert parts(cap(written))[0].is_red == red
