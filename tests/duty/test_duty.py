"""The centre is staffed: signing in, the rota, a shift's strength, and handing over."""

from datetime import timedelta

from storage.duty import Attendance, Handover
from storage.entries import Entry
from storage.people import Role
from tests.support.activation import close_event, name_substitute, open_event


async def plan(town, planner, start, *names):
    await planner.say("輪值表")
    await planner.press(f"排 {start}")
    for name in names:
        await planner.say(name)
    return await planner.press("送出")


async def wait_until(town, hour, minute):
    now = town.app.services.township.local(town.clock.now())
    await town.wait(
        seconds=(now.replace(hour=hour, minute=minute) - now) % timedelta(days=1) // timedelta(seconds=1)
    )


async def test_an_event_is_opened_staffed_handed_over_and_closed(town):
    event = await open_event(town, level="二級")
    await town.cleaner.fill("收到", "簽到", "人員機具報到", "6", "抽水機 2\n鏈鋸 3", "清潔隊車庫", "送出")
    await town.duty.fill("收到", "簽到")
    status = await town.commander.say("現況")
    assert "測試颱風" in status
    assert "值勤中 2 人：吳值班、張隊長" in status
    assert "1 組，可動員 6 人" in status

    case = await town.chief.report()
    await town.duty.say("會議紀錄")
    await town.duty.fill("低窪地區預佈抽水機", "送出")
    await town.duty.say("記事 縣府來電詢問水位")
    await town.duty.press("送出")
    await town.duty.say("交接")
    assert case.number in await town.duty.fill("李課長")
    await town.duty.fill("發電機快沒油了", "送出")
    briefing = town.builder.chat.find("交接", "確認接班")
    for words in (case.number, "低窪地區預佈抽水機", "發電機快沒油了"):
        assert words in briefing
    assert "縣府來電" not in briefing
    await town.builder.press("確認接班")
    assert "簽退" in await town.duty.press("簽退", on="已交班給 李課長")

    left = await town.commander.say("撤除")
    assert case.number in left
    assert "2 人還沒簽退：張隊長、李課長" in left
    await town.commander.press("確定撤除")
    await town.cleaner.press("簽退", on="已撤除")

    signed = await town.read(Attendance.of_event, event.id)
    assert [(each.unit, bool(each.signed_out_at)) for each in signed] == [
        ("環保組", True),
        ("民政組", True),
        ("工務組", False),
    ]
    (handover,) = await town.read(Handover.of_event, event.id)
    assert handover.confirmed_at
    assert [each.id for each in handover.cases] == [case.id]
    (check_in,) = await town.read(Entry.of, "check_in", event.id)
    assert (check_in.answers["equipment"], check_in.answers["kept_at"]) == ("抽水機 2\n鏈鋸 3", "清潔隊車庫")
    assert "縣府來電詢問水位" in [line.words for line in await town.log() if line.kind == "note.added"]


async def test_orders_go_first_to_whoever_is_on_duty_but_a_rescue_goes_to_everyone(town):
    sweeper = await town.enrol("蔡隊員", role=Role.MEMBER, unit="環保組")
    fireman = await town.enrol("郭隊員", role=Role.MEMBER, unit="防救組")
    await open_event(town)
    for actor in (sweeper, fireman):
        await actor.say("簽到")
    tree = await town.chief.report()
    await town.approve(tree)
    assert tree.number in sweeper.chat
    assert tree.number not in town.cleaner.chat
    rescue = await town.chief.report("受困", "兩個人困在屋內")
    assert rescue.number in fireman.chat
    assert rescue.number in town.rescuer.chat

    for minutes in (11, 21):
        await town.wait(minutes=minutes)
    assert tree.number not in town.cleaner.chat
    assert "張隊長 0900000003" in town.duty.chat.find("環保組還沒接案")


async def test_only_the_desk_signs_for_someone_else(town):
    assert "沒有開設" in await town.cleaner.say("簽到")
    await open_event(town)
    assert "限" in await town.cleaner.say("簽到 李課長")
    assert "沒有「李科長」" in await town.duty.say("簽到 李科長")
    assert "李課長 09:00 簽到" in await town.duty.say("簽到 李課長")
    assert "已經在 09:00 簽到" in await town.builder.say("簽到")


async def test_a_shift_is_reminded_and_passed_to_the_substitute(town):
    await name_substitute(town, town.cleaner, town.builder)
    await open_event(town, level="二級")
    assert "12:00–16:00：吳值班、張隊長" in await plan(town, town.duty, "12:00", "張隊長", "吳值班")
    await town.cleaner.say("收到")
    await wait_until(town, 11, 44)
    town.cleaner.chat.news()
    await town.wait(minutes=1)
    assert "您的輪值：12:00–16:00" in town.cleaner.chat.news()
    assert "下一班" not in town.group

    await town.cleaner.fill("無法值班", "送出")
    assert town.builder.chat.find("替 張隊長 代班", "簽到")
    assert "12:00–16:00：吳值班、李課長（代）" in await town.cleaner.say("輪值表")


async def test_a_leader_plans_only_their_own_unit(town):
    await plan(town, town.duty, "12:00", "李課長")
    await town.cleaner.say("輪值表")
    assert not (await town.cleaner.press("排 12:00")).button("李課長")
    assert "12:00–16:00：張隊長、李課長" in await town.cleaner.fill("張隊長", "送出")


async def test_a_short_shift_is_raised_ahead_and_again_when_people_do_not_come(town):
    await open_event(town, level="二級")
    await plan(town, town.duty, "12:00", "吳值班")
    for actor in (town.cleaner, town.builder):
        await actor.say("簽到")
    await wait_until(town, 11, 45)
    assert "本班人力不足" not in town.group
    await town.wait(minutes=1)
    assert "還缺 1 人、沒有組長" in town.duty.chat.find("下一班排的人不夠")

    await town.cleaner.say("簽退")
    await wait_until(town, 12, 16)
    raised = town.duty.chat.find("本班人力不足（12:00–16:00）")
    assert "還缺 1 人" in raised
    assert "吳值班 0900000002" in raised


async def test_a_township_with_no_rota_or_sign_in_hears_once_a_shift(telegram_town):
    town = telegram_town
    await open_event(town)
    for _ in range(13):
        await town.wait(minutes=30)
    raised = [message.text.splitlines()[0] for message in town.group.messages if "人力不足" in message]
    assert raised == ["⚠️ 本班人力不足（08:00–12:00）", "⚠️ 本班人力不足（12:00–16:00）"]


async def test_an_unconfirmed_handover_is_raised_and_can_go_to_someone_else(town):
    await open_event(town)
    await town.duty.say("交接")
    await town.duty.fill("李課長", "送出")
    await town.wait(minutes=16)
    assert "李課長 0900000004" in town.duty.chat.find("接班人還沒確認")
    await town.duty.say("交接")
    await town.duty.fill("張隊長", "送出")
    assert "改交給別人" in await town.builder.press("確認接班")
    await close_event(town)
    assert "撤除" in await town.cleaner.press("確認接班")


async def test_an_instruction_stands_until_it_is_done(town):
    await open_event(town)
    await town.builder.say("記事 每小時回報水位")
    await town.builder.fill("列入交接", "送出")
    assert "每小時回報水位" in await town.duty.say("交辦事項")
    assert "沒有交辦事項" in await town.duty.press("已辦完")


async def test_a_village_chief_is_offered_none_of_this(town):
    explained = await town.chief.say("說明")
    assert "值勤" not in explained
    assert "指揮" not in explained
