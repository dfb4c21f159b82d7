"""An evacuation order, its acknowledgements, and the counts that come back."""

from tests.support.activation import close_event, open_event
from tests.support.registers import (
    begin_entry,
    count_evacuees,
    enrol_specialists,
    open_entry,
    open_register,
    order_evacuation,
    send,
    totals,
)

ORDER = "疏散撤離命令"


async def test_an_order_reaches_its_village_and_the_police_and_is_chased(town):
    await enrol_specialists(town)
    await order_evacuation(town, "七星里")
    assert "請立即強制撤離七星里的居民" in town.chief.chat.news()
    assert "強制撤離" in town.officer.chat.news()
    assert ORDER not in town.neighbour.chat

    assert (await town.officer.press("收到", on=ORDER)).button("回報七星里人數")
    town.officer.chat.news()
    await town.wait(minutes=5)
    assert ORDER in town.chief.chat.news()
    assert not town.officer.chat.news()

    await town.wait(minutes=25)
    assert "七星里：還沒回報" in town.duty.chat.news()
    assert "還沒回報撤離人數：七星里" in await town.commander.say("/status")
    await town.chief.press("回報七星里人數")
    await send(town.chief, 4)
    town.duty.chat.news()
    await town.wait(hours=2)
    assert "撤離人數" not in town.duty.chat.news()


async def test_the_commander_is_told_whom_the_order_cannot_reach(town):
    answer = await order_evacuation(town, "七星里", "大新里")

    assert "大新里 沒有人能從這裡收到命令" in answer
    assert "沒有警察" in answer


async def test_a_later_count_replaces_the_earlier_and_voiding_it_brings_that_back(town):
    await open_event(town)
    await order_evacuation(town, "七星里", "光復里")
    await count_evacuees(town.chief, "七星里", 8, 3, 0, "虛構路1號王家不肯走")
    assert "不願撤離 3" in town.group.news()
    await town.duty.press("看說明", town.group)
    assert "王家不肯走" in town.duty.chat
    assert "王家" not in town.group
    await count_evacuees(town.neighbour, "光復里", 5)
    await count_evacuees(town.chief, "七星里", 11, 0)
    assert await totals(town) == {"evacuated": 16, "refusing": 0, "not_home": 0}

    await town.chief.fill("作廢", "確定作廢")
    assert await totals(town) == {"evacuated": 13, "refusing": 3, "not_home": 0}


async def test_only_a_commander_orders_and_a_chief_counts_only_their_own_village(town):
    await order_evacuation(town, "七星里", "光復里")
    theirs = (await town.neighbour.say("撤離人數")).button("光復里")

    assert "沒有" in await town.chief.press(theirs)
    assert not (await open_register(town.duty, "疏散撤離", ORDER)).button("新增")


async def test_a_changed_order_is_sent_again_and_a_lifted_one_is_called_off(town):
    await order_evacuation(town, "七星里", "光復里")
    await town.chief.press("收到", on=ORDER)
    await town.commander.press("更正")
    await town.commander.fill("村里", "☑ 光復里", "送出")
    assert "光復里 的疏散撤離命令（#1）已取消" in town.neighbour.chat
    assert town.chief.chat.find("命令內容有更改", "收到")

    await open_entry(town.commander, "疏散撤離", ORDER, "七星里")
    confirm = (await town.commander.press("解除命令")).button("確定解除")
    await town.commander.press(confirm)
    await town.commander.press(confirm)
    assert town.chief.chat.news().text.count("已解除") == 1
    await town.wait(hours=1)
    assert not town.chief.chat.news()


async def test_an_order_given_before_the_centre_opens_joins_the_event(town):
    await order_evacuation(town, "七星里")
    await count_evacuees(town.chief, "七星里", 8)
    await open_event(town)
    assert await totals(town) == {"evacuated": 8}

    await count_evacuees(town.chief, "七星里", 9)
    assert await totals(town) == {"evacuated": 9}


async def test_an_order_outlives_the_centre_until_it_is_lifted(town):
    await open_event(town)
    await order_evacuation(town, "七星里", "光復里")
    await count_evacuees(town.neighbour, "光復里", 5)
    await close_event(town)
    assert "七星里、光復里的撤離命令還沒解除" in town.group
    assert "撤離命令仍然有效" in town.chief.chat.news()

    await town.wait(minutes=5)
    assert town.chief.chat.news().button("收到")
    await town.wait(minutes=30)
    assert "七星里：還沒回報" in town.chief.chat.news()
    await count_evacuees(town.chief, "七星里", 8)
    status = await town.commander.say("/status")
    assert "撤離命令還沒解除：七星里、光復里" in status
    assert "已撤離 13" in status

    await open_event(town, "第二個颱風")
    await town.commander.say("疏散撤離")
    await town.commander.fill("疏散撤離命令 #1", "解除命令", "確定解除")
    assert "已解除" in town.chief.chat.news()
    assert "還沒解除" not in await town.commander.say("/status")


async def test_a_drills_order_ends_with_it_and_no_old_button_sends_it_again(town):
    await open_event(town, drill=True)
    await order_evacuation(town, "七星里")
    correct = town.commander.chat.last.button("更正")
    await close_event(town)

    assert "演練已經結束" in await town.commander.press(correct)
    assert "沒有要您回報" in await town.chief.say("撤離人數")
    assert "指揮官下令後" in await begin_entry(town.duty, "疏散撤離", "撤離人數")
