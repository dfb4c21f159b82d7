"""Lists of shelters as counties publish them. The shelters are fictional."""

import json

import pytest

from storage.shelters import Shelter
from tests.support.importing import office
from tests.support.plates import at, import_plates

OURS, THEIRS = (
    {"名稱": "甲", "鄉鎮": "北斗鎮", "容納人數": 100},
    {"名稱": "乙", "鄉鎮": "鹿港鎮", "容納人數": 200},
)
HOLDS, PLACED = (
    {"capacity": 100},
    {"village": "七星里", "position": pytest.approx((23.8563, 120.529), abs=1e-4)},
)
POINT = {
    "type": "Feature",
    "properties": OURS,
    "geometry": {"type": "Point", "coordinates": [120.529, 23.8563]},
}
ROW = "<名稱>甲</名稱><鄉鎮>北斗鎮</鄉鎮><容納人數>100</容納人數>"
LAYOUTS = {
    "county headers": (
        "收容所名稱,收容所鄉鎮市區,收容所村里,連絡電話,收容人數\n甲,北斗鎮,七星里,04-8800001,100\n乙,鹿港鎮,大有里,,200",
        {"village": "七星里", "phone": "048800001"},
    ),
    "odd header": ("收容所名稱,轄區,收容人數\n甲,北斗鎮,100人\n乙,鹿港鎮,200", HOLDS),
    "no suffix": ("收容所名稱,鄉鎮,收容人數\n甲,北斗,100\n乙,鹿港,200", HOLDS),
    "code": ("name,areacode,capacity\n甲,10007190,100\n乙,10007020,200", HOLDS),
    "address": ("名稱,地址,收容人數\n甲,彰化縣北斗鎮虛構路1號,100\n乙,彰化縣鹿港鎮虛構路2號,200", HOLDS),
    "position alone": ("名稱,lat,lng,收容人數\n甲,23.8563,120.529,100\n乙,24.05,120.43,200", PLACED),
    "TWD97": ("收容所名稱,收容人數,X坐標,Y坐標\n甲,100,202027,2639188", PLACED),
    "TWD97 named": ('收容所名稱,TWD97_X,TWD97_Y\n甲,"202,027.1","2,639,188"', PLACED),
    "both grids": ("收容所名稱,X座標(TWD97),Y座標(TWD97),經度,緯度\n甲,1,2,120.529,23.8563", PLACED),
    "decimal commas": ("收容所名稱;容量;經度;緯度\n甲;1.200;120,529;23,8563", PLACED | {"capacity": 1200}),
    "exponent": ("收容所名稱,收容人數\n甲,1.00E+02", HOLDS),
    "the only phone": (
        "收容所名稱,管理人,聯絡人,電話\n甲,丙,丁,8800002",
        {"contact": "丁", "phone": "048800002"},
    ),
    "one cell": ('收容所名稱,座標\n甲,"23.8563, 120.529"', PLACED),
    "minutes": ("收容所名稱,東經,北緯\n甲,120度31分44.4秒,23度51分22.7秒", PLACED),
    "no capacity": (
        "災民收容所名稱,收容所縣市,收容所鄉鎮,收容所地址\n甲,彰化縣,北斗鎮,虛構路1號",
        {"capacity": None},
    ),
    "indoors and out": ("收容所名稱,收容人數(室外),收容人數(室內)\n甲,800,100", HOLDS),
    "two contacts": (
        "收容所名稱,聯絡人,電話,管理人,電話\n甲,丙,8800001,丁,8800002",
        {"contact": "丁", "phone": "048800002"},
    ),
    "JSON": (json.dumps({"success": True, "data": [OURS, THEIRS]}), HOLDS),
    "CKAN": (
        json.dumps({"result": {"fields": [{"id": k, "type": "text"} for k in OURS], "records": [OURS]}}),
        HOLDS,
    ),
    "JSON lines": (f"{json.dumps(OURS)}\n{json.dumps(THEIRS)}", HOLDS),
    "by id": (json.dumps({"1": OURS, "2": THEIRS}), HOLDS),
    "by township": (json.dumps({"北斗鎮": [{"收容所": "甲"}], "鹿港鎮": [{"收容所": "乙"}]}), {}),
    "nested": (
        json.dumps(
            [{"鄉鎮": t, "清單": [{"名稱": n, "容量": 100}]} for t, n in [("北斗鎮", "甲"), ("鹿港鎮", "乙")]]
        ),
        HOLDS,
    ),
    "GeoJSON": (json.dumps({"type": "FeatureCollection", "features": [POINT]}), PLACED),
    "XML": (
        f'<?xml version="1.0"?>\n<Data><Row>{ROW}</Row><Row><名稱>乙</名稱><鄉鎮>鹿港鎮</鄉鎮></Row></Data>',
        HOLDS,
    ),
    "XML of one, in Big5": (
        f'<?xml version="1.0" encoding="big5"?><a xmlns="x"><b>{ROW}</b></a>'.encode("cp950"),
        HOLDS,
    ),
    ".NET": (f"<NewDataSet><Table>{ROW}</Table><Table>{ROW}</Table></NewDataSet>", HOLDS),
    "XML fields": ('<r><row><field name="名稱">甲</field><field name="容量">100</field></row></r>', HOLDS),
}


@pytest.mark.parametrize("layout", LAYOUTS)
async def test_only_this_townships_shelter_is_kept(tmp_path, layout):
    content, expected = LAYOUTS[layout]
    async with office(tmp_path) as here:
        said, shelters = await here.load(content, "shelters"), await here.every(Shelter)
    assert [shelter.name for shelter in shelters] == ["甲"], said
    assert {key: getattr(shelters[0], key) for key in expected} == expected, said


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("收容所名稱,村里\n甲,七星里\n乙,大有里\n丙,東石里", "請加上「鄉鎮市區」欄"),
        ("名稱,數量\n沙包,3", "not recognised"),
        ('[\n{"名稱": "甲", "容量', "JSON 檔在第 2 行有錯"),
        ("<a>\n<b></a>", "XML 檔在第 2 行有錯"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "不是試算表"),
        pytest.param("[" * 100_000, "不是試算表", id="endless nesting"),
    ],
)
async def test_what_is_uncertain_is_refused(tmp_path, content, cause):
    async with office(tmp_path) as here:
        assert cause in await here.load(content, "shelters")


async def test_a_list_without_capacities_warns_and_keeps_those_known(tmp_path):
    async with office(tmp_path) as here:
        said = await here.load("收容所名稱,收容人數,電話,經度,緯度\n甲,100,880-0001,120.529,23.8563")
        assert "新增：甲（七星里、100 人、048800001、23.8563, 120.5290）" in said
        assert "沒有收容人數欄" in await here.load("收容所名稱\n甲")
        assert [(each.capacity, each.village) for each in await here.every(Shelter)] == [(100, "七星里")]


async def test_a_shelter_with_no_position_stands_at_its_door_plate_until_it_is_pinned(tmp_path):
    async with office(tmp_path) as here:

        async def listed_at(address):
            await here.load(f"收容所名稱,地址\n甲,{address}")
            return (await here.every(Shelter))[0]

        await import_plates(here.centre)
        assert (await listed_at("長興街20號")).village == "光復里"
        shelter = await listed_at("長興街30號")
        assert shelter.position == pytest.approx(at(600, 300), abs=1e-5)
        shelter.latitude, shelter.longitude = 23.8563, 120.529
        await shelter.save(here.centre.db)
        assert (await listed_at("長興街20號")).position == (23.8563, 120.529)
