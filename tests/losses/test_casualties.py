"""The casualty and damage registers, hospitals' reports, and the relief drawn from them."""

from storage.cases import Status
from storage.entries import Entry
from tests.support.activation import close_event, open_event
from tests.support.registers import (
    SKIP,
    add_casualty,
    add_damage,
    begin_entry,
    begin_on_case,
    details,
    enrol_specialists,
    finish,
    open_entry,
    open_register,
    send,
    totals,
    type_in,
    update_casualty,
)
from tests.support.town import spot

NUMBER, OTHER_NUMBER = "A123456789", "B221003265"
TO_HOSPITAL = ("重傷", "醫院", "甲醫院", "現在")


async def a_case(town, **event):
    await open_event(town, **event)
    return await town.chief.report()


async def test_a_name_already_there_offers_to_update_that_person(town):
    case = await a_case(town)
    await add_casualty(town.duty, case, "王大明", "失蹤")
    await begin_on_case(town.builder, await town.neighbour.report(place=spot(3)), "傷亡與受困名冊")

    assert f"已經登記過：{case.number} #1，失蹤" in await town.builder.say("王 大明")
    assert "請先按下面的按鈕" in await send(town.builder, "輕傷")
    same = town.builder.chat.last.button("同一人")
    await town.builder.press(same)
    assert "已經處理過了" in await town.builder.press(same)
    await send(town.builder, "自宅")

    assert await totals(town) == {"missing": 0, "lightly_injured": 1}


async def test_a_namesake_is_someone_else_but_an_id_number_is_not(town):
    case = await a_case(town)
    await add_casualty(town.duty, case, "王大明", "輕傷", 身分證字號=NUMBER)
    await begin_on_case(town.duty, case, "傷亡與受困名冊")
    await type_in(town.duty, "王大明", "輕傷")
    await town.duty.press("是不同人")
    assert "已登記" in await send(town.duty)
    assert "已登記" in await add_casualty(town.duty, case, "陳小華", "輕傷", 身分證字號=OTHER_NUMBER)

    refused = await add_casualty(town.duty, case, "灰衣男子", "輕傷", 身分證字號=NUMBER.lower())

    assert "同一人只能有一筆" in refused
    assert not refused.button("是不同人")
    assert await totals(town) == {"lightly_injured": 3}


async def test_the_trapped_are_counted_once_as_they_are_registered_and_freed(town):
    await open_event(town)
    case = await town.chief.report("受困", "3人受困")
    await add_casualty(town.rescuer, case, "王大明", "受困")
    await add_casualty(town.rescuer, case, "王小美", "輕傷")
    assert "累計傷亡（人）：輕傷 1\n⛑️ 目前受困 2 人" in await town.commander.say("/status")

    assert "還有 1 人是「受困」" in await finish(town.rescuer, case)
    await town.rescuer.press("王大明")
    await send(town.rescuer, "平安脫困", "自宅")

    assert await totals(town) == {"lightly_injured": 1, "trapped": 0, "safe": 1}


async def test_someone_trapped_on_an_ordinary_case_makes_it_a_rescue(town):
    case = await a_case(town)

    assert "已改為救援案件" in await add_casualty(town.cleaner, case, "機車騎士", "受困")

    case = await town.case(case)
    assert (case.life_at_risk, case.status, case.unit) == (True, Status.ASSIGNED, "防救組")
    assert town.rescuer.chat.find(case.number, "接案")


async def test_entries_follow_their_case_into_the_event_that_adopts_it(town):
    case = await town.chief.report()
    await add_casualty(town.duty, case, "王大明", "輕傷")
    await open_event(town)

    assert await totals(town) == {"lightly_injured": 1}
    assert "王大明" in await open_register(town.duty, "傷亡災損", "傷亡與受困名冊")


async def test_a_drills_casualties_stay_out_of_real_totals(town):
    await add_casualty(town.duty, await a_case(town, drill=True), "假人", *TO_HOSPITAL)
    await close_event(town)
    town.duty.chat.news()
    await town.wait(hours=1)

    assert "假人" not in town.duty.chat.news()
    assert "傷亡" not in await town.commander.say("/status")


