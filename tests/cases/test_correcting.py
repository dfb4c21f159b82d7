"""A case is the present truth: anything about it can be put right, and a rescue always has someone."""

from storage.cases import Status
from storage.tellings import Telling
from tests.support.activation import close_event, open_event
from tests.support.registers import finish
from tests.support.town import spot


async def correct(actor, case, *steps):
    await actor.say(f"更正 {case.number}")
    return await actor.fill(*steps, "送出")


async def taken_rescue(town, words="2人受困在二樓", place=None):
    case = await town.chief.report("受困", words, *filter(None, [place]))
    await town.rescuer.press("接案", on=case.number)
    return case


async def test_the_desk_corrects_any_fact_the_crew_is_told_and_the_log_keeps_the_old(town):
    await town.duty.fill("代報 王先生 0900000123 中華路80號淹水", "送出")
    await town.approve(case := await town.case())
    await correct(
        town.duty, case, "類別", "路樹", "修改", "地點", "中山路8號", "修改", "報案人電話", "0900000124"
    )

    case = await town.case()
    assert (case.category, case.emic_type, case.address, case.caller_phone) == (
        "tree",
        "路樹災情",
        "中山路8號",
        "0900000124",
    )
    assert "中華路80號 → 中山路8號" in town.builder.chat.news()
    assert "0900000123 → 0900000124" in (await town.log())[-1].words


async def test_a_reporter_corrects_only_their_own_and_cannot_call_a_rescue_off(town):
    case = await taken_rescue(town)
    assert "只有通報人" in await town.neighbour.say(f"更正 {case.number}")
    assert not (await town.chief.say(f"更正 {case.number}")).button("所屬事件")
    await town.chief.fill("生命危險", "沒有危險", "送出")
    assert (await town.case()).life_at_risk
    assert "請查證" in town.group.last


async def test_the_desk_clears_a_false_rescue_which_then_goes_the_ordinary_way(town):
    case = await town.chief.report("淹水", "水很深 2人受困")
    await town.duty.say(f"/case {case.number}")
    await town.duty.fill("不是救援", "確定")
    assert "不用再處理" in town.rescuer.chat.news()
    await town.wait(minutes=9)
    assert not town.rescuer.chat.news()
    await town.approve(case)
    case = await town.case()
    assert (case.life_at_risk, case.unit) == (False, "工務組")


async def test_a_merge_keeps_the_larger_count_and_the_crew_that_is_there(town):
    kept = await town.neighbour.report("受困", "2人受困", spot(1))
    await taken_rescue(town, "5人受困")
    await town.duty.fill("/merge 2 1", "是同一處")
    kept = await town.case(kept)
    assert (kept.people, kept.status, kept.taker_id) == (5, Status.ACCEPTED, town.rescuer.id)


async def test_a_mistaken_finish_or_refusal_is_taken_back(town):
    await town.approve(await town.chief.report())
    await town.cleaner.fill("接案", "完成", "送出", "按錯了")
    assert (await town.case()).status == Status.ACCEPTED
    await town.cleaner.press("無法處理")
    await town.cleaner.press("按錯了", on="已回報無法處理")
    case = await town.case()
    assert (case.status, case.unit, case.decider_id) == (Status.ACCEPTED, "環保組", town.commander.id)


async def test_taking_back_a_finish_leaves_an_untaken_or_held_case_as_it_was(telegram_town):
    town = telegram_town
    await town.approve(await town.chief.report())
    await town.cleaner.fill("完成 1", "按錯了")
    case = await town.case()
    assert (case.status, case.taker_id, case.taken_at) == (Status.ASSIGNED, None, None)
    await town.wait(minutes=5)
    assert "已交給環保組" in town.chief.chat.last
    assert "已經出動" not in town.chief.chat.news()

    await town.cleaner.say("接案 1")
    await town.commander.say("/holdall")
    await town.duty.say("完成 1")
    await town.duty.press("按錯了")
    case = await town.case()
    assert (case.status, case.taker_id, case.hold) == (Status.ACCEPTED, town.cleaner.id, "wind")

    await town.cleaner.say("完成 1")
    await town.commander.say("/resumeall")
    await town.cleaner.press("按錯了")
    assert (await town.case()).hold is None


async def test_opening_offers_cases_that_just_ended_and_the_desk_moves_a_late_one(town):
    await town.approve(early := await town.chief.report())
    await finish(town.cleaner, early)
    event = await open_event(town)
    await town.duty.press("全部算進去")
    await close_event(town)
    late = await town.chief.report(place=spot(1))
    await correct(town.duty, late, "所屬事件", "測試颱風")
    assert [case.event_id for case in await town.cases()] == [event.id] * 2


async def test_a_rescue_that_ended_with_a_drill_and_was_real_goes_out_again(town):
    await open_event(town, drill=True)
    case = await taken_rescue(town)
    await close_event(town)
    town.rescuer.chat.news()
    await correct(town.duty, case, "性質", "真實災情")
    assert town.rescuer.chat.news().button("接案")
    assert (await town.case()).drill is False


async def test_a_taker_who_signs_out_is_warned_and_the_rescue_goes_back(town):
    await open_event(town)
    await town.rescuer.say("簽到")
    await taken_rescue(town)
    assert "還沒完成" in await town.rescuer.say("簽退")
    assert (await town.case()).status == Status.ASSIGNED
    town.group.news()
    await town.wait(minutes=2)
    assert "115-0001" in town.group.news()


async def test_so_it_does_when_they_leave_the_roster(town):
    colleague = await town.enrol("林隊員", role="member", unit="防救組")
    await taken_rescue(town)
    colleague.chat.news()
    await town.commander.say("名冊 王分隊長")
    await town.commander.fill("王分隊長", "移除", "確定")
    assert colleague.chat.news().button("接案")


async def test_a_rejected_rescue_that_is_reopened_is_dispatched_again(town):
    case = await town.chief.report("受困", "2人受困")
    await town.commander.fill("退回", "查無災情")
    town.rescuer.chat.news()
    await town.duty.say(f"/case {case.number}")
    await town.duty.fill("詳情", "重啟", "送出")
    assert town.rescuer.chat.news().button("接案")


async def test_news_of_a_finished_rescue_is_chased_until_the_crew_or_the_desk_decides(town):
    await finish(town.rescuer, case := await town.chief.report("受困", "2人受困"))
    await town.chief.say(f"續報 {case.number} 你們救的是隔壁那戶")
    for _ in range(2):
        assert "隔壁那戶" in town.rescuer.chat.news()
        assert "隔壁那戶" in town.duty.chat.news()
        await town.wait(minutes=2)
    await town.rescuer.press("重啟")
    assert (await town.case()).status == Status.ASSIGNED
    assert not await town.read(Telling.waiting)


async def test_a_correction_of_a_rescue_that_is_opened_and_left_changes_nothing(town):
    case = await town.chief.report("受困", "2人受困")
    await town.duty.say(f"更正 {case.number}")
    await town.wait(minutes=10)
    assert not [line for line in await town.log() if line.kind in ("case.amended", "case.corrected")]
