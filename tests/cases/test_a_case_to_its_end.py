"""The main job: a report is decided, worked, reviewed and closed."""

import sqlite3

import pytest

from storage.people import Role
from tests.support.town import QIXING, jpeg, spot


async def test_a_tree_is_reported_approved_cleared_and_closed(town):
    chief, crew = town.chief, town.cleaner
    await chief.say("/report")
    await chief.press("路樹")
    await chief.share(*QIXING)
    await chief.fill("完全不通", "有碰到電線")
    await chief.show(jpeg(1))
    await chief.say("榕樹橫倒佔據車道")
    assert "115-0001" in await chief.press("送出")

    card = town.group.find("115-0001", "核准")
    for part in (
        "七星里",
        "23.856291,120.529008",
        "完全不通",
        "有碰到電線",
        "榕樹橫倒佔據車道",
        "陳里長",
        "09:00",
    ):
        assert part in card
    assert "建議單位：環保組" in card

    await town.commander.press(card.button("核准"), town.group)
    assert "榕樹橫倒佔據車道" in crew.chat.news()
    await crew.fill("接案", "完成")
    await crew.show(jpeg(2))
    await crew.fill("已鋸除並移至路旁", "3 人", "1 輛", "送出")
    assert "已鋸除並移至路旁" in chief.chat.news()

    await town.duty.say("/case 115-0001")
    await town.duty.press("結案")
    case = await town.case()
    assert (case.status, case.unit, case.crew_size, case.vehicles) == ("closed", "環保組", 3, 1)
    assert [(line.kind, line.actor) for line in await town.log() if line.case_id] == [
        ("case.reported", "陳里長"),
        ("case.approved", "林鎮長"),
        ("case.accepted", "張隊長"),
        ("case.finished", "張隊長"),
        ("case.closed", "吳值班"),
    ]


async def test_the_commander_redirects_adds_help_and_gives_an_instruction(town):
    await town.chief.report("招牌", "招牌懸在騎樓外")
    await town.commander.press("改派", town.group)
    await town.commander.press("工務組", town.group)
    assert "招牌懸在騎樓外" in town.builder.chat.news()
    assert not town.cleaner.chat.news()

    await town.commander.press("加派協辦", town.group)
    await town.commander.fill("環保組", "防救組", "☑ 防救組", "送出")
    assert "協辦" in town.cleaner.chat.news()
    assert not town.rescuer.chat.news()

    await town.commander.press("批示", town.group)
    await town.commander.fill("先拉封鎖線", "送出")
    assert "先拉封鎖線" in town.builder.chat.news()
    assert "先拉封鎖線" in town.cleaner.chat.news()

    await town.cleaner.press("接案")
    case = await town.case()
    assert (case.status, case.unit, case.assisting) == ("assigned", "工務組", ["環保組"])


async def test_a_unit_that_loses_a_case_is_told_to_stand_down(town):
    await town.approve(await town.chief.report())
    take = town.cleaner.chat.news().button("接案")
    await town.commander.press("改派", town.group)
    await town.commander.press("工務組", town.group)

    assert "環保組不用再處理" in town.cleaner.chat.news()
    assert "工務組" in await town.cleaner.press(take)
    assert (await town.case()).taker_id is None


async def test_the_reporter_hears_why_a_case_was_rejected(town):
    await town.chief.report()
    await town.commander.press("退回", town.group)
    await town.commander.press("查無災情", town.group)
    assert "查無災情" in town.chief.chat.last

    await town.neighbour.report(place=spot(1))
    await town.deputy.press("退回", town.group, on="115-0002")
    await town.deputy.press("其他原因", town.group, on="115-0002")
    await town.deputy.fill("私人土地，請地主處理", "送出")
    assert "私人土地，請地主處理" in town.neighbour.chat.last
    assert [case.status for case in await town.cases()] == ["rejected", "rejected"]


async def test_a_case_that_its_unit_cannot_take_comes_back_for_another(town):
    await town.approve(await town.chief.report())
    town.group.news()
    await town.cleaner.press("無法接案")

    card = town.group.news()
    assert "請改派" in card
    assert not card.button("核准")
    await town.cleaner.press("補充原因")
    await town.cleaner.fill("吊車故障", "送出")
    assert "吊車故障" in await town.commander.say("/case 1")


async def test_one_member_who_cannot_go_leaves_the_case_to_the_others(town):
    member = await town.enrol("隊員甲", role=Role.MEMBER, unit="環保組")
    await town.approve(await town.chief.report())
    await member.press("無法接案")
    await town.cleaner.press("接案")
    assert (await town.case()).status == "accepted"


async def test_a_unit_that_nobody_can_reach_is_said_so_with_a_phone_to_call(town):
    town.platform.block(town.cleaner.user)
    await town.chief.report()
    assert "環保組沒有人收得到訊息，請打電話：張隊長 0900000003" in town.group.last

    await town.approve(await town.case())
    await town.duty.say("/case 1")
    await town.duty.fill("詳情", "代單位回報", "接案")
    await town.duty.press("完成")
    await town.duty.fill("電話回報已清除", "送出")
    assert (await town.case()).status == "done"


