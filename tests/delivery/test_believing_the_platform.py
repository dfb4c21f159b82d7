"""Only the platform's own answer counts, and not for ever."""

import asyncio

import pytest

from bot.channels.base import Down
from storage.categories import Category
from tests.support.activation import open_event
from tests.support.crowd import file_cases
from tests.support.telegram import Refused
from tests.support.town import spot


async def test_a_web_filters_page_is_a_network_fault_whatever_its_status(town):
    town.platform.filter_status = 403
    await file_cases(town, 1, Category.TRAPPED)
    for town.platform.filter_status in (200, 302, 400, 401, 403, 404, 409, 429):
        await town.wait(seconds=2)
        with pytest.raises(Down):
            await town.app.services.channels[town.platform.name].fetch("1", 1000)
    town.platform.filter_status = None
    await town.wait(seconds=15)
    assert town.group.find("115-0001", "核准")
    assert town.rescuer.chat.find("115-0001", "接案")


async def test_a_group_that_was_admins_only_is_used_again_when_it_reopens(telegram_town):
    town = telegram_town
    town.platform.admins_only.add(town.group.chat_id)
    await town.chief.report("受困", "2人受困")
    await town.neighbour.report(place=spot(1))
    assert all(town.commander.chat.find(number, "核准") for number in ("115-0001", "115-0002"))
    assert sum("不能在" in message for message in town.commander.chat.messages) == 1

    town.platform.admins_only.clear()
    assert (await town.chief.report(place=spot(2))).number in town.group


async def test_an_account_that_refused_a_message_is_used_again(telegram_town):
    town = telegram_town
    town.platform.blocked.add(town.cleaner.user)
    await town.approve(await town.chief.report())
    town.platform.blocked.clear()
    await town.wait(minutes=15)
    await town.approve(await town.chief.report(place=spot(1)))
    assert town.cleaner.chat.find("115-0002", "接案")


async def test_alarms_are_sent_even_to_someone_whose_unblocking_was_never_heard_of(town):
    for actor in (town.rescuer, town.builder):
        town.platform.block(actor.user)
    await town.settle()
    town.platform.blocked.clear()
    await town.chief.report("受困", "2人受困")
    assert town.rescuer.chat.find("115-0001", "接案")
    await open_event(town)
    assert town.builder.chat.news().button("收到")


async def test_neither_a_refused_menu_nor_a_left_over_webhook_holds_up_receiving(telegram_town):
    town, telegram = telegram_town, telegram_town.platform
    telegram.refusals["setMyCommands"] = Refused(429, "Too Many Requests", retry_after=490)
    telegram.webhook = "https://old.invalid/hook"
    await town.stop()
    telegram.connect = lambda _: asyncio.sleep(0)
    await town.start()
    telegram.polling.clear()
    listening = asyncio.create_task(town.app.services.channels["telegram"].listen(town.app.inbox.accept))
    await asyncio.wait_for(telegram.polling.wait(), 30)
    listening.cancel()
    await asyncio.gather(listening, return_exceptions=True)
    assert telegram.calls["setMyCommands"] == 1


async def test_half_an_emoji_costs_only_itself(town):
    town.platform.names[town.chief.user] = "陳\ud83d"
    await town.chief.report("受困", "2人受困\ud83d在二樓")
    assert "2人受困\ufffd在二樓" in town.group
