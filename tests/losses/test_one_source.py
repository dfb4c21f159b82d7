"""One source for each figure: what is counted now and in all, and what may not change the toll."""

from bot.eoc.losses import tallies
from storage.cases import Status
from storage.entries import Entry
from tests.support.activation import close_event, open_event
from tests.support.registers import (
    PASSER_BY,
    add_casualty,
    begin_on_case,
    finish,
    open_entry,
    send,
    totals,
    type_in,
    update_casualty,
)
from tests.support.shelters import check_in, close_shelter, open_shelter
from tests.support.town import QIXING, spot


async def test_a_case_with_a_death_is_merged_and_never_rejected(telegram_town):
    town = telegram_town
    await open_event(town)
    original, repeat = await town.chief.report(), await town.neighbour.report(place=spot(3))
    await town.commander.say(f"/case {repeat.number}")
    early = (await town.commander.press("退回", on=repeat.number)).button("重複通報")
    await add_casualty(town.duty, repeat, "王大明", "死亡")

    assert "不能退回" in await town.commander.press(early)
    await town.commander.say(f"/case {repeat.number}")
    assert "不能退回" in await town.commander.press("退回", on=repeat.number)
    await town.commander.fill("併案", original.number, "送出")

    assert (await town.case(repeat)).status == Status.MERGED
    assert await totals(town) == {"dead": 1}
    assert "王大明" in await town.duty.say("救助金")


async def test_a_death_registered_on_a_rejected_case_counts(telegram_town):
    town = telegram_town
    await open_event(town)
    case = await town.chief.report()
    await town.commander.say(f"/case {case.number}")
    await town.commander.fill("退回", "查無災情")

    assert "不列入統計" not in await add_casualty(town.duty, case, "王大明", "死亡")
    assert await totals(town) == {"dead": 1}


async def test_words_of_a_death_ask_the_desk_until_each_is_registered(telegram_town):
    town = telegram_town
    await open_event(town)
    await town.chief.say("七星里中華路10號有2人死亡")
    await town.chief.say("送出")
    assert "通報提到死亡 2 人，名冊上是 0 人" in town.duty.chat.news()
    assert "請先登記再送出" in await town.duty.press("填寫初報")

    await add_casualty(town.duty, case := await town.case(), "王大明", "死亡")
    await town.wait(minutes=30)
    assert "通報提到死亡 2 人，名冊上是 1 人" in town.duty.chat.news()
    await town.wait(hours=5)
    assert "通報提到" not in town.duty.chat.news()
    assert "通報提到" in town.commander.chat.news()

    await add_casualty(town.duty, case, "王小美", "死亡")
    await town.duty.press("填寫初報")
    sent = await send(town.duty)
    assert "死亡：2 人" in sent
    assert "受困：2" not in sent


async def test_a_crews_later_words_ask_too_and_the_desk_can_say_no(telegram_town):
    town = telegram_town
    await town.approve(case := await town.chief.report())
    await town.cleaner.press("接案")
    await town.cleaner.fill("完成", "樹下有一名騎士重傷", "送出")
    assert "通報提到重傷 1 人" in town.duty.chat.find(case.number, "登記傷亡")

    await town.duty.press("不用登記")
    await town.wait(hours=1)
    assert "通報提到" not in town.group


async def test_nobody_said_to_be_dead_is_counted_as_rescued(telegram_town):
    town = telegram_town
    event = await open_event(town)
    await finish(town.rescuer, await town.chief.report("受困", "3人受困 其中1人死亡"))

    in_all = await town.read(tallies.event_totals, event.id)
    assert (in_all["trapped"], in_all["rescued"], in_all.get("dead")) == (3, 2, None)


async def test_a_passer_by_leaves_the_trapped_as_they_were(town):
    await open_event(town)
    case = await town.chief.report("受困", "3人受困")
    await begin_on_case(town.rescuer, case, "傷亡與受困名冊")
    assert "受困的人之一嗎" in await type_in(town.rescuer, "路人甲", "輕傷")
    await send(town.rescuer, PASSER_BY)
    assert await totals(town) == {"lightly_injured": 1, "trapped": 3}

    await town.duty.press("填寫初報")
    await add_casualty(town.rescuer, case, "王大明", "重傷")
    sent = await send(town.duty)
    assert "重傷：1 人\n輕傷：1 人\n受困：2 人" in sent
    assert "3 人" not in sent
    assert f"七星里 座標 {QIXING[0]:.5f}, {QIXING[1]:.5f}" in sent


async def test_a_figure_that_differs_is_shown_beside_the_registers_before_and_after_sending(telegram_town):
    town = telegram_town
    event = await open_event(town)
    await add_casualty(town.builder, case := await town.chief.report(), "王大明", "死亡")
    await town.duty.say("/due")
    assert "死亡填報 3，登記 1" in await town.duty.fill("災情統計", "修改", "死亡", "3")

    await add_casualty(town.builder, case, "王小美", "死亡")
    await town.neighbour.report(place=spot(3))
    stopped = await town.duty.say("送出")
    assert "還沒送出" in stopped
    assert "死亡填報 3，登記 2" in stopped
    assert "死亡填報 3，登記 2" in await town.duty.say("送出")

    await town.duty.press("更正或加報")
    await town.duty.fill("修改", "死亡", "4", "改用登記的數字", "送出")
    first, second = (each.answers for each in await town.read(Entry.of, "damage_summary", event.id))
    assert (first["dead"], first["trees"], second["dead"]) == (3, 2, 2)
    assert "differences" not in second


async def test_closing_gives_the_events_totals(telegram_town):
    town = telegram_town
    event = await open_event(town)
    await open_shelter(town, "甲國小", town.neighbour)
    await check_in(town.neighbour, "林阿水", 5, 6)
    await close_shelter(town, "甲國小", town.neighbour)
    await town.chief.say("七星里中華路20號淹水 5人受困")
    await town.chief.say("送出")
    await finish(town.rescuer, await town.case())
    await close_event(town)

    assert "已救出 5 人、累計收容 11 人、淹水地區 1 處" in town.group
    in_all, now = [await town.read(each, event.id) for each in (tallies.event_totals, tallies.present_totals)]
    assert [(each["trapped"], each["sheltered"]) for each in (in_all, now)] == [(5, 11), (0, 0)]


async def test_only_the_authors_unit_and_the_desk_take_a_death_off_and_the_eoc_hears(telegram_town):
    town = telegram_town
    await open_event(town)
    await add_casualty(town.rescuer, await town.chief.report(), "王大明", "死亡")
    void = town.rescuer.chat.last.button("作廢")
    assert not (await open_entry(town.builder, "傷亡災損", "傷亡與受困名冊", "王大明")).button("作廢")
    assert "王分隊長登記的" in await town.builder.press(void)
    assert "王分隊長登記的" in await update_casualty(town.builder, "王大明", "輕傷")
    assert await totals(town) == {"dead": 1}

    await town.duty.press(void)
    await town.duty.press("確定作廢")
    for chat in (town.group, town.rescuer.chat):
        assert "吳值班 作廢了 115-0001 傷亡與受困名冊 #1（死亡）" in chat.news()
    await town.duty.press("恢復")
    await update_casualty(town.rescuer, "王大明", "重傷")
    assert "原本登記為死亡，現在是重傷" in town.group
    assert "王大明" not in town.group
