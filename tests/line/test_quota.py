"""Quota is money, and running out silences the centre."""

import pytest

from storage.outbox import Outgoing
from tests.support.line import Refused
from tests.support.town import jpeg, spot, township


async def leave(town, messages, of=1000):
    """As if the rest had been used, and the bot had since asked LINE."""
    line = town.platforms["line"]
    line.quota, line.used = of, of - messages
    await town.wait(minutes=1)
    return line


async def grow(town):
    town.platforms["line"].group_size = 30
    await town.wait(minutes=10)


def cards(chat, case):
    return [message for message in chat.messages if case.number in message and message.button("核准")]


async def test_status_shows_what_is_left_and_what_the_group_costs(town):
    await town.chief.report()
    status = await town.duty.say("/status")
    assert "還剩 5996 則" in status
    assert "扣 4 則" in status
    assert "夠用到月底" in status


async def test_the_group_is_counted_again_as_it_grows(town, line):
    line.group_size = 45
    await town.wait(minutes=10)
    assert "扣 45 則" in await town.duty.say("/status")


async def test_an_unlimited_plan_holds_nothing_back(town, line):
    line.quota, line.used = None, 10**6
    await town.wait(minutes=1)
    assert (await town.chief.report()).number in town.group
    assert "額度" not in await town.duty.say("/status")


async def test_an_answer_is_pushed_when_its_reply_token_has_died(town, line):
    line.refusals["reply"] = Refused(400, "Invalid reply token")
    assert (await town.chief.say("通報")).button("受困")
    assert line.used == 1


async def test_a_reply_that_fails_is_not_lost(town, line):
    line.refusals["reply"] = Refused(504, "Gateway timeout")
    assert (await town.chief.say("通報")).button("受困")


@pytest.mark.parametrize("restarted", [False, True])
async def test_a_push_in_doubt_is_repeated_exactly_and_paid_once(town, line, restarted):
    line.lost_answers["push"] = 2
    case = await town.chief.report(photo=jpeg())
    await (town.restart(seconds=5) if restarted else town.wait(seconds=5))

    first, *repeats = [request for request in line.requests if "to" in request]
    assert repeats == [first, first]
    assert len(cards(town.group, case)) == 1
    assert line.used == 4


async def test_a_rate_limit_only_delays(town, line):
    line.refusals["push"] = Refused(429, "The API rate limit has been exceeded. Try again later.")
    case = await town.chief.report()
    del line.refusals["push"]
    await town.wait(seconds=3)
    assert case.number in town.group


async def test_a_notice_rides_on_the_next_free_reply(town, line):
    await town.approve(await town.chief.report())
    town.chief.chat.news()
    await town.cleaner.press("接案")
    assert not town.chief.chat.news()

    used = line.used
    notice, menu = await town.chief.say("選單")
    assert "環保組" in notice
    assert menu.button("通報")
    assert line.used == used


async def test_routine_cards_reach_a_group_as_a_digest_but_a_rescue_does_not_wait(town, line):
    await town.configure("digest_minutes = 0.01", "digest_minutes = 5")
    await town.chief.report(place=spot(0))
    town.group.news()
    waiting = [await town.chief.report(place=spot(n)) for n in range(1, 6)]
    assert not town.group.news()

    await town.wait(minutes=5)
    (digest,) = town.group.news()
    assert all(case.number in digest for case in waiting)
    assert line.used == 8

    rescue = await town.neighbour.report("受困", "2人受困")
    assert cards(town.group, rescue)


async def test_talk_in_the_group_carries_waiting_cards_for_free(town, line):
    await town.configure("digest_minutes = 0.01", "digest_minutes = 5")
    await town.chief.report(place=spot(0))
    waiting = await town.chief.report(place=spot(1))

    assert waiting.number in await town.builder.say("雨好大", town.group)
    assert line.used == 4


async def test_the_desk_is_warned_at_eighty_percent_once_a_month(town):
    def warnings():
        return sum("快用完" in message for message in town.duty.chat.messages)

    await leave(town, 201)
    assert warnings() == 0
    await leave(town, 200)
    await leave(town, 150)
    await town.restart()
    assert warnings() == 1
    assert "快用完" not in town.group

    await town.wait(days=31)
    await leave(town, 1000)
    await leave(town, 190)
    assert warnings() == 2


async def test_the_reserve_is_for_rescues(town):
    line = await leave(town, 150)
    used = line.used
    tree = await town.chief.report()
    assert line.used == used
    assert tree.number in await town.commander.say("現況")

    rescue = await town.neighbour.report("受困", "2人受困")
    assert cards(town.group, rescue)
    assert rescue.number in town.rescuer.chat


@pytest.mark.parametrize("left", [12, 100])
async def test_a_rescue_goes_to_the_desk_and_the_crew_when_the_group_cannot_be_paid_for(town, left):
    await leave(town, left)
    rescue = await town.chief.report("受困", "2人受困")

    assert rescue.number not in town.group
    assert rescue.number in town.rescuer.chat
    assert [len(cards(each.chat, rescue)) for each in (town.commander, town.deputy, town.duty)] == [1, 1, 1]


async def test_a_refusal_for_the_group_does_not_stop_pushes_to_people(town, line):
    await grow(town)
    line.used = line.quota - 20  # by a broadcast from the web manager, which the bot has not heard of
    rescue = await town.chief.report("受困", "2人受困")
    assert cards(town.duty.chat, rescue)


