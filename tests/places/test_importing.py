"""Counties' files, in each of their layouts, and offices' sheets of named places."""

import csv
import io
import json

import pytest
import xlsxwriter

from bot import limits
from bot.clock import Clock
from bot.doctor.places import door_plates
from bot.eoc.centre import Centre
from bot.eoc.places import importing, locate, nearest_address
from bot.problem import Problem
from bot.reading.places.twd97 import to_twd97
from bot.reading.tables.large_tables import stream_rows
from bot.reading.tables.table import read_table
from bot.township.distances import metres_between
from bot.township.loading import load_township, write_settings
from storage import plates
from storage.folder import DataFolder
from tests.support.command import eocbot
from tests.support.plates import HEADER, ROWS, X, Y, at, import_plates, row

XY, DEGREES = f"{X},{Y}", "{1:.6f},{0:.6f}".format(*at(0, 0))
USUAL = f"10007,1000719,西德里,005,中山路一段,,８０巷,６弄,３號,{XY}"
LAYOUTS = {
    "省市縣市代碼,鄉鎮市區代碼,村里,鄰,街、路段,地區,巷,弄,號樓,橫坐標,縱坐標": USUAL,
    "省市縣市代碼,鄉鎮市區代碼,村里,鄰,街或路段,地區,巷,弄,號,橫座標,縱座標": USUAL.replace("719", "7190"),
    "省市縣市代碼,鄉鎮市區代碼,村里,鄰,街（路段）,地區,巷,弄,號,縱座標,橫座標": USUAL,
    "省市縣市代碼,鄉鎮市區代碼,村里,鄰,街_路段,地區,巷,弄,號,TWD97橫坐標,TWD97縱坐標,WGS84經度,WGS84緯度": (
        f"{USUAL.removesuffix(XY)},,{DEGREES}"
    ),
    "areacode,village,neighbor,street、road、section,lane,alley,number,x_3826,y_3826": (
        f"10007190,西德里,005,中山路一段,80巷,6弄,3號,{XY}"
    ),
    "districtCode,village,neighborhood,streetRoadSection,lane,alley,houseNumber,coordinateX,coordinateY": (
        f"1000719,西德里,5,中山路１段,80,6,3,{XY}"
    ),
    "鄉鎮市區,村里,鄰,街路段,巷,弄,號,橫座標,縱座標": f"北斗鎮,西德里,5鄰,中山路一段,８０巷,６弄,３號,{XY}",
    "鄉鎮市區代碼,村里,鄰,地址,橫座標,縱座標": f"1000719,西德里,005,中山路一段８０巷６弄３號二樓,{XY}",
    "地址,橫座標,縱座標": f"彰化縣北斗鎮西德里005鄰中山路一段８０巷６弄３號,{XY}",
}


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()


def read(path):
    return list(stream_rows(path, lambda *_: None))


async def import_sheet(centre, text, layout=importing.NAMED_PLACES):
    places, changes = await importing.read_named_places(centre, read_table(text.encode(), layout))
    await importing.save_named_places(centre, places, changes, dry=False)
    return changes


async def test_every_layout_gives_the_same_plate_and_leaves_the_next_township_out(empty):
    for header, ours in LAYOUTS.items():
        theirs = (
            ours.replace("1000719", "1000720")
            .replace("北斗鎮", "田尾鄉")
            .replace("3", "4")
            .replace("３", "４")
        )
        await importing.clear(empty)
        await import_plates(empty, [theirs.split(","), ours.split(",")], header.split(","))
        [plate] = await plates.every(empty.db)
        assert plate.identity == ("中山路1段", 80, 6, 3, "", "", "西德里", 5), header
        assert metres_between(plate.position, at(0, 0)) < 1


@pytest.mark.parametrize(
    ("name", "code", "zone"),
    [("金門縣金城鎮", "902001", 119), ("澎湖縣白沙鄉", "10016030", 121), ("臺中市北屯區", "6600800", 121)],
)
async def test_codes_and_zones_of_other_counties(empty, tmp_path, name, code, zone):
    write_settings(folder := DataFolder(tmp_path / "other"), name, "zh-TW")
    centre = Centre(empty.db, Clock().now(), load_township(folder))
    village = centre.township.area.villages[0]
    point = village.shape.representative_point()
    x, y = to_twd97(point.y, point.x, zone)
    await import_plates(centre, [["", code, "新設里", "1", "", "", "", "", "7號", str(x), str(y)]])
    [found] = await locate(centre, "新設里7號")  # a village newer than the boundaries
    assert found.village == village.name
    assert metres_between(found.position, (point.y, point.x)) < 1