async def test_the_duty_officer_reopens_unfinished_work(town):
    await town.approve(await town.chief.report())
    await town.cleaner.fill("接案", "完成", "送出")
    town.cleaner.chat.news()
    await town.duty.say("/case 1")
    await town.duty.fill("重啟", "樹枝還堆在路邊", "送出")

    order = town.cleaner.chat.news()
    assert "樹枝還堆在路邊" in order
    assert order.button("接案")


async def test_a_crews_report_is_kept_when_the_case_was_taken_away_meanwhile(town):
    await town.approve(await town.chief.report())
    await town.cleaner.fill("接案", "完成", "鋸了一半")
    await town.commander.press("改派", town.group)
    await town.commander.press("工務組", town.group)

    assert "改記為進度" in await town.cleaner.press("送出")
    assert "鋸了一半" in await town.builder.say("/case 1")


async def test_only_commanders_decide_unless_the_township_says_otherwise(town):
    await town.chief.report()
    approve = town.group.last.button("核准")
    for person in (town.neighbour, town.cleaner, town.duty):
        assert "限指揮官、副指揮官" in await person.press(approve, town.group)
    assert "119" in await town.stranger().press(approve, town.group)
    assert (await town.case()).status == "pending"

    await town.configure("duty_officers_decide = false", "duty_officers_decide = true")
    await town.duty.press(approve, town.group)
    assert (await town.case()).status == "assigned"


async def test_two_people_deciding_at_once_give_one_result(town):
    await town.chief.report()
    approve = town.group.last.button("核准")
    elsewhere = (await town.deputy.press("改派", town.group)).button("工務組")

    town.platform.press(town.commander.user, town.group.chat_id, approve)
    town.platform.press(town.commander.user, town.group.chat_id, approve)
    assert "已派給環保組" in await town.deputy.press(elsewhere, town.group)

    assert len(town.cleaner.chat.news()) == 1
    assert not town.builder.chat.news()
    assert [line.kind for line in await town.log() if line.case_id] == ["case.reported", "case.approved"]


async def test_two_crew_members_taking_a_case_at_once_give_one_taker(town):
    member = await town.enrol("隊員甲", role=Role.MEMBER, unit="環保組")
    await town.approve(await town.chief.report())
    theirs = member.chat.last.button("接案")
    await town.cleaner.press("接案")

    assert "張隊長" in await member.press(theirs)
    assert (await town.case()).taker_id == town.cleaner.id


@pytest.mark.parametrize(
    "data",
    ["approve", "approve:99:0", "approve:x:y", "approve:1:0:7", "nonsense", "approve_all:5", "f:9:send"],
)
async def test_a_button_that_we_never_sent_changes_nothing(town, data):
    await town.chief.report()
    button = town.group.last.button("核准")
    button.data = data
    assert "請" in await town.commander.press(button, town.group)
    assert (await town.case()).status == "pending"


async def test_the_log_cannot_be_rewritten(town):
    await town.chief.report()
    for change in ("DELETE FROM log", "UPDATE log SET actor = 'x'", "UPDATE log SET words = 'x'"):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            await town.read(lambda db, sql=change: db.run(sql))


async def test_lists_and_help_follow_the_role(town):
    await town.chief.report(words="里長的樹")
    await town.approve(await town.neighbour.report("淹水", "鄰居的水", spot(1)))

    for person, sees, not_shown in [
        (town.chief, "里長的樹", "鄰居的水"),
        (town.builder, "鄰居的水", "里長的樹"),
    ]:
        listed = await person.say("案件")
        assert sees in listed
        assert not_shown not in listed
    assert "只能查看自己" in await town.chief.say("/case 115-0002")
    assert "找不到案號" in await town.duty.say("/case 115-0009")
    assert "待核准 1・待接案 1" in await town.commander.say("/status", town.group)
    assert "/roster" in await town.commander.say("/help")
    assert "/roster" not in await town.chief.say("/help")


async def test_a_long_list_comes_a_page_at_a_time(telegram_town):
    town = telegram_town
    for n in range(10):
        await town.chief.report(place=spot(n))
    assert "115-0010" not in await town.duty.say("/cases")
    assert "115-0010" in await town.duty.press("更多")


async def test_a_standing_order_approves_in_the_commanders_name_until_it_is_withdrawn(town):
    await town.commander.say("/standing")
    await town.commander.fill("路樹", "6 小時", "送出")
    assert "林鎮長 授權" in town.group.news()

    tree = await town.chief.report()
    flood = await town.chief.report("淹水", "路面積水", spot(1))
    far_away = await town.chief.report(place=(25.03, 121.56))
    assert (tree.status, tree.decider_id) == ("assigned", town.commander.id)
    assert (flood.status, far_away.status) == ("pending", "pending")
    assert "115-0001" in town.cleaner.chat.news()

    await town.deputy.press("撤回", town.group)
    assert (await town.chief.report(place=spot(2))).status == "pending"


async def test_a_standing_order_runs_out(town):
    await town.commander.say("/standing")
    await town.commander.fill("所有一般案件", "1 小時", "送出")
    await town.wait(minutes=61)
    assert (await town.chief.report()).status == "pending"
