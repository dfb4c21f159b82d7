"""Where an incident is, who tells of it, and how many a message holds. All people are fictional."""

from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.reading.reports.sentence import Reader
from bot.township.atlas import townships

READER = Reader(["七星里", "光復里", "大新里"], {}, "彰化縣", "北斗鎮", townships().values())
TEMPLATE = "通報單位：北斗派出所\n時間：0840\n地點：中華路20號\n狀況：2人受困"


def read(text):
    return READER.read(text, datetime(2026, 7, 6, 8, tzinfo=UTC))


def each_gives(field, expected):
    assert {text: getattr(read(text), field) for text in expected} == expected


def test_who_is_asked_or_awaited_is_not_the_place():
    each_gives("address", dict.fromkeys([
        "阿嬤困在家裡 請公所幫忙", "有人被水沖走了 快叫消防隊", "受困的那兩個消防隊到了沒",
        "趕快通知北斗消防分隊", "我已經打給派出所了 有人受困", "阿嬤困在家裡 消防隊電話打不通",
        "衛生所說有一個阿嬤要撤離", "公所你好 我家淹水", "我在公所開會 我媽出不來",
        "請農會幫忙 有人受困",
    ]))  # fmt: skip


def test_an_office_is_the_place_when_something_happens_there():
    each_gives("address", {
        "請派人到公所前面鋸樹": "公所前面", "北斗鎮公所淹水了": "北斗鎮公所",
        "派出所對面招牌掉了": "派出所對面",
        "北斗派出所": "北斗派出所", "樹倒在消防隊": "消防隊",
    })  # fmt: skip


def test_who_writes_or_relays_is_neither_place_nor_village():
    each_gives("address", {
        "北斗分隊轉報：斗苑路一段100號淹水": "斗苑路一段100號", "農會通報 中華路淹水": "中華路",
        "北斗國小校長說 文苑路一段樹倒了": "文苑路一段", "我在活動中心 國小後面有人受困": "國小後面",
    })  # fmt: skip
    each_gives("village", {
        "七星里長報告 光復里中華路20號淹水": "光復里", "我是七星里里長 大新里斗苑路淹水": "大新里",
        "七星里長：中華路20號淹水": None, "七星里回報 中華路20號淹水": "七星里", "七星里長春路淹水": "七星里",
    })  # fmt: skip


def test_talk_before_a_road_is_no_part_of_it():
    leads = ["我們這邊", "就是那個", "阮兜", "里長伯跟你講喔", "快點來", "救命啊", "剛剛經過", "現在整個"]
    each_gives("address", {f"{lead}斗苑路20號淹水": "斗苑路20號" for lead in leads})


def test_a_detour_a_refuge_and_a_guide_are_not_the_scene():
    texts = [
        "請改走中山路 中華路20號淹水",
        "已送到北斗國小 中華路20號還有人受困",
        "我是中山路5號的住戶 中華路20號有人受困",
        "我家中山路5號沒事 但中華路20號有人受困",
        "靠近奠安宮 中華路20號樹倒了",
        "中華路20號（北斗國小對面）樹倒了",
    ]
    each_gives("address", dict.fromkeys(texts, "中華路20號"))


def test_an_address_has_a_kind():
    each_gives("address_kind", {
        "中華路二十號淹水": "house", "中山路與光復路口淹水": "road", "中山路100巷淹水": "road",
        "台1線205K坍方": "road", "奠安宮旁淹水": "landmark", "38號": "house", "淹水": None,
    })  # fmt: skip


def test_a_correction_gives_the_new_address():
    corrections = {
        "不是88號 是38號": "38號", "是38號 不是88號": "38號", "打錯了 是中華路200號才對": "中華路200號",
        "不是中華路 是中山路": "中山路", "中華路20號改成中華路200號": "中華路200號",
        "更正：88號→38號": "38號",
        "中華路二十號 啊不對 是二十二號 有人受困": "中華路二十二號",
    }  # fmt: skip
    each_gives("address", corrections)
    each_gives("corrects", dict.fromkeys(corrections, True) | {"中華路20號淹水 不是很嚴重": False})
    assert read("講錯了 不是七星里 是光復里").village == "光復里"


@pytest.mark.parametrize(
    "text",
    [
        TEMPLATE,
        TEMPLATE.replace("\n", " "),
        TEMPLATE.replace("\n", ""),
        TEMPLATE.replace("：", " "),
        "【通報單位】北斗派出所【地點】中華路20號【狀況】2人受困",
        "1.時間：0840\n2.報案人地址：中山路5號\n3.地點：\n中華路20號\n4.是否有人受困：是\n5.受困人數：2",
    ],
)
def test_a_template_is_read_by_its_labels(text):
    reading = read(text)
    assert (reading.address, reading.danger, reading.people) == ("中華路20號", "certain", 2)
    assert READER.split(text) == [text]