async def test_a_further_part_adds_and_a_new_edition_replaces(empty):
    await import_plates(empty, ROWS[:100])
    assert (await door_plates(empty))[0].key == "plates.partly"
    assert (await import_plates(empty, ROWS[100:])).removed == 0
    assert await nearest_address(empty, *at(5, 0)) == "中山路一段1號"

    changes = await import_plates(empty, [*ROWS[2:], row("西德里", 10, 40, "2號", "中山路一段")])
    assert (changes.added, changes.changed, changes.removed) == (0, 1, 1)
    assert (await locate(empty, "中山路一段1號"))[0].approximate


async def test_a_few_bad_rows_are_named_and_many_refuse_the_file(empty):
    no_number, far = row("西德里", 0, 0, "３I-", "中山路"), row("西德里", 50_000, 0, "3號", "中山路")
    changes = await import_plates(empty, [*ROWS[:9], no_number, far])
    assert [each.values["row"] for each in changes.remarks] == [11, 12]
    elsewhere = ["10007", "1000720", *far[2:]]
    for bad, cause in ((no_number, "bad_address"), (far, "bad_position"), (elsewhere, "none_of_ours")):
        with pytest.raises(Problem, match=cause):
            await import_plates(empty, [bad])
    assert len(await plates.every(empty.db)) == 9


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp950", "utf-16", "utf-16-le"])
def test_any_encoding(tmp_path, encoding):
    (path := tmp_path / "plates.csv").write_bytes(as_csv([HEADER, *ROWS]).encode(encoding))
    assert read(path) == [HEADER, *ROWS]


def test_a_stray_quote_and_too_many_rows_are_refused(tmp_path, monkeypatch):
    (path := tmp_path / "plates.csv").write_text(as_csv([HEADER]) + '"' + as_csv(ROWS), "utf-8")
    with pytest.raises(Problem, match="open_quote"):
        read(path)
    path.write_text(as_csv(ROWS), "utf-8")
    monkeypatch.setattr(limits, "PLATE_FILE_ROWS", 10)
    with pytest.raises(Problem, match="too_many_rows"):
        read(path)


async def test_a_sheet_of_named_places(centre):
    def degrees(east, north):
        return "{1:.6f},{0:.6f}".format(*at(east, north))

    sheet = f"""名稱,別名,經度,緯度,地址
        奠安宮,媽祖廟、大廟,{degrees(800, 800)},
        北斗鎮立圖書館,,,,長興街20號
        台1線200K,,{degrees(1000, 1000)},
        台1線201K,,{degrees(1000, 2000)},
        長興公園,,{degrees(100, 700)},
        龍山寺,,121.4999,25.0372,
        無名橋,,,,"""
    changes = await import_sheet(centre, sheet)
    assert (changes.added, changes.elsewhere, [each.values["row"] for each in changes.remarks]) == (5, 1, [8])
    await import_sheet(centre, f"路燈編號,橫座標,縱座標\n123,{X + 50},{Y + 600}", importing.STREET_LIGHTS)
    for text, metres in {
        "媽祖廟前路樹倒了": (800, 800),
        "長興街20之1號，奠安宮的義工通報": (600, 200),
        "圖書館旁": (600, 200),
        "臺一線200公里": (1000, 1000),
        "台1線 200K+500": (1000, 1500),
        "長興公園路樹倒了": (100, 700),
        "長興街路燈編號123不亮": (50, 600),
    }.items():
        [found] = await locate(centre, text)
        assert metres_between(found.position, at(*metres)) < 2, text
    assert not await locate(centre, "路燈1234")
    assert not await locate(centre, "往奠安宮的路上")
    assert await nearest_address(centre, *at(820, 800)) == "奠安宮"

    changes = await import_sheet(centre, sheet.replace(degrees(800, 800), degrees(810, 800)))
    assert (changes.added, changes.changed, changes.unchanged) == (0, 1, 4)


def test_from_a_workbook_to_a_restored_backup_by_the_command(folder, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "plates.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for n, cells in enumerate(
            [HEADER, *([10007, 1000719, *each[2:9], *map(float, each[9:])] for each in ROWS)]
        ):
            sheet.write_row(n, 0, cells)
    eocbot(folder.root, "places", "import", path, "--dry-run")
    assert eocbot(folder.root, "places", "find", "長興街20號").strip() == "[]"
    eocbot(folder.root, "places", "import", path)
    eocbot(folder.root, "backup", backup := tmp_path / "backup.zip")
    eocbot(restored := tmp_path / "restored", "restore", backup)

    lines = eocbot(restored, "understand", stdin="長興街20號前樹倒了\n崩山7號淹水\n").splitlines()
    known, doubtful = map(json.loads, lines)
    assert metres_between((known["latitude"], known["longitude"]), at(600, 200)) < 1
    assert (known["village"], known["position_source"], doubtful["latitude"]) == ("光復里", "address", None)


async def test_the_doctor_says_where_to_get_plates(empty):
    [finding] = await door_plates(empty)
    assert "data.gov.tw/dataset/170727" in finding.worded(empty.township.t)
