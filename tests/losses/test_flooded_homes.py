"""Relief for many flooded homes at once. The homes and the amounts are fictional."""

from bot.handlers.paperwork.printing import Order, papers_for
from storage.entries import Entry
from tests.support.activation import open_event
from tests.support.town import jpeg

LISTED = """村里,地址,戶長,淹水深度
七星里,北斗鎮中山路五號,王小明,60
光復里,復興路1號,林阿水,1.2公尺
光復里,復興路3號,,20
"""


async def homes(town):
    return [each.answers for each in await town.read(Entry.every) if each.form == "flooded_home"]


async def test_a_clerk_records_each_home_in_three_messages(town):
    await open_event(town)
    await town.chief.say("淹水戶")
    await town.chief.fill("中山路5號", "80")
    await town.chief.show(jpeg(1), jpeg(2))
    await town.wait(minutes=20)
    assert len(await homes(town)) == 1
    await town.chief.show(jpeg(3))
    await town.wait(minutes=4)
    assert len((await homes(town))[0]["photos"]) == 3
    assert "#1" in await town.chief.say("中山路7號 1米2 王大明")
    await town.chief.show(jpeg(4))
    await town.chief.fill("中山路9號 淹水50公分", "送出")
    assert [
        (each["address"], each["depth_cm"], len(each.get("photos", []))) for each in await homes(town)
    ] == [
        ("中山路5號", 80, 3),
        ("中山路7號", 120, 1),
        ("中山路9號", 50, 0),
    ]
    assert not await town.cases()

    await town.chief.fill("下一戶", "中山路11號 50", "中山路13號 有2人受困在屋頂")
    await town.wait(minutes=3)
    assert "中山路13號" in town.group or "中山路13號" in town.duty.chat


async def test_the_desk_approves_and_pays_in_batches_and_no_home_twice(telegram_town):
    town = telegram_town
    await open_event(town)
    await town.chief.fill("/homes", "中山路5號 80公分", "送出")
    assert "看不懂水深" in await town.duty.send_file(LISTED.replace("公尺", "").encode(), "名單.csv")
    await town.duty.send_file(LISTED.encode(), "名單.csv")
    await town.duty.press("確定匯入")
    await town.duty.say("救助金")
    table = await town.duty.press("審核")
    assert "township.toml" in table
    assert not table.button("核定")

    await town.configure(
        "# flood = [{", "flood = [{ depth_cm = 50, amount = 700 }, { depth_cm = 100, amount = 900 }] # "
    )
    await town.duty.say("救助金")
    assert "疑似重複 2" in await town.duty.press("審核")
    stale = (await town.duty.press("核定 1 戶")).button("確定")
    await town.duty.fill("返回", "#2", "作廢", "確定作廢")
    assert "2 戶，共 1,600 元" in await town.duty.press(stale)
    assert not any("amount" in each for each in await homes(town))
    await town.duty.fill("確定", "已發放 2 戶", "確定")
    assert [(each.get("amount"), "paid_on" in each) for each in await homes(town)] == [
        (700, True),
        (None, False),
        (900, True),
        (None, False),
    ]

    await town.chief.press("看清單")
    assert "復興路" not in town.chief.chat
    assert "已經核定" in await town.chief.fill("#1", "更正", "水深", "150", "送出")
    order = Order(
        town.folder.root, town.app.services.township, town.clock.now(), town.duty.id, 1, "relief_list"
    )
    ((qixing, guangfu),) = [paper.pages for paper in await papers_for(order)]
    assert {"中山路5號", "700"} <= {*qixing.texts()}
    assert {"林阿水", "900"} <= {*guangfu.texts()}
    assert "復興路3號" not in [*guangfu.texts()]
