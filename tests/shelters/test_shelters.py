"""Opening a shelter, counting who is in it, and closing it."""

from storage.entries import Entry
from storage.events import Event
from tests.support.activation import close_event, open_event
from tests.support.shelters import (
    at_shelter,
    check_in,
    check_out,
    close_shelter,
    count_heads,
    list_shelters,
    open_shelter,
    order_closed,
    order_shelter,
    standing,
)

SCHOOL, HALL = "甲國小", "乙活動中心"


async def people(town, name=SCHOOL, **which):
    return (await standing(town, name, **which)).people


async def test_a_village_chief_runs_a_shelter_and_keeps_a_short_menu(town):
    menu = (await town.chief.say("/menu"))[-1].labels
    await open_shelter(town, SCHOOL, town.chief)
    assert "收容所已開設" in town.group

    await check_in(town.chief, "王大明", 2, 3, seniors=1, children=2, special_care=1)
    await check_in(town.chief, "李阿花", 0, 1, seniors=1)
    assert "目前收容 1／100 人" in await check_out(town.chief, "王大明")

    assert (await standing(town, SCHOOL)).occupancy.present == (0, 1, 1, 0, 0)
    assert "收容所 1 處，收容 1 人" in await town.commander.say("/status", town.group)
    assert "王大明" not in town.group
    report, shelter, nearest, *rest = (await town.chief.say("/menu"))[-1].labels
    assert [report, *rest] == menu
    assert "收容所" in shelter
    assert "收容所" in nearest


async def test_an_order_is_chased_until_the_shelter_is_confirmed_open(town):
    await list_shelters(town)
    await order_shelter(town, SCHOOL, town.chief)
    await town.wait(minutes=6)
    assert "再次通知" in town.chief.chat

    await town.chief.press("收到")
    town.chief.chat.news()
    await town.wait(minutes=25)
    assert town.chief.chat.news().button("已開設")
    assert "還沒有回報完成" in await town.duty.say("/late", town.group)

    await town.chief.press("已開設")
    town.group.news()
    await town.wait(hours=2)
    assert "還沒有回報完成" not in town.group.news()
    assert "目前是：🟢 開設中" in await town.chief.press("已開設")


async def test_a_substitute_who_takes_the_order_becomes_the_manager(town):
    manager = await town.enrol("鄭幹事", substitute_id=town.neighbour.id)
    await list_shelters(town)
    await order_shelter(town, SCHOOL, manager)

    await manager.press("無法出勤")
    await town.neighbour.press("收到")
    await town.neighbour.press("已開設")

    opening = (await standing(town, SCHOOL)).opening
    assert (opening.state, opening.manager_id) == ("open", town.neighbour.id)


async def test_only_the_commander_orders_and_only_the_manager_confirms(town):
    await list_shelters(town)
    ordering = (await town.commander.say("/shelters")).button("下令開設")
    assert "限指揮官" in await town.duty.press(ordering)
    await order_shelter(town, SCHOOL, town.chief)
    confirming = (await town.chief.press("收到")).button("已開設")

    assert "負責人" in await town.neighbour.press(confirming)
    assert (await standing(town, SCHOOL)).state == "ordered"

    await order_closed(town, SCHOOL)
    assert "不必開設" in town.chief.chat
    assert "已撤除" in await town.chief.press(confirming)


async def test_head_counts_and_households_never_count_anyone_twice(town):
    chief = town.chief
    await open_shelter(town, SCHOOL, chief)
    await check_in(chief, "甲家", 1, 1)
    await count_heads(chief, 10, 10)
    assert await people(town) == 20

    await check_in(chief, "乙家", 2, 2, counted=True)
    assert await people(town) == 20
    await check_in(chief, "丙家", 1, 2, counted=False)
    assert await people(town) == 23

    assert "名冊比最近一次清點多 4 人" in await count_heads(chief, 2, 3)
    await check_out(chief, "乙家")
    assert await people(town) == 5
    await check_out(chief, "甲家")
    assert await people(town) == 3


async def test_a_household_is_checked_for_sense_and_for_being_there_already(town):
    chief = town.chief
    await open_shelter(town, SCHOOL, chief)
    assert "不能都是 0" in await check_in(chief, "空屋", 0, 0)
    await chief.say("取消")
    assert "不能超過全部的 2 人" in await check_in(chief, "王家", 1, 1, seniors=2, children=1)
    await chief.say("取消")

    await at_shelter(chief, "入所登記", "王大明", "1 人", "1 人", "A123456789", "送出")
    again = await chief.fill("再登記一筆", "王先生", "1 人", "1 人", "A123456789", "送出")
    assert "已經登記在 #1" in again
    await chief.say("取消")

    assert "好像是同一戶" in await check_in(chief, "王大明", 1, 1)
    await chief.fill("作廢", "確定作廢")
    assert await people(town) == 2


async def test_the_eoc_is_warned_once_for_each_crossing(town):
    await open_shelter(town, HALL, town.chief)
    warnings = []
    for men in (7, 8, 9, 10, 12, 3, 8):
        town.group.news()
        await count_heads(town.chief, men, 0)
        await town.wait(seconds=5)
        news = town.group.news()
        warnings.append("full" if "收容所已額滿" in news else "nearly" if "收容所快滿了" in news else "")

    assert warnings == ["", "nearly", "", "full", "", "", "nearly"]


