"""Reports that fall due by the clock: asked for, filled in, chased and raised."""

import time
from datetime import datetime, timedelta

import pytest

from bot.eoc.schedules import obligations
from storage.entries import Entry
from storage.owed import Owed, Owers
from storage.people import Role
from tests.support.activation import close_event, open_event
from tests.support.town import TAIPEI, spot, township


async def until(town, hour, minute=0):
    """The next time the township's clocks show this."""
    now = town.clock.now().astimezone(TAIPEI)
    ahead = (now.replace(hour=hour, minute=minute, second=0) - now) % timedelta(days=1)
    await town.wait(seconds=ahead.total_seconds())


def about(chat, words):
    """What has come since the last look, besides the summary of all that is late."""
    return [message for message in chat.news() if words in message and "逾時一覽" not in message]


async def flood(town):
    return await open_event(town, "0810豪雨", hazard="水災")


async def summaries(town, event):
    return await town.read(Entry.of, "damage_summary", event.id)


async def history(town, event, form="damage_summary"):
    return [owed for owed in await town.read(Owed.of_event, event and event.id) if owed.form == form]


async def test_the_damage_summary_is_computed_and_confirmed_with_one_press(town):
    event = await flood(town)
    await town.chief.report("路樹", "榕樹倒了", spot(0))
    await town.chief.report("受困", "3人受困", spot(5))
    await until(town, 16, 44)
    assert not about(town.duty.chat, "災情統計")

    await until(town, 16, 45)
    [prompt] = about(town.duty.chat, "災情統計")
    assert "路樹傾倒：1 處" in prompt
    assert "受困災民：3 人（目前）" in prompt
    assert prompt.button("填報")
    assert "第 1 報" in await town.duty.press("直接送出")

    [entry] = await summaries(town, event)
    assert entry.answers == {"trapped": 3, "rescued": 0, "trees": 1, "cases": 2, "open_cases": 2}
    await until(town, 17, 30)
    assert not about(town.group, "【災情統計】")


async def test_the_next_report_starts_from_the_last_and_no_change_takes_one_press(town):
    event = await flood(town)
    await until(town, 16, 50)
    await town.duty.press("填報", on="災情統計｜")
    await town.duty.fill("修改", "房屋半倒", "2", "送出")
    await until(town, 16, 49)

    assert "房屋半倒：2 棟" in town.duty.chat.find("第 2 報")
    await town.duty.press("沒有變動")
    first, second = await summaries(town, event)
    assert (second.serial, second.answers) == (2, first.answers)


async def test_nobody_confirms_figures_that_changed_after_they_were_shown(town):
    event = await flood(town)
    await until(town, 16, 50)
    await town.chief.report("淹水", "路口淹水")

    answer = await town.duty.press("無事可報")
    assert "剛剛有更新" in answer
    assert "淹水地區：1 處" in answer
    assert not await summaries(town, event)


async def test_a_doubled_press_files_one_report_and_a_correction_is_the_next(town):
    event = await flood(town)
    await until(town, 16, 50)
    button = town.duty.chat.find("災情統計｜").button("無事可報")
    await town.duty.press(button)
    assert "不用再填" in await town.duty.press(button)
    assert len(await summaries(town, event)) == 1

    await town.duty.fill("更正", "修改", "輕傷", "1", "送出")
    first, second = await summaries(town, event)
    assert "lightly_injured" not in first.answers
    assert second.answers["lightly_injured"] == 1


