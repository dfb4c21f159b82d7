"""What is Telegram's own: edits, albums, live locations, and its update ids."""

import io

from PIL import Image

from storage.attachments import Attachment
from tests.support.telegram import Refused
from tests.support.town import QIXING, jpeg, spot


async def test_the_card_keeps_itself_current_in_one_message(telegram_town):
    town = telegram_town
    await town.chief.report(photo=jpeg(1))
    (card,) = town.group.news()
    assert Image.open(io.BytesIO(card.content)).size == (320, 240)

    await town.commander.press("核准", town.group)
    await town.cleaner.fill("接案", "回報進度", "正在鋸樹", "送出")
    assert not town.group.news()
    assert "環保組處理中" in card
    assert "正在鋸樹" in card
    assert not card.button("核准")


async def test_a_deleted_card_is_posted_again_at_its_next_change(telegram_town):
    town = telegram_town
    case = await town.chief.report()
    town.group.messages.pop()
    await town.approve(case)
    await town.cleaner.press("接案")
    assert ["處理中" in card for card in town.group.messages if "115-0001" in card] == [True]


async def test_the_photos_button_sends_every_photo_privately(telegram_town):
    town = telegram_town
    await town.chief.say("路樹倒了")
    await town.chief.show(jpeg(1), jpeg(2), jpeg(3))
    await town.chief.share(*QIXING)
    await town.chief.press("送出")
    await town.commander.press("照片", town.group)
    assert [message.kind for message in town.commander.chat.news()] == ["photo"] * 3 + ["text"]


async def test_a_failed_download_holds_nothing_up_and_is_tried_again(telegram_town):
    town = telegram_town
    town.platform.refusals["download"] = Refused(502, "Bad Gateway")
    await town.chief.report(photo=jpeg(1))
    (card,) = town.group.news()
    assert "1 個下載中" in card

    town.platform.refusals.clear()
    await town.restart(minutes=1)
    assert card.kind == "photo"
    assert "照片 1 張" in card


async def test_the_rest_of_an_album_follows_a_report_that_was_already_sent(telegram_town):
    town, telegram, me = telegram_town, telegram_town.platform, telegram_town.chief.user
    telegram.post(me, me, photo=telegram.sizes(jpeg(1)), media_group_id="slow", caption="路樹倒了")
    await town.chief.share(*QIXING)
    await town.chief.press("送出")
    town.chief.chat.news()
    telegram.post(me, me, photo=telegram.sizes(jpeg(2)), media_group_id="slow")
    await town.settle()

    assert not town.chief.chat.news()
    assert [item.case_id for item in await town.read(Attachment.every)] == [1, 1]


async def test_a_live_location_gives_the_place_and_does_not_drag_it_along(telegram_town):
    town, telegram, me = telegram_town, telegram_town.platform, telegram_town.chief.user
    await town.chief.say("路樹倒了")
    here = {"latitude": QIXING[0], "longitude": QIXING[1], "live_period": 900}
    shared = telegram.post(me, me, location=here)
    await town.settle()
    town.chief.chat.news()
    walked_on = here | {"latitude": spot(0)[0]}
    telegram.queue(edited_message=shared | {"edit_date": shared["date"] + 30, "location": walked_on})
    await town.settle()

    assert not town.chief.chat.news()
    await town.chief.press("送出")
    assert (await town.case()).latitude == QIXING[0]


async def test_a_message_edited_to_tell_of_trapped_people_counts(telegram_town):
    town, telegram, me = telegram_town, telegram_town.platform, telegram_town.chief.user
    sent = telegram.text(me, me, "淹水了")
    telegram.queue(edited_message=sent | {"edit_date": sent["date"], "text": "淹水了，有人受困"})
    await town.settle()
    await town.wait(minutes=2)
    assert (await town.case()).life_at_risk


async def test_a_file_that_is_too_large_is_refused_without_a_download(telegram_town):
    town, telegram, me = telegram_town, telegram_town.platform, telegram_town.chief.user
    telegram.post(me, me, video=telegram.file(b"") | {"file_size": 21 * 2**20}, caption="路樹倒了")
    await town.settle()
    assert "超過 20 MB" in town.chief.chat.last
    assert "路樹倒塌" in town.chief.chat.last
    assert not telegram.calls["getFile"]


async def test_a_redelivered_update_is_handled_once(telegram_town):
    town, telegram = telegram_town, telegram_town.platform
    telegram.text(town.chief.user, town.chief.user, "/report")
    again = list(telegram.pending)
    await town.settle()
    await town.stop()
    telegram.pending = again
    await town.start()
    assert len(town.chief.chat.news()) == 1


async def test_update_ids_may_start_again_lower(telegram_town):
    town = telegram_town
    town.platform.next_update = 17
    assert "發生什麼事" in await town.chief.say("/report")


async def test_an_update_that_cannot_be_read_does_not_spoil_its_batch(telegram_town):
    town = telegram_town
    town.platform.queue(message={"chat": "of a new shape"})
    town.platform.queue(some_future_kind={})
    assert "發生什麼事" in await town.chief.say("/report")


async def test_a_long_card_with_photos_keeps_its_words(telegram_town):
    town = telegram_town
    case = await town.chief.report(words="路樹倒了" + "很嚴重" * 400, photo=jpeg(1))
    await town.approve(case)
    await town.commander.fill("批示", "請注意安全" * 100, "送出")
    await town.cleaner.press("接案")
    for n in range(3):
        await town.cleaner.press("回報進度")
        await town.cleaner.fill(f"第{n}段" + "進度" * 100, "送出")
    assert "環保組處理中" in town.group.find("115-0001")
    assert case.description in await town.commander.press("詳情")
