"""What LINE posts to us."""

import asyncio
import json
import sqlite3

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.channels.line.incoming import read_event
from bot.web.server import LARGEST_BODY
from storage import case_messages
from storage.attachments import Attachment
from storage.inbox import Incoming
from storage.outbox import Priority
from tests.support.line import Line, Refused
from tests.support.town import QIXING, StillClock, jpeg


def taken(line, event):
    """For the test to post itself."""
    line.pending.remove(event)
    return event


async def test_only_a_signed_list_of_events_of_bounded_size_is_accepted(town, line):
    event = taken(line, line.text(town.chief.user, town.chief.user, "通報"))

    assert await line.post() == 200  # the console's Verify button
    assert await line.post(event, secret="another") == 403
    assert await line.post(body=b"\xff not JSON") == 400
    assert await line.post(body=b"[]") == 400
    assert await line.post(body=json.dumps({"events": [event]}).encode() + b" " * LARGEST_BODY) == 413
    await town.settle()
    assert not town.chief.chat.news()


async def test_an_event_is_stored_without_a_call_to_line_and_outlives_a_restart(town, line):
    calls = line.calls.total()
    assert await line.post(taken(line, line.text(town.chief.user, town.chief.user, "通報"))) == 200
    assert line.calls.total() == calls

    await town.restart()
    assert town.chief.chat.news().button("受困")


async def test_an_event_is_kept_even_if_line_hangs_up_first(town, line):
    event = taken(line, line.text(town.chief.user, town.chief.user, "通報"))
    async with town.app.services.database.transaction():
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(line.post(event), 0.3)
        await asyncio.sleep(0.05)
    await town.settle()
    assert town.chief.chat.news().button("受困")


async def test_a_full_disk_asks_for_redelivery(town, line, monkeypatch):
    async def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr(Incoming, "add_once", full)
    assert await line.post(line.text(town.chief.user, town.chief.user, "通報")) == 503


async def test_redelivered_reordered_and_unknown_events_are_harmless(town, line):
    chief = town.chief.user
    first = taken(line, line.text(chief, chief, "通報"))
    await town.wait(seconds=1)
    second = taken(line, line.location(chief, chief, *QIXING))
    odd = [
        line.event(chief, chief, "invented"),
        line.event(chief, chief, "message"),
        None,
        {"type": "follow"},
    ]

    assert await line.post(second, *odd, first, first) == 200
    await town.settle()
    assert "七星里" in town.chief.chat.news()[-1]

    assert await line.post(second | {"deliveryContext": {"isRedelivery": True}}) == 200
    await town.settle()
    assert not town.chief.chat.news()


async def test_the_bot_is_silent_on_standby(town, line):
    line.text(town.chief.user, town.chief.user, "通報")["mode"] = "standby"
    await town.settle()
    assert not town.chief.chat.news()


async def test_in_a_group_only_a_mention_or_a_quote_addresses_the_bot(town):
    assert not await town.commander.say("現況", town.group)
    answer = await town.commander.say("現況", town.group, mention=True)
    assert "沒有案件" in answer

    quoting = {"quotedMessageId": str(answer[-1].id)}
    event = town.platform.text(town.commander.user, town.group.chat_id, "好", **quoting)
    assert town.app.services.channels["line"]._read(event).replies_to_bot


@given(st.text(), st.text())
def test_a_mention_is_cut_out_wherever_it_stands(before, after):
    index = len(before.encode("utf-16-le")) // 2
    event = Line(StillClock()).text("U1", "C1", f"{before}@EOC{after}")
    event["message"]["mention"] = {"mentionees": [{"index": index, "length": 4, "isSelf": True}]}
    assert read_event(event, ()).text == (before + after).strip()


async def test_half_an_emoji_does_not_lose_the_report(town):
    await town.chief.report(words="榕樹倒了\ud83c")
    assert "榕樹倒了" in town.group


async def test_an_image_set_is_answered_once_and_kept_in_order(town, line):
    await town.chief.say("/report")
    await town.chief.press("路樹")
    await town.chief.share(*QIXING)
    town.chief.chat.news()
    line.photos(town.chief.user, town.chief.user, [jpeg(n) for n in range(3)])
    as_taken = [event["message"]["id"] for event in line.pending]
    line.pending.reverse()
    await town.settle()
    assert len(town.chief.chat.news()) == 1

    await town.chief.press("送出")
    stored = await town.read(Attachment.of_cases, [(await town.case()).id])
    assert [(each.reference, each.state) for each in stored] == [(each, "stored") for each in as_taken]


async def test_a_download_is_tried_again_until_line_has_it(town, line):
    line.refusals["download"] = Refused(202, "")
    await town.chief.report(photo=jpeg())
    del line.refusals["download"]
    await town.wait(minutes=1)
    assert [each.state for each in await town.read(Attachment.every)] == ["stored"]


async def test_a_video_over_the_limit_is_not_kept(town, line, monkeypatch):
    monkeypatch.setattr("bot.limits.FILE_BYTES", 1000)
    await town.chief.say("/report")
    line.message(town.chief.user, town.chief.user, "video", bytes(1001))
    await town.settle()
    assert "檔案超過" in town.chief.chat


async def test_the_bots_name_typed_on_a_pc_is_a_mention(town):
    assert "沒有案件" in await town.commander.say("@EOC 現況", town.group)
    assert not await town.commander.say("@EOC2 現況", town.group)


async def test_a_free_reply_rings_only_if_it_carries_what_should(town):
    async with town.app.services.context() as context:
        await context.send(f"line:{town.group.chat_id}", "僅供參考", Priority.NOTE)
    [carried] = await town.commander.say("大家辛苦了", town.group)
    assert carried.silent
    assert not (await town.chief.say("通報"))[-1].silent

    async with town.app.services.context() as context:
        await context.send(f"line:{town.group.chat_id}", "警報", Priority.FAULT)
    [carried] = await town.commander.say("大家辛苦了", town.group)
    assert not carried.silent
    assert town.platform.requests[-1]["replyToken"]


async def test_a_push_whose_answer_was_lost_can_still_be_quoted(town, line):
    line.lost_answers["push"] = 99
    await town.chief.fill("中華路80號2人受困", "送出")
    line.lost_answers.clear()
    await town.wait(seconds=5)
    [order] = town.rescuer.chat.news()
    case = await town.read(case_messages.case_of, f"line:{town.rescuer.user}", str(order.id))
    assert case.address == "中華路80號"
