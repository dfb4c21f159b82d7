"""The worst hour, with Telegram's flood control on. Time is the test's own, so nothing here is a race."""

from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.channels.base import Pace
from bot.delivery.throttle import RESCUE_BEAT, Throttle
from storage.categories import Category
from storage.outbox import Priority
from tests.support.crowd import file_cases
from tests.support.telegram import Refused
from tests.support.town import START, spot


@pytest.fixture
async def town(telegram_town):
    await telegram_town.wait(minutes=2)
    telegram_town.platform.flood_control = True
    return telegram_town


async def test_a_storm_shows_every_rescue_at_once_and_every_case_soon(town):
    for second in range(50):
        await file_cases(town, 2)
        rescues = await file_cases(town, 1, Category.TRAPPED) if second % 6 == 5 else []
        await town.settle()
        assert all(case.number in town.group for case in rescues)
    for _ in range(25):
        await town.settle()

    assert all(case.number in town.group for case in await town.cases())
    assert not town.platform.calls["429"]


async def test_a_digest_lists_every_case_opens_each_and_approves_all(town):
    cases = await file_cases(town, 12)
    await town.settle()
    (digest,) = town.group.news()
    assert all(case.number in digest and digest.button(case.number) for case in cases)
    approve_all = digest.button("全部依建議核准")

    await town.deputy.press(digest.button("115-0005"), town.group)
    await town.deputy.press("改派", town.group)
    await town.deputy.press("工務組", town.group)
    assert "限指揮官" in await town.cleaner.press(approve_all, town.group)
    assert "已核准 11 件" in await town.commander.press(approve_all, town.group)
    assert "12 件先前已處理" in await town.commander.press(approve_all, town.group)

    assert [case.unit for case in await town.cases()] == ["環保組"] * 4 + ["工務組"] + ["環保組"] * 7
    (orders,) = town.cleaner.chat.news()
    assert (await town.cleaner.press(orders.button("115-0012"))).button("接案")
    await town.wait(minutes=1)
    assert not digest.button("全部依建議核准")


async def test_many_rescues_merge_too_and_go_ahead_of_everything(town):
    await file_cases(town, 30)
    rescues = await file_cases(town, 12, Category.TRAPPED)
    await town.settle()

    first, *rest = town.group.news()
    assert "有人待救" in first
    for chat in (first, town.rescuer.chat, town.commander.chat):
        assert all(case.number in chat for case in rescues)
    assert all("115-0001" in message or "115-0030" in message for message in rest)


async def test_reminders_wait_behind_new_cases(town):
    await file_cases(town, 200)
    for _ in range(10):
        await town.wait(seconds=30)
    town.group.news()
    await town.wait(minutes=6)
    assert "逾時一覽" in town.group.news()

    (fresh,) = await file_cases(town, 1, Category.FLOOD)
    await town.wait(seconds=5)
    assert fresh.number in town.group.news()[0]


async def test_retry_after_holds_only_that_chat(town):
    town.platform.refusals["sendMessage"] = Refused(429, "Too Many Requests", retry_after=30)
    await town.neighbour.say("/report")
    town.platform.refusals.clear()

    assert "發生什麼事" in await town.chief.say("/report")
    await town.wait(seconds=20)
    assert not town.neighbour.chat.news()
    await town.wait(seconds=10)
    assert "發生什麼事" in town.neighbour.chat.news()


async def test_one_person_flooding_the_bot_is_not_served_before_the_others(town):
    telegram, flooder = town.platform, town.neighbour.user
    for _ in range(90):
        telegram.text(flooder, flooder, "/status")
    telegram.text(town.chief.user, town.chief.user, "2人受困")
    await telegram.deliver(town.app)
    await town.app.inbox.work()  # one round
    await town.app.outbox.work()
    await town.app.outbox.drain()
    await town.settle()
    assert town.chief.chat.messages[-1].id < town.neighbour.chat.messages[3].id


async def test_a_flooders_own_rescue_is_still_filed(town):
    telegram, flooder = town.platform, town.neighbour.user
    for text in [*["/status"] * 90, "2人受困"]:
        telegram.text(flooder, flooder, text)
    await town.neighbour.share(*spot(0))
    await town.wait(seconds=30)
    assert "2人受困" in town.group


class Group:
    name, overall_pace = "any", None

    def pace(self, chat):
        return Pace(20, 60)

    def is_group(self, chat):
        return True


@given(st.lists(st.tuples(st.sampled_from(Priority), st.floats(0, 6)), max_size=80))
def test_whatever_went_before_a_rescue_waits_one_beat_at_most_and_the_allowance_holds(traffic):
    throttle, now, sent = Throttle(), START, []
    for priority, pause in traffic:
        now = throttle.free_at(Group(), "chat", priority, now + timedelta(seconds=pause))
        throttle.note(Group(), "chat", now)
        sent.append(now)
        assert throttle.free_at(Group(), "chat", Priority.RESCUE, now) <= now + RESCUE_BEAT
        assert sum(at > now - timedelta(seconds=60) for at in sent) <= 20


async def test_a_hundred_late_cases_make_one_summary_and_ring_the_deputy_once(town):
    await file_cases(town, 100)
    await town.wait(minutes=5)
    town.group.news()
    await town.wait(minutes=6)
    (summary,) = town.group.news()
    assert "未核准 100" in summary
    assert [message.silent for message in town.deputy.chat.news()].count(False) == 1
