"""Streets, callers, head counts and near misses of danger, as chiefs and clerks tell them. All fictional."""

from datetime import UTC, datetime

import pytest

from bot.reading.reports.callers import without_caller
from bot.reading.reports.sentence import Reader
from bot.township.atlas import area_of

READER = Reader(["七星里"], {}, "彰化縣", "北斗鎮", middle=area_of("彰化縣北斗鎮").middle)


def read(text):
    return READER.read(text, datetime(2026, 7, 6, 8, tzinfo=UTC))


def each_gives(field, expected):
    assert {text: getattr(read(text), field) for text in expected} == expected


def level(text):
    reading = read(text)
    return "weak" if reading.hunch else reading.danger


def test_a_street_is_whole_whatever_its_characters_mean():
    addresses = [
        "公所街1號", "縣府路3號", "和平二路12號", "和平東路", "樹林三街12號", "阿公店路12號",
        "北斗鎮鎮南街12號",
        "北斗鎮下埔里路8號", "官田區二鎮里工業北路", "神農路", "中山路一段/復興路口", "北斗家商",
    ]  # fmt: skip
    each_gives("address", {f"{address}有2人受困": address for address in addresses})
    each_gives("address", {"大馬路淹水": None, "該農路樹倒": None, "請公所路樹鋸一下": None})


def test_a_road_and_a_number_that_were_said_apart_are_one_address():
    each_gives("address", {
        "神農路的樹倒了\n在230號對面": "神農路230號對面", "復興路90巷淹水\n巷底8號下不來": "復興路90巷8號",
        "復興路淹水\n90巷8號有人受困": "復興路90巷8號",
        "豆苑路一段300號淹水\n斗苑路啦打錯": "斗苑路一段300號",
        "中山路淹水 3號抽水機壞了": "中山路", "中正路12巷往永就里72號停電": "中正路12巷",
    })  # fmt: skip


def test_an_english_address_keeps_all_its_parts():
    addresses = [
        "No. 45 Fuxing Road", "No. 8, Lane 90, Sec. 2, Zhongshan Rd", "45 Fuxing N. Rd",
        "Dou Yuan Road section 1 no 300",
    ]  # fmt: skip
    each_gives("address", {f"tree fell on {address}": address for address in addresses})
    each_gives("address_kind", dict.fromkeys(addresses, "house") | {"Sec. 2, Zhongshan Rd": "road"})
    assert read("big tree block road 中華路20號").address == "中華路20號"


def test_a_short_plus_code_is_taken_to_be_near_the_township():
    reading = read("VGCG+22 北斗鎮 2人受困")
    assert (reading.latitude, reading.longitude) == pytest.approx((23.87006, 120.52506), abs=1e-5)
    assert reading.people == 2


def test_a_local_number_gets_the_townships_area_code():
    for text in ("林阿伯 8884321 復興路 停電", "復興路停電 888-4321 林阿伯", "林阿伯電話8884321復興路停電"):
        assert (read(text).caller, read(text).phone) == ("林阿伯", "048884321")
    each_gives("phone", dict.fromkeys(["電桿編號8884321倒了", "損失8000000元", "115-0002 淹水", "2642961"]))


def test_a_description_is_shown_without_its_caller_and_with_everyone_else():
    expected = {
        "王先生 0900000123 復興路35號淹水": "復興路35號淹水",
        "復興路淹水（王先生，0900-000-123）": "復興路淹水",
        "復興路淹水\n報案人：王先生 電話：0900000123\n要沙包": "復興路淹水\n要沙包",
        "王先生來電表示復興路淹水": "復興路淹水",
        "王先生被樹壓到 0900000123": "王先生被樹壓到",
        "淹水 屋主李小姐 0900000456": "淹水 屋主李小姐 0900000456",
    }
    assert {text: without_caller(text, "王先生", "0900000123") for text in expected} == expected
    assert without_caller("林阿伯 8884321 復興路 停電", "林阿伯", "048884321") == "復興路 停電"


def test_heads_are_those_still_at_risk():
    each_gives("people", {
        "本來5個人，2個已經出來了，還有3個受困": 3, "阿水伯跟他太太出不來": 2, "壓到人\n一個騎機車的": 1,
        "阿公阿嬤跟兩個孫子困在二樓": 4, "3人受困還沒救出 還有1個在喊": 3, "我兒子受困": None,
        "我跟阿嬤說過了 她出不來": None, "積水 員警2名在場": None, "一位阿伯反映積水": None,
    })  # fmt: skip


LEVELS = {
    "certain": [
        "先生腳踝被壓傷", "淹水需救生艇協助", "他先生上屋頂綁水塔摔下來", "阿嬤在一樓 請來載走", "要救護車",
        "樹倒壓到房子 人出不來", "去年淹過的那戶阿嬤受困", "跟上次颱風一樣有人受困", "阿伯去年中風 困在家裡",
        "去年颱風沒事 這次有人受困", "有人受困可以來嗎", "cứu với", "不要緊張 有人受困",
        "https://maps.app.goo.gl/中山路5號2人受困/謝謝",
        "please help, agong fall down in the kitchen, head bleeding, boss does not answer the phone",
    ],
    "possible": [
        "停電 鐵捲門打不開 沒辦法出來", "電梯裡面有人", "阿嬤臥床 水進來了 需要抽水機", "父親下午出門未歸",
        "疑似人員受困 到場沒有人員受困",
    ],
    "weak": [
        "上次凱米的時候文昌路淹到腰 還有人受困", "那兩個受困的救出來沒", "有人受傷嗎",
        "路樹倒了 救護車過不去",
        "桌椅要撤到二樓", "昨天淹水 阿公要申請補助", "狗困在水溝 請協助救援",
    ],
    None: [
        "進水 不須撤離", "淹水 住戶不想撤離", "樹枝請鋸掉帶走", "斷肢一堆 請清潔隊來載走",
        "淹水 要申請救助金", "水溝蓋不見了 怕有人騎車摔下去", "現場還有搜救人員", "燈桿頭掉落",
        "樹壓到貨車 司機不在車上", "積水 請封路 不然會有車受困", "停電多久 我們好安排要留守或撤離",
    ],
}  # fmt: skip


@pytest.mark.parametrize("expected", LEVELS)
def test_danger_is_as_strong_as_its_words(expected):
    assert {text: level(text) for text in LEVELS[expected]} == dict.fromkeys(LEVELS[expected], expected)


def test_failing_breath_is_danger_and_lessons_paperwork_and_suppositions_send_nobody():
    expected = {
        "小孩泡到水救起來了但是沒在呼吸": "certain", "水到我下巴了": "certain", "she passed out": "certain",
        "救出兩個 還有一個在下面": "possible", "阿公熱到喘不過氣": "certain",
        "我們還沒接到受困的阿嬤": "certain",
        "傷亡統計表幾點要交": None, "笑到喘不過氣": None, "目前沒接到有人受傷的消息": None,
        "有人受傷的話再跟你們說": "weak", "連續劇裡那個阿嬤昏倒了": "possible", "電影院有人昏倒": "certain",
    }  # fmt: skip
    assert {text: level(text) for text in expected} == expected
