"""Which chat is the EOC's, and how the bot behaves there."""

from tests.support.telegram import BOT
from tests.support.town import spot


async def test_chatter_is_ignored(town):
    for words in ("大家辛苦了", "通報", "那邊的路樹倒了嗎"):
        assert not await town.commander.say(words, town.group)
    assert not town.commander.chat.news()


async def test_only_a_commander_chooses_it(town):
    other = town.platform.group_chat("別的群組")
    assert "限指揮官" in await town.duty.say("/eoc", other)
    assert "群組或頻道" in await town.commander.say("/eoc")
    await town.chief.report()
    assert "115-0001" in town.group
    assert "115-0001" not in other


async def test_cases_are_not_listed_in_a_group_that_is_not_the_eocs(town):
    await town.chief.report()
    other = town.platform.group_chat("別的群組")
    assert "115-0001" not in await town.duty.say("/cases", other)
    assert "115-0001" in town.duty.chat.news()


async def test_when_the_bot_is_thrown_out_cards_go_to_the_desk(town):
    town.platform.remove_bot(town.deputy.user, town.group.chat_id)
    await town.chief.report()
    assert "/eoc" in town.commander.chat
    assert town.commander.chat.find("115-0001", "核准")


async def test_a_forum_topic_can_be_it(telegram_town):
    town = telegram_town
    forum = town.platform.group_chat("論壇", -1001000000001)
    await town.commander.say("/eoc", forum, message_thread_id=7, is_topic_message=True)
    await town.chief.report()
    await town.commander.press("改派", forum)
    assert [message.topic for message in forum.messages] == [7, 7, 7]


async def test_a_broadcast_channel_can_be_it(telegram_town):
    town = telegram_town
    channel = town.platform.group_chat("頻道", -1001000000002)
    post = {"message_id": 1, "date": 0, "chat": {"id": channel.chat_id, "type": "channel"}, "text": "/eoc"}
    town.platform.queue(channel_post=post)
    await town.settle()
    assert "限指揮官" in await town.chief.press("設為應變中心", channel)
    await town.commander.press("設為應變中心", channel)

    await town.chief.report()
    await town.commander.press("核准", channel)
    assert (await town.case()).status == "assigned"


async def test_it_is_followed_when_it_becomes_a_supergroup(telegram_town):
    town, telegram = telegram_town, telegram_town.platform
    announced = telegram.group_chat("超級群組", -1001000000003)
    telegram.post(town.commander.user, town.group.chat_id, migrate_to_chat_id=announced.chat_id)
    await town.chief.report()
    assert "115-0001" in announced

    unannounced = telegram.group_chat("又一個", -1001000000004)
    telegram.moved[announced.chat_id] = unannounced.chat_id
    await town.chief.report(place=spot(1))
    await town.restart()
    await town.chief.report(place=spot(2))
    assert "115-0002" in unannounced
    assert "115-0003" in unannounced


async def test_a_reply_to_a_card_and_another_bots_command_are_chatter_too(telegram_town):
    town = telegram_town
    assert not await town.commander.say("這棵路樹倒很久了", town.group, reply_to_message={"from": BOT})
    assert not await town.commander.say("/status@some_other_bot", town.group)
    assert "現況" in await town.commander.say(f"/status@{BOT['username']}", town.group)
