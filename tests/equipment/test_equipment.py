"""What equipment there is, and where it is. The contractor is fictional."""

from bot.running.purge import Purge
from storage.purge import Age
from tests.support.activation import close_event, open_event
from tests.support.registers import begin_entry, finish, open_entry, open_register, send

STOCK = "機具名稱,數量,廠商名稱,聯絡人,電話\n抽水機,3台,工務組,,\n吊車,1,虛構工程行,測試甲,0900000101"
LIST = ("機具調度", "機具與廠商清冊")


async def stocked(town):
    await town.duty.send_file(STOCK.encode(), "機具.csv")
    await town.duty.press("確定匯入")


async def test_equipment_is_followed_from_a_case_to_a_village_and_back(telegram_town):
    town = telegram_town
    await stocked(town)
    await open_event(town)
    await town.approve(case := await town.chief.report())
    await open_entry(town.builder, *LIST, "吊車")
    await town.builder.press("派出")
    assert "請自行聯絡：虛構工程行 測試甲 0900000101" in await send(town.builder, case.number)
    assert f"可調派 0/1｜目前在 {case.number}" in await open_register(town.cleaner, *LIST)

    await finish(town.cleaner, case)
    assert "案件已經結束" in await town.duty.say("機具調度")
    await town.duty.fill("機具調派紀錄 #1", "改派到別處", "光復里", "送出")
    await close_event(town)
    assert "目前在 光復里 ×1" in await open_entry(town.builder, *LIST, "吊車")
    await town.builder.fill("光復里", "已歸還")
    assert "派出機具" not in await town.duty.say("/status")


async def test_no_more_goes_out_than_there_is_and_a_drill_gives_it_back(telegram_town):
    town = telegram_town
    assert "清冊還是空的" in await begin_entry(town.builder, "機具調度", "機具調派紀錄")
    await stocked(town)
    await open_event(town, drill=True)
    for village, answer in (("七星里", "已登記"), ("光復里", "只有 3，這樣會派出 4")):
        await begin_entry(town.builder, "機具調度", "機具調派紀錄")
        assert answer in await send(town.builder, "抽水機", village, 2)

    await close_event(town)
    now = town.clock.now()
    await Purge(town.app.services.database, town.folder, Age(now, now), dry_run=False).run()
    assert "抽水機｜工務組｜可調派 3/3" in await open_register(town.duty, *LIST)
