"""A number, a time, a date, a village or an address, typed as the whole answer to a question."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.reading.numbers import read_number
from bot.reading.places.addresses import address_key
from bot.reading.places.villages import match_village
from bot.reading.times import read_date, read_time
from bot.township.atlas import area_of

NOW = datetime(2026, 7, 6, 16, 20, tzinfo=ZoneInfo("Asia/Taipei"))


def test_numbers():
    expected = {
        "3": 3, "３人": 3, "三人": 3, "兩台": 2, "十": 10, "十五": 15, "二十三位": 23, "一百五": 150,
        "一百零五": 105, "一千二": 1200, "1,200元": 1200, "1.5公頃": 1.5, "一點五": 1.5, "3萬5": 35000,
        "1.2萬元": 12000, "兩萬零五百": 20500, "約20戶": 20, "半公頃": 0.5, "一甲半": 1.5, "參佰元": 300,
        "無": 0, "沒有": 0, "沒有人": 0, "零": 0, "two": 2, "none": 0,
    }  # fmt: skip
    assert {text: read_number(text) for text in expected} == expected


@pytest.mark.parametrize(
    "text", ["", "3人受困", "七星里", "中山路100號", "-3", "1,20", "兩三", "萬", "nan", "9" * 99]
)
def test_what_is_not_one_number(text):
    assert read_number(text) is None


def shown(expected, **options):
    moments = {text: read_time(text, NOW, **options) for text in expected}
    return {text: moment and f"{moment:%m/%d %H:%M}" for text, moment in moments.items()}


def test_times_gone_by():
    expected = {
        "14:30": "07/06 14:30", "１４：３０": "07/06 14:30", "1430": "07/06 14:30", "17:00": "07/05 17:00",
        "下午三點": "07/06 15:00", "三點半": "07/06 15:30", "早上8點05分": "07/06 08:05",
        "中午12點": "07/06 12:00", "昨晚12點": "07/06 00:00", "昨天下午3:10": "07/05 15:10",
        "凌晨兩點左右": "07/06 02:00", "3pm": "07/06 15:00", "10分鐘前": "07/06 16:10",
        "一個半小時前": "07/06 14:50", "1小時20分前": "07/06 15:00", "剛剛": "07/06 16:20",
        "7/5 9:00": "07/05 09:00", "115年7月5日下午3點": "07/05 15:00", "2026-07-05T09:00": "07/05 09:00",
        "25:00": None, "14:60": None, "2/30 9:00": None, "樹倒了": None, "3": None, "": None,
    }  # fmt: skip
    assert shown(expected) == expected


def test_times_to_come():
    expected = {
        "17:00": "07/06 17:00", "8:00": "07/07 08:00", "五點": "07/06 17:00", "明天早上8點": "07/07 08:00",
        "30分鐘": "07/06 16:50", "兩小時後": "07/06 18:20", "in 10 minutes": "07/06 16:30",
        "今晚8點前": "07/06 20:00", "7/8 12:00": "07/08 12:00",
    }  # fmt: skip
    assert shown(expected, future=True) == expected


def test_a_date_without_a_year_is_the_nearest():
    new_year = NOW.replace(month=1, day=1)
    assert read_time("12/31 23:00", new_year).year == 2025
    assert read_time("1/2 08:00", new_year) > new_year  # so that the form can say it is yet to come


@pytest.mark.parametrize(
    "text",
    ["民國45年3月8日", "45/3/8", "045.03.08", "0450308", "450308", "1956-03-08", "19560308",
     "四十五年三月八日", "一九五六年三月八號", "民國 45 年 3 月 8 日", "1956-03-08 00:00:00"],
)  # fmt: skip
def test_dates(text):
    assert read_date(text) == date(1956, 3, 8)


@pytest.mark.parametrize("text", ["45/2/30", "3/8", "0/1/1", "999/1/1", "0912345678", "昨天"])
def test_what_is_not_a_date(text):
    assert read_date(text) is None


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text("0129 ./:-半零兩十百千萬點分時年月日天前後²٣", max_size=12), st.booleans())
def test_no_answer_raises(text, future):
    assert (read_number(text) or 0) >= 0
    assert (read_time(text, NOW, future=future) or NOW).tzinfo == NOW.tzinfo
    assert (read_date(text) or NOW).year >= 1880


def test_villages():
    names = ["七星里", "台西村", "瓦磘里", "那拔里", "新市里", "東村"]
    expected = {
        "七星": "七星里", " 七 星 村": "七星里", "彰化縣北斗鎮七星里": "七星里", "臺西": "台西村",
        "瓦[磘]里": "瓦磘里", "瓦窑": "瓦磘里", "𦰡拔里": "那拔里", "新市里": "新市里", "東村": "東村",
        "七星路": None, "里": None, "": None,
    }  # fmt: skip
    assert {text: match_village(text, names) for text in expected} == expected


@pytest.mark.parametrize("township", ["彰化縣北斗鎮", "臺南市新化區", "臺中市后里區", "高雄市那瑪夏區"])
def test_each_village_matches_itself(township):
    names = area_of(township).village_names
    assert [match_village(name, names) for name in names] == names


def key(address):
    return address_key(address, ["彰化縣", "北斗鎮", "七星里"])


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("521彰化縣北斗鎮七星里3鄰中山路二段１００號", "中山路2段100號前"),
        ("台中路十五之一號", "臺中路15-1號2樓"),
        ("中山路15號之1", "中山路15之1號"),
        ("中山路與光復路口", "光復路、中山路交叉口"),
        ("奠安宮前", "奠安宮旁邊"),
    ],
)
def test_two_spellings_of_one_address(one, other):
    assert key(one) == key(other) != ""


def test_different_and_vague_addresses_never_match():
    assert len({key("中山路1號"), key("中山路11號"), key("中山路1-1號"), key("中山路1巷1號")}) == 4
    assert key("七星里12號") != address_key("大新里12號", ["大新里"])
    assert {key(vague) for vague in ("七星里", "中山路", "中山路二段", "中山路口", "我家前面", "5號")} == {""}