async def test_staff_may_use_the_registers_only_while_signed_in(town):
    await open_shelter(town, SCHOOL, town.chief)
    await check_in(town.chief, "王大明", 1, 1)
    households = town.chief.chat.last.button("看清單")
    assert "王大明" not in await town.cleaner.press(households)

    await town.cleaner.say("/shelters")
    await town.cleaner.fill(SCHOOL, "我要簽到")
    assert "還在等同意" in await town.cleaner.press("我要簽到")
    admit = town.chief.chat.last.button("同意簽到")
    await town.cleaner.press(admit)
    assert "王大明" not in await town.cleaner.press(households)
    await town.chief.press(admit)
    assert "陳里長已同意" in town.cleaner.chat.news()
    assert "由收容所負責人或值班人員" in await at_shelter(town.cleaner, "工作人員", "新增", "李課長", "送出")
    await town.cleaner.say("取消")
    assert "王大明" in await town.cleaner.press(households)
    await at_shelter(town.cleaner, "我要簽退")
    assert "王大明" not in await town.cleaner.press(households)

    await at_shelter(town.chief, "工作人員", "新增", "林志工", "慈善會", "送出")
    await town.chief.fill("再登記一筆", "許里長", "送出")
    assert "王大明" in await town.neighbour.press(households)
    assert "工作人員 3 人在場" in await at_shelter(town.chief)


async def test_a_new_manager_takes_the_registers_and_the_reports(town):
    await open_shelter(town, SCHOOL, town.chief)
    await town.commander.say("/shelters")
    await town.commander.fill(SCHOOL, "更換負責人", "許里長", "送出")
    await town.neighbour.press("收到")
    await check_in(town.neighbour, "王大明", 1, 1)

    await town.wait(hours=2, minutes=50)

    assert "改由許里長負責" in town.chief.chat
    assert town.neighbour.chat.find("收容回報", "填報")
    assert not town.chief.chat.since().button("填報")


async def test_closing_checks_everyone_out_and_takes_no_more(town):
    await open_shelter(town, SCHOOL, town.chief)
    await check_in(town.chief, "王大明", 1, 1)
    another = town.chief.chat.last.button("再登記一筆")

    await close_shelter(town, SCHOOL, town.chief)

    assert "還有 2 人在所" in town.chief.chat
    assert (await standing(town, SCHOOL)).state == "closed"
    for form in ("household", "shelter_staff"):
        assert ["left_at" in entry.answers for entry in await town.read(Entry.of, form, None)] == [True]
    assert "已經撤除" in await town.chief.press(another)
    await open_shelter(town, SCHOOL, town.neighbour)
    assert await people(town) == 0


async def test_a_drill_stays_apart_and_takes_its_shelters_with_it(town):
    await open_event(town, drill=True)
    await open_shelter(town, SCHOOL, town.chief)
    await open_shelter(town, SCHOOL, town.neighbour, "真的要開設")
    await count_heads(town.chief, 30, 30)
    assert "【演練】" not in await count_heads(town.neighbour, 1, 2)

    status = await town.commander.say("/status")
    assert "🏠 目前收容所 1 處，收容 60 人" in status
    assert "真實開設的收容所 1 處，收容 3 人" in status

    await close_event(town)
    assert (await standing(town, SCHOOL, drill=True)).state == "closed"
    assert await people(town) == 3
    town.chief.chat.news()
    await town.wait(hours=2, minutes=50)
    assert not town.chief.chat.news().button("填報")
    assert town.neighbour.chat.find("收容回報", "填報")


async def test_a_shelter_opened_before_the_centre_joins_its_event(town):
    await open_shelter(town, SCHOOL, town.chief)
    await check_in(town.chief, "王大明", 1, 1)

    await open_event(town)

    event = await town.read(Event.current)
    assert (await standing(town, SCHOOL)).opening.event_id == event.id
    assert len(await town.read(Entry.of, "household", event.id)) == 1


async def test_an_order_that_is_never_carried_out_is_raised_once_and_stays_in_the_status(town):
    await list_shelters(town)
    await order_shelter(town, SCHOOL, town.chief)
    await town.chief.press("收到")

    for raised in (True, False):
        town.chief.chat.news()
        await town.wait(hours=4)
        assert bool(town.chief.chat.news().button("已開設")) == raised
    assert "等負責人確認" in await town.duty.say("/status")


async def test_the_desk_admits_staff_when_the_manager_does_not_answer(telegram_town):
    town = telegram_town
    await open_shelter(town, SCHOOL, town.chief)
    await town.cleaner.say("/shelters")
    await town.cleaner.fill(SCHOOL, "我要簽到")
    await town.wait(minutes=10)

    assert "已請吳值班同意" in await town.cleaner.press("我要簽到")
    await town.duty.press("同意簽到")
    assert (await at_shelter(town.cleaner)).button("入所登記")


async def test_a_resident_who_needs_a_hospital_now_is_not_left_in_the_health_log(town):
    await open_shelter(town, SCHOOL, town.chief)

    logged = await at_shelter(town.chief, "健康日誌", "新增一筆", "林阿水", "血壓很高", "緊急就醫", "送出")

    assert "119" in logged
    assert "甲國小有民眾需要緊急就醫" in town.duty.chat.news()
    assert "林阿水" in await town.duty.press("查看")
