"""Danger that is only inferred, overheard, or told by a stranger: a person decides, and soon."""

import pytest

from storage.tellings import Telling

GAS = "中華路20號瓦斯味很重"


async def test_it_rings_the_duty_officer_at_once_and_dispatches_after_five_silent_minutes(town):
    assert (await town.chief.say(GAS)).button("有人有危險")
    assert town.duty.chat.find(GAS, "派出救援").button("不是救援")
    await town.wait(minutes=2)
    assert GAS in town.group
    await town.wait(minutes=2)
    assert not town.rescuer.chat.news()
    await town.wait(minutes=1)
    assert town.rescuer.chat.find(GAS, "接案")
    assert len(await town.cases()) == 1


@pytest.mark.parametrize(
    ("who", "label", "rescue"),
    [
        ("duty", "派出救援", True),
        ("duty", "不是救援", False),
        ("chief", "🆘 有人有危險", True),
        ("chief", "沒有人有危險", False),
    ],
)
async def test_one_press_by_either_settles_it(town, who, label, rescue):
    await town.chief.say(GAS)
    await getattr(town, who).press(label)
    assert (GAS in town.rescuer.chat) == rescue
    await town.wait(minutes=6)
    assert [case.life_at_risk for case in await town.cases()] == [rescue]
    assert not await town.read(Telling.waiting)


async def test_sending_it_without_an_answer_leaves_the_question_open(town):
    await town.configure("possible_danger_minutes = 5", "possible_danger_minutes = 1")
    await town.chief.fill(GAS, "送出")
    assert not (await town.case()).life_at_risk
    await town.wait(minutes=1)
    assert (await town.case()).life_at_risk


async def test_in_a_follow_up_it_is_asked_of_that_case(town):
    await town.chief.report("淹水", "路面積水")
    await town.chief.say("續報 1 現場瓦斯味很重")
    await town.duty.press("派出救援")
    assert [case.life_at_risk for case in await town.cases()] == [True]


@pytest.mark.parametrize("before", ["【轉傳】", ""])
async def test_news_of_another_township_sends_nobody(town, before):
    await town.chief.say(f"{before}花蓮光復鄉淹水 300人受困 請大家集氣")
    await town.wait(minutes=10)
    assert "花蓮" in town.duty.chat
    assert not await town.cases()


@pytest.mark.parametrize("before", ["", "@北斗應變 ", "/help "])
async def test_a_cry_with_an_address_in_any_group_is_a_rescue_and_told_again_is_not_two(town, before):
    field = town.platform.group_chat("里長群組")
    await town.chief.say(f"{before}七星里中華路20號淹水 2人受困在屋內", field)
    await town.wait(seconds=30)
    assert town.rescuer.chat.find("中華路20號", "接案")
    await town.neighbour.say("中華路20號有人受困 快去", field)
    await town.wait(minutes=6)
    assert len(await town.cases()) == 1


async def test_without_an_address_the_desk_is_asked_and_nothing_else_said_there_is_kept(town):
    field = town.platform.group_chat("里長群組")
    await town.neighbour.say("中山路5號路樹倒了 大家繞道", field)
    await town.stranger().say("我家停電了", field)
    await town.chief.say("風好大 我家窗戶一直叫", field)
    await town.wait(minutes=3)
    assert "中山路5號" in town.duty.chat.news()
    await town.wait(minutes=7)
    assert [each.words for each in await town.read(Telling.every)] == ["中山路5號路樹倒了 大家繞道"]
    assert not await town.chief.say("阿嬤困在家裡", field)
    assert "在群組裡" in town.duty.chat.find("阿嬤困在家裡", "派出救援")


async def test_a_report_begun_with_a_mention_goes_on_without_one(town):
    field = town.platform.group_chat("里長群組")
    await town.chief.say("中華路20號淹水", field, mention=True)
    await town.chief.say("水越來越高 阿嬤困在裡面", field)
    await town.wait(seconds=30)
    assert [(case.address, case.life_at_risk) for case in await town.cases()] == [("中華路20號", True)]


async def test_an_anonymous_admin_is_heard(telegram_town):
    town, field = telegram_town, telegram_town.platform.group_chat("里長群組")
    town.platform.text(1087968824, field.chat_id, "中華路20號2人受困", sender_chat={"id": field.chat_id})
    await town.settle()
    assert town.duty.chat.find("中華路20號2人受困", "派出救援")


async def test_a_strangers_cry_is_chased_and_dispatched_only_by_a_person(town):
    stranger = town.stranger("王小明")
    await stranger.say("救命 我媽受困在中華路20號")
    await town.wait(minutes=10)
    assert not await town.cases()
    await town.commander.press("派出救援")
    case = await town.case()
    assert (case.address, case.life_at_risk, case.source) == ("中華路20號", True, "chat")
    assert "已受理" in stranger.chat.last


@pytest.mark.parametrize(
    "words",
    [
        "我跟我兒子兩個人去看過了 復興路10號樹倒了",
        "活動中心現在有12個人 要便當",
        "如果有人受困要打給誰",
        "斗中路30號水溝被垃圾困住了",
    ],
)
async def test_counting_people_or_asking_sends_nobody(telegram_town, words):
    await telegram_town.chief.say(words)
    await telegram_town.wait(minutes=6)
    assert not telegram_town.rescuer.chat.news()


async def test_two_people_in_a_group_speaking_of_one_house_make_one_rescue(town):
    field = town.platform.group_chat("里長群組")
    await town.chief.say("復興路35號2人受困", field)
    await town.neighbour.say("復興路35號那兩個受困的我過去看", field)
    await town.wait(minutes=6)
    assert len(await town.cases()) == 1
    assert "我過去看" in town.rescuer.chat
