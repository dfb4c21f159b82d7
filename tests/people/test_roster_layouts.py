"""Rosters as offices and portals lay them out. Everyone is fictional."""

import json

import pytest

from bot.reading.area_codes import read_local_phone
from bot.township.atlas import townships
from storage.log import LogLine
from storage.people import Person
from tests.support.importing import office
from tests.support.spreadsheets import xlsx

A, B = "0900000101", "0900000102"
TWO_TIERS = [
    ["里別", "里長", "", "里幹事", ""],
    ["", "姓名", "電話", "姓名", "電話"],
    ["七星", "甲", A, "乙", B],
]
SUBSTITUTES = [
    ["編組", "本人", "", "代理人", ""],
    ["", "姓名", "電話", "姓名", "電話"],
    ["民政組", "甲", "8880001", "乙", B],
    ["民政組", "乙", B, "", ""],
]
BOTH = {"甲": A, "乙": B}
LAYOUTS = {
    "chief and clerk": (
        f"里別,里長,電話,里幹事,手機\n七星里,甲,04-8880001,乙,{B}",
        {"甲": "048880001", "乙": B},
    ),
    "phones by post": (f"里別,里長姓名,里幹事姓名,里長電話,里幹事電話\n七星里,甲,乙,{A},{B}", BOTH),
    "phones in order": (f"里別,里長,里幹事,電話,電話\n七星里,甲,乙,{A},{B}", BOTH),
    "phones first": (f"電話,姓名,電話,姓名\n{A},甲,{B},乙", BOTH),
    "side by side": (f"里別,姓名,電話,里別,姓名,電話\n七星里,甲,{A},光復里,乙,{B}", BOTH),
    "no clerk": (f"里別,里長,電話,里幹事,電話\n七星里,甲,{A},,\n光復里,從缺,,乙,{B}", BOTH),
    "two tiers": (xlsx(TWO_TIERS, ["A1:A2", "B1:C1", "D1:E1"]), BOTH),
    "two tiers as CSV": ("\n".join(map(",".join, TWO_TIERS)), BOTH),
    "substitute": (
        f"姓名,電話,職務代理人,電話\n甲,04-8880001#12,乙,{B}\n乙,{B},,",
        {"甲": "048880001#12", "乙": B},
    ),
    "substitute in tiers": (xlsx(SUBSTITUTES, ["A1:A2", "B1:C1", "D1:E1"]), {"甲": "048880001", "乙": B}),
    "the only phone": (f"姓名,編組,代理人,電話\n甲,環保組,乙,{A}\n乙,環保組,,{B}", BOTH),
    "the only phones": (f"姓名,主管,電話,手機,主管手機\n甲,王乙,8880001,{A},{B}", {"甲": A}),
    "only a helper's phone": (f"姓名,助理,助理手機\n甲,王乙,{B}", {"甲": None}),
    "phones under any header": (f"姓名,傳真,號碼\n甲,04-8880009,{A}", {"甲": A}),
    "a date of joining": (f"姓名,到職日期,電話\n甲,110/8/1,{A}", {"甲": A}),
    "next of kin": (f"姓名,電話,緊急聯絡人,手機\n甲,8880001,乙,{B}", {"甲": "048880001"}),
    "next of kin's phone": (f"姓名,電話,緊急連絡人電話\n甲,8880001,{B}", {"甲": "048880001"}),
    "clerk's phone": (f"里長,電話,里幹事手機\n甲,8880001,{B}", {"甲": "048880001"}),
    "unknown post": (f"里別,里長,電話,巡守隊長,手機\n七星里,甲,8880001,乙,{B}", {"甲": "048880001", "乙": B}),
    "unknown person": (f"姓名,電話,助理,助理手機\n甲,8880001,乙,{B}", {"甲": "048880001"}),
    "a superior": (f"姓名,電話,主管,手機\n甲,8880001,王乙,{B}", {"甲": "048880001"}),
    "a skill": (f"姓名,專長,手機\n甲,水電,{A}", {"甲": A}),
    "labels in the cell": (
        f"姓名,電話\n甲,8880001~3 {B}(妻)\n乙(代),傳真：8880009 電話：8880002\n丙,8880009(傳真) {A}",
        {"甲": "048880001", "乙": "048880002", "丙": A},
    ),
    "name and phone as one": (f"里別,里長姓名及電話\n七星里,王甲 {A}", {"王甲": A}),
    "fax and extension": ("姓名,傳真電話,里辦公處電話,分機\n甲,8880009,888-0001,12", {"甲": "048880001#12"}),
    "O and H": (f"姓名,電話(O),電話(H),行動電話\n甲,8880001,8880002,{A}", {"甲": A}),
    "a cell of members": (f"編組,組長,電話,組員\n民政組,甲,{A},乙、丙", {"甲": A, "乙": None, "丙": None}),
    "phone beside name": (f"里別,里長\n七星里,王甲 {A}\n光復里,王乙({B})", {"王甲": A, "王乙": B}),
    "a second list": (f"里別,里長,電話\n七星里,甲,{A}\n\n里幹事名冊\n姓名,手機,里別\n乙,{B},光復里", BOTH),
    "county": (
        f"縣市,鄉鎮市區,村里,姓名,電話\n彰化縣,北斗鎮,七星里,甲,{A}\n彰化縣,彰化市,光復里,乙,{B}",
        {"甲": A},
    ),
    "odd header": (f"轄屬,村里,姓名,電話\n北斗鎮,七星里,甲,{A}\n彰化市,光復里,乙,{B}", {"甲": A}),
    "merged townships": (
        "鄉鎮,村里,姓名\n田中鎮,東路里,丙\n,光復里,丁\n北斗鎮,七星里,甲\n,光復里,乙",
        dict.fromkeys("甲乙"),
    ),
    "in the village": ("村里,姓名\n彰化縣北斗鎮七星里,甲\n彰化縣彰化市光復里,乙", {"甲": None}),
    "by office": ("機關,姓名\n北斗鎮公所,甲\n田中鎮公所,乙", {"甲": None}),
    "by code": ("代碼,姓名\n10007190001,甲\n10007010001,乙", {"甲": None}),
    "by address": (
        "村里,姓名,辦公處地址\n七星里,甲,521彰化縣北斗鎮虛構路1號\n大有里,乙,鹿港鎮虛構路2號",
        {"甲": None},
    ),
    "a sheet each": (
        xlsx([["說明"]], more_sheets={"北斗鎮": [["姓名"], ["甲"]], "田中鎮": [["姓名"], ["乙"]]}),
        {"甲": None},
    ),
    "living elsewhere": (
        "姓名,地址,戶籍鄉鎮\n甲,田中鎮虛構路1號,田中鎮\n乙,北斗鎮虛構路2號,北斗鎮",
        dict.fromkeys("甲乙"),
    ),
    "zones": ("姓名,分區\n甲,東區\n乙,西區", dict.fromkeys("甲乙")),
    "a county's liaison": ("姓名,單位\n甲,彰化縣消防局\n乙,北斗鎮公所\n丙,民政課", dict.fromkeys("甲乙丙")),
    "JSON": (
        json.dumps(
            [{"里別": "七星里", "里長": {"姓名": "甲", "電話": A}, "里幹事": {"姓名": "乙", "電話": B}}]
        ),
        BOTH,
    ),
    "XML": (f"<名冊><人 姓名='甲' 電話='{A}'/><人 姓名='乙' 電話='{B}'/></名冊>", BOTH),
}


