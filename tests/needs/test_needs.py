"""People who are safe for now, and still need something."""

import pytest

from bot.reading.reports.needs import needs_in
from storage.entries import Entry
from storage.people import Role
from tests.support.activation import open_event
from tests.support.screen import Button


@pytest.mark.parametrize(
    ("words", "kinds"),
    [
        ("2人在2樓平安 需要飲水和洗腎接送", ["water_food", "transport"]),
        ("沒東西吃，阿嬤的藥已經吃完了", ["water_food", "medicine"]),
        ("缺奶粉、胰島素", ["water_food", "medicine"]),
        ("停電了，爸爸用製氧機", ["power"]),
        ("明天要洗腎出不去", ["transport"]),
        ("有食物但是沒有藥", ["medicine"]),
        ("2樓有飲水和食物，不需要接送", []),
        ("沒有人受傷 食物還夠", []),
        ("不用送餐", []),
        ("需要抽水機，藥局門口淹水", []),
        ("農藥被沖走", []),
    ],
)
def test_what_is_asked_for(words, kinds):
    assert needs_in(words) == kinds


async def test_each_need_goes_to_its_unit_and_is_chased_though_the_flood_is_rejected(telegram_town):
    town = telegram_town
    social = await town.enrol("蔡課員", role=Role.MEMBER, unit="社會組")
    nurse = await town.enrol("周護理師", role=Role.MEMBER, unit="衛生組")
    await open_event(town)
    await town.chief.say("中山路20號 2人在2樓平安 需要飲水和洗腎接送")
    await town.chief.say("送出")
    case = await town.case()
    assert (case.category, case.status) == ("flood", "pending")
    assert "中山路20號" in nurse.chat.find("需要就醫接送")
    met = social.chat.find("需要飲水食物").button("已辦妥")
    assert "社會組負責" in await nurse.press(Button(met.label, met.data, nurse.chat.last))
    await social.press(met)
    await town.chief.say(f"續報 {case.number} 還是需要洗腎接送")
    assert len([each for each in await town.read(Entry.every) if each.form == "need"]) == 2
    assert "民生需求 1 項待辦" in await town.duty.say("/status")
    await town.commander.say(f"/case {case.number}")
    await town.commander.press("退回", on=case.number)
    await town.commander.press("查無災情")
    assert (await town.case()).status == "rejected"

    for each in (social, nurse, town.duty):
        each.chat.news()
    await town.wait(hours=4)
    await town.wait(minutes=31)
    await town.wait(minutes=31)
    assert "逾時，原訂" in nurse.chat.news()
    assert "需要就醫接送" in town.duty.chat.news()
    await town.wait(hours=2)
    assert "飲水食物" not in social.chat.news()
