"""A press release has the present figures, the commander's approval, and no resident's name."""

from tests.support.activation import open_event
from tests.support.registers import add_casualty, ask, send
from tests.support.town import spot


async def test_a_press_release_is_drafted_approved_and_not_chased_for_an_answer(telegram_town):
    town = telegram_town
    assert "沒有開設" in await town.duty.say("新聞稿")
    await open_event(town, "海燕颱風")
    await add_casualty(town.rescuer, await town.chief.report("受困", "3人受困"), "王大明", "重傷")
    drafted = await town.builder.say("新聞稿")
    assert "1 人重傷、已救出 1 人、目前仍有 2 人待救" in drafted
    assert "王大明" not in drafted

    assert "拿掉「王大明」" in await send(town.builder, "鎮長已慰問王 大明的家屬")
    await town.neighbour.report(place=spot(3))
    await send(town.builder, 補充說明="鎮長已慰問家屬")
    assert "累計受理災情 2 件" in town.commander.chat.find("新聞稿", "核准")
    await town.commander.press("核准", on="新聞稿")
    assert "可以發布" in town.builder.chat.news()
    assert town.builder.chat.last.button("列印新聞稿")

    await town.wait(hours=2)
    assert "新聞稿" not in town.builder.chat.news()
    assert "待答覆" not in await town.duty.say("/status")


async def test_a_late_request_is_raised_once_and_voiding_it_is_announced(telegram_town):
    town = telegram_town
    void = (await ask(town.duty, "國軍支援申請", "報備", 30, "清除淤泥", "七星里", "現在")).button("作廢")
    for raised in (True, False):
        town.group.news()
        await town.wait(hours=1)
        assert ("已等待核定" in town.group.news()) == raised

    assert "吳值班登記的" in await town.builder.press(void)
    await town.duty.press(void)
    await town.duty.press("確定作廢")
    assert "吳值班 作廢了 國軍支援申請 #1" in town.group


async def test_a_request_says_when_the_toll_has_left_it_behind(telegram_town):
    town = telegram_town
    await open_event(town)
    case = await town.chief.report("受困", "3人受困 1人死亡")
    assert "還沒登記（人）：死亡 1" in await town.duty.say("/status")
    await town.builder.say("新聞稿")
    assert "還沒登記（人）：死亡 1" in await town.builder.press("送出")
    await town.duty.press("填寫初報")
    await town.duty.press("送出")

    await add_casualty(town.rescuer, case, "王大明", "死亡")
    for request in ("新聞稿", "縣市即時通報 #1"):
        assert "死亡 0 → 1" in town.commander.chat.find(request, "核准")
    await town.builder.fill("✏️ 更正", "送出")
    assert "1 人死亡" in (card := town.commander.chat.find("新聞稿", "核准"))
    assert "⚠️" not in card
