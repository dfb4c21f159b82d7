"""A contractor's work, from its order to the sheet that it is paid by."""

import re

from bot.handlers.paperwork.printing import Order, papers_for
from tests.support.activation import open_event
from tests.support.town import jpeg, spot


async def test_a_contractor_finishes_with_photos_and_quantities_and_sees_nothing_else(telegram_town):
    town = telegram_town
    await town.configure('# "○○營造" = { hours = 0, machines = 0,', '"大同營造" = { hours = 1000,')
    await town.configure("loads = 0 }", "loads = 500 }")
    await open_event(town)
    tree, second = await town.chief.report(), await town.chief.report(place=spot(1))
    other = await town.neighbour.report("招牌", "別家的招牌", spot(2))
    await town.duty.say("廠商 新增 大同營造")
    code = re.search(r"^[A-Z2-9]{12}$", (await town.duty.press("邀請加入")).text, re.MULTILINE)[0]
    await (foreman := town.stranger("工頭")).say(code)
    await town.commander.say(f"派遣 {tree.number} {second.number} 大同營造")
    for words in ("/status", f"/case {other.number}", "/cases", "查案 招牌", "/forms"):
        assert not re.search("別家|待核|颱風", (await foreman.say(words)).text)

    assert "照片和數量" in await foreman.say(f"完成 {tree.number} {second.number}")
    await foreman.press("完成", on=f"派工單｜🌳 {tree.number}")
    await foreman.show(jpeg(1), jpeg(2))
    assert not (await foreman.fill("2.5", "1 部", "3 車次")).button("送出")
    await foreman.show(jpeg(3))
    await foreman.press("送出")
    assert [(await town.case(each)).status for each in (tree, second)] == ["done", "accepted"]

    await town.duty.say(f"結案 {tree.number}")
    await foreman.press("更正", on="施工紀錄")
    assert "已經驗收" in await foreman.fill("工時", "8 小時", "送出")
    order = Order(
        town.folder.root, town.app.services.township, town.clock.now(), town.duty.id, 1, "work_sheet"
    )
    ((page,),) = [paper.pages for paper in await papers_for(order)]
    texts = list(page.texts())
    assert [cell.text for cell in page.tables[-4].rows[-1]][1:5] == ["2.5", "1", "3", "4,000"]
    assert [sum(stage in text for text in texts) for stage in ("施工前", "施工後")] == [2, 1]
