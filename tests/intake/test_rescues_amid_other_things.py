"""A rescue keeps its own place and reaches someone, whatever else the reporter is doing."""

from datetime import timedelta

import pytest

from tests.support.town import QIXING, spot


async def passed_on(town, words="中山路12號有2人受困", pin=None):
    await town.chief.say(words)
    if pin:
        await town.chief.share(*pin)
    await town.wait(minutes=2)
    town.rescuer.chat.news()


async def places(town):
    return [(case.address, case.latitude) for case in await town.cases()]


async def test_going_back_takes_nothing_from_a_crew_that_is_on_its_way(town):
    await passed_on(town, pin=QIXING)
    await town.chief.say("上一步")
    case = await town.case()
    assert (case.address, case.latitude, case.people) == ("中山路12號", QIXING[0], 2)
    assert not town.rescuer.chat.news()


async def test_naming_the_cause_as_the_category_keeps_it_a_rescue(town):
    await town.chief.say("中山路12號有2人受困")
    await town.chief.fill("修改", "類別", "淹水", "送出")
    case = await town.case()
    assert (case.category, case.life_at_risk, case.people) == ("flood", True, 2)


async def test_a_second_address_is_a_second_rescue(town):
    await passed_on(town)
    await passed_on(town, "光復路88號也有3個老人受困")
    assert [(case.address, case.people) for case in await town.cases()] == [
        ("中山路12號", 2),
        ("光復路88號", 3),
    ]


async def test_more_trapped_people_after_the_crew_has_finished_are_dispatched(town):
    await passed_on(town)
    await town.rescuer.fill("接案", "完成", "全部救出")
    await passed_on(town, "樓上還有一個老人受困")
    assert [(case.address, case.status) for case in await town.cases()] == [("中山路12號", "assigned")]
    assert "樓上還有一個老人" in town.rescuer.chat.find("115-0001", "接案")


async def test_a_rescue_does_not_take_the_place_of_an_unsent_tree(town):
    await town.chief.say("中山路12號路樹倒了")
    await town.chief.share(*QIXING)
    await passed_on(town, "光復路88號有老人受困")
    assert await places(town) == [("光復路88號", None)]


async def test_messages_that_an_outage_brings_together_are_still_apart(town):
    platform, me = town.platform, town.chief.user
    platform.text(me, me, "路樹倒了")
    platform.location(me, me, *QIXING)
    town.clock.advance(timedelta(hours=1))
    await passed_on(town, "有老人受困")
    assert await places(town) == [("", None)]


async def test_a_new_pin_moves_a_live_rescue_only_if_the_reporter_says_so(town):
    await passed_on(town, pin=QIXING)
    await town.chief.share(*spot(0))
    assert (await town.case()).latitude == QIXING[0]
    await town.chief.press("同一處")
    assert (await town.case()).latitude == spot(0)[0]
    assert f"{spot(0)[0]:.6f}" in town.rescuer.chat.news()


@pytest.mark.parametrize("not_a_place", ["快點來", "0912345678", "就在後面那邊"])
async def test_the_address_wins_over_whatever_was_said_first(town, not_a_place):
    await town.chief.say("有人受困")
    await town.chief.fill(not_a_place, "中山路12號", "送出")
    case = await town.case()
    assert case.address == "中山路12號"
    assert not_a_place in case.description


async def test_a_corrected_address_reaches_the_crew(town):
    await passed_on(town)
    await town.chief.say("打錯了，是中山路21號")
    assert await places(town) == [("中山路21號", None)]
    assert "中山路21號" in town.rescuer.chat.news()


async def test_the_pin_that_the_bot_asks_for_goes_to_the_rescue(town):
    tree = await town.chief.report()
    await town.wait(minutes=11)
    await town.chief.say("有2人受困")
    await town.chief.press("續報", on=tree.number)
    await town.wait(minutes=2)
    await town.wait(minutes=20)
    await town.chief.share(*spot(0))
    assert await places(town) == [("", QIXING[0]), ("", spot(0)[0])]


async def test_pressing_report_after_a_cry_for_help_goes_on_with_it(town):
    await town.chief.say("有2人受困")
    await town.chief.say("通報")
    await town.chief.share(*QIXING)
    await town.wait(minutes=2)
    assert [(case.description, case.village) for case in await town.cases()] == [("有2人受困", "七星里")]


async def test_a_rescue_elsewhere_in_a_follow_up_is_its_own_case(town):
    await town.chief.report()
    await town.chief.press("續報")
    await passed_on(town, "光復路88號有老人受困")
    assert await places(town) == [("", QIXING[0]), ("光復路88號", None)]


async def test_a_merge_keeps_the_only_known_place(town):
    await passed_on(town, "有人受困")
    await town.neighbour.report("受困", "5人受困")
    await town.duty.say("/merge 2 1")
    survivor = (await town.cases())[0]
    assert (survivor.latitude, survivor.people) == (QIXING[0], 5)


async def test_answers_given_after_it_went_out_reach_the_crew_in_one_message(town):
    await passed_on(town, "中山路12號有人受困")
    await town.chief.fill("6 人", "樓上", "重傷")
    await town.wait(seconds=15)
    (news,) = town.rescuer.chat.news()
    assert "6 人待救、人在樓上或屋頂、重傷或昏迷" in news


