"""People are called in, and silence is chased until somebody picks up a phone."""

import pytest

from bot.eoc.callouts import calling, roll_call
from bot.eoc.people import roster
from storage.people import Person, Role
from tests.support.activation import close_event, name_substitute, open_event
from tests.support.screen import Button


async def with_substitute(town, actor, name="周技士", **details):
    substitute = await town.enrol(name, role=Role.MEMBER, phone="0911000001", **details)
    await name_substitute(town, actor, substitute)
    return substitute


async def never_joins(town, name, **details):
    async with town.app.services.context() as context:
        return await roster.add(context, None, Person(name=name, **details))


async def states(town):
    async with town.app.services.context() as context:
        return {line.person.name: line.state for line in (await roll_call.current(context)).lines}


async def everyone_answers(town, *, besides=()):
    for actor in (town.deputy, town.duty, town.cleaner, town.builder, town.rescuer):
        if actor not in besides:
            await actor.press("收到")


async def test_the_level_decides_who_is_called_and_reporters_stand_by(town):
    await open_event(town, level="二級")
    for actor in (town.deputy, town.duty, town.cleaner, town.builder):
        (call,) = [message for message in actor.chat.news() if message.button("收到")]
        assert "測試颱風" in call
        assert "10:00 前" in call
        assert "收到" in call.labels[0]
    assert not town.rescuer.chat.news()
    standby = town.chief.chat.news()
    assert "待命" in standby
    assert not standby.button("收到")

    await town.commander.press("提升為一級")
    assert town.rescuer.chat.news().button("收到")
    assert not town.cleaner.chat.news()


async def test_silence_repeats_then_goes_to_the_substitute_then_to_the_list_to_phone(town):
    substitute = await with_substitute(town, town.builder, unit="主計組")
    await never_joins(town, "鄭課長", role=Role.LEADER, unit="社會組", phone="0922000002")
    await open_event(town, level="二級")
    await everyone_answers(town, besides=[town.builder, town.rescuer])
    for screen in (town.builder.chat, town.cleaner.chat):
        screen.news()

    await town.wait(minutes=4)
    assert not town.builder.chat.news()
    await town.wait(minutes=1)
    assert "再次通知" in town.builder.chat.news()
    await town.wait(minutes=4)
    assert not substitute.chat.news()
    await town.wait(minutes=1)
    assert "請您代理：工務組 李課長" in substitute.chat.news()
    await town.wait(minutes=4)
    assert "0900000004" not in town.group
    town.group.news()
    await town.wait(minutes=1)
    (listed,) = town.group.news()
    assert "李課長 0900000004（未回覆、代理人：主計組 周技士 0911000001）" in listed
    assert "鄭課長 0922000002（還沒加入機器人）" in listed
    assert "張隊長" not in listed
    assert "農經組" not in listed
    assert not town.cleaner.chat.news()


async def test_someone_who_blocked_the_bot_is_on_the_list(town):
    town.platform.block(town.builder.user)
    await open_event(town)
    await town.wait(minutes=15)
    assert "李課長 0900000004（已封鎖機器人）" in town.group.find("請打電話聯絡")


async def test_after_downtime_each_call_fires_once_at_the_stage_it_has_reached(town):
    substitute = await with_substitute(town, town.builder, unit="主計組")
    await open_event(town, level="二級")
    for screen in (town.builder.chat, town.group):
        screen.news()
    await town.restart(minutes=40)
    await town.wait(minutes=1)
    assert "再次通知" not in town.builder.chat.news()
    assert sum("進駐召集" in message for message in substitute.chat.news()) == 1
    assert len([message for message in town.group.news() if "請打電話聯絡" in message]) == 1


async def test_declining_goes_to_the_substitute_at_once_who_is_let_off_if_they_come_after_all(town):
    substitute = await with_substitute(town, town.builder, unit="主計組")
    await open_event(town, level="二級")
    assert "改請 周技士 代理" in await town.builder.press("無法出勤")
    assert substitute.chat.news().button("收到")

    await town.builder.press("改為可以出勤")
    assert "不需要您代理" in substitute.chat.news()
    assert "周技士" not in await states(town)


async def test_two_who_stand_in_for_each_other_and_both_decline_are_raised_at_once(town):
    await name_substitute(town, town.builder, town.cleaner)
    await name_substitute(town, town.cleaner, town.builder)
    await open_event(town)
    await town.builder.press("無法出勤")
    assert "請您代理" in town.cleaner.chat.last
    await town.cleaner.press("無法出勤")
    listed = town.group.find("請打電話聯絡")
    assert "李課長 0900000004（無法出勤、沒有人代理）" in listed
    assert "張隊長" in listed