@pytest.mark.parametrize("layout", LAYOUTS)
async def test_each_person_gets_their_own_phone(tmp_path, layout):
    content, expected = LAYOUTS[layout]
    async with office(tmp_path) as here:
        said = await here.load(content)
        assert {person.name: person.phone for person in await here.every(Person)} == expected, said


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("鄉鎮,姓名\n田中鎮,甲", "沒有彰化縣北斗鎮的人員"),
        (f"組員,電話\n王甲、王乙,{A}", "分不出電話是誰的"),
        ("姓名,電話\n甲,8700-0001", "看不懂電話「8700-0001」"),
        (f"姓名,電話\n甲,{A}\n乙\0,{B}", "第 3 行有看不懂的字"),
        ("姓名,電話\n甲,9.00E+08", "看不懂電話"),
        (f"姓名,電話\n1,{A}", "不像姓名"),
    ],
)
async def test_what_is_uncertain_is_refused(tmp_path, content, cause):
    async with office(tmp_path) as here:
        assert cause in await here.load(content)
        assert not await here.every(Person)


async def test_the_preview_accounts_for_every_filled_column_and_row(tmp_path):
    rows = f"轄屬,里別,里長,電話,性別,空欄,代理人,電話\n北斗鎮,七星,甲,888-0001,男,,,{B},多的\n田中鎮,東路,乙"
    async with office(tmp_path) as here:
        assert (await here.load(rows)).splitlines() == [
            "欄位對應：里別 → 村里；里長 → 姓名；電話[D] → 電話；代理人 → 代理人；轄屬 → 鄉鎮市區",
            "沒有讀取的欄位：性別、電話[H]、[I]",
            "略過 1 筆不屬於北斗鎮的資料：乙",
            "新增：甲（查報員、七星里、048880001）",
        ]


