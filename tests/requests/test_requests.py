"""Requests to outside bodies: drafted, decided, chased and answered."""

from storage.requests import Request
from tests.support.activation import close_event, open_event
from tests.support.registers import (
    add_casualty,
    ask,
    begin_entry,
    finish,
    open_entry,
    record_answer,
    send,
    update_casualty,
)
from tests.support.town import QIXING

SUPPORT, PUMPS = "支援申請", ("縣市政府", "王大明家需要抽水機2台", "七星里虛構路")
TROOPS = ("國軍支援申請", "申請支援", 30, "清除淤泥", "七星里", "明天8點")


async def states(town):
    return [request.state for request in await town.read(Request.every)]


async def test_a_request_is_chased_until_decided_and_then_until_answered(town):
    await ask(town.builder, SUPPORT, *PUMPS)
    assert "抽水機2台" in town.commander.chat.news()
    await town.wait(minutes=10)
    assert "已等待核定 10 分鐘" in town.deputy.chat.news()
    assert "王大明" not in await town.duty.say("/late", town.group)

    await town.commander.press("核准", on=SUPPORT)
    assert "林鎮長 09:10 核准" in town.builder.chat.news()
    assert "待答覆 1" in await town.duty.say("/status")
    await town.restart(hours=1)
    assert "還沒有答覆" in town.builder.chat.news()

    await record_answer(town.duty, SUPPORT, "無法支援", "抽水機都派出去了")
    assert "抽水機都派出去了" in town.commander.chat.news()
    assert "無法支援" in town.builder.chat.news()
    await town.wait(hours=9)
    assert SUPPORT not in town.builder.chat.news()


async def test_doubled_and_rival_presses_give_one_decision(town):
    await ask(town.builder, SUPPORT, *PUMPS)
    approve = town.commander.chat.last.button("核准")
    assert "指揮官" in await town.builder.press(approve)
    await town.deputy.press("退回", on=SUPPORT)

    await town.commander.press(approve)
    assert "已經處理過了" in await town.commander.press(approve)
    assert "已經處理過了" in await send(town.deputy, "數量不夠")

    decisions = [line.kind for line in await town.log() if line.kind.startswith("request.")]
    assert decisions == ["request.submitted", "request.approved"]


async def test_a_request_sent_back_is_corrected_and_an_old_button_cannot_approve_it(town):
    await ask(town.builder, SUPPORT, *PUMPS)
    old = town.deputy.chat.last.button("核准")
    await town.commander.press("退回", on=SUPPORT)
    await send(town.commander, "2台不夠")
    assert "退回：2台不夠" in town.builder.chat.news()

    await town.builder.fill("查看或更正", "更正")
    await send(town.builder, 需求="抽水機5台")
    shown = await town.deputy.press(old)
    assert "內容剛剛改過" in shown
    assert await states(town) == ["pending"]
    await town.deputy.press(shown.button("核准"))
    assert await states(town) == ["approved"]


async def test_a_change_after_the_answer_needs_approving_and_answering_again(town):
    await ask(town.builder, SUPPORT, *PUMPS)
    await town.commander.press("核准", on=SUPPORT)
    await record_answer(town.builder, SUPPORT, "同意")
    await open_entry(town.builder, "對外申請", SUPPORT, "#1")
    await town.builder.press("更正")

    assert "重新送請指揮官核定" in await send(town.builder, 需求="抽水機5台")
    await town.commander.press("核准", on="抽水機5台")
    assert await states(town) == ["approved"]


async def test_voiding_an_approved_request_tells_those_who_may_have_sent_it(town):
    await ask(town.builder, SUPPORT, *PUMPS)
    await town.commander.press("核准", on=SUPPORT)
    await open_entry(town.builder, "對外申請", SUPPORT, "#1")
    town.duty.chat.news()
    await town.builder.fill("作廢", "確定作廢")

    assert "請通知對方" in town.duty.chat.news()
    await town.wait(hours=2)
    assert not town.duty.chat.news()


async def test_a_helicopter_is_chased_like_a_rescue(town):
    await ask(town.rescuer, SUPPORT, "直升機", "吊掛2人", "七星里沙洲")
    await town.wait(minutes=2)

    assert "已等待核定 2 分鐘" in town.commander.chat


async def test_next_day_troops_are_due_by_five(town):
    await town.wait(hours=7, minutes=30)
    assert "須在 17:00 前送達" in await ask(town.builder, *TROOPS)
    await town.commander.press("核准", on="國軍")
    town.builder.chat.news()

    await town.wait(minutes=15)
    assert "須在 17:00 前送達" in town.builder.chat.news()
    await town.wait(minutes=20)
    assert "已過 17:00 的申請期限" in await ask(town.cleaner, *TROOPS)


