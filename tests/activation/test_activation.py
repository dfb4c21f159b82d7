"""The commander opens the centre, resizes it and closes it."""

from bot.chat import Message, press
from storage.cases import Status
from storage.events import Event
from storage.people import Person
from tests.support.activation import close_event, open_event


async def test_opening_adopts_the_open_cases_and_closing_lists_them(town):
    early = await town.chief.report()
    event = await open_event(town)
    assert (event.name, event.hazard, event.level, event.drill) == ("測試颱風", "typhoon", 1, False)
    assert (await town.case(early)).event_id == event.id

    assert early.number in await town.commander.say("撤除")
    await town.commander.press("確定撤除")
    await town.wait(minutes=1)
    assert early.number in town.group.find("已撤除")
    logged = [(line.kind, line.event_id) for line in await town.log() if line.kind.startswith("event.")]
    assert logged == [("event.opened", event.id), ("event.closed", event.id)]


async def test_a_drill_takes_its_cases_with_it(town):
    await open_event(town, "防汛演習", drill=True)
    case = await town.chief.report()
    assert case.drill
    await close_event(town)
    assert "【演練】" in town.commander.chat.find("已撤除")
    assert (await town.case(case)).status == Status.CLOSED
    assert case.number in await town.commander.say(f"/case {case.number}")
    town.group.news()
    await town.wait(minutes=30)
    assert not town.group.news()


async def test_a_real_event_ends_a_drill_and_nobody_is_sent_home(town):
    await open_event(town, "防汛演習", drill=True)
    assert "【演練】" in town.builder.chat.news()
    pretend = await town.chief.report()
    await town.builder.say("簽到")
    town.builder.chat.news()

    await town.commander.say("/activate")
    assert "【演練】" not in await town.commander.fill("風災", "一級", "凱米颱風")
    await town.commander.press("送出")
    assert not (await town.read(Event.current)).drill
    called = town.builder.chat.news()
    assert "凱米颱風" in called
    assert "演練" not in called
    assert "撤除" not in called
    await town.wait(minutes=1)
    assert pretend.number in town.group.find("如有真實災情")


async def test_a_real_case_is_still_chased_after_closing(town):
    await open_event(town)
    case = await town.chief.report()
    await close_event(town)
    await town.wait(minutes=11)
    assert case.number in town.deputy.chat.find("逾時")


async def test_lowering_and_shrinking_send_units_back_and_widening_calls_them_again(town):
    await open_event(town)
    assert "防救組" in await town.commander.press("降為二級")
    assert "歸建" not in town.rescuer.chat
    await town.commander.press("確定降為二級")
    assert "歸建" in town.rescuer.chat.last
    await town.commander.fill("縮小編組", "工務組", "送出")
    assert "歸建" in town.builder.chat.last
    assert "歸建" not in town.cleaner.chat
    for screen in (town.builder.chat, town.rescuer.chat):
        screen.news()
    await town.wait(minutes=6)
    assert not town.builder.chat.news()

    await town.commander.fill("增派編組", "防救組", "送出")
    assert town.rescuer.chat.news().button("收到")


async def test_a_button_from_before_the_level_fell_and_rose_again_answers_the_new_call(town):
    await open_event(town)
    old = town.rescuer.chat.last.button("收到")
    await town.commander.fill("降為二級", "確定降為二級", "提升為一級")
    assert "已回覆收到" in await town.rescuer.press(old)


async def test_raising_the_level_calls_back_whoever_has_gone_home_or_never_came(town):
    await open_event(town, "0810豪雨", hazard="水災", level="二級")
    await town.cleaner.say("簽到")
    await town.builder.fill("簽到", "簽退")
    await town.deputy.press("收到")
    await town.duty.press("無法出勤")
    await town.wait(hours=2)
    staff = (town.cleaner, town.builder, town.deputy, town.duty)
    for actor in staff:
        actor.chat.news()
    await town.commander.press("提升為一級")
    assert [actor.name for actor in staff if "一級開設" in actor.chat.news()] == ["李課長", "黃主秘"]
    assert "歸建" not in town.builder.chat
    await town.wait(minutes=15)
    assert "李課長 0900000004（未回覆）" in town.group.find("請打電話聯絡")


async def test_an_alerts_button_offers_and_a_person_decides(town):
    async def offered(actor, level):
        async with town.app.services.context() as context:
            message = Message(text="豪雨特報", buttons=[[press("建議", "activate", "flood", level)]])
            await context.tell([await Person.get(context.db, actor.id)], message)
        await town.settle()
        return await actor.press("建議")

    assert "限指揮官" in await offered(town.duty, 2)
    assert "水災" in await offered(town.commander, 2)
    await town.commander.fill("0728 豪雨", "送出")
    assert "要提升為一級嗎" in await offered(town.deputy, 1)
    assert (await town.read(Event.current)).level == 2
    await town.deputy.press("提升為一級")
    assert (await town.read(Event.current)).level == 1


async def test_two_commanders_cannot_open_two_events(town):
    await town.deputy.say("開設")
    await town.deputy.fill("水災", "二級", "午後豪雨")
    await open_event(town)
    assert "「測試颱風」還在開設中" in await town.deputy.press("送出")
    assert len(await town.read(Event.every)) == 1