def test_a_labelled_place_need_not_look_like_one():
    each_gives(
        "address", {"地點：阿明雜貨店後面\n狀況：樹倒": "阿明雜貨店後面", "地點：不明\n狀況：有人落水": None}
    )


def test_a_caller_and_a_phone_are_read_and_raise_no_alarm():
    callers = {
        "代報 中華路80號 淹水 王先生 0900000123": "王先生", "代報王先生0900000123中華路80號淹水": "王先生",
        "代報 林大明 0900-000-123 中華路80號淹水": "林大明",
        "中華路80號淹水 黃阿伯 +886 900 000 123": "黃阿伯",
        "報案人：陳阿嬤\n電話：零九零零零零零一二三\n地點：中華路80號\n狀況：淹水": "陳阿嬤",
    }  # fmt: skip
    each_gives("caller", callers)
    for field, expected in {"phone": "0900000123", "address": "中華路80號", "danger": None}.items():
        each_gives(field, dict.fromkeys(callers, expected))


def test_a_victim_is_no_caller():
    reading = read("王先生被樹壓到 04-8880001")
    assert (reading.caller, reading.phone, reading.danger) == (None, "048880001", "certain")


def test_news_of_another_township_is_marked_as_such():
    news = ["【轉傳】花蓮光復鄉淹水 300人受困 請大家集氣", "田尾鄉中山路20號有人受困", "花蓮那邊好多人受困"]
    each_gives("elsewhere", dict.fromkeys(news, True))
    each_gives("danger", dict(zip(news, ["possible", "certain", "certain"], strict=True)))
    each_gives("village", dict.fromkeys(news))


def test_another_township_that_is_only_mentioned_lowers_nothing():
    each_gives("danger", dict.fromkeys([
        "台北的女兒打來說中華路20號阿嬤受困", "往田尾鄉的路上有人受困", "彰化縣北斗鎮中華路20號2人受困",
        "台中銀行前面有人受傷", "員林路20號有人受困", "我在台北市 我媽困在家裡", "新社區有人受困",
        "田尾鄉消防分隊轉報 有人落水", "中華路20號2人受困 家屬正從田尾鄉過來",
    ], "certain"))  # fmt: skip


def test_a_writer_may_be_away():
    reading = read("我媽在光復里中山路88號受困在二樓 我人在台北")
    assert (reading.writer_away, reading.elsewhere, reading.address) == (True, False, "光復里中山路88號")
    each_gives("writer_away", {
        "我在外地": True, "我不在現場": True, "我在員林 我媽困在家": True, "我住台北": True,
        "我人不在北斗": True,
        "我在田中央": False, "我在北斗": False, "我在台中銀行前面": False, "我兒子在台北": False,
    })  # fmt: skip


@pytest.mark.parametrize(
    "layout",
    ["1.{}\n2.{}", "1、{} 2、{}", "一、{}二、{}", "①{}②{}", "(1){}(2){}", "- {}\n- {}", "1 {}\n2 {}",
        "{}\n{}",
     "{}，{}", "{}。{}", "{} {}", "{}{}"],
)  # fmt: skip
def test_two_incidents_are_two_pieces_however_they_are_laid_out(layout):
    pieces = ["中山路二段50號前路樹倒塌", "中華路120號2人受困"]
    assert READER.split(layout.format(*pieces)) == pieces


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("樹倒在中華路20號，招牌掉在中山路5號", ["樹倒在中華路20號", "招牌掉在中山路5號"]),
        ("中華路20號、22號都淹水", ["中華路20號都淹水", "中華路22號都淹水"]),
        ("中華路20號淹水 38號有人受困", ["中華路20號淹水", "中華路38號有人受困"]),
        ("中華路20號淹水 22號也是", ["中華路20號淹水", "中華路22號淹水"]),
        ("地點1：中華路1號 淹水\n地點2：中山路5號 樹倒", ["地點1：中華路1號 淹水", "地點2：中山路5號 樹倒"]),
        ("七星里淹水 光復里樹倒", ["七星里淹水", "光復里樹倒"]),
        ("中山路50號樹倒\n中華路1號淹水\n有2人受困", ["中山路50號樹倒", "中華路1號淹水\n有2人受困"]),
        ("以下淹水：\n中山路50號\n中華路1號", ["以下淹水：\n中山路50號", "以下淹水：\n中華路1號"]),
        (f"{TEMPLATE}\n\n{TEMPLATE.replace('20', '99')}", [TEMPLATE, TEMPLATE.replace("20", "99")]),
        (
            "七星里回報\n1.中山路50號樹倒\n2.中華路1號淹水\n里長 陳大明",
            ["七星里回報\n中山路50號樹倒\n里長 陳大明", "七星里回報\n中華路1號淹水\n里長 陳大明"],
        ),
    ],
)
def test_each_piece_keeps_the_words_that_they_share(text, pieces):
    assert READER.split(text) == pieces