async def test_in_a_field_group_the_address_needs_no_mention(town):
    field = town.platform.group_chat("里長群組")
    await town.chief.say("有2人受困", field, mention=True)
    await town.chief.say("中山路12號", field)
    await town.wait(seconds=30)
    assert await places(town) == [("中山路12號", None)]


async def test_the_desk_reads_a_cry_typed_into_another_form_if_nobody_presses(town):
    await town.approve(await town.chief.report())
    await town.cleaner.fill("接案", "完成", "隔壁有2人受困")
    await town.wait(seconds=30)
    assert "張隊長 0900000003" in town.duty.chat.find("隔壁有2人受困")

    yes = town.cleaner.chat.find("", "🆘 有人有危險").button("🆘 有人有危險")
    for _ in range(2):
        await town.cleaner.press(yes)
    assert [case.life_at_risk for case in await town.cases()] == [False, True]


async def test_a_pin_after_a_cry_in_another_form_reports_it(town):
    await town.approve(await town.chief.report())
    await town.cleaner.fill("接案", "完成", "隔壁有2人受困")
    await town.cleaner.share(*spot(0))
    await town.cleaner.press("送出")
    case = await town.case()
    assert (case.life_at_risk, case.latitude) == (True, spot(0)[0])


async def test_a_crews_words_about_their_own_rescue_join_it(town):
    await passed_on(town)
    await town.rescuer.press("接案")
    await town.rescuer.say("已到現場，2人受困在二樓")
    await town.wait(minutes=3)
    assert len(await town.cases()) == 1
    assert "已到現場" in town.duty.chat


async def test_a_strangers_address_follows_their_cry(town):
    stranger = town.stranger()
    await stranger.say("救命 我媽受困")
    await stranger.say("中山路12號")
    await stranger.share(*QIXING)
    assert "中山路12號" in town.duty.chat
    assert "23.856291" in town.duty.chat


async def test_an_unsent_voice_note_goes_to_the_duty_officer(town):
    town.platform.voice(town.chief.user, town.chief.user, b"OggS fictional sound")
    await town.settle()
    await town.wait(minutes=5)
    assert "陳里長 0900000006" in town.duty.chat.news()


async def test_a_cry_after_a_command_that_ignores_words_is_reported(town):
    await passed_on(town, "/help 中山路12號有人受困")
    assert (await town.case()).life_at_risk


async def test_the_reporter_is_told_to_phone_when_the_rescuers_cannot_be_reached(town):
    town.platform.block(town.rescuer.user)
    await town.chief.report("受困", "2人受困")
    assert "請務必自己打電話" in town.chief.chat.last
    assert "0900000005" in town.chief.chat.last


async def test_an_old_order_of_the_desks_does_not_act_on_another_units_case(town):
    await town.chief.report()
    await town.commander.press("改派", town.group)
    await town.commander.press("民政組", town.group)
    cannot = town.duty.chat.last.button("無法接案")
    await town.commander.press("改派", town.group)
    await town.commander.press("工務組", town.group)
    await town.duty.press(cannot)
    assert (await town.case()).unit == "工務組"


PIN = "pin"


@pytest.mark.parametrize(
    ("first", "minutes", "then", "cases"),
    [
        ([PIN, "有2人受困"], 5, ["光復路88號也有3人受困"], 2),
        (["中山路12號有2人受困"], 5, ["光復路88號應該是也有3人受困"], 2),
        (["中山路12號有2人受困", "改人數"], 5, ["光復路88號有3人受困"], 2),
        (["中山路12號有2人受困"], 5, ["光復路88號路樹倒了", PIN], 2),
        (["有人受困"], 120, ["光復路88號路樹倒了"], 2),
        (["中山路12號有2人受困"], 8, [PIN, "裡面的阿嬤受困在二樓，需要橡皮艇"], 1),
        (["北斗國小旁邊有2人受困"], 0, ["中山路12號"], 1),
        (["中山路12號淹水到腰", PIN], 20, ["裡面有老人受困"], 1),
        (["中山路12號前榕樹倒了"], 6, [PIN, "樹幹很粗，整棵樹倒在路中間"], 1),
        (["路樹倒了"], 20, ["中山路12號前面榕樹倒在路上"], 1),
    ],
)
async def test_one_incident_told_slowly_stays_one_and_two_stay_two(
    telegram_town, first, minutes, then, cases
):
    town = telegram_town
    for steps, pause in ((first, minutes), (then, 0)):
        for step in steps:
            await (town.chief.share(*QIXING) if step == PIN else town.chief.fill(step))
        await town.wait(minutes=pause)
    await town.chief.say("送出")

    filed = await town.cases()
    assert len(filed) == cases
    assert filed[-1].has_place
    told = f"{filed[-1].address} {filed[-1].description} {town.group.since().text}"
    assert all(step in told for step in then if step != PIN)
    assert cases == 1 or "光復路" not in filed[0].address


@pytest.mark.parametrize("another", ["光復路88號招牌掉落", "光復路88號路樹倒了", "光復路88號有老人受困"])
async def test_an_incident_at_another_house_never_joins_an_unsent_one(telegram_town, another):
    town = telegram_town
    await town.chief.say("中山路12號路樹倒了")
    assert "共 2 件" in await town.chief.fill(another, "送出")
    assert await places(town) == [("中山路12號", None), ("光復路88號", None)]
