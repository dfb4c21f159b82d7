"""What rings, what is silent, and what may look like an alarm."""

from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot import attention
from bot.township.config import Night
from locales import LANGUAGES, wording
from storage.outbox import Priority
from storage.people import Role
from tests.support.activation import open_event
from tests.support.town import START, spot, township

ALARM_SIGN = {
    "case.alarm", "case.digest_rescue", "order.digest_rescue", "overdue.unanswered",
    "unconfirmed.danger_title", "unconfirmed.danger_list_title", "unconfirmed.finished_title",
    "alarm.cry", "set_aside.danger_title", "loose_end.danger", "replaced.rescue", "rescues.gathered",
    "desk.page.alarms",
}  # fmt: skip
RAISES_ONE = {
    "report.danger_1", "unconfirmed.button.dispatch",
    "unconfirmed.button.dispatch_again",
}  # fmt: skip


def test_every_kind_of_message_has_a_level():
    assert attention.RULES.keys() == set(Priority)


@pytest.mark.parametrize("language", LANGUAGES)
def test_only_an_alarm_or_a_button_that_raises_one_carries_the_sign(language):
    signed = {key for key, text in wording(language).sentences.items() if "🆘" in text}
    assert {key for key in signed if not key.startswith("demo.")} == ALARM_SIGN | RAISES_ONE


@given(st.lists(st.integers(0, 200), min_size=40, max_size=120))
def test_no_day_holds_more_than_eleven_routine_reminders(pauses):
    now, rung = START, []
    for pause in pauses:
        now += timedelta(minutes=pause)
        now = attention.next_reminder_at([at for at in rung if at > now - attention.DAY], now)
        rung.append(now)
        assert sum(at > now - attention.DAY for at in rung) <= 11


@pytest.mark.parametrize(
    ("night", "hour", "ends"),
    [
        ((23, 6), 22, None),
        ((23, 6), 23, 6),
        ((23, 6), 5, 6),
        ((23, 6), 6, None),
        ((1, 5), 0, None),
        ((3, 3), 3, None),
    ],
)
def test_the_night_may_span_midnight_or_be_turned_off(night, hour, ends):
    morning = Night(from_hour=night[0], until_hour=night[1]).ends_after(START.replace(hour=hour, minute=30))
    assert (morning and morning.hour) == ends


async def test_a_rescue_looks_like_an_alarm_only_until_it_is_taken(telegram_town):
    town = telegram_town
    case = await town.chief.report("受困", "2人受困")
    card = town.group.find(case.number)
    assert "🆘" in card
    assert not card.silent

    await town.rescuer.press("接案")
    await town.chief.say(f"{case.number} 現在有3個人")
    assert not town.rescuer.chat.find("新消息").silent
    await town.duty.say("案件")
    await town.duty.say("現況")
    assert not [
        chat for chat in (town.group, town.rescuer.chat, town.duty.chat, town.chief.chat) if "🆘" in chat
    ]


async def test_a_run_of_routine_cards_rings_the_group_once_and_a_rescue_always(telegram_town):
    town = telegram_town
    for n in range(3):
        await town.chief.report(place=spot(n))
    for n in (5, 9):
        await town.neighbour.report("受困", "2人受困", spot(n))
    assert [card.silent for card in town.group.news()] == [False, True, True, False, False]


async def test_at_night_the_deputy_approves_and_only_a_rescue_wakes_the_commander(telegram_town):
    town = telegram_town
    await town.wait(hours=17)
    tree = await town.chief.report()
    assert town.group.find(tree.number).silent
    assert not town.deputy.chat.find(tree.number, "核准").silent
    for _ in range(3):
        await town.wait(hours=1)
    assert not town.commander.chat.news()

    rescue = await town.neighbour.report("受困", "2人受困")
    assert not town.commander.chat.find(rescue.number).silent
    assert not town.group.find(rescue.number, "核准").silent


async def test_a_reminder_that_is_still_gathering_goes_to_the_relief(telegram_town):
    town, relief = telegram_town, await telegram_town.enrol("接班人", role=Role.DUTY)
    await open_event(town)
    await town.duty.say("簽到")
    await town.chief.report()
    await town.wait(minutes=2)
    second = await town.neighbour.report(place=spot(40))
    for minutes in (28, 2):  # the first rings the duty officer, and the second waits its turn
        await town.wait(minutes=minutes)
    await relief.say("簽到")
    await town.duty.say("簽退")
    await town.wait(minutes=10)
    assert "還沒核准" in relief.chat.find(second.number)
    assert second.number not in town.duty.chat.find("件案件逾時")


async def test_an_approved_rescue_that_nobody_takes_goes_up_to_the_commanders(telegram_town):
    town = telegram_town
    await town.approve(await town.chief.report("受困", "2人受困"))
    await town.wait(minutes=2)
    assert "還沒有人回應" not in town.deputy.chat
    await town.wait(minutes=4)
    assert not town.deputy.chat.find("還沒有人回應").silent


@pytest.mark.parametrize(("priority", "at_most"), [(Priority.RESCUE, 16), (Priority.UNANSWERED, 55)])
def test_a_day_of_alarms_rings_a_large_group_less_and_less(priority, at_most):
    rung_at = []
    for now in (START + timedelta(minutes=n) for n in range(24 * 60)):
        rung_at += [now] if attention.next_large_group_alarm_at(priority, rung_at, now) <= now else []
    assert 10 < len(rung_at) <= at_most


async def test_a_duty_officer_on_line_is_rung_although_the_group_is_on_telegram(tmp_path):
    async with township(tmp_path, on={"duty": "line"}) as town:
        case = await town.chief.report("受困", "2人受困")
        assert case.number in town.duty.chat