async def test_a_late_report_is_chased_then_raised_by_name_once(telegram_town):
    town = telegram_town
    event = await flood(town)
    await until(town, 16, 45)
    town.duty.chat.news()
    await until(town, 17, 0)
    assert about(town.duty.chat, "儘快填報")
    assert not about(town.group, "災情統計")

    raised = []
    for quarter in range(1, 20):
        await until(town, 17 + quarter // 4, quarter % 4 * 15)
        for notice in about(town.group, "災情統計"):
            assert "逾時" in notice
            assert "吳值班 0900000002" in notice
            raised.append(quarter * 15)
    assert raised == [15]

    assert "災情統計 1 份" in await town.commander.say("/status")
    await town.duty.press("無事可報")
    [owed] = await history(town, event)
    assert owed.delay // timedelta(minutes=1) == 285


async def test_whoever_is_on_duty_is_asked_first_and_the_desk_hears_once_it_is_late(town):
    clerk = await town.enrol("蔡課員", role=Role.MEMBER, unit="民政組")
    await flood(town)
    await until(town, 16, 30)
    await clerk.say("簽到")
    await until(town, 16, 45)
    assert about(clerk.chat, "災情統計")
    assert not about(town.duty.chat, "災情統計")
    await until(town, 17, 15)
    assert about(town.duty.chat, "災情統計")


async def test_a_unit_with_nobody_on_the_roster_is_mentioned_once(town):
    await flood(town)
    await until(town, 14, 15)
    [notice] = about(town.duty.chat, "醫療衛生通報")
    assert "名冊上沒有人可填：衛生組" in notice
    await until(town, 16, 30)
    assert not about(town.duty.chat, "醫療衛生通報")


async def test_a_unit_that_never_answers_goes_up_the_ladder_once_and_is_then_only_asked(town):
    nurse = await town.enrol("周護理師", role=Role.MEMBER, unit="衛生組")
    await flood(town)
    heard = []
    for hour in (14, 22, 6):
        for at in ((hour - 1, 45), (hour, 0), (hour, 15), (hour, 45)):
            await until(town, *at)
        heard.append([len(about(each.chat, "醫療衛生通報")) for each in (nurse, town.commander)])
    assert heard == [[3, 0], [1, 1], [1, 0]]
    assert "醫療衛生通報" in await town.duty.say("逾時")


async def test_a_night_of_downtime_gives_one_message_and_the_newest_round_stands(town):
    nurse = await town.enrol("周護理師", role=Role.MEMBER, unit="衛生組")
    event = await flood(town)
    await until(town, 13, 50)
    old_button = nurse.chat.last.button("無狀況")
    for chat in (nurse.chat, town.duty.chat):
        chat.news()

    await town.restart(hours=19)
    [prompt] = about(nurse.chat, "醫療衛生通報")
    assert "先前有 2 次" in prompt
    [notice] = about(town.duty.chat, "報表逾時")
    assert all(title in notice for title in ("災情統計", "醫療衛生通報", "昨日清運成果"))

    await nurse.press(old_button)
    rounds = await history(town, event, "medical_report")
    assert [owed.state for owed in rounds] == ["missed", "missed", "submitted"]


async def test_restarts_around_the_hour_double_nothing(town):
    event = await flood(town)
    await until(town, 16, 46)
    assert about(town.duty.chat, "災情統計")
    await town.restart()
    assert not about(town.duty.chat, "災情統計")
    await town.duty.press("無事可報")
    await town.restart(minutes=5)
    await town.restart(minutes=30)
    assert [owed.state for owed in await history(town, event)] == ["submitted"]


async def test_midnight_is_the_townships_whatever_the_hosts_zone(telegram_town, monkeypatch):
    town = telegram_town
    with monkeypatch.context() as host:
        host.setenv("TZ", "America/Los_Angeles")
        time.tzset()
        await town.configure('at = ["17:00"]', 'at = ["0:00"]')
        event = await flood(town)
        await until(town, 23, 45)
        await until(town, 23, 44)
        await until(town, 23, 45)
    time.tzset()
    due = [owed.due_at for owed in await history(town, event)]
    assert due == [datetime(2026, 8, day, tzinfo=TAIPEI) for day in (11, 12)]


async def test_a_time_changed_during_an_event_replaces_the_old_one(town):
    event = await flood(town)
    await town.configure('at = ["17:00"]', 'at = ["16:00"]')
    await until(town, 18)
    assert [owed.due_at.astimezone(TAIPEI).hour for owed in await history(town, event)] == [16]


async def test_nothing_is_asked_outside_an_event(town):
    await until(town, 17, 20)
    assert not about(town.duty.chat, "災情統計")
    await flood(town)
    await until(town, 16, 50)
    await close_event(town)
    town.group.news()
    await until(town, 17, 20)
    assert not about(town.group, "逾時")
    assert "不用填了" in await town.duty.press("無事可報")


async def test_the_checklist_is_asked_for_a_week_before_10_may_with_no_event(tmp_path):
    async with township(tmp_path, start=datetime(2027, 5, 3, 9, tzinfo=TAIPEI)) as town:
        await until(town, 17)
        assert "5/10 17:00" in about(town.cleaner.chat, "防災整備檢查表")[0]
        await town.cleaner.fill("填報", "正常", "正常", "正常", "待改善", "正常", "正常")
        assert not town.cleaner.chat.last.button("送出")
        await town.cleaner.fill("抓斗車送修，5/20 前修好", "送出")

        await town.wait(days=7, minutes=15)
        [notice] = about(town.group, "報表逾時")
        assert "李課長" in notice
        assert "張隊長" not in notice


async def test_a_checklist_that_never_came_in_may_is_not_chased_all_summer(tmp_path):
    async with township(tmp_path, start=datetime(2026, 5, 10, 16, tzinfo=TAIPEI)) as town:
        await town.wait(days=8)
        assert "逾時" in await town.duty.say("/due")
        await town.wait(days=7)
        assert "沒有人欠報表" in await town.duty.say("/due")
        assert {owed.state for owed in await history(town, None, "readiness")} == {"missed"}


async def test_the_checklist_is_asked_for_again_at_a_typhoon_only(town):
    await flood(town)
    await town.wait(hours=2)
    assert not about(town.builder.chat, "防災整備檢查表")
    await close_event(town)
    await open_event(town)
    await town.wait(hours=1)
    assert "防災整備檢查表｜工務組 第 1 報" in await town.builder.press("全部正常")


async def test_yesterdays_tonnes_are_never_carried_over(town):
    await flood(town)
    await until(town, 7, 50)
    await town.cleaner.press("填報", on="昨日清運成果")
    await town.cleaner.fill("12.5", "略過", "10", "送出")
    await until(town, 7, 49)

    assert not town.cleaner.chat.last.button("沒有變動")
    form = await town.cleaner.press("填報")
    assert "出動人力：10 人" in form
    assert "12.5" not in form


async def test_a_call_for_medical_support_reaches_the_eoc_at_once(town):
    nurse = await town.enrol("周護理師", role=Role.MEMBER, unit="衛生組")
    await flood(town)
    await until(town, 13, 50)
    await nurse.fill("填報", "需要支援", "送出")
    assert about(town.group, "醫護支援：需要支援")


async def test_due_shows_who_owes_what_and_only_they_or_the_desk_may_file(town):
    await flood(town)
    await until(town, 16, 50)
    listed = await town.builder.say("/due")
    assert "民政組：吳值班" in listed
    assert "22:00 醫療衛生通報" in listed
    assert not listed.button("災情統計")

    await town.commander.say("/due", town.group)
    assert "不是由您填的" in await town.builder.press("災情統計", town.group)
    await town.commander.press("災情統計", town.group)
    assert "填報人：林鎮長" in await town.commander.press("送出")
    assert "待填報" not in await town.chief.say("/help")


@pytest.mark.parametrize(
    ("schedule", "minutes"),
    [
        ('roles = "副指揮官"\nevery_hours = 2', 105),
        ('people = ["黃主秘"]\nafter = "event.opened"\nminutes = 40', 25),
    ],
)
async def test_other_ways_to_say_who_and_when(telegram_town, schedule, minutes):
    town = telegram_town
    await town.configure('units = ["民政組"]\nat = ["17:00"]', schedule)
    await flood(town)
    await town.wait(minutes=minutes - 2)
    assert not about(town.deputy.chat, "災情統計")
    await town.wait(minutes=2)
    assert about(town.deputy.chat, "災情統計")


async def test_code_can_have_a_report_repeat_until_it_is_stopped(town):
    owers = Owers(person_ids=[town.builder.id])
    async with town.app.services.context() as context:
        await obligations.owe(context, "medical_report", "7", owers, heading="北斗國小", every_hours=3)
    for serial in (1, 2):
        await town.wait(hours=2, minutes=55)
        assert f"北斗國小 第 {serial} 報" in await town.builder.press("無狀況")

    async with town.app.services.context() as context:
        await obligations.stop(context, "medical_report", "7")
    town.builder.chat.news()
    await town.wait(hours=9)
    assert not town.builder.chat.news()