@pytest.mark.parametrize("header", ["選舉區", "鄉鎮市區"])
async def test_a_village_is_known_under_any_header(tmp_path, header):
    async with office(tmp_path) as here:
        said = await here.load(
            f"{header},姓名\n彰化縣北斗鎮七星里,甲\n北斗鎮光復里,乙\n雲林縣西螺鎮河南里,丙"
        )
        assert f"{header} → 村里" in said
        assert [person.village for person in await here.every(Person)] == ["七星里", "光復里"]


async def test_a_phone_that_may_be_anothers_is_pointed_out(tmp_path):
    async with office(tmp_path) as here:
        assert "排在「緊急聯絡人」後面" in await here.load(f"姓名,緊急聯絡人,電話\n甲,王乙,{A}")
        assert "「配偶手機」欄像是電話" in await here.load(f"姓名,配偶手機\n乙,{B}")


async def test_a_district_whose_name_recurs_goes_by_its_county(tmp_path):
    async with office(tmp_path, "臺北市大安區") as here:
        assert "沒有臺北市大安區的人員" in await here.load("區別,姓名\n大安區,甲\n大甲區,乙")
        assert "請加上「縣市」欄" in await here.load("區別,姓名\n大安區,甲\n大甲區,乙\n松山區,丙")
        await here.load("縣市,區別,姓名\n台北市,大安區,甲\n臺中市,大安區,乙")
        assert [person.name for person in await here.every(Person)] == ["甲"]


async def test_a_long_roster_is_one_line_of_the_log_but_for_the_desk(tmp_path):
    rows = ["姓名,角色,代理人", "甲,指揮官,志工9", *(f"志工{n},,甲" for n in range(10))]
    async with office(tmp_path) as here:
        await here.load("\n".join(rows))
        assert [line.kind for line in await here.every(LogLine)] == ["roster.added", "roster.imported"]
        first, *_, last = await here.every(Person)
        assert (first.substitute_id, last.substitute_id) == (last.id, first.id)


@pytest.mark.parametrize(
    ("town", "written", "stored"),
    [
        ("臺北市松山區", "8700-0001", "0287000001"),
        ("臺北市松山區", "27000001分機3", "0227000001#3"),
        ("臺北市松山區", "227000001", "0227000001"),
        ("臺北市松山區", "08-7000001", "087000001"),
        ("彰化縣北斗鎮", "48880001", "048880001"),
        ("彰化縣芬園鄉", "2520001", "0492520001"),
        ("苗栗縣卓蘭鎮", "2589-0001", "0425890001"),
        ("臺東縣池上鄉", "860001", "089860001"),
        ("連江縣南竿鄉", "22001", "083622001"),
    ],
)
def test_a_local_number_gets_the_townships_area_code(town, written, stored):
    assert read_local_phone(written, *townships()[town]) == stored


def test_a_mobile_is_the_same_in_every_township():
    assert {read_local_phone("900000101", *place) for place in townships().values()} == {A}