async def test_the_roll_call_is_one_message_that_stays_current(telegram_town):
    town = telegram_town
    await open_event(town)
    posted = town.group.find("點名")
    town.group.news()
    await town.cleaner.press("30 分鐘到")
    await town.builder.say("收到")
    await town.duty.say("簽到")
    await town.wait(minutes=1)
    assert "✅ 收到：張隊長（預計 09:30）、李課長" in posted
    assert "已報到：吳值班" in posted
    assert "未回覆：黃主秘、王分隊長" in posted
    assert not town.group.news()


async def test_the_desk_takes_down_an_answer_given_by_phone(town):
    await open_event(town)
    await town.wait(minutes=15)
    assert "限" in await town.cleaner.press("李課長", town.group)
    await town.duty.press("李課長", town.group)
    await town.duty.press("已聯絡上", town.group)
    assert (await states(town))["李課長"] == "acknowledged"


async def test_nobody_answers_for_someone_else(town):
    await open_event(town)
    theirs = town.builder.chat.find("測試颱風", "收到").button("收到")
    mine = town.cleaner.chat.find("測試颱風", "收到")
    assert "別人" in await town.cleaner.press(Button("收到", theirs.data, mine))
    assert (await states(town))["李課長"] == "silent"


async def test_whoever_acknowledged_and_has_not_arrived_is_chased_once(town):
    await town.configure('# arrive_minutes_by_unit = { "衛生組"', 'arrive_minutes_by_unit = { "防救組"')
    await open_event(town)
    await everyone_answers(town)
    await town.builder.press("2 小時到")
    await town.cleaner.press("簽到")
    town.duty.chat.news()
    await town.wait(minutes=41)
    late = town.duty.chat.news()
    assert "王分隊長 0900000005（過了時間還沒報到）" in late
    assert "吳值班" not in late
    assert town.rescuer.chat.find("報到時間已過", "簽到")

    await town.wait(minutes=20)
    late = town.duty.chat.find("請打電話聯絡")
    assert [name for name in ("吳值班", "王分隊長", "李課長", "張隊長") if name in late] == ["吳值班"]


async def test_a_callout_in_ones_own_words_goes_to_the_chosen_villages(town):
    await town.duty.say("召集 請巡視堤防")
    assert "會通知 1 人" in await town.duty.fill("指定村里", "七星里")
    await town.duty.press("送出")
    assert "請巡視堤防" in town.chief.chat.news()
    assert not town.neighbour.chat.news()
    assert "已回覆收到" in await town.chief.say("收到")
    assert "收到：陳里長" in await town.duty.press("看回覆情形")


async def test_a_callout_to_those_on_duty_needs_somebody_on_duty(town):
    await open_event(town)
    await town.commander.say("召集 十分鐘後開會")
    assert "沒有其他人" in await town.commander.fill("目前值勤", "送出")
    await town.cleaner.say("簽到")
    await town.commander.press("送出")
    assert "十分鐘後開會" in town.cleaner.chat
    assert "十分鐘後開會" not in town.builder.chat


async def test_being_signed_in_does_not_answer_a_callout_that_one_has_not_seen(town):
    await open_event(town, level="二級")
    await everyone_answers(town, besides=[town.rescuer])
    await town.rescuer.say("簽到")
    await town.commander.press("提升為一級")
    await town.duty.fill("召集 請帶橡皮艇到公所", "指定編組", "防救組", "選好了", "要來報到", "送出")
    await town.wait(minutes=15)
    listed = town.group.find("請打電話聯絡")
    assert "王分隊長 0900000005（未回覆）" in listed
    assert "進駐召集" not in listed


async def test_a_contact_test_times_each_person_and_troubles_no_substitute(town):
    substitute = await with_substitute(town, town.builder, unit="主計組")
    await town.duty.say("通聯測試")
    await town.duty.fill("指定角色", "組長", "送出")
    assert town.cleaner.chat.last.labels == ["✅ 收到"]
    await town.wait(minutes=3)
    await town.cleaner.press("收到")
    await town.wait(minutes=13)
    assert "張隊長（3 分 2 秒回覆）" in await town.duty.say("點名")
    assert "李課長" in town.group.find("請打電話聯絡")
    assert not substitute.chat.news()


