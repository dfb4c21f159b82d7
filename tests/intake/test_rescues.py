"""When life is at risk, nothing waits: not for 送出, and not for the commander."""

from tests.support.town import QIXING, spot


async def test_a_rescue_goes_to_the_unit_and_the_commander_at_once(town):
    await town.chief.say("/report")
    assert "119" in await town.chief.press("受困")
    await town.chief.share(*QIXING)
    await town.chief.say("阿公和阿嬤在二樓")
    assert "119" in await town.chief.press("送出")

    assert town.rescuer.chat.find("阿公和阿嬤在二樓", "接案")
    for chat in (town.group, town.commander.chat, town.deputy.chat):
        assert chat.find("阿公和阿嬤在二樓", "核准")
    town.rescuer.chat.news()
    await town.commander.press("核准")
    assert not town.rescuer.chat.news()
    case = await town.case()
    assert (case.status, case.unit, case.decider_id) == ("assigned", "防救組", town.commander.id)


async def test_trapped_people_in_a_flood_report_make_it_a_rescue(town):
    case = await town.chief.report("淹水", "水一直漲，2人受困")
    assert (case.category, case.life_at_risk, case.people, case.unit) == ("flood", True, 2, "防救組")


async def test_a_denial_is_no_rescue_and_a_false_alarm_is_one_press_from_undone(town):
    assert not (await town.chief.report(words="路樹倒塌，無人受傷受困")).life_at_risk
    await town.chief.say("/report")
    await town.chief.press("淹水")
    await town.chief.share(*spot(1))
    await town.chief.fill("可能有人受困", "沒有人有危險", "送出")
    assert not (await town.case()).life_at_risk


async def test_with_a_place_it_goes_after_thirty_idle_seconds(town):
    await town.chief.say("2人受困")
    await town.chief.share(*QIXING)
    await town.wait(seconds=25)
    assert not await town.cases()

    await town.wait(seconds=5)
    card = town.group.find("2人受困")
    assert "通報未完成" not in card
    assert "0900000006" in card
    assert town.rescuer.chat.find("2人受困", "接案")
    assert "115-0001" in town.chief.chat.last

    await town.chief.press("送出")
    assert [case.incomplete for case in await town.cases()] == [False]


async def test_without_a_place_it_goes_after_two_minutes_and_the_place_follows(town):
    await town.chief.say("有人受困")
    await town.restart(seconds=100)
    assert not await town.cases()
    await town.wait(seconds=20)
    assert "通報未完成" in town.rescuer.chat.find("地點不明")

    await town.chief.share(*QIXING)
    assert "23.856291,120.529008" in town.rescuer.chat.news()
    assert [case.village for case in await town.cases()] == ["七星里"]


async def test_typing_on_and_on_does_not_hold_it_back(town):
    await town.chief.say("2人受困")
    await town.chief.share(*QIXING)
    for n in range(6):
        await town.chief.say(f"第{n}次補充")
        await town.wait(seconds=20)
    assert len(await town.cases()) == 1


async def test_it_still_goes_when_the_reporter_has_moved_on_to_another_report(town):
    await town.chief.say("2人受困")
    await town.chief.share(*QIXING)
    await town.chief.say("/report")
    await town.wait(seconds=30)
    assert (await town.case()).life_at_risk


async def test_cancelling_after_it_went_out_calls_nobody_back(town):
    await town.chief.say("2人受困")
    await town.wait(minutes=2)
    assert "已經送到應變中心" in await town.chief.say("取消")
    assert "取消了通報，請去電查證" in town.group.news()
    assert (await town.case()).status == "assigned"


async def test_a_mistaken_press_on_trapped_can_be_taken_back(town):
    await town.chief.say("/report")
    await town.chief.fill("受困", "上一步", "路樹")
    await town.wait(minutes=3)
    assert not await town.cases()


async def test_a_follow_up_can_turn_a_case_into_a_rescue_even_unsent(town):
    await town.approve(await town.chief.report())
    await town.chief.press("續報")
    assert "119" in await town.chief.say("樹下的車裡有人受困")
    await town.wait(seconds=30)

    case = await town.case()
    assert (case.life_at_risk, case.unit, case.assisting) == (True, "防救組", ["環保組"])
    assert town.rescuer.chat.find("樹下的車裡有人受困", "接案")


async def test_a_cry_for_help_typed_into_another_form_is_not_swallowed(town):
    await town.approve(await town.chief.report())
    await town.cleaner.fill("接案", "完成")
    assert "119" in await town.cleaner.say("隔壁有2人受困")
    await town.cleaner.press("🆘 有人有危險")
    await town.wait(minutes=2)
    assert (await town.case()).description == "隔壁有2人受困"


async def test_a_very_long_cry_for_help_is_not_refused(town):
    await town.chief.say("有人受困" + "，請快來" * 900)
    await town.wait(minutes=2)
    assert town.rescuer.chat.find("有人受困", "接案")


async def test_a_rescue_that_its_unit_cannot_take_goes_straight_back_to_the_commander(town):
    await town.chief.report("受困", "2人受困")
    town.commander.chat.news()
    await town.rescuer.press("無法接案")
    assert "請改派" in town.commander.chat.news()


async def test_a_strangers_cry_for_help_reaches_the_duty_officer(town):
    stranger = town.stranger()
    assert "119" in await stranger.say("我媽媽受困在家裡")
    assert "我媽媽受困在家裡" in town.duty.chat.news()
    assert not await town.cases()


async def test_danger_that_the_reader_does_not_hear_is_one_press_away(town):
    await town.chief.say("淹水了")
    await town.chief.share(*QIXING)
    assert "119" in await town.chief.press("有人有危險")
    await town.wait(seconds=30)
    assert town.rescuer.chat.find("115-0001", "接案")


async def test_a_cry_for_help_after_the_wrong_command_still_becomes_a_report(town):
    assert "119" in await town.chief.say("續報 有2人受困在二樓")
    await town.wait(minutes=2)
    assert "2人受困在二樓" in town.group
