"""What each content field of Telegram's Bot API 10.1, and each of LINE's messages and events, becomes."""

import pytest

from bot.channels.line.incoming import read_event
from bot.channels.telegram.incoming import read_update
from bot.chat import Forwarded, Pin, Quoted
from tests.support.line import Line
from tests.support.telegram import BOT, Telegram
from tests.support.town import START, StillClock

NOTHING, SMALL_TALK = [], [{}]
FILE, SIZES = {"file_id": "f"}, [{"file_id": "f", "width": 9, "height": 9}]
HERE, PIN = {"latitude": 23.8, "longitude": 120.5}, Pin(latitude=23.8, longitude=120.5)
SERVICE = """
    new_chat_members left_chat_member chat_owner_left chat_owner_changed new_chat_title new_chat_photo
    delete_chat_photo group_chat_created supergroup_chat_created channel_chat_created
    message_auto_delete_timer_changed pinned_message successful_payment refunded_payment users_shared
    chat_shared gift unique_gift gift_upgrade_sent connected_website write_access_allowed
    proximity_alert_triggered boost_added chat_background_set checklist_tasks_done checklist_tasks_added
    direct_message_price_changed forum_topic_created forum_topic_edited forum_topic_closed
    forum_topic_reopened general_forum_topic_hidden general_forum_topic_unhidden giveaway_created
    giveaway_winners giveaway_completed managed_bot_created paid_message_price_changed poll_option_added
    poll_option_deleted suggested_post_approved suggested_post_approval_failed suggested_post_declined
    suggested_post_paid suggested_post_refunded video_chat_scheduled video_chat_started video_chat_ended
    video_chat_participants_invited
"""
UNREADABLE = "paid_media story game poll invoice giveaway passport_data web_app_data not_invented_yet"
LINE_EVENTS = """
    memberJoined memberLeft videoPlayComplete beacon accountLink membership module activated deactivated
    botSuspended botResumed delivery
"""
RICH = [
    {"type": "heading", "text": ["中華路", {"type": "bold", "text": {"type": "italic", "text": "70號"}}]},
    {"type": "list", "items": [{"label": "1.", "blocks": [{"type": "paragraph", "text": "2人受困"}]}]},
    {"type": "details", "summary": "位置", "blocks": [{"type": "map", "location": HERE}]},
    {"type": "table", "cells": [[{"text": "水深"}, {"text": "1米"}]], "caption": "現況"},
    {"type": "not_invented_yet", "text": {"type": "url", "text": "地圖", "url": "https://maps.invalid"}},
    {"type": "collage", "blocks": [{"type": "photo", "photo": SIZES}], "caption": {"text": "門口"}},
    {"type": "voice_note", "voice_note": FILE},
]
RICH_TEXT = "中華路70號\n2人受困\n位置\n水深 1米\n現況\n地圖 https://maps.invalid \n門口"


def telegram(**content):
    platform = Telegram(StillClock())
    platform.post(7, 7, **content)
    return read_update(platform.pending[0], BOT["id"], BOT["username"], START)


def line_event(kind, **content):
    update = read_event(Line(StillClock()).event("U7", "C7", kind, **content), (), "北斗 EOC")
    return [update] if update else []


def line(kind, **content):
    return line_event("message", message={"id": "1", "type": kind} | content)


def said(update):
    parts = {name: getattr(update, name) for name in ("text", "pin", "phone", "unreadable", "mentions_bot")}
    parts |= {"media": update.media and update.media.kind, "news": update.news and update.news.kind}
    return {name: value for name, value in (parts | {"press": update.press is not None}).items() if value}


