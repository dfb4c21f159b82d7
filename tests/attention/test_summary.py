"""Whatever is late stays in one silent summary, and callers are rung back from a list."""

from tests.support.activation import open_event
from tests.support.registers import order_evacuation
from tests.support.town import spot


def summaries(town):
    return [message for message in town.group.messages if "逾時一覽" in message]


async def test_one_pinned_summary_follows_what_is_late_until_nothing_is(telegram_town):
    town = telegram_town
    first, second = [await town.chief.report(place=spot(n)) for n in range(2)]
    await town.approve(first)
    await town.wait(minutes=11)
    (summary,) = summaries(town)
    assert summary.silent
    assert summary.pinned
    assert "環保組：未接案 1，最久 11 分" in summary
    assert "指揮官：未核准 1" in summary
    assert first.number in await _in_private(town.duty, summary.button("環保組"), town.group)

    await town.cleaner.press("接案")
    await town.wait(minutes=1)
    assert summaries(town) == [summary]
    assert "環保組" not in summary

    await town.approve(second)
    await town.cleaner.press("接案", on=second.number)
    await town.wait(minutes=1)
    assert "都已處理" in summary
    assert not summary.pinned


async def test_each_shift_gets_a_new_summary_that_says_what_changed(telegram_town):
    town = telegram_town
    await open_event(town)
    await town.chief.report(place=spot(0))
    await town.wait(minutes=11)
    (old,) = summaries(town)
    await town.chief.report(place=spot(1))
    await town.wait(hours=3)
    (new,) = summaries(town)
    assert "新增 1 件，解除 0 件" in new
    assert (old.pinned, new.pinned) == (False, True)


async def test_the_summary_can_be_asked_for_and_holds_more_than_cases(town):
    await open_event(town)
    await order_evacuation(town, "七星里", 原因="溪水上漲", 撤往="甲國小")
    await town.neighbour.say("請問沙包要去哪裡領？")
    await town.wait(hours=2)
    summary = await town.duty.say("逾時")
    assert "待確認 1 則" in summary
    assert "七星里" in summary
    assert "七星里" in await town.duty.press(summary.button("其他待辦"))


async def test_a_clerk_is_not_thanked_and_gets_the_callers_to_ring_back(town):
    await town.duty.say("代報 中山路一段100號路樹倒塌 報案人王先生 0912345678")
    await town.duty.press("送出")
    await town.approve(case := await town.case())
    await town.cleaner.say(f"完成 {case.number} 已鋸除")
    await town.duty.say("現況")

    assert "謝謝" not in town.duty.chat
    callers = town.duty.chat.find("待回電 1 位", case.number)
    assert "王先生 0912345678" in callers
    assert "已鋸除" in callers
    assert "沒有要回電" in await town.duty.press(callers.button(case.number))
    assert (await town.log())[-1].kind == "case.rang_back"


async def _in_private(actor, button, where):
    actor.chat.news()
    await actor.press(button, where)
    return actor.chat.news()
