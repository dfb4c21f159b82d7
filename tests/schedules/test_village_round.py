"""The commander asks every village how it is."""

import pytest

from storage.people import Person
from tests.support.activation import close_event, open_event
from tests.support.town import QIXING, jpeg


@pytest.fixture
async def asked(town):
    await open_event(town, "0810豪雨", hazard="水災")
    await town.commander.say("/round")
    await town.commander.press("現在問一次")
    return town


async def summary(town):
    await town.commander.say("/round")
    return (await town.commander.press("的結果")).text


async def test_a_silent_village_stands_out_and_is_then_raised(asked):
    town = asked
    assert "村里回報：0／15" in town.group
    assert "已回報七星里平安" in await town.chief.press("平安")

    shown = await summary(town)
    assert shown.index("光復里 許里長 0900000007") < shown.index("平安（1）\n七星里")
    await town.wait(minutes=31)
    notice = town.duty.chat.find("份報表逾時")
    assert "許里長" in notice
    assert "陳里長" not in notice


async def test_the_summary_keeps_itself_current(telegram_town):
    town = telegram_town
    await town.commander.say("/round")
    await town.commander.press("現在問一次")
    [posted] = town.group.news()
    await town.chief.fill("填報", "沒有危險", "停電", "選好了", "活動中心有人留守", "送出")
    assert "七星里 停電 活動中心有人留守" in posted
    assert not town.group.news()


async def test_the_last_answer_brings_the_summary_again(asked):
    town = asked
    await town.chief.say("平安。")
    town.group.news()
    await town.neighbour.press("平安")
    assert "村里回報：2／15" in town.group.news()


async def test_people_in_danger_are_a_case_at_the_first_press(asked):
    town = asked
    button = town.chief.chat.last.button("有人受困")
    assert "在哪裡" in await town.chief.press(button)
    await town.chief.press(button)
    [case] = await town.cases()
    assert (case.life_at_risk, case.village, case.unit) == (True, "七星里", "防救組")
    assert case.number in town.rescuer.chat

    await town.chief.fill("中山路10號", "送出")
    [case] = await town.cases()
    assert (case.address, case.incomplete) == ("中山路10號", False)
    assert "有人受困或有危險（1）\n七星里" in await summary(town)


@pytest.mark.parametrize("sends", [True, False])
async def test_words_that_tell_of_danger_become_a_case_even_without_sending(asked, sends):
    town = asked
    await town.chief.fill("填報", "沒有危險", "中山路10號有2人受困")
    await (town.chief.press("送出") if sends else town.wait(seconds=31))
    [case] = await town.cases()
    assert case.life_at_risk
    assert case.description == "中山路10號有2人受困"


async def test_the_desk_answers_for_a_chief_who_phones(asked):
    town = asked
    await town.duty.press("代為填報", town.group)
    await town.duty.fill("光復里", "沒有危險", "送出")
    assert "平安（1）\n光復里" in await summary(town)


async def test_a_second_press_asks_nobody_twice_and_repeats_can_be_stopped(asked):
    town = asked
    town.chief.chat.news()
    await town.commander.press("現在問一次")
    await town.commander.press("每 1 小時")
    await town.commander.press("每 1 小時")
    assert not town.chief.chat.news()

    await town.chief.press("平安")
    town.chief.chat.news()
    await town.wait(hours=1)
    assert len(town.chief.chat.news()) == 1
    await town.chief.press("平安，")
    await town.commander.say("/round")
    await town.commander.press("停止")
    town.chief.chat.news()
    await town.wait(hours=2)
    assert not town.chief.chat.news()


async def test_troubles_that_go_on_take_one_press_and_danger_is_never_repeated(asked):
    town = asked
    await town.chief.fill("填報", "沒有危險", "停電", "送出")
    await town.neighbour.fill("填報", "有2人受困", "送出")
    await town.wait(hours=1)
    await town.commander.press("現在問一次")

    assert "2人" not in await town.neighbour.press("填報")
    await town.chief.press("沒有變動")
    assert "七星里 停電" in await summary(town)


