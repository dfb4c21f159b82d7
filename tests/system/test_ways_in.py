"""A way in that stops working is told to the desk, and fails the health check."""

from datetime import timedelta

import pytest

from storage.outages import Outage
from tests.sms.conftest import look_for_texts
from tests.sms.standins import Spool
from tests.support.activation import open_event
from tests.support.line import Refused
from tests.support.town import township

CUT_OFF, BACK, AGAIN = "收不到 LINE 的訊息", "系統已恢復", "請再傳一次"


@pytest.fixture
async def town(tmp_path):
    async with township(tmp_path, "line", sms_spool=(spool := Spool(tmp_path / "sms")).root) as town:
        look_for_texts(town)
        spool.serve(town)
        town.spool = spool
        yield town


async def watch(town, minutes):
    """As the running bot does, twice a minute."""
    for _ in range(round(minutes * 2)):
        await town.wait(seconds=29)
        await town.platforms["line"].be_watched(town.app)
    await town.settle()


async def test_a_dead_tunnel_is_told_once_and_afterwards_reporters_hear_which_hours_to_send_again(town):
    line = town.platform
    await open_event(town)
    await watch(town, 2)
    for actor in (town.duty, town.chief):
        actor.chat.news()

    line.reaches_webhook = False
    assert not await town.chief.say("中華路80號2人受困")
    await watch(town, 4.5)
    [alarm] = [message for message in town.duty.chat.news() if CUT_OFF in message]
    assert "09:01 起" in alarm
    assert "LINE 連不到這台電腦" in alarm
    assert CUT_OFF in town.group.news()
    assert await town.app.stalled() == ["line"]

    await town.restart()
    await watch(town, 3.5)
    assert CUT_OFF not in town.duty.chat.news()
    assert await town.app.stalled() == ["line"]

    line.reaches_webhook = True
    await watch(town, 1.5)
    assert BACK in town.duty.chat.news()
    assert "09:01 到 09:11" in town.chief.chat.find(AGAIN)
    assert await town.app.stalled() == []


async def test_an_office_that_cannot_reach_line_is_told_by_text_and_outside_an_event_nobody_else_is(town):
    town.platform.filter_status = 403
    await watch(town, 2.5)
    [(phone, [text])] = town.spool.news().items()
    assert (phone, CUT_OFF in text) == ("0900000002", True)
    assert await town.app.stalled() == ["line"]

    town.platform.filter_status = None
    await watch(town, 0.5)
    [word] = town.duty.chat.news()
    assert BACK in word
    assert BACK in town.spool.news(phone)[0]
    assert not town.chief.chat.news()


@pytest.mark.parametrize(
    ("setting", "value", "cause"),
    [
        ("webhook_active", False, "Webhook 被關掉"),
        ("secret", "reissued", "channel secret"),
        ("calls_another_computer", True, "別的地方"),
    ],
)
async def test_the_alarm_names_the_cause_and_reaches_a_desk_on_telegram(tmp_path, setting, value, cause):
    async with township(tmp_path, on={"chief": "line"}) as town:
        setattr(town.platforms["line"], setting, value)
        await watch(town, 3.5)
        assert cause in town.duty.chat.news()
        assert "起收不到：LINE" in await town.duty.say("/status")


async def test_hiccups_are_not_told_and_the_tests_stay_within_lines_allowance(town):
    line, look = town.platform, town.app.services.channels["line"].watch.look
    line.failing_tests = 1
    await watch(town, 3)
    line.refusals["test"] = Refused(429, "The API rate limit has been exceeded. Try again later.")
    await watch(town, 3)
    assert not town.duty.chat.news()
    assert not await town.read(Outage.every)

    line.refusals.clear()
    line.calls.clear()
    for half_minute in range(120):
        line.failing_tests = int(half_minute % 4 == 0) or line.failing_tests
        town.clock.advance(timedelta(seconds=30))
        await look(town.app.inbox.accept)
    assert 40 <= line.calls["test"] <= 50


async def test_after_the_bot_was_off_in_an_event_those_on_line_are_asked_and_not_at_every_restart(tmp_path):
    async with township(tmp_path, on={"chief": "line"}) as town:
        await open_event(town)
        for _ in range(3):
            await town.restart(minutes=5)
        assert town.chief.chat.since().text.count(AGAIN + "\n") == 1
        pushes = town.platforms["line"].calls["push"]
        await town.wait(minutes=30)
        assert town.chief.chat.since().text.count(AGAIN + "\n") == 3
        assert town.platforms["line"].calls["push"] == pushes + 1
        assert AGAIN not in town.neighbour.chat  # Telegram kept theirs


async def test_the_modems_folder_is_watched_and_a_text_that_cannot_be_read_stops_no_other(town):
    inbox = town.spool.root / "inbox"
    (inbox / "IN20260810_080000_00_+886900000007_00.txt").symlink_to("nowhere")
    assert await town.spool.text("0900000006", "中華路80號2人受困")
    await town.settle()
    assert town.duty.chat.news().text.count("許里長 0900000007 傳來的簡訊讀不出來") == 1

    away = inbox.rename(inbox.with_name("away"))
    for _ in range(2):
        await town.wait(seconds=80)
    assert "簡訊數據機的資料夾" in town.duty.chat.news()
    assert "sms" in await town.app.stalled()
    away.rename(inbox)
    await town.settle()
    assert BACK in town.duty.chat.news()
    assert "sms" not in await town.app.stalled()
