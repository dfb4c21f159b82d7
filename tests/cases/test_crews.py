"""Crews are heard, and their work can wait."""

import pytest

from storage.cases import Status
from tests.support.command import exported
from tests.support.town import spot


async def order(town, n=0):
    await town.approve(case := await town.chief.report(place=spot(2 * n)))
    return town.cleaner.chat.find(case.number, "接案")


async def with_an_assistant(town):
    await order(town)
    await town.cleaner.press("接案")
    await town.commander.say("/case 1")
    await town.commander.fill("加派協辦", "工務組", "送出")
    await town.builder.press("接案")
    for chat in (town.cleaner.chat, town.builder.chat):
        chat.news()


@pytest.mark.parametrize(
    ("words", "quoting"), [("收到", True), ("收到", False), ("接案", False), ("馬上過去", True)]
)
async def test_typing_takes_the_order(town, words, quoting):
    sent = await order(town)
    await town.cleaner.say(words, quote=sent if quoting else None)
    await town.wait(minutes=4)
    assert [case.status for case in await town.cases()] == [Status.ACCEPTED]


async def test_with_several_orders_a_quote_says_which_and_without_one_they_are_asked(town):
    first, _, _ = [await order(town, n) for n in range(3)]
    await town.cleaner.say("收到", quote=first)
    assert (await town.cleaner.say("收到")).button("115-0002")
    assert [case.status for case in await town.cases()] == ["accepted", "assigned", "assigned"]


async def test_a_reply_to_a_card_in_the_eoc_belongs_to_that_case(town):
    await town.chief.report()
    card = town.group.find("115-0001")
    assert not await town.builder.say("辛苦了", town.group, quote=card)
    await town.builder.say("樹下面壓到一台車 有人受困在裡面", town.group, quote=card)
    assert town.rescuer.chat.find("有人受困在裡面", "接案")
    assert len(await town.cases()) == 1


@pytest.mark.parametrize(
    "steps", [("請求支援", "要吊車", "送出"), ("回報進度", "樹太大 需要吊車支援", "送出"), ("需要吊車",)]
)
async def test_a_request_for_support_reaches_the_commander_and_is_chased_until_answered(town, steps):
    await order(town)
    await town.cleaner.fill("接案", *steps)
    assert town.commander.chat.find("吊車", "加派協辦")
    town.commander.chat.news(), town.deputy.chat.news()
    await town.wait(minutes=10)
    assert "支援" in town.commander.chat.news().text + town.deputy.chat.news().text
    await town.commander.press("加派協辦", on="吊車")
    await town.commander.fill("工務組", "送出")
    assert "工務組" in town.cleaner.chat.last
    assert not (await town.case()).support_asked_at


@pytest.mark.parametrize("finished", [True, False])
async def test_a_request_for_support_lapses_with_its_case(telegram_town, finished):
    town = telegram_town
    await order(town)
    await town.cleaner.fill("接案", "請求支援", "要吊車", "送出")
    if finished:
        await town.cleaner.say("完成 1")
    else:
        await town.commander.say("退回 1")
        await town.commander.press("查無災情")
    await town.wait(minutes=1)
    assert not town.commander.chat.find("支援請求已失效").buttons


async def test_every_unit_hears_the_others_notes_and_is_stood_down(town):
    await with_an_assistant(town)
    await town.builder.fill("回報進度", "東側電線掉在水裡 不要從東側進入")
    await town.wait(seconds=30)
    assert "不要從東側進入" in town.cleaner.chat.news()
    await town.cleaner.say("完成 1")
    assert "不用再處理" in town.builder.chat.news()


async def test_the_card_shows_that_the_crew_has_arrived(town):
    await order(town)
    await town.cleaner.fill("接案", "已到場")
    assert "已到場" in await town.duty.say("/case 1")


async def test_a_case_held_for_the_wind_is_not_chased_but_asked_about_daily(town):
    await order(town)
    await order(town, 1)
    await town.cleaner.fill("暫緩", "風停後")
    await town.cleaner.press("其餘 1 件也暫緩")
    town.cleaner.chat.news()
    await town.wait(hours=23)
    assert not town.cleaner.chat.news()
    assert [(case["status"], case["hold"]) for case in exported(town)] == [("assigned", "wind")] * 2
    await town.wait(hours=1)
    await town.cleaner.say("選單")  # on LINE it is not worth a push
    assert "可以恢復了嗎" in town.cleaner.chat.news()


async def test_a_hold_until_a_time_ends_by_itself(town):
    await order(town)
    await town.cleaner.fill("暫緩", "指定時間", "3 小時後", "送出")
    town.cleaner.chat.news()
    await town.wait(minutes=179)
    assert not town.cleaner.chat.news()
    await town.wait(minutes=1)
    assert "恢復處理" in town.cleaner.chat.news()


async def test_the_commander_holds_all_outdoor_work_but_no_rescue(town):
    await order(town)
    assert "限" in await town.duty.say("/holdall")
    await town.commander.say("暫停戶外作業")
    assert "暫停戶外作業" in town.cleaner.chat.last
    await order(town, 1)
    rescue = await town.chief.report("受困", "2人受困", spot(9))
    assert "不能暫緩" in await town.rescuer.say(f"暫緩 {rescue.number}")
    assert [case.hold for case in await town.cases()] == ["wind", "wind", None]
    await town.commander.press("恢復作業")
    assert [case.hold for case in await town.cases()] == [None] * 3


async def test_a_case_handed_to_the_power_company_is_asked_about_once_a_day(town):
    await order(town)
    await town.cleaner.fill("接案", "詳情", "轉交", "台電", "送出")
    town.cleaner.chat.news()
    await town.wait(hours=23)
    assert not town.cleaner.chat.news()
    await town.wait(hours=1)
    assert "轉交" in town.cleaner.chat.news()


@pytest.mark.parametrize(
    ("words", "offered", "statuses"),
    [
        ("斗中路那棵鋸好了", "115-0002", ["assigned", "done"]),
        ("復興路那件不是我們的 請改派", "115-0001", ["pending", "assigned"]),
        ("完成 1-2", "", ["done", "done"]),
        ("斗中路那棵快鋸好了", "", ["assigned", "assigned"]),
    ],
)
async def test_a_crew_says_it_in_its_own_words(town, words, offered, statuses):
    for address in ("復興路35號", "斗中路20號"):
        await town.chief.fill(f"{address}樹倒了", "送出")
    await town.commander.fill("115-0001 准", "核准 2")
    answer = await town.cleaner.say(words)
    await town.wait(minutes=4)
    if offered:
        assert [case.status for case in await town.cases()] == ["assigned", "assigned"]
        await town.cleaner.press(answer.button(offered))
    assert [case.status for case in await town.cases()] == statuses
