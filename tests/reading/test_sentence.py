"""What the reader makes of a reporter's sentence."""

import json
import re
import tomllib
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.reading.folding import fold
from bot.reading.lexicon import _vocabulary
from bot.reading.reports.sentence import Reader
from tests.support.command import eocbot

NOW = datetime(2026, 7, 6, 16, 20, tzinfo=ZoneInfo("Asia/Taipei"))
READER = Reader(
    ["七星里", "光復里", "大新里", "瓦磘里", "石曹里", "北斗里", "舊館村"], {}, "彰化縣", "北斗鎮"
)
SPEECH = tomllib.loads(Path(__file__).with_name("plain_speech.toml").read_text("utf-8"))


def read(text):
    return READER.read(text, NOW)


def each_gives(field, expected):
    assert {text: getattr(read(text), field) for text in expected} == expected


def test_one_sentence_fills_a_whole_report():
    reading = read("10分鐘前七星里中山路１００號前淹水五十公分，2大1小受困")
    assert (reading.category, reading.sure, reading.emic_type) == ("trapped", True, "積淹水災情")
    assert (reading.life_at_risk, reading.people, reading.depth_cm) == (True, 3, 50)
    assert (reading.village, reading.address) == ("七星里", "七星里中山路１００號前")
    assert reading.happened_at == NOW - timedelta(minutes=10)


def test_plain_reports_are_read_with_confidence():
    expected = {
        "榕樹橫倒佔據車道": "tree", "路樹壓住圍牆": "tree", "電線桿旁的樹倒了": "tree", "樹仔倒去矣": "tree",
        "樹倒路中": "tree", "招牌懸在騎樓外": "signboard", "广告牌掉了": "signboard", "大樹下積水": "flood",
        "做大水": "flood", "到現在尚未復電": "utility", "樹德路電火柱斷去": "utility", "圍牆倒塌": "building",
        "路面塌陷": "road", "土石流": "landslide", "橋墩被沖壞": "bridge", "堤防破了": "waterworks",
        "路口車禍": "vehicle", "工廠失火": "fire", "河面有油污": "pollution", "火車出軌": "rail",
        "A tree fell across the street": "tree", "power outage": "utility", "救命": "trapped",
    }  # fmt: skip
    each_gives("category", expected)
    each_gives("sure", dict.fromkeys(expected, True))


@pytest.mark.parametrize("text", ["電線桿", "路樹和電線桿都倒了", "東西掉下來", "鐵皮掛在電線上"])
def test_a_doubtful_report_gets_a_guess_that_is_not_sure(text):
    assert read(text).category
    assert not read(text).sure


def test_a_bare_place_tells_of_no_incident():
    places = [
        "中山路100號",
        "大樹下",
        "水源路",
        "電信局前",
        "北斗橋頭",
        "垂楊路",
        "大樹區中興路",
        "電線桿旁",
        "Oak Street",
    ]
    each_gives("category", dict.fromkeys([*places, "沒有淹水", "自來水公司對面", "火車站"], None))


def test_danger_said_outright_is_certain():
    assert [text for text in SPEECH["certain"] if not read(text).life_at_risk] == []


def test_danger_that_must_be_inferred_is_at_least_possible():
    assert [text for text in SPEECH["possible"] if not read(text).danger] == []


def test_denials_warnings_and_idle_uses_raise_none():
    assert [text for text in SPEECH["safe"] if read(text).danger] == []


def test_possible_danger_is_no_rescue_yet_and_keeps_its_cause():
    causes = {"瓦斯味很重": "utility", "民宅起火有濃煙": "fire", "獨居老人家裡淹水": "flood", "快來啊": None}
    each_gives("category", causes)
    each_gives("danger", dict.fromkeys(causes, "possible"))
    each_gives("life_at_risk", dict.fromkeys(causes, False))


def test_fear_doubt_and_hearsay_lower_danger_only_as_far_as_they_reach():
    each_gives("danger", {
        "怕阿公被沖走": "possible", "有沒有人受困不清楚": "possible", "不確定有無人員受困": "possible",
        "聽說有人被沖走": "possible", "怕砸到人": None, "2人受困 聽說橋也斷了": "certain",
        "聽說橋斷了 我阿嬤困在家裡": "certain", "不知道怎麼辦我媽困在一樓": "certain",
    })  # fmt: skip


def test_a_long_complaint_that_names_nobody_is_no_certain_rescue():
    complaint = (
        "巷口的號誌從颱風過後就一直故障到現在，打了很多次電話都沒有單位處理，每天上下班時間都塞得很嚴重，"
    )
    assert read(complaint + "塞了一個小時出不了巷子").danger == "possible"
    assert read(complaint + "剛剛一位阿伯被撞倒受傷").danger == "certain"


