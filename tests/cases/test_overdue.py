"""A late case is raised once on each rung of a ladder. Only an unanswered rescue is chased without end."""

from datetime import timedelta

from storage.people import Role
from tests.support.activation import open_event
from tests.support.town import spot


async def rung(town, minutes, *chats, step=1):
    """For each chat, the minutes at which it rang."""
    times = [[] for _ in chats]
    for chat in chats:
        chat.news()
    for minute in range(step, minutes + 1, step):
        town.clock.advance(timedelta(minutes=step))
        await town.app.settle()
        for chat, own in zip(chats, times, strict=True):
            own += [minute for message in chat.news() if not message.silent]
    return times


async def test_an_approval_that_waits_goes_to_the_deputy_and_then_up(town):
    await town.chief.report()
    chats = (town.deputy.chat, town.duty.chat, town.commander.chat, town.group)
    assert await rung(town, 300, *chats, step=10) == [[10], [30], [70], []]
    assert "黃主秘 0900000001" in town.duty.chat.find("還沒核准")


async def test_silence_goes_from_the_taker_to_the_leader_the_desk_and_the_commander(telegram_town):
    town = telegram_town
    member = await town.enrol("趙隊員", role=Role.MEMBER, unit="環保組", phone="0900000009")
    await town.approve(await town.chief.report())
    await member.press("接案")
    chats = (member.chat, town.cleaner.chat, town.duty.chat, town.commander.chat, town.group)
    assert await rung(town, 24 * 60, *chats, step=60) == [[60], [180], [420], [1260], []]  # 06:00, not 00:00
    assert "趙隊員 0900000009" in town.duty.chat.find("環保組沒有新進度")


async def test_someone_off_duty_is_not_reminded_while_a_colleague_is_on(telegram_town):
    town = telegram_town
    member = await town.enrol("趙隊員", role=Role.MEMBER, unit="環保組")
    await open_event(town)
    await member.say("簽到")
    await town.approve(await town.chief.report())
    await town.wait(minutes=10)
    await town.wait(minutes=20)
    assert "環保組還沒接案" in member.chat
    assert "還沒接案" not in town.cleaner.chat


async def test_an_unanswered_rescue_rings_everyone_again_and_again(town):
    await town.chief.report("受困", "2人受困")
    chats = (town.group, town.rescuer.chat, town.commander.chat)
    assert await rung(town, 31, *chats) == [[2, 6, 14, 22, 30]] * 3
    alarm = town.group.find("還沒有人回應")
    assert "🆘" in alarm
    assert "王分隊長 0900000005" in alarm


async def test_a_rescue_that_is_being_worked_is_asked_after(town):
    case = await town.chief.report("受困", "2人受困")
    await town.approve(case)
    await town.rescuer.press("接案")
    assert await rung(town, 15, town.rescuer.chat, town.duty.chat, town.group, step=5) == [[15], [], []]
    assert "🆘" not in town.rescuer.chat.last

    await town.rescuer.press("還在處理", on="現場情況如何")
    rescuer, duty, group = await rung(town, 180, town.rescuer.chat, town.duty.chat, town.group, step=15)
    assert (rescuer, duty, group) == ([15, 120, 180], [30, 120, 180], [])


async def test_each_step_has_its_own_clock(town):
    case = await town.chief.report()
    await town.wait(minutes=9)
    await town.approve(case)
    assert await rung(town, 11, town.cleaner.chat) == [[10]]

    await town.cleaner.press("接案")
    await town.wait(minutes=50)
    await town.cleaner.press("回報進度")
    await town.cleaner.fill("等吊車", "送出")
    assert await rung(town, 70, town.cleaner.chat, step=10) == [[60]]

    await town.cleaner.press("完成")
    await town.cleaner.press("送出")
    assert await rung(town, 12 * 60, town.cleaner.chat, town.group, step=6 * 60) == [[], []]


async def test_a_correction_does_not_raise_a_case_again(telegram_town):
    town = telegram_town
    case = await town.chief.report()
    await town.wait(minutes=11)
    await town.chief.say(f"{case.number} 水深50公分")
    assert await rung(town, 15, town.deputy.chat, step=5) == [[]]


async def test_after_a_night_of_downtime_late_cases_are_counted_in_one_message(town):
    for n in range(6):
        await town.chief.report(place=spot(n))
    town.deputy.chat.news()
    await town.restart(hours=8)

    (reminder,) = town.deputy.chat.news()
    assert "未核准 6，最久 8 小時" in reminder
    assert "115-0003" in await town.deputy.press(reminder.button("待核准"))


async def test_the_township_sets_the_limits(town):
    await town.configure("decide_minutes = 10 ", "decide_minutes = 3 ")
    await town.chief.report()
    assert await rung(town, 4, town.deputy.chat) == [[3]]
