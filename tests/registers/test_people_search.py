"""Asking after a person by name, under the rights of the registers that have them."""

from bot.handlers.registers.people_search import find_people
from tests.support.activation import open_event
from tests.support.registers import add_casualty, send
from tests.support.shelters import at_shelter, open_shelter


async def test_each_sees_only_the_registers_that_they_may_read(telegram_town):
    town = telegram_town
    await open_event(town)
    await add_casualty(town.duty, await town.neighbour.report(), "王大明", "重傷", "醫院", "甲醫院", "現在")
    await open_shelter(town, "甲國小", town.chief)
    await at_shelter(town.chief, "入所登記")
    await send(town.chief, "林阿水", 2, 0, 家屬="王大明（孫子）")

    async def found(actor, words, chat=None):
        async with town.app.services.context() as context:
            turn = await context.turn_for(f"telegram:{actor.user}")
            turn.chat = chat or turn.chat
            return await find_people(turn, words)

    hurt, sheltered = await found(town.duty, "王 大明")
    assert hurt == "王大明｜115-0001 傷亡與受困名冊 #1｜重傷、甲醫院"
    assert sheltered.startswith("林阿水 的家屬｜甲國小")
    assert await found(town.builder, "大明") == [hurt]
    assert await found(town.chief, "王大明") == [sheltered]
    assert await found(town.neighbour, "王大明") == await found(town.duty, "王") == []
    assert await found(town.duty, "王大明", chat="telegram:-100") == []