def test_a_denial_reaches_only_so_far():
    each_gives("danger", {
        "無人受傷、受困2人": "certain", "沒受傷被困在車上": "certain", "人沒受傷困在車裡": "certain",
        "我沒有受傷被壓住了": "certain", "沒人受傷或被壓住": None, "阿嬤受困，消防隊已出來": "certain",
        "我平安 阿公還在一樓 淹水": "possible", "沒有人受困但是水一直漲 阿嬤在一樓": "possible",
        "淹水到大人膝蓋": None, "無人受傷受困": None, "沒人受傷，受困需脫困": "certain",
        "無人受傷2人受困": "certain", "沒人受傷但有人受困": "certain", "10人受困": "certain", "0人受困": None,
        "阿公已救出但昏迷": "certain", "有人受傷，已救出": "certain", "無法脫困": "certain",
        "2人受困，已救出1人": "certain", "沒有人受困。隔壁有人受困": "certain",
        "阿嬤出不來，人還沒事": "certain", "停電：無\n受困2人": "certain", "水還沒\n有人受傷": "certain",
    })  # fmt: skip


def test_an_all_clear_says_nothing_else():
    clear = [
        "我跟鄰長去巡過了 沒有淹水",
        "七星里目前無災情",
        "大新里沒淹水也沒停電",
        "一切正常",
        "水已經退了",
    ]
    each_gives("all_clear", dict.fromkeys(clear, True))
    each_gives("category", dict.fromkeys(clear))
    unclear = [
        "沒有淹水 但是停電",
        "樹還沒清除",
        "水還沒退",
        "無自來水",
        "沒有淹水嗎",
        "沒淹水 有人受傷",
        "你好",
    ]
    each_gives("all_clear", dict.fromkeys(unclear, False))


def test_someone_hurt_keeps_the_kind_of_incident():
    reading = read("路樹倒塌壓傷騎士")
    assert (reading.category, reading.life_at_risk) == ("tree", True)
    assert read("2人受困").emic_type == "其他災情"


def test_people_are_counted_but_not_houses_floors_ages_or_sections():
    each_gives("people", {
        "2大1小": 3, "兩位": 2, "5到6人受困": 6, "兩三個人": 3, "十二名學生": 12, "3個大人，2個小孩": 5,
        "7位民眾(5大2小)": 7, "2人受困，其中1人受傷": 2, "一家五口": 5, "2大2小需安置": 4, "two people": 2,
        "中山路二段100號3樓2人受困": 2, "90歲阿嬤受困2樓": None, "一大片鐵皮": None, "停電3小時": None,
        "淹水1人高": None, "6個人孔蓋": None, "中山路3段5號": None,
    })  # fmt: skip


def test_depth_is_of_water_only():
    each_gives("depth_cm", {
        "五十公分": 50, "1米5": 150, "一米二": 120, "半公尺": 50, "及膝": 50, "一樓高": 300, "到腳踝": 10,
        "腰": 100, "水淹到胸口": 130, "積水30-40CM": 40, "淹水1.2m": 120, "水深三四十公分": 40,
        "淹水一百五十公分": 150, "淹水1米 2人受困": 100, "淹水1米2人受困": 100,
        "積水長20公尺深30公分寬5公尺": 30, "knee-deep water": 50, "4M高的樹倒了": None,
        "前方5公尺處積水": None, "電線離地30公分": None, "膝蓋受傷": None, "一樓淹水": None,
    })  # fmt: skip


def test_a_village_is_not_its_namesake():
    each_gives("village", {
        "七星里淹水": "七星里", "七星淹水": "七星里", "七星村": "七星里", "光復路淹水": None,
        "光復南路": None, "光復國小旁": None, "光復路旁的大新里": "大新里", "光復里路樹倒了": "光復里",
        "北斗鎮停電": None, "瓦窯里": "瓦磘里", "瓦[磘]里": "瓦磘里", "石𥕢里": "石曹里", "旧舘村": "舊館村",
        "超大新聞": None,
    })  # fmt: skip


def test_the_time_is_taken_only_when_it_is_plainly_past():
    each_gives("happened_at", {
        "下午三點樹倒了": NOW.replace(hour=15, minute=0), "半小時前停電": NOW - timedelta(minutes=30),
        "14:05開始淹水": NOW.replace(hour=14, minute=5),
        "昨晚11點停電": NOW.replace(day=5, hour=23, minute=0), "有一點積水": None, "預計三點修好": None,
        "下午五點會再去看": None, "中山路10號前": None, "淹水一點五公尺": None, "有2點要補充": None,
        "8 hours ago": NOW - timedelta(hours=8),
    })  # fmt: skip


