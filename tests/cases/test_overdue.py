"""Cases that wait too long are raised, again and again, but never as a flood."""

from datetime import timedelta

from tests.support.town import spot


async def minutes_of_reminders(town, minutes):
    raised = []
    for minute in range(1, minutes + 1):
        town.clock.advance(timedelta(minutes=1))
        await town.app.settle()
        raised += [minute] * len([message for message in town.group.news() if "件逾時" in message])
    return raised


async def test_an_undecided_case_is_raised_at_widening_intervals(town):
    await town.chief.report()
    assert await minutes_of_reminders(town, 75) == [10, 30, 70]
    assert "還沒核准" in town.commander.chat.news()


async def test_a_rescue_is_raised_after_two_minutes_with_the_units_phone(town):
    await town.chief.report("受困", "2人受困")
    assert await minutes_of_reminders(town, 23) == [2, 6, 14, 22]
    assert "王分隊長 0900000005" in town.group.find("防救組還沒接案")
    assert "還沒接案" in town.rescuer.chat.news()


async def test_each_step_has_its_own_clock(town):
    case = await town.chief.report()
    await town.wait(minutes=9)
    await town.approve(case)
    await town.wait(minutes=9)
    assert "件逾時" not in town.group.news()
    await town.wait(minutes=1)
    assert "環保組還沒接案" in town.cleaner.chat.news()

    await town.cleaner.press("接案")
    await town.wait(minutes=50)
    await town.cleaner.press("回報進度")
    await town.cleaner.fill("等吊車", "送出")
    town.group.news()
    await town.wait(minutes=50)
    assert not town.group.news()
    await town.wait(minutes=10)
    assert "環保組沒有新進度" in town.group.news()

    await town.cleaner.press("完成")
    await town.cleaner.press("送出")
    await town.wait(hours=12)
    assert not town.group.news()


async def test_after_a_night_of_downtime_late_cases_share_one_message(town):
    for n in range(5):
        await town.chief.report(place=spot(n))
    town.group.news()
    await town.restart(hours=8)

    (reminder,) = [message for message in town.group.news() if "件逾時" in message]
    assert all(case.number in reminder for case in await town.cases())
    assert "已等 8 小時" in reminder
    assert (await town.commander.press(reminder.button("115-0003"), town.group)).button("核准")


async def test_the_township_sets_the_limits(town):
    await town.configure("decide_minutes = 10 ", "decide_minutes = 3 ")
    await town.chief.report()
    assert await minutes_of_reminders(town, 4) == [3]
