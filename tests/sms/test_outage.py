"""With the internet down, SMS carries all that is urgent, and what the chat says afterwards is still true."""

import pytest

from bot.channels.base import Down
from storage.outbox import Priority
from storage.people import Person
from tests.sms.test_alarms import CHIEF, COMMANDER, CRY, DEPUTY, DUTY, NEIGHBOUR, RESCUER, rescue

DESK = {COMMANDER, DEPUTY, DUTY}


async def passed_on(town, spool, phone, words):
    """The one text that each other phone gets."""
    await spool.text(phone, words)
    await town.wait(seconds=21)
    texts = spool.news()
    assert all(len(each) == 1 for each in texts.values()), texts
    return {phone: each[0] for phone, each in texts.items()}


async def taken_and_approved(town, words=CRY):
    await rescue(town, words)
    await town.rescuer.press("接案")
    await town.commander.press("核准", town.group)


@pytest.mark.parametrize("town", ["telegram", "line"], indirect=True)
async def test_news_is_texted_only_when_the_chat_has_not_carried_it(town, spool, cut_the_chat):
    await taken_and_approved(town)
    assert not await passed_on(town, spool, RESCUER, "正在破門")
    assert not await passed_on(town, spool, CHIEF, "115-0001 他們在後面的房間")
    cut_the_chat(town)
    assert (await passed_on(town, spool, RESCUER, "門打開了")).keys() == {DUTY}
    texts = await passed_on(town, spool, CHIEF, "115-0001 有聞到瓦斯味")
    assert all("瓦斯味" in texts[phone] for phone in (DUTY, RESCUER))
    assert await passed_on(town, spool, RESCUER, "現場1人死亡") == dict.fromkeys(
        DESK, "【北斗鎮公所】115-0001 回報進度\n中山路100號\n現場1人死亡\n王分隊長 0900000005"
    )
    texts = await passed_on(town, spool, RESCUER, "完成 115-0001")
    assert texts.keys() == DESK
    assert "處理完畢" in texts[DUTY]


async def test_a_call_for_help_from_a_crew_with_two_rescues_reaches_the_desk(town, spool, cut_the_chat):
    await taken_and_approved(town)
    await taken_and_approved(town, "復興路5號有人受困")
    await town.wait(minutes=5)
    cut_the_chat(town)
    texts = await passed_on(town, spool, RESCUER, "需要怪手")
    assert texts.keys() == DESK
    assert all(words in texts[COMMANDER] for words in ("需要怪手", "115-0001", "115-0002", RESCUER))


async def test_a_refusal_reaches_the_desk(town, spool, cut_the_chat):
    cut_the_chat(town)
    await spool.text(CHIEF, CRY)
    for seconds in (30, 20, 20):
        await town.wait(seconds=seconds)
    spool.news()
    texts = await passed_on(town, spool, RESCUER, "2")
    assert texts.keys() == DESK
    assert "防救組無法處理，請另派\n中山路100號" in texts[COMMANDER]


async def test_a_death_at_a_routine_case_is_texted_and_its_other_news_is_not(town, spool, cut_the_chat):
    await spool.text(NEIGHBOUR, "復興路5號路樹倒塌")
    await town.wait(minutes=3)
    await town.approve(await town.case())
    await town.cleaner.press("接案")
    cut_the_chat(town)
    for words in ("115-0001 鋸到一半", "115-0001 樹下發現1人死亡"):
        await spool.text("0900000003", words)
    for seconds in (21, 60):
        await town.wait(seconds=seconds)
    texts = spool.news(DUTY)
    assert any("1人死亡" in each for each in texts)
    assert not any("鋸到一半" in each for each in texts)


async def test_any_other_urgent_message_is_texted_as_the_chat_has_it(town, spool, cut_the_chat):
    cut_the_chat(town)
    async with town.app.services.context() as context:
        await context.tell([await Person.get(context.db, town.duty.id)], "收容所有人要送醫", Priority.URGENT)
        await context.tell([await Person.get(context.db, town.duty.id)], "便當到了")
    for seconds in (1, 21, 21):
        await town.wait(seconds=seconds)
    assert spool.news() == {DUTY: ["【北斗鎮公所】收容所有人要送醫"]}


async def test_the_address_that_follows_a_strangers_cry_is_texted_too(town, spool, cut_the_chat):
    cut_the_chat(town)
    assert "0911222333" in (await passed_on(town, spool, "0911222333", "救命 我們出不去"))[DUTY]
    assert "中華路8號" in (await passed_on(town, spool, "0911222333", "中華路8號"))[DUTY]


async def test_a_crew_whose_chat_is_cut_is_texted_an_instruction_and_a_stand_down(town, spool, monkeypatch):
    await taken_and_approved(town)
    channel = town.app.services.channels["telegram"]
    usual = channel.send

    async def send(batch):
        if batch.chat == f"telegram:{town.rescuer.user}":
            raise Down
        return await usual(batch)

    monkeypatch.setattr(channel, "send", send)
    await town.commander.say("批示 115-0001 先關瓦斯")
    await town.wait(seconds=21)
    assert ["先關瓦斯" in each for each in spool.news(RESCUER)] == [True]
    await town.commander.press("改派", town.group)
    await town.commander.press("工務組", town.group)
    await town.wait(seconds=21)
    assert spool.news() == {RESCUER: ["【北斗鎮公所】115-0001 防救組不用再出勤\n中山路100號"]}


@pytest.mark.parametrize("town", ["telegram", "line"], indirect=True)
async def test_when_the_internet_returns_nobody_hears_that_a_crew_on_its_way_is_out_of_reach(
    town, spool, cut_the_chat, monkeypatch
):
    cut_the_chat(town)
    await spool.text(CHIEF, CRY)
    for seconds in (30, 20, 20):
        await town.wait(seconds=seconds)
    await spool.text(RESCUER, "1")
    monkeypatch.undo()
    for _ in range(2):
        await town.wait(seconds=20)
    assert "通知不到" not in town.chief.chat
    assert "115-0001" in town.duty.chat
    assert "請改打電話" not in town.duty.chat
