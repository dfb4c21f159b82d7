"""Finding cases, and working many at once."""

import pytest

from storage.cases import Status
from storage.categories import Category
from tests.support.crowd import file_cases
from tests.support.town import spot


async def statuses(town):
    return [case.status for case in await town.cases()]


async def approved(town, count):
    await file_cases(town, count)
    await town.commander.say("案件 待核准")
    await town.commander.press("全部核准", on="待核准（")


@pytest.mark.parametrize(
    "words",
    [
        "中山路",
        "榕樹",
        "光復里",
        "王先生",
        "0900-000-123",
        "+886 900 000 123",
        "000123",
        "中山路2段50號",
        "吊車",
        "中山 王先",
    ],
)
async def test_any_words_find_a_case(telegram_town, words):
    town = telegram_town
    await town.chief.report("淹水", "路面積水")
    await town.duty.fill("代報 王先生 0900000123 光復里中山路二段５０號榕樹倒了", "送出", "115-0002 說要吊車")
    found = await town.builder.say(f"查案 {words}")
    assert "115-0002" in found
    assert "115-0001" not in found


async def test_a_reporter_finds_only_their_own_and_words_stay_words(town):
    await town.chief.report(words="中山路的榕樹倒了")
    assert "115-0001" in await town.chief.say("查案 中山路")
    assert "找不到" in await town.neighbour.say("查案 中山路")
    assert "找不到" in await town.duty.say("查案 %' OR 1=1 --")


async def test_a_case_number_typed_into_a_form_shows_the_case_and_keeps_the_draft(town):
    await town.chief.report()
    await town.duty.fill("代報 中華路80號淹水", "民眾來電")
    assert "榕樹" in await town.duty.say("115-0001")
    await town.duty.fill("王先生", "送出")
    assert (await town.case()).caller == "王先生"


async def test_a_list_has_a_total_and_filters(town):
    await file_cases(town, 11)
    await town.chief.report("淹水", "路面積水", (23.8781, 120.5109))
    assert "共 12 件" in await town.duty.say("案件")
    assert "共 11 件" in await town.duty.say("案件 七星里")
    await town.duty.say("案件")
    assert "共 1 件" in await town.duty.fill("篩選", "依類別", "淹水")


async def test_a_crew_orders_its_list_by_nearness(town):
    await approved(town, 5)
    await town.cleaner.say("案件")
    await town.cleaner.fill("篩選", "離我近")
    assert (await town.cleaner.share(*spot(3)))[-1].labels[0] == "115-0004"
    assert len(await town.cases()) == 5


async def test_typed_numbers_act_on_many(town):
    await file_cases(town, 4)
    assert "限" in await town.cleaner.say("/approve 1")
    await town.commander.say("核准 115-0001 2、3")
    assert "115-0004 沒有更動" in await town.cleaner.say("完成 1 3 4 已鋸除")
    await town.duty.say("結案 3")
    assert await statuses(town) == ["done", "assigned", "closed", "pending"]
    assert (await town.cases())[0].outcome == "已鋸除"


async def test_ticking_acts_on_those_ticked(town):
    await approved(town, 3)
    await town.cleaner.say("案件")
    await town.cleaner.fill("勾選多件", "☐ 115-0001", "☐ 115-0003", "接案（2 件）")
    assert await statuses(town) == ["accepted", "assigned", "accepted"]


async def test_a_hundred_finished_cases_are_cleared_in_three_actions(telegram_town):
    town = telegram_town
    await approved(town, 100)
    await town.cleaner.say("完成")
    await town.cleaner.press("全選", on="共 100 件")
    await town.cleaner.press("完成（100 件）")
    await town.duty.say("案件")
    await town.duty.press("待結案", on="未完成")
    await town.duty.press("全部結案")
    assert set(await statuses(town)) == {Status.CLOSED}


async def test_one_power_cuts_calls_become_one_case_with_all_its_callers(town):
    for n in range(4):
        await town.duty.fill(f"代報 王先生 090000012{n} 中華路{n + 1}號停電", "送出")
    await town.duty.say("案件 水電")
    await town.duty.fill("勾選多件", "全選", "併成一件")
    assert await statuses(town) == ["pending", "merged", "merged", "merged"]
    await town.duty.say("/case 1")
    assert "0900000123" in await town.duty.press("詳情")


async def test_a_new_standing_order_offers_to_cover_what_waits(town):
    await file_cases(town, 2)
    await file_cases(town, 1, Category.FLOOD)
    await town.commander.say("授權")
    await town.commander.fill("路樹", "3 小時", "送出")
    await town.commander.press("全部核准", on="概括授權")
    assert await statuses(town) == ["assigned", "assigned", "pending"]