def test_one_incident_stays_whole():
    texts = [
        "中山路與光復路口淹水", "中山路從光復路到中華路都淹水", "中華路20號到50號淹水",
        "不是中華路20號淹水 是中山路5號",
        "中華路20號樹倒 擋住中山路口", "中華路20號樹倒了 壓到22號的車", "中華路淹水 中華路20號有人受困",
        "中華路20號 1.淹水50公分 2.兩人受困", "中華路20號阿嬤受困 要撤離到北斗國小安置", "水深1.5米 2人受困",
        "",
    ]  # fmt: skip
    assert {text: READER.split(text) for text in texts} == {text: [text] for text in texts}


PLACES = [
    "中山路二段50號",
    "中華路120號前",
    "文苑路一段88號",
    "奠安宮旁邊",
    "北斗國中後面",
    "斗苑路與光復路口",
]
HAPPENINGS = ["路樹倒塌", "淹水到膝蓋", "2人受困", "招牌掉下來", "停電", "阿伯被樹壓到"]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.lists(st.sampled_from(PLACES), min_size=2, max_size=4, unique=True),
    st.permutations(HAPPENINGS),
    st.sampled_from(["\n", "，", " ", "。", "；"]),
    st.sampled_from(["", " ", "有"]),
)
def test_no_incident_ends_up_at_the_place_of_another(places, happenings, separator, link):
    reports = [place + link + happening for place, happening in zip(places, happenings, strict=False)]
    found = [read(piece) for piece in READER.split(separator.join(reports))]
    assert [(each.address, each.danger) for each in found] == [
        (place, read(report).danger) for place, report in zip(places, reports, strict=True)
    ]


def test_the_scene_is_where_the_harm_is():
    each_gives("address", {
        "中山路50號 欸不是 光復路9號有人受困": "光復路9號",
        "那個中山路 不是不是 光復路9號 阿伯被壓到": "光復路9號",
        "我在北斗國小收容所 我媽還困在家裡": None,
        "我在中華路20號 困在家裡": "中華路20號",
        "住中華路20號的阿伯在北斗國中後面被水沖走": "北斗國中後面",
        "住中華路20號的阿伯困在二樓 在全聯旁邊": "中華路20號",
        "復興路全家門口招牌掉下來": "復興路全家門口",
    })  # fmt: skip


def test_a_blow_at_a_spot_may_be_to_a_person():
    each_gives("danger", {
        "光復路9號前面被樹壓到 快來": "possible",
        "中華路20號圍牆倒了 下面好像有一隻腳": "possible",
        "我的車在光復路9號前面被樹壓到": None,
    })  # fmt: skip


def test_a_callers_home_gives_way_to_the_house_where_it_happens():
    each_gives("address", dict.fromkeys([
        "李太太 家住光復路3號 說中華路80號有人受困", "王先生住復興路5號 看到中華路80號有人被壓住",
        "中山路7號住戶 反映對面中華路80號失火有人在裡面", "中華路3號的王先生說中華路80號有人受困",
        "報案人：王先生\n住址：光復路3號\n案情：中華路80號有人受困",
        "住光復路3號 她先生在中華路80號工廠被機器壓住",
        "報案人：王先生\n地址：中華路80號\n案情：有人受困",
    ], "中華路80號"))  # fmt: skip


def test_boxes_and_open_questions_in_a_template_are_no_rescue():
    each_gives("life_at_risk", {
        "地點：中華路20號\n狀況：淹水\n人員受困：□是 ■否": False,
        "地點：中華路20號\n狀況：淹水\n人員受困：■是 □否": True,
        "地點：中華路20號\n狀況：樹倒\n傷亡情形：尚待查證": False,
        "中華路9號屋頂被吹走 住戶已自行撤離": False,
        "住光復路3號 她先生在中華路80號工廠被機器壓住": True,
    })  # fmt: skip


def test_a_hamlet_may_be_named_after_a_tree_or_a_landslide():
    each_gives("address", {
        "烏樹林44號有2人受困": "烏樹林44號", "崩山52之9號 淹水": "崩山52之9號", "火燒珠145號": "火燒珠145號",
        "我住中華路20號，樹倒在中山路二段102號": "中山路二段102號", "樹倒在44號": None,
    })  # fmt: skip