def test_the_address_is_given_as_written():
    each_gives("address", {
        "中山路二段100巷5號前路樹倒塌": "中山路二段100巷5號前", "樹倒在中山路與光復路口": "中山路與光復路口",
        "活動中心前面淹水五十公分": "活動中心前面", "奠安宮旁招牌掉落": "奠安宮旁",
        "台1線205K坍方": "台1線205K", "彰水路三段1號積水": "彰水路三段1號", "斗苑路路燈不亮": "斗苑路",
        "中山路樹倒了": "中山路", "阿嬤困在文苑路8號2樓": "文苑路8號2樓",
        "Tree down on Zhongshan Road": "Zhongshan Road", "路樹倒塌": None, "我家前面淹水": None,
        "整條路都淹水": None, "路口號誌故障": None, "產業道路坍方": None, "倒樹編號001": None,
        "2人受困編號009": None, "3號電線桿倒了": None, "樹倒了擋住去路": None, "7月6號停電": None,
    })  # fmt: skip


def test_chatter_is_nothing_but_courtesy():
    each_gives(
        "chatter", dict.fromkeys(["你好", "謝謝，辛苦了！", "好", "收到", "OK", "👍🙏", "Thank you"], True)
    )
    each_gives("chatter", dict.fromkeys(["你好，樹倒了", "好多水", "中山路", "3", "", "救命", "🆘"], False))


def test_a_township_adds_its_own_words():
    own = {"flood": ["水漫起來"], "life_at_risk": ["代誌大條"], "trapped": ["關牢牢"], "places": ["倒樹坑"]}
    reader = Reader([], own)
    assert reader.read("水漫起來", NOW).category == "flood"
    assert reader.read("代誌大條", NOW).life_at_risk
    assert reader.read("關牢牢", NOW).category == "trapped"
    at_the_place = reader.read("倒樹坑旁邊", NOW)
    assert (at_the_place.category, at_the_place.address) == (None, "倒樹坑旁邊")


def test_the_vocabulary_is_well_formed():
    assert [word for listed in _vocabulary().values() for word in listed if re.search("[()|]|^$", word)] == []


def test_the_readers_own_chinese_survives_folding():
    """A pattern with a character that folding replaces could never match."""
    readers = "addresses counts danger depth hedges incidents labels numbers other_townships scene sentence"
    for name in f"{readers} splitting subjects times villages voices".split():
        (path,) = (Path(__file__).parents[2] / "bot" / "reading").rglob(f"{name}.py")
        source = path.read_text("utf-8")
        assert {each for each in re.findall("[\u4e00-\u9fff]", source) if fold(each) != each} == set(), name


PIECES = [
    *"0159.,:/-°'半十百兩點分時月日前米人大小號路段里 \n²٣İ",
    "受困",
    "無",
    "淹水",
    "小時",
    "23.87",
    "120.52",
    "geo:",
    "地點:",
    "中山路",
    "1.",
    "2.",
    "、",
    "公所",
    "狗",
    "被",
    "不是",
]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_is_read_and_no_text_hides_a_cry_that_follows(text):
    reading = read(text)
    assert set(reading.address or "") <= set(text)
    assert all(READER.split(text)) or not text
    assert reading.happened_at is None or reading.happened_at <= NOW
    assert read(text + "。有2人受困").life_at_risk


def test_the_command_answers_every_line_even_before_init(tmp_path):
    lines = eocbot(tmp_path, "understand", stdin="\ufeff淹水2人受困\r\n\n電線桿").splitlines()
    rescue, nothing, unsure = map(json.loads, lines)
    assert rescue == {
        "category": "trapped", "emic_type": "積淹水災情", "life_at_risk": True, "people": 2, "depth_cm": None,
        "danger": "certain", "address": None, "village": None, "latitude": None, "longitude": None,
        "elsewhere": False,
    }  # fmt: skip
    assert not any(nothing.values())
    assert unsure["category"] == "utility"


def test_the_command_finds_the_village_of_a_position(tmp_path):
    eocbot(tmp_path, "init", "澎湖縣白沙鄉")
    lines = eocbot(tmp_path, "understand", stdin="赤崁淹水\n23.6575, 119.5570\n306810 2617200\n").splitlines()
    assert [json.loads(line)["village"] for line in lines] == ["赤崁村", "通梁村", "通梁村"]