def test_a_message_is_read_or_small_talk_or_nothing_or_said_to_be_unreadable():
    elsewhere = {"type": "external", "originalContentUrl": "https://elsewhere.invalid"}
    someone = {"mentionees": [{"index": 0, "length": 10, "isSelf": False}]}
    table = [
        (telegram(text="淹水", not_invented_yet=1), [{"text": "淹水"}]),
        (
            telegram(rich_message={"blocks": RICH}),
            [{"text": RICH_TEXT, "pin": PIN, "media": "photo"}, {"media": "voice"}],
        ),
        (telegram(checklist={"title": "待辦", "tasks": [{"text": "抽水"}]}), [{"text": "待辦\n抽水"}]),
        (telegram(photo=SIZES, caption="淹水"), [{"text": "淹水", "media": "photo"}]),
        (telegram(live_photo=FILE, photo=SIZES), [{"media": "photo"}]),
        (telegram(animation=FILE, document=FILE), [{"media": "video"}]),
        *((telegram(**{name: FILE}), [{"media": "video"}]) for name in ("video", "video_note")),
        *((telegram(**{name: FILE}), [{"media": "voice"}]) for name in ("voice", "audio")),
        (telegram(document=FILE), [{"media": "file"}]),
        (telegram(contact={"phone_number": "0900000123"}), [{"phone": "0900000123"}]),
        (telegram(location=HERE), [{"pin": PIN}]),
        (telegram(venue={"location": HERE}), [{"pin": PIN}]),
        (telegram(migrate_to_chat_id=-9), [{"news": "moved"}]),
        (telegram(migrate_from_chat_id=-9), [{"news": "moved"}]),
        (telegram(sticker=FILE | {"emoji": "👍"}), SMALL_TALK),
        (telegram(dice={"value": 6}), SMALL_TALK),
        *((telegram(**{name: {}}), NOTHING) for name in SERVICE.split()),
        *((telegram(**{name: {}}), [{"unreadable": name}]) for name in UNREADABLE.split()),
        (telegram(paid_media={}, caption="淹水"), [{"text": "淹水", "unreadable": "paid_media"}]),
        (telegram(photo=[{}], caption="淹水"), [{"text": "淹水", "unreadable": "photo"}]),
        (telegram(rich_message={"blocks": [{"type": "new"}]}), [{"unreadable": "rich_message"}]),
        (telegram(), [{"unreadable": "unknown"}]),
        (line("text", text="淹水"), [{"text": "淹水"}]),
        (line("text", text="🌊＠北斗eoc淹水"), [{"text": "🌊淹水", "mentions_bot": True}]),
        (line("text", text="@北斗 EOC 小王 好", mention=someone), [{"text": "@北斗 EOC 小王 好"}]),
        (line("sticker", text="淹水了"), [{"text": "淹水了"}]),
        (line("sticker", keywords=["help"]), SMALL_TALK),
        (line("location", **HERE), [{"pin": PIN}]),
        (line("image"), [{"media": "photo"}]),
        (line("video"), [{"media": "video"}]),
        (line("audio"), [{"media": "voice"}]),
        (line("file", fileName="名冊.csv"), [{"media": "file"}]),
        (line("image", contentProvider=elsewhere), [{"unreadable": "image"}]),
        (line("location"), [{"unreadable": "location"}]),
        (line("not_invented_yet"), [{"unreadable": "not_invented_yet"}]),
        (line_event("postback", postback={"data": "menu"}), [{"press": True}]),
        (line_event("unsend", unsend={"messageId": "1"}), [{"news": "unsent"}]),
        (line_event("follow"), [{"news": "followed"}]),
        (line_event("unfollow"), [{"news": "blocked"}]),
        (line_event("join"), [{"news": "added"}]),
        (line_event("leave"), [{"news": "removed"}]),
        *((line_event(kind), NOTHING) for kind in LINE_EVENTS.split()),
    ]
    assert [list(map(said, updates)) for updates, _ in table] == [expected for _, expected in table]
    assert all(len({update.key for update in updates}) == len(updates) for updates, _ in table)


THEN, WANG = {"date": int(START.timestamp())}, {"id": 8, "first_name": "小明", "last_name": "王"}
HIS = {"message_id": 1, "from": WANG} | THEN
CHANNEL = {"type": "channel", "chat": {"title": "北斗人"}} | THEN
BY_WANG = {"author": "王小明", "at": START}


@pytest.mark.parametrize(
    ("fields", "quoted"),
    [
        ({"reply_to_message": HIS | {"location": HERE}}, Quoted(pin=PIN, **BY_WANG)),
        ({"reply_to_message": HIS | {"text": "甲乙"}, "quote": {"text": "乙"}}, Quoted(text="乙", **BY_WANG)),
        (
            {"reply_to_message": HIS | {"text": "淹水", "forward_origin": CHANNEL}},
            Quoted(text="淹水", author="北斗人", at=START),
        ),
        (
            {"external_reply": {"origin": {"sender_user": WANG} | THEN}, "quote": {"text": "出不去"}},
            Quoted(text="出不去", **BY_WANG),
        ),
        ({"reply_to_message": HIS | {"from": BOT, "text": "派工單"}}, None),
        ({"external_reply": {"origin": {"sender_user": BOT} | THEN}, "quote": {"text": "派工單"}}, None),
        ({"reply_to_message": HIS | {"forum_topic_created": {}}}, None),
    ],
)
def test_a_reply_brings_what_it_quotes_unless_the_bot_wrote_that(fields, quoted):
    [update] = telegram(text="請派人", **fields)
    assert (update.text, update.quoted, update.forwarded) == ("請派人", quoted, None)


def test_a_forward_has_its_author_and_time():
    origins = [
        {"sender_user": WANG},
        {"sender_user_name": "阿美"},
        {"sender_chat": {"title": "里辦"}},
        CHANNEL,
    ]
    found = [telegram(text="淹水", forward_origin=origin | THEN)[0].forwarded for origin in origins]
    assert found == [Forwarded(author=name, at=START) for name in ("王小明", "阿美", "里辦", "北斗人")]


async def test_pasted_words_make_a_rescue_and_pinning_them_draws_no_answer(telegram_town):
    town, me = telegram_town, telegram_town.chief.user
    pasted = town.platform.rich(me, me, "中華路70號有2人受困")
    await town.settle()
    await town.chief.press("送出")
    assert "中華路70號" in town.rescuer.chat
    town.chief.chat.news()
    town.platform.post(me, me, pinned_message=pasted)
    await town.settle()
    assert not town.chief.chat.news()