async def test_a_form_left_open_does_not_swallow_the_next_report(asked):
    town = asked
    await town.chief.press("填報")
    await town.chief.press("平安，")
    await town.chief.fill("中山路10號前面淹水", "送出")
    assert (await town.case()).category == "flood"


async def test_a_pin_after_words_of_danger_is_where_the_crew_goes(asked):
    town = asked
    await town.chief.fill("填報", "有2人受困")
    await town.chief.share(*QIXING)
    [case] = await town.cases()
    assert (case.life_at_risk, case.latitude) == (True, QIXING[0])
    assert "有人受困或有危險（1）" in await summary(town)


async def test_danger_pressed_in_a_drill_and_then_for_real_makes_a_real_case(town):
    await open_event(town, "防汛演習", hazard="水災", drill=True)
    await town.commander.fill("/round", "現在問一次")
    button = town.chief.chat.last.button("有人受困")
    await town.chief.press(button)
    await open_event(town, "0810豪雨", hazard="水災")
    await town.chief.press(button)
    assert [(case.drill, case.is_open) for case in await town.cases()] == [(True, False), (False, True)]


async def test_a_photo_sent_to_the_round_starts_a_report_with_the_words_so_far(asked):
    town = asked
    await town.chief.fill("填報", "中山路10號前面淹水")
    await town.chief.show(jpeg())
    await town.chief.press("送出")
    assert (await town.case()).description == "中山路10號前面淹水"


async def test_news_written_for_the_round_need_not_be_typed_again_to_report_it(asked):
    town = asked
    button = (await town.chief.fill("填報", "低窪的地方都淹水了", "送出")).button("通報災情")
    await town.chief.press(button)
    await town.chief.fill("中山路10號", "送出")
    [case] = await town.cases()
    assert case.category == "flood"
    await town.chief.press(button)
    assert await town.cases() == [case]


async def test_all_safe_is_understood_as_chiefs_type_it(asked):
    town = asked
    assert "已回報七星里平安" in await town.chief.say("七星里目前平安，謝謝")
    await town.neighbour.press("填報")
    assert "已回報光復里平安" in await town.neighbour.say("平安")


async def test_the_last_rounds_button_never_says_that_this_round_is_done(asked):
    town = asked
    old = town.chief.chat.last.button("平安")
    await town.chief.press(old)
    await town.wait(hours=1)
    await town.commander.press("現在問一次")
    assert "現在還好嗎" in await town.chief.press(old)


async def test_a_double_tap_on_every_hour_still_asks_now(telegram_town):
    town, commander = telegram_town, telegram_town.commander
    button = (await commander.say("/round")).button("每 1 小時")
    async with town.app.services.context() as context:  # both presses come before the next tick
        turn = await context.turn_for(f"telegram:{commander.user}")
        for _ in range(2):
            await town.app.services.routes.actions["round_start"].handler(turn, int(button.data[-1]))
    await town.settle()
    assert len(town.chief.chat.news()) == 1


async def test_rounds_begun_before_the_opening_end_with_the_event(town):
    await town.commander.fill("/round", "每 1 小時")
    await town.chief.press("平安")
    await open_event(town)
    assert "平安（1）" in await summary(town)
    await close_event(town)
    await town.wait(hours=2)
    assert "第 2 報" not in town.chief.chat
    await town.wait(days=1)
    assert "村里狀況" not in await town.duty.say("/due")


async def test_a_district_of_over_a_hundred_villages_fits_in_its_messages(town):
    await town.configure("彰化縣北斗鎮", "新北市板橋區")
    villages = town.app.services.township.area.village_names
    async with town.app.services.context() as context:
        for n, village in enumerate(villages * 3):
            await Person(name=f"虛構里長{n}", village=village, phone="0900000099").add(context.db)
    await open_event(town)
    await town.commander.say("/round")
    await town.commander.press("現在問一次")
    await town.wait(hours=9)

    shown, notice = await summary(town), town.duty.chat.find("份報表逾時")
    assert all(village in shown for village in villages)
    assert "災情統計" in notice
    listed = await town.commander.say("/due")
    assert listed.button("災情統計")
    assert max(len(shown), len(notice.text), len(listed.text)) < 4000
