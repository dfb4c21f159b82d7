"""What an open shelter owes, and its supplies."""

from storage.entries import Entry
from tests.paperwork.files import fetch
from tests.support.activation import close_event, open_event
from tests.support.shelters import (
    at_shelter,
    check_in,
    check_out,
    close_shelter,
    count_heads,
    open_shelter,
    standing,
)

SCHOOL = "甲國小"


async def reports(town, event=None):
    sent = await town.read(Entry.of, "shelter_report", event and event.id)
    return [
        tuple(e.answers[key] for key in ("stage", "previous", "arrived", "left", "present")) for e in sent
    ]


async def confirm_figures(manager):
    prompt = manager.chat.find("收容回報", "填報")
    return await manager.press(prompt.buttons[0])


async def test_reports_fall_due_every_three_hours_and_add_up_to_the_final_one(town):
    chief, event = town.chief, await open_event(town)
    await open_shelter(town, SCHOOL, chief)
    await check_in(chief, "王家", 2, 3)
    await check_in(chief, "李家", 1, 1)
    await town.wait(hours=2, minutes=40)
    assert not chief.chat.last.button("填報")
    await town.wait(minutes=10)
    await confirm_figures(chief)

    await check_out(chief, "李家")
    await check_in(chief, "張家", 0, 4)
    await town.wait(hours=3)
    await chief.press("填報", on="收容回報")
    await chief.fill("不一樣", "5", "7", "送出")
    assert (await standing(town, SCHOOL)).people == 12

    await close_shelter(town, SCHOOL, chief)
    await at_shelter(chief, SCHOOL, "填結報", "送出")

    assert await reports(town, event) == [
        ("interim", 0, 7, 0, 7),
        ("interim", 7, 7, 2, 12),
        ("final", 12, 0, 12, 0),
    ]
    chief.chat.news()
    await town.wait(hours=7)
    assert "收容回報" not in chief.chat.news()


async def test_a_report_takes_in_who_came_while_it_was_being_filled_in(town):
    await open_shelter(town, SCHOOL, town.chief)
    await at_shelter(town.chief, "收容回報")
    await town.cleaner.say("/shelters")
    await town.cleaner.fill(SCHOOL, "我要簽到")
    await town.chief.press("同意簽到")
    await check_in(town.cleaner, "王家", 2, 3)

    await town.chief.press("送出")

    assert await reports(town) == [("interim", 0, 5, 0, 5)]


async def test_a_report_adds_up_after_an_earlier_entry_is_voided(town):
    await open_shelter(town, SCHOOL, town.chief)
    voiding = (await check_in(town.chief, "王家", 2, 3)).button("作廢")
    await at_shelter(town.chief, "收容回報", "送出")
    await town.chief.press(voiding)
    await town.chief.press("確定作廢")

    await at_shelter(town.chief, "收容回報", "送出")

    assert (await reports(town))[-1] == ("interim", 5, 0, 5, 0)


async def test_a_shelter_goes_on_reporting_after_the_centre_closes(town):
    event = await open_event(town)
    await open_shelter(town, SCHOOL, town.chief)
    await close_event(town)
    assert "還有 1 處收容所沒有撤除" in town.group

    for minutes in (170, 15, 165):
        await town.wait(minutes=minutes)
        if minutes > 15:
            await confirm_figures(town.chief)

    assert len(await reports(town, event)) == 2


async def test_the_damage_summary_knows_how_many_are_sheltered(town):
    await open_event(town)
    await open_shelter(town, SCHOOL, town.chief)
    await count_heads(town.chief, 20, 22)

    await town.wait(hours=7, minutes=50)
    await town.duty.say("/due")
    summary = await town.duty.press("災情統計")

    assert any("收容" in line and "42" in line for line in summary.text.splitlines())


async def test_supplies_are_received_issued_and_never_overdrawn(town):
    chief = town.chief
    await open_shelter(town, SCHOOL, chief)
    await check_in(chief, "王大明", 2, 3)
    assert "還沒有收到任何物資" in await at_shelter(chief, "物資", "發放物資")
    await at_shelter(chief, "物資", "收到物資", "礦泉水", "20", "箱", "受贈", "送出")
    await chief.fill("再登記一筆", "礦泉水", "10", "送出")

    issued = await at_shelter(chief, "物資", "發放物資", "礦泉水", "12", "王大明", "送出")
    assert "礦泉水：收 30、發 12、剩 18 箱" in issued
    assert "發的比收的多" in await chief.fill("再登記一筆", "礦泉水", "19", "送出")
    await chief.say("取消")
    assert "發的比收的多" in await at_shelter(chief, "物資", "收到紀錄", "#1", "作廢", "確定作廢")

    await at_shelter(chief, "物資", "盤點結餘", "礦泉水", "17", "公所倉庫", "送出")
    assert "剩 18 箱（盤點 17）" in await at_shelter(chief, "物資")


async def test_a_shortage_becomes_a_case_at_the_shelter(town):
    await open_shelter(town, SCHOOL, town.chief)

    receipt = await at_shelter(town.chief, "物資", "物資不足", "睡袋 30 個", "送出")

    case = await town.case()
    assert (case.description, case.village) == ("甲國小物資不足：睡袋 30 個", "七星里")
    assert case.number in receipt
    await town.wait(seconds=5)
    assert town.group.find(case.number, "核准")


async def test_a_reports_notes_reach_the_duty_officer_and_never_the_group(town):
    await open_shelter(town, SCHOOL, town.chief)
    await check_in(town.chief, "王家", 2, 3, special_care=1)

    await at_shelter(town.chief, "收容回報", "一樣", "王阿嬤明天要回診", "送出")
    await town.commander.say("/status", town.group)

    assert "現有人數：5" in town.group
    assert "王阿嬤" not in town.group
    assert "王阿嬤明天要回診" in town.duty.chat


async def test_part_of_a_household_leaves_and_is_still_among_those_taken_in(town):
    await open_shelter(town, SCHOOL, town.chief)
    await check_in(town.chief, "王家", 2, 3)
    assert "比這一戶還在所的人多" in await town.chief.fill("只走了幾位", "3", "0", "送出")
    assert "目前收容 3／100" in await town.chief.fill("修改", "男", "2", "送出")
    assert "5 人，還有 3 人在所" in await at_shelter(town.chief, "名冊與離所")
    await at_shelter(town.chief, "收容回報", "送出")
    listed = await fetch(town.duty, "民眾收容清冊")
    assert all(words in listed for words in ("離所 2 人", "仍在所 3 人"))

    await check_out(town.chief, "王家")
    await at_shelter(town.chief, "收容回報", "送出")

    assert await reports(town) == [("interim", 0, 5, 2, 3), ("interim", 3, 0, 3, 0)]
    assert "累計收容 5 人" in await at_shelter(town.chief)
