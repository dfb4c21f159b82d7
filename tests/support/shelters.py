"""Running a shelter the way its people do. The shelters and their caretakers are fictional."""

import csv
import io

from bot.eoc.shelters.list_import import import_shelters
from bot.eoc.shelters.standing import standings
from bot.reading.tables.table import read_table

HEADERS = (
    "序號,縣市及鄉鎮市區,村里,避難收容處所地址,經度,緯度,避難收容處所名稱,預計收容村里,預計收容人數,"
    "適用災害類別,管理人姓名,管理人電話,室內,室外,適合避難弱者安置"
)


def listed(name, village="七星里", position=(23.8563, 120.529), capacity=100, town="彰化縣北斗鎮", serves=""):
    """A row as the national list has it, but for its number."""
    latitude, longitude = position
    care = ["水災,震災", "管理員", "04-8800000#10", "是", "否", "是"]
    return [town, village, "虛構路1號", longitude, latitude, name, serves or village, capacity, *care]


SHELTERS = [
    listed("甲國小", serves="七星里、光復里"),
    listed("乙活動中心", "中寮里", (23.8781, 120.5109), 10),
    listed("丙國中", "大新里", (23.85495, 120.557239), 300),
    listed("鄰鎮體育館", "河南里", (23.7995, 120.4414), town="雲林縣西螺鎮"),
]


def national_list(shelters=SHELTERS):
    """In the published layout, with its BOM and CRLF."""
    csv.writer(text := io.StringIO()).writerows(
        [HEADERS.split(","), *([n, *row] for n, row in enumerate(shelters, 1))]
    )
    return text.getvalue().encode("utf-8-sig")


async def list_shelters(town, shelters=SHELTERS):
    table = read_table(national_list(shelters), import_shelters.layout)
    async with town.app.services.context() as context:
        return await import_shelters.run(context, None, table)


async def order_shelter(town, name, manager, *steps):
    await town.commander.say("/shelters")
    return await town.commander.fill("下令開設", name, manager.name, *steps, "送出")


async def open_shelter(town, name, manager, *steps):
    """Lists `SHELTERS` first if there are none. Returns the manager's panel."""
    if not await town.read(standings):
        await list_shelters(town)
    await order_shelter(town, name, manager, *steps)
    await manager.press("收到", on=name)
    return await manager.press("已開設", on=name)


async def at_shelter(actor, *steps):
    """Goes to the panel of the one shelter that they work at, and on from there."""
    panel = await actor.say("收容所")
    return await actor.fill(*steps) if steps else panel


async def check_in(actor, name, men, women, seniors=0, children=0, special_care=0, counted=False):
    """`counted`: an earlier head count included them."""
    await at_shelter(actor, "入所登記")
    for answer in (name, men, women):
        await actor.say(str(answer))
    if actor.chat.last.button("有算到"):
        await actor.press("有算到" if counted else "剛到的")
    for answer in (seniors, children, special_care) if seniors or children or special_care else ():
        await actor.say(str(answer))
    return await actor.press("送出")


async def check_out(actor, name):
    await at_shelter(actor, "名冊與離所")
    while not actor.chat.last.button(name):
        await actor.press(actor.chat.last.button("更多"))
    return await actor.fill(name, "自行返家")


async def count_heads(actor, men, women):
    await at_shelter(actor, "清點人數")
    for answer in (men, women):
        await actor.say(str(answer))
    return await actor.press("送出")


async def order_closed(town, name):
    await town.commander.say("/shelters")
    return await town.commander.fill(name, "下令撤除", "確定")


async def close_shelter(town, name, manager):
    """Leaves the final report to be sent."""
    await order_closed(town, name)
    await manager.press("收到", on="撤除收容所")
    await manager.press("已撤除", on=name)
    if manager.chat.last.button("都已離開"):
        await manager.press("都已離開")


async def standing(town, name, drill=False):
    shelters = await town.read(lambda db: standings(db, drill=drill))
    return next(each for each in shelters if each.shelter.name == name)