async def test_a_village_chief_is_offered_none_of_it(town):
    case = await a_case(town)
    await add_casualty(town.duty, case, "王大明", "輕傷")
    menu, history = (
        await town.chief.say("/help"),
        await town.chief.press(town.group.find(case.number).button("詳情")),
    )

    for word in ("傷亡", "撤離", "醫護", "對外申請", "救助金"):
        assert word not in menu
        assert not history.button(word)
    await town.chief.press(town.duty.chat.find("王大明").button("看清單"))
    assert "王大明" not in town.chief.chat


async def test_a_hospital_owes_its_report_30_minutes_after_each_patient(town):
    await enrol_specialists(town)
    case = await a_case(town)
    await add_casualty(town.duty, case, "王大明", *TO_HOSPITAL)
    assert "王大明 已送甲醫院，請在 09:30 前" in town.nurse.chat.news()

    await town.wait(minutes=29)
    assert "王大明" not in town.nurse.chat.news()
    await town.wait(minutes=1)
    assert "逾時：115-0001 王大明" in town.nurse.chat.news()
    assert "待醫院通報 1 人，其中逾時 1 人" in await town.commander.say("/status")
    await town.nurse.press("填報 王大明")
    assert "通報別：初報" in await send(town.nurse, "住院")

    await add_casualty(town.duty, case, "王小美", *TO_HOSPITAL)
    await town.nurse.press("填報 王小美")
    assert "通報別：續報" in await send(town.nurse, "轉診", "乙醫院")
    await town.wait(minutes=31)
    late = town.nurse.chat.news()
    assert "王小美（乙醫院）" in late
    assert "逾時：115-0001 王大明" not in late
    assert "王大明" not in town.group


async def test_only_the_medical_unit_and_the_desk_keep_medical_registers(town):
    await enrol_specialists(town)
    await begin_entry(town.nurse, "醫護", "災情訪視")
    visit = await send(town.nurse, "七星里", "虛構路9號")

    assert "沒有" in await town.builder.press(visit.button("看清單"))
    assert "虛構路9號" in await open_register(town.duty, "醫護", "災情訪視")


async def test_a_road_case_is_one_road_until_its_damage_is_registered(town):
    await open_event(town)
    await town.chief.say("/report")
    await town.chief.fill("其他災情", "道路")
    await town.chief.share(*spot(1))
    await town.chief.press("送出")
    assert await totals(town) == {"roads": 1}

    for place in ("北端", "南端"):
        await add_damage(town.builder, await town.case(), "公路損壞", place)
    assert await totals(town) == {"roads": 2}


async def test_farm_losses_can_be_surveyed_after_the_centre_closes(town):
    await open_event(town, "海燕颱風")
    await close_event(town)
    await open_register(town.builder, "傷亡災損", "農牧損失")
    await town.builder.fill("海燕颱風", "新增一筆")

    assert "至少要填一項" in await send(town.builder, "七星里", "水稻")
    await send(town.builder, SKIP, "3.5")
    assert await totals(town) == {"crop_loss": 3.5}


async def test_relief_is_paid_once_and_stays_listed_when_the_missing_come_home(town):
    case = await a_case(town)
    await add_casualty(town.duty, case, "李阿土", "失蹤")
    await add_casualty(town.duty, case, "王小美", "輕傷")
    listed = await town.builder.say("救助金")
    assert "王小美" not in listed

    for clerk in (town.builder, town.duty):
        await clerk.press((await clerk.say("救助金")).button("李阿土"))
    await send(town.builder, "20萬")
    assert "已經登記過發放" in await send(town.duty, 200000)
    await update_casualty(town.duty, "李阿土", "平安脫困")

    assert "已發 200,000 元｜⚠️ 已不符資格" in await town.builder.say("救助金")


async def test_a_voided_casualty_is_a_zero_that_replaces_the_last_summarys_figure(town):
    await add_casualty(town.duty, await a_case(town), "王大明", "死亡")
    await town.duty.say("/due")
    await town.duty.fill("災情統計", "送出")
    await open_entry(town.duty, "傷亡災損", "傷亡與受困名冊", "王大明")
    await town.duty.fill("作廢", "確定作廢")
    await town.duty.press("更正或加報")
    await town.duty.say("送出")

    summaries = await town.read(Entry.of, "damage_summary", 1)
    assert [each.answers["dead"] for each in summaries] == [1, 0]
    assert "missing" not in summaries[-1].answers


