"""Urgency, and the lists that follow it."""

import pytest

from bot.reading.reports.rescue_words import is_critical, is_worse
from tests.support.activation import open_event
from tests.support.rescues import in_order, rescue


async def test_the_desk_ranks_and_every_list_begins_with_the_worst(town):
    for words in ("中華路10號2人受困 阿嬤要洗腎", "復興路11號3人受困 水深120公分", "地政路12號1人受困"):
        await rescue(town, words)
    await town.duty.say("/urgency 115-0003 1")
    await town.rescuer.say("優先 1 可等待")
    for command in ("/rescues", "案件", "救援簡報"):
        assert in_order(await town.duty.say(command), "地政路12號", "復興路11號", "中華路10號")
    listed = await town.duty.say("待救名單")
    assert "3 人・水深 120 公分" in listed
    assert "阿嬤、洗腎" in listed
    assert "設為危急" in town.rescuer.chat

    await town.duty.press("勾選多件")
    await town.duty.press("全選")
    await town.duty.press("設為緊急")
    assert [case.urgency for case in await town.cases()] == [2, 2, 2]


async def test_only_the_desk_and_the_units_leader_rank_and_only_rescues(telegram_town):
    town = telegram_town
    await rescue(town, "中華路10號2人受困")
    await town.chief.report()
    assert "限" in await town.chief.say("/urgency 1 1")
    assert "組長可以調度" in await town.cleaner.say("/urgency 1 1")
    assert "不是進行中的救援" in await town.duty.say("/urgency 2 1")
    assert "1 危急" in await town.duty.say("/urgency 1 4")
    assert [case.urgency for case in await town.cases()] == [2, 2]
    await town.rescuer.press("危急", on="115-0001")
    assert (await town.cases())[0].urgency == 1


async def test_worse_news_raises_it_again_and_good_news_lowers_nothing(town):
    await town.chief.fill("中華路10號2人受困 水還在漲", "送出")
    assert (await town.case()).urgency == 2
    await town.duty.say("優先 1 3")
    await town.chief.say("續報 115-0001 水越來越高")
    assert (await town.case()).urgency == 2
    await town.chief.say("阿公昏迷了")
    assert "提高為危急" in town.rescuer.chat
    await town.chief.say("水退了 現在比較好")
    assert (await town.case()).urgency == 1
    assert "最新：水退了" in await town.duty.say("/rescues")


async def test_a_house_that_nobody_has_heard_from_is_listed_for_a_call(telegram_town):
    town = telegram_town
    await rescue(town, "中華路10號2人受困")
    await rescue(town, "復興路11號3人受困", "林太太 0900000456")
    await town.wait(minutes=100)
    await town.duty.say("續報 115-0002 他們還在二樓")
    await town.wait(minutes=21)
    listed = await town.duty.say("回電")
    assert "0900000123" in listed
    assert "0900000456" not in listed
    await town.duty.press("✔ 115-0001")
    assert "0900000123" not in await town.duty.say("回電")


async def test_several_are_redirected_at_once(telegram_town):
    town = telegram_town
    for n in (10, 20, 30):
        await rescue(town, f"中華路{n}號2人受困", "王先生")
    assert "一次只能" in await town.commander.say("退回 1 2")
    await town.commander.fill("改派 1 2 3", "工務組")
    assert [case.unit for case in await town.cases()] == ["工務組"] * 3


async def test_a_handover_gives_the_worst_the_teams_and_the_rate(telegram_town):
    town = telegram_town
    await open_event(town)
    for n in range(12):
        await rescue(town, f"中華路{2 * n + 1}號2人受困", "王先生")
    await town.duty.fill("優先 12 危急", "小隊 新增 二號艇", "派遣 1 2 二號艇", "完成 1")
    await town.duty.press("全部救出")
    await town.duty.say("送出")
    await town.duty.fill("交接", "黃主秘")
    await town.duty.press("送出")
    handed = town.deputy.chat.find("", "接班")
    assert in_order(
        handed, "新增 12 件，結束 1 件，救出 2 人", "還要 11 小時", "115-0012", "115-0003", "二號艇"
    )


@pytest.mark.parametrize(
    ("words", "critical", "worse"),
    [
        ("水淹到脖子 快撐不住了", True, False),
        ("阿公靠呼吸器 停電了", True, False),
        ("有人被土石埋住", True, False),
        ("6位受困二樓 無生命危險 沒有人昏迷", False, False),
        ("去年這裡有人溺水", False, False),
        ("水又漲了", False, True),
        ("水沒有繼續漲", False, False),
    ],
)
def test_what_words_suggest(words, critical, worse):
    assert (is_critical(words), is_worse(words)) == (critical, worse)
