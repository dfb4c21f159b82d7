"""Fictional door plates inside 北斗鎮. Positions are metres east and north of one corner."""

from bot.eoc.places.importing import merge_plates
from bot.eoc.places.plate_files import PlateReader, find_columns
from bot.eoc.places.territory import Territory
from bot.reading.places.twd97 import from_twd97
from storage import plates

X, Y = 201_000, 2_640_000
HEADER = [
    "省市縣市代碼",
    "鄉鎮市區代碼",
    "村里",
    "鄰",
    "街路段",
    "地區",
    "巷",
    "弄",
    "號",
    "橫座標",
    "縱座標",
]
_WIDE = str.maketrans("0123456789", "０１２３４５６７８９")


def at(east, north):
    return from_twd97(X + east, Y + north, 121)


def row(village, east, north, number, road="", hamlet="", lane="", alley="", neighbourhood="005"):
    address = [each.translate(_WIDE) for each in (road, hamlet, lane, alley, number)]
    return ["10007", "1000719", village, neighbourhood, *address, f"{X + east}.000", f"{Y + north}.000"]


ROWS = [
    *(row("西德里", 5 * n, 0, f"{n}號", "中山路一段") for n in range(1, 201) if n != 50),
    *(row("光復里", 1000 + 5 * n, 0, f"{n}號", "中山路二段") for n in range(1, 41)),
    *(row("光復里", 600, 10 * n, f"{n}號", "長興街") for n in range(1, 61)),
    *(row("西德里", 400, 20 * n, f"{n}號", "中山路一段", lane="80巷") for n in range(1, 11)),
    row("西德里", 300, 120, "3號", "中山路一段", lane="80巷", alley="6弄"),
    row("西德里", 125, 0, "25號四樓之3附1", "中山路一段"),
    row("西德里", 130, 150, "26之9號", "中山路一段"),
    row("西德里", 140, 150, "28號之2二樓", "中山路一段"),
    row("西德里", 900, 300, "臨168號", "中山路一段"),
    row("中寮里", 0, 900, "351號(王小明所有)", "三號路"),
    row("大道里", 0, 1100, "45號", "大道", lane="路132巷"),
    row("東光里", 0, 1300, "5號", "斗中路", "七巧新村"),
    row("東光里", 300, 1300, "8號", "三民街"),
    row("七星里", 1500, 500, "52之9號", hamlet="崩山"),
    row("七星里", 1520, 500, "7號", hamlet="崩山"),
    row("大新里", 1500, 1500, "7號", hamlet="崩山"),
    row("大新里", 1520, 1500, "30號", hamlet="崩山"),
    row("大新里", 1800, 1500, "12號", hamlet="?子寮"),
    row("新生里", 2000, 0, "108號"),
    row("新生里", 2000, 300, "9號", neighbourhood="001"),
    row("新生里", 2000, 900, "9號", neighbourhood="002"),
]


async def import_plates(centre, rows=ROWS, header=HEADER):
    reader, numbered = PlateReader(Territory(centre.township.area)), enumerate([header, *rows], 1)
    reader.read(find_columns(numbered), numbered)
    merged, changes = merge_plates(await plates.every(centre.db), reader.harvest, centre.township.area.town)
    await plates.replace_all(centre.db, merged)
    return changes


async def give_plates(town):
    async with town.app.services.context() as context:
        await import_plates(context)