async def test_someone_who_joins_late_gets_the_call_they_missed(town):
    person = await never_joins(town, "鄭課長", role=Role.LEADER, unit="社會組")
    await open_event(town)
    assert (await states(town))["鄭課長"] == "unreachable"
    assert (await town.stranger().say(person.invite_code)).button("收到")


async def test_answers_in_ones_own_words_count(town):
    substitute = await with_substitute(town, town.builder, unit="主計組")
    await open_event(town, level="二級")
    assert "預計 09:30" in await town.duty.say("收到，30分鐘到")
    assert "已回覆收到" in await town.cleaner.say("好")
    assert "預計 11:00" in await town.cleaner.say("大約兩小時後到")
    assert "改請 周技士 代理" in await town.builder.say("抱歉，無法出勤，人在台北")
    assert substitute.chat.news().button("收到")
    assert "人在台北" in town.duty.chat.last
    assert "收到" in await town.chief.say("收到，會注意")
    assert "災情通報" not in town.duty.chat.since().text + town.builder.chat.since().text


async def test_someone_who_said_yes_can_still_drop_out_in_words(town):
    await open_event(town)
    await town.builder.say("收到")
    await town.builder.say("無法出勤")
    assert (await states(town))["李課長"] == "declined"


@pytest.mark.parametrize(
    ("words", "state"),
    [
        ("收到，中山路10號有2人受困", "silent"),
        ("無法出勤，我們2人受困在中山路10號", "declined"),
        ("收到民眾通報中山路10號有2人受困", "silent"),
    ],
)
async def test_a_cry_for_help_in_an_answer_is_still_a_report(town, words, state):
    await open_event(town)
    await town.builder.say(words)
    await town.wait(seconds=31)
    assert (await town.case()).life_at_risk
    assert (await states(town))["李課長"] == state


async def test_a_substitute_taken_off_the_roster_leaves_a_gap_that_is_raised(town):
    substitute = await with_substitute(town, town.builder, unit="主計組")
    await open_event(town, level="二級")
    await town.builder.press("無法出勤")
    async with town.app.services.context() as context:
        await roster.remove(context, None, await Person.get(context.db, substitute.id))
    await town.settle()
    assert "李課長 0900000004（無法出勤、沒有人代理）" in town.group


async def test_someone_moved_into_a_called_unit_is_called(town):
    await open_event(town, level="二級")
    async with town.app.services.context() as context:
        person = await Person.get(context.db, town.rescuer.id)
        await roster.change(context, None, person.model_copy(update={"unit": "工務組"}))
    await town.settle()
    assert town.rescuer.chat.news().button("收到")


async def test_the_desk_is_not_asked_to_phone_someone_since_sent_home(town):
    await open_event(town)
    await town.wait(minutes=15)
    await town.commander.fill("降為二級", "確定降為二級")
    assert "不需要聯絡 王分隊長" in await town.duty.press("王分隊長", town.group)


async def test_closing_stops_the_chasing(town):
    await open_event(town)
    call = town.builder.chat.find("測試颱風", "收到").button("收到")
    await close_event(town)
    assert "不必再進駐" in town.builder.chat.news()
    await town.wait(minutes=1)
    town.group.news()
    await town.wait(hours=5)
    assert not town.builder.chat.news()
    assert not town.group.news()
    assert "已經結束" in await town.builder.press(call)


async def test_any_order_can_be_chased_the_same_way(town):
    async with town.app.services.context() as context:
        commander, chief = await Person.among(context.db, [town.commander.id, town.chief.id])
        await calling.send(
            context, commander, [chief], calling.MESSAGE, title="撤離命令", words="請撤離河岸住戶"
        )
    await town.settle()
    assert "請撤離河岸住戶" in town.chief.chat.find("撤離命令", "收到")
    await town.wait(minutes=15)
    assert "七星里 陳里長 0900000006" in town.group.find("請打電話聯絡")


async def test_five_hundred_people_fit_in_the_messages(town):
    async with town.app.services.context() as context:
        for n in range(500):
            details = {"role": Role.MEMBER, "unit": "自來水維修組", "phone": f"0933{n:06}"}
            await Person(name=f"歐陽測試{n}", **details).add(context.db)
    await open_event(town)
    await town.wait(minutes=15)
    for _ in range(4):
        await town.wait(minutes=1)
    assert all(f"0933{n:06}" in town.group for n in range(500))
    assert "共 505 人" in await town.duty.say("點名")
    assert (await town.duty.press("完整名單")).button("更多")
    for message in [*town.group.messages, *town.duty.chat.messages]:
        assert len(message.text) < 4000
        assert len(message.buttons) <= 40