async def test_a_drills_requests_end_with_it_and_real_ones_outlast_their_event(town):
    for drill in (True, False):
        await open_event(town, drill=drill)
        await ask(town.builder, SUPPORT, *PUMPS)
        await close_event(town)
        town.deputy.chat.news()
        await town.wait(minutes=10)
        assert ("已等待核定" in town.deputy.chat.news()) is not drill


async def test_warnings_are_issued_only_in_an_approved_zone(town):
    zone = ("警戒管制區申請", "堤防道路", "堤防缺口", "明天8點")
    assert "比開始時間還早" in await ask(town.duty, *zone, "現在")
    await send(town.duty, 結束時間="明天18點")
    assert "沒有核准的管制區" in await begin_entry(town.builder, "對外申請", "勸導通知書")

    await town.commander.press("核准", on="堤防道路")
    await begin_entry(town.builder, "對外申請", "勸導通知書", "堤防道路")
    assert "警戒管制區申請 #1 勸導通知書 #1" in await send(town.builder, "吳釣客", "進入釣魚")


async def test_the_county_report_is_offered_once_for_each_stage(town):
    case = await town.chief.report()
    await town.approve(case)
    assert "請通報縣市" not in town.duty.chat
    await add_casualty(town.cleaner, case, "王大明", "輕傷")
    await add_casualty(town.cleaner, case, "王小美", "輕傷")
    assert town.duty.chat.news().text.count("請通報縣市") == 1

    first = town.duty.chat.last.button("填寫初報")
    await town.cleaner.press(first)
    await town.duty.press(first)
    sent = await send(town.duty)
    assert "輕傷：2 人" in sent
    assert "榕樹倒在路上" in sent
    assert "王大明" not in sent
    assert "已經有初報" in await send(town.cleaner)

    await update_casualty(town.builder, "王大明", "重傷")
    await town.duty.press("填寫續報")
    assert "重傷：1 人\n輕傷：1 人" in await send(town.duty)
    await finish(town.cleaner, case)
    await town.duty.press("填寫結報")
    await send(town.duty)
    town.duty.chat.news()
    await town.wait(hours=1)
    assert "請通報縣市" not in town.duty.chat.news()


async def test_a_report_of_injuries_is_enough_to_offer_the_county_report(town):
    await town.chief.say("/report")
    await town.chief.press("受困")
    await town.chief.share(*QIXING)
    await town.chief.fill("2 人", "車內", "重傷或昏迷", "送出")

    await town.duty.press("填寫初報")
    assert "重傷或昏迷" in await send(town.duty)


async def test_whatever_is_unsettled_is_in_the_hub_whichever_event_it_began_in(town):
    await ask(town.builder, SUPPORT, *PUMPS)
    event = await open_event(town)
    await ask(town.duty, *TROOPS)
    await town.commander.press("退回", on="國軍")
    await send(town.commander)
    assert [request.event_id for request in await town.read(Request.every)] == [event.id] * 2
    assert "退回" in await town.commander.say("對外申請")
    await close_event(town)
    await open_event(town, "第二個颱風")

    hub = await town.commander.say("對外申請")
    assert "待指揮官核定" in hub
    assert "退回" not in hub
    await town.commander.fill("支援申請 #1", "核准")
    assert await states(town) == ["approved", "returned"]


async def test_a_zone_approved_before_the_centre_opened_still_takes_warnings(town):
    await ask(town.duty, "警戒管制區申請", "溪北岸", "堤防缺口", "現在", "明天18點")
    await town.commander.press("核准", on="警戒管制區")
    await record_answer(town.duty, "警戒管制區", "同意")
    await open_event(town)

    assert (await begin_entry(town.duty, "對外申請", "勸導通知書")).button("溪北岸")


async def test_a_county_report_that_the_desk_ignores_stays_in_the_summary(town):
    await add_casualty(town.builder, await town.chief.report(), "王大明", "死亡")
    await town.wait(minutes=10)
    assert "請通報縣市" not in town.group

    await town.wait(minutes=20)

    assert "請通報縣市" in await town.duty.say("/late", town.group)
    assert "王大明" not in town.group


async def test_the_commander_sees_what_is_unsettled_before_closing_the_centre(town):
    await open_event(town)
    await add_casualty(town.builder, await town.chief.report(), "李阿土", "失蹤")
    await ask(town.builder, SUPPORT, *PUMPS)

    question = await town.commander.say("/deactivate")

    assert "還有 1 人失蹤：115-0001" in question
    assert "1 件對外申請" in question
