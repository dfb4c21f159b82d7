"""The toll, and all that is open, outlast the event."""

from bot.web.board.contents import panels
from tests.paperwork.files import fetch
from tests.support.activation import close_event, open_event
from tests.support.registers import PASSER_BY, add_casualty, begin_entry, finish, send, totals
from tests.support.town import spot


async def on_the_board(town):
    async with town.app.services.context() as context:
        return {each["kind"]: each["people"] for each in (await panels(context))["toll"]}


async def test_the_toll_stands_until_the_next_real_event(telegram_town):
    town = telegram_town
    await add_casualty(town.duty, early := await town.chief.report("受困", "1人受困"), "王大明", "死亡")
    await finish(town.rescuer, early)
    assert "累計傷亡（人）：死亡 1" in await town.duty.say("/status")
    assert await on_the_board(town) == {"dead": 1}

    await open_event(town, "海燕颱風")
    rescue = await town.neighbour.report("受困", "3人受困", place=spot(30))
    await add_casualty(town.duty, rescue, "李阿土", "死亡")
    await close_event(town)
    assert "「海燕颱風」以來累計傷亡（人）：死亡 1\n⛑️ 目前受困 2 人" in await town.duty.say("/status")
    assert await on_the_board(town) == {"dead": 1, "trapped": 2}

    await finish(town.rescuer, rescue)
    await add_casualty(town.duty, await town.chief.report(place=spot(60)), "王小美", "輕傷")
    await open_event(town, "演習", drill=True)
    await add_casualty(town.duty, await town.chief.report(place=spot(90)), "假人", "死亡")
    await close_event(town)
    assert await on_the_board(town) == {"dead": 1, "lightly_injured": 1}


async def test_closing_names_every_matter_of_life_first_and_asks_again_if_one_is_new(town):
    await town.duty.send_file("機具名稱,數量\n抽水機,3".encode(), "機具.csv")
    await town.duty.press("確定匯入")
    await open_event(town)
    await finish(town.rescuer, ended := await town.chief.report("受困", "2人受困 其中1人死亡"))
    await add_casualty(town.duty, ended, "李阿土", "失蹤", PASSER_BY)
    await begin_entry(town.builder, "機具調度", "機具調派紀錄")
    await send(town.builder, "抽水機", "七星里", 2)
    await town.stranger().say("中華路80號有人受困 救命")

    asked = await town.commander.say("撤除")
    for words in (
        "🆘 1 則待確認",
        f"1 人失蹤：{ended.number}",
        f"死亡 1（{ended.number}）",
        "抽水機 ×2（七星里）",
    ):
        assert words in asked
    assert "沒有未完成的案件" not in asked
    assert "李阿土" not in asked

    late = await town.neighbour.report("受困", "4人受困", place=spot(30))
    again = await town.commander.press(asked.button("確定撤除"))
    text = town.commander.chat.find("還沒撤除").text
    assert text.index(f"4 人受困：{late.number}") < text.index("1 件案件沒處理完")
    await town.commander.press(again.button("確定撤除"))
    await town.wait(minutes=1)
    assert "4 人受困" in town.group.find("已撤除")


async def test_open_cases_are_offered_to_the_next_event(town):
    await open_event(town, "海燕颱風")
    rescue = await town.chief.report("受困", "3人受困 其中1人死亡")
    tree = await town.neighbour.report(place=spot(30))
    await close_event(town)
    await open_event(town, "演習", drill=True)
    assert "要算進" not in town.duty.chat.news()
    event = await open_event(town, "0812 豪雨")
    offer = town.duty.chat.find("還有 2 件案件沒處理完，要算進「0812 豪雨」")
    assert "受困 3" in await town.duty.say("/status")
    await town.builder.press(offer.button("算進這次開設"))
    assert (await town.case(rescue)).event_id != event.id

    town.rescuer.chat.news()
    assert "還有 1 件沒處理完" in await town.duty.press(offer.button("只算救援案件"))
    assert "更正" not in town.rescuer.chat.news()
    assert await totals(town) == await on_the_board(town) == {"trapped": 3}
    assert f"死亡 1（{rescue.number}）" in await town.duty.say("/status")
    await town.commander.say("併入案件")
    await town.commander.press("算進這次開設（1 件）")
    assert (await town.case(tree)).event_id == event.id
    assert "先前的開設" not in await town.duty.say("/status")
    assert tree.number in await fetch(town.duty, "災情管制表")