async def test_when_it_is_spent_only_alarms_are_tried_and_the_desk_is_told_whom_to_phone(mixed):
    line = mixed.platforms["line"]
    line.used = line.quota
    rescue = await mixed.chief.report("受困", "2人受困")

    for chat in (mixed.group, mixed.duty.chat):
        assert "額度已用完" in chat
        notice = chat.find("請改打電話")
        assert "王分隊長 0900000005" in notice
        assert rescue.number in notice
    await mixed.approve(await mixed.chief.report())
    for _ in range(3):
        await mixed.wait(minutes=11)
    assert {push["to"] for push in line.requests if "to" in push} == {mixed.rescuer.user}


async def test_with_line_alone_and_spent_the_duty_officer_learns_of_it_by_asking(town):
    await leave(town, 0)
    await town.chief.report("受困", "2人受困")

    answer = await town.duty.say("現況")
    assert answer.button("核准")
    assert "王分隊長 0900000005" in answer


async def test_a_held_case_that_becomes_a_rescue_is_raised_again(mixed):
    await leave(mixed, 0)
    await mixed.approve(case := await mixed.chief.report())
    assert "張隊長 0900000003" in mixed.duty.chat.news()

    await mixed.chief.say(f"/followup {case.number}")
    await mixed.chief.fill("有人受困在車內", "送出")
    assert "王分隊長 0900000005" in mixed.duty.chat.news()


@pytest.mark.parametrize("relief", [{"used": 0}, {"quota": 3000}], ids=["a new month", "a raised plan"])
async def test_a_held_rescue_goes_out_when_the_quota_is_back(mixed, relief):
    line = await leave(mixed, 0)
    rescue = await mixed.chief.report("受困", "2人受困")
    assert rescue.number not in mixed.rescuer.chat

    vars(line).update(relief)
    await mixed.wait(minutes=1)
    assert mixed.rescuer.chat.find(rescue.number, "接案")


async def test_a_rescue_that_is_refused_for_a_moment_is_tried_again(mixed):
    mixed.platforms["line"].reserved = 1
    rescue = await mixed.chief.report("受困", "2人受困")
    await mixed.wait(seconds=20)
    assert mixed.rescuer.chat.find(rescue.number, "接案")


async def test_a_rescue_is_pushed_at_once_after_a_refusal_that_line_s_figures_contradict(mixed):
    mixed.platforms["line"].reserved = 1
    await mixed.approve(tree := await mixed.chief.report())
    assert tree.number not in mixed.cleaner.chat
    rescue = await mixed.neighbour.report("受困", "2人受困")
    assert mixed.rescuer.chat.find(rescue.number, "接案")
    await mixed.settle()
    assert mixed.cleaner.chat.find(tree.number, "接案")


async def test_a_large_group_gets_routine_cards_only_on_free_replies(town, line):
    await grow(town)
    tree = await town.chief.report()
    assert cards(town.commander.chat, tree)
    assert line.used == 1
    assert tree.number in await town.builder.say("雨好大", town.group)
    assert line.used == 1


async def test_a_large_group_is_paid_for_one_of_a_run_of_rescues_and_for_any_that_is_unanswered(town):
    await grow(town)
    first, second = [await town.chief.report("受困", "2人受困", spot(n)) for n in (0, 50)]
    assert cards(town.group, first)
    assert second.number not in town.group
    assert all(second.number in each.chat for each in (town.rescuer, town.duty, town.commander))

    await town.wait(minutes=2)
    assert second.number in town.group.find("還沒有人回應")


async def test_no_reminder_can_use_what_is_kept_for_new_rescues(town):
    line = await leave(town, 130)
    await town.chief.report("受困", "2人受困", spot(0))
    for _ in range(6):
        await town.wait(minutes=8)
    assert line.quota - line.used == 100
    assert "只留給新的救援" in await town.duty.say("現況")

    rescue = await town.neighbour.report("受困", "2人受困", spot(50))
    assert rescue.number in town.rescuer.chat
    assert cards(town.duty.chat, rescue)


async def test_status_says_how_long_the_quota_will_last(town):
    await leave(town, 396)
    await town.chief.report()
    assert "每天約 96 則），約 2 天" in await town.duty.say("現況")


async def test_a_commander_on_line_is_asked_although_there_is_a_telegram_group(tmp_path):
    async with township(tmp_path, "line", on={"deputy": "telegram"}) as town:
        await town.deputy.say("/eoc", town.platforms["telegram"].group_chat("another group"))
        await grow(town)
        assert cards(town.commander.chat, await town.chief.report())


async def test_a_large_group_leaves_the_reserve_for_chasing_a_rescue_in_private(town):
    await grow(town)
    await town.chief.report("受困", "2人受困")
    await leave(town, 190)
    for _ in range(6):
        town.rescuer.chat.news()
        await town.wait(minutes=8)
        assert "還沒有人回應" in town.rescuer.chat.news()
    assert "還沒有人回應" not in town.group


async def test_all_that_a_spent_quota_holds_back_is_one_list_without_its_reader(town):
    await leave(town, 0)
    for n in range(5):
        await town.chief.say(f"中山路{n + 1}號有人受困")
        await town.chief.press("送出")
    await town.wait(minutes=2)
    held = await town.read(lambda db: Outgoing.in_state(db, "held"))
    lists = [row.chat for row in held if row.view == "undelivered"]
    assert len(lists) == len(set(lists)) > 0

    for _ in range(3):
        await town.duty.say("現況")
    the_list = town.duty.chat.find("請改打電話")
    assert the_list.text.count("王分隊長 0900000005（") == 1
    assert "吳值班" not in the_list