async def test_a_case_is_passed_to_an_outside_body_by_its_own_unit(town):
    case = await town.chief.report()
    await town.approve(case)
    button = (await details(town.cleaner, case)).button("轉交")
    assert "只有主辦編組" in await town.builder.press(button)

    await town.cleaner.press(button)
    shown = await send(town.cleaner, "台電", "202608100000001")

    assert "轉交：台電" in shown
    assert "EMIC 編號：202608100000001" in await town.commander.say(f"/case {case.number}")


async def test_someone_trapped_in_a_form_that_is_never_sent_still_gets_rescuers(town):
    case = await town.chief.report()
    await begin_on_case(town.cleaner, case, "傷亡與受困名冊")
    assert "119" in await town.cleaner.fill("王大明", "受困")
    town.rescuer.chat.news()

    await town.wait(seconds=30)

    assert (await town.case()).life_at_risk
    assert case.number in town.rescuer.chat.news()
    assert "已改為救援案件" in town.cleaner.chat.news()
    assert "已登記" in await town.cleaner.say("送出")
    assert [line.kind for line in await town.log()].count("case.escalated") == 1


async def test_a_slip_of_the_thumb_put_right_sends_no_rescuers(town):
    await begin_on_case(town.cleaner, await town.chief.report(), "傷亡與受困名冊")
    await town.cleaner.fill("王大明", "受困", "上一步", "輕傷")

    await town.wait(minutes=1)

    assert not (await town.case()).life_at_risk


async def test_relief_that_was_paid_stays_on_the_list_when_its_entry_is_voided(town):
    await open_event(town)
    await add_damage(town.builder, await town.chief.report(), "房屋全倒", "王大明")
    voiding = town.builder.chat.last.button("作廢")
    paying = (await town.duty.say("救助金")).button("王大明")
    await town.duty.press(paying)
    assert not (await send(town.duty, 20000)).button("再登記一筆")
    assert "已經登記過發放" in await town.duty.press(paying)

    await town.builder.press(voiding)
    await town.builder.press("確定作廢")

    assert "已發 20,000 元｜⚠️ 已不符資格" in await town.duty.say("救助金")


async def test_a_hospitals_report_is_still_owed_after_the_centre_closes(town):
    await open_event(town)
    await add_casualty(town.duty, await town.chief.report(), "王大明", *TO_HOSPITAL)
    await close_event(town)

    assert "待醫院通報 1 人" in await town.duty.say("/status")
    assert (await begin_entry(town.duty, "醫護", "傷患接收通報")).button("王大明")


async def test_a_diagnosis_is_no_cry_for_help_unless_it_tells_of_someone_trapped(town):
    await add_casualty(town.duty, await town.chief.report(), "王大明", *TO_HOSPITAL)
    await town.duty.press("填醫院通報")
    await town.duty.press("住院")

    assert not (await town.duty.say("左腿骨折")).button("有人有危險")
    await town.duty.say("上一步")
    assert (await town.duty.say("他說太太還受困在屋裡")).button("有人有危險")


async def test_a_case_rejected_by_mistake_and_reopened_is_counted_and_chased_again(town):
    await enrol_specialists(town)
    await open_event(town)
    case = await town.chief.report()
    await add_casualty(town.builder, case, "王大明", *TO_HOSPITAL)
    await town.commander.say(f"/case {case.number}")
    await town.commander.press("退回", on=case.number)
    await town.commander.fill("查無災情")
    await town.wait(minutes=40)
    town.nurse.chat.news(), town.duty.chat.news()

    await details(town.commander, case)
    await town.commander.press("重啟")
    await send(town.commander, "按錯了")
    await town.wait(minutes=1)

    assert await totals(town) == {"seriously_injured": 1}
    assert town.nurse.chat.news().button("填報 王大明")
    assert "請通報縣市" in town.duty.chat.news()


async def test_the_desk_checks_the_toll_after_a_merge_or_a_rejection(telegram_town):
    town = telegram_town
    first, second = await a_case(town), await town.neighbour.report(place=spot(3))
    await add_casualty(town.rescuer, first, "王大明", "失蹤")
    await add_casualty(town.builder, second, "穿紅雨衣的男子", "失蹤")
    await town.commander.say(f"併案 {second.number} {first.number}")
    assert "現在合計失蹤 2" in town.duty.chat.news()
    await town.commander.say(first.number)
    await town.commander.fill("退回", "重複")
    assert "（失蹤 2）不再列入統計" in town.duty.chat.news()
