"""Teams: making one, joining it, its run, and its silence."""

import pytest

from bot.handlers.paperwork.printing import Order, papers_for
from storage.teams import Team
from tests.support.activation import close_event, open_event
from tests.support.rescues import in_order, rescue, team_with_a_visitor
from tests.support.town import QIXING


async def test_a_boat_on_the_radio_is_given_a_run_and_offered_its_street(town):
    for address in ("復興路5號", "中華路20號", "中華路100號", "中華路24號"):
        await rescue(town, f"{address}2人受困", "王先生")
    await town.duty.say("/teams add 二號艇")
    await town.duty.say("/dispatch 115-0001 115-0002 2號艇")
    assert [(case.team, case.status) for case in await town.cases()][:3] == [
        ("二號艇", "accepted"),
        ("二號艇", "accepted"),
        (None, "assigned"),
    ]
    card = town.duty.chat.find("同一條路上")
    assert in_order(card, "復興路5號", "中華路20號", "同一條路上", "中華路24號", "中華路100號")
    await town.duty.press("＋ 115-0004")
    await town.duty.say("小隊 二號艇 到場")
    assert (await town.cases())[0].arrived_at
    assert "二號艇｜到場・3 件" in await town.commander.say("/teams")

    services = town.app.services
    order = Order(
        town.folder.root, services.township, town.clock.now(), town.duty.id, None, "run_sheet", team_id=1
    )
    ((page,),) = [paper.pages for paper in await papers_for(order)]
    assert [text for text in page.texts() if text.endswith("號") and "路" in text and "受困" not in text] == [
        "復興路5號",
        "中華路20號",
        "中華路24號",
    ]


async def test_a_visitor_joins_by_the_code_and_sees_only_the_teams_cases(town):
    visitor = await team_with_a_visitor(town)
    await rescue(town, "中華路20號2人受困")
    await rescue(town, "復興路5號3人受困", "林太太 0900000456")
    await town.duty.say("派遣 二號艇 1")
    assert visitor.chat.find("中華路20號", "完成")
    assert "復興路" not in await visitor.say("案件")
    for words in ("/case 115-0002", "/rescues", "/dispatch 2 二號艇", "完成 2"):
        assert "復興路" not in await visitor.say(words)
    assert (await town.case()).status == "assigned"

    await town.duty.say("續報 115-0001 要從後門進去")
    assert "要從後門進去" in visitor.chat
    await town.duty.fill("小隊 新增 三號艇", "派遣 1 三號艇")
    assert "不用你們去了" in visitor.chat.find("派給三號艇")

    await town.duty.say("小隊 二號艇")
    await town.duty.press("成員", on="二號艇｜")
    await town.duty.press("解散")
    assert "已經解散" in visitor.chat
    assert (await visitor.say(visitor.code)).button("申請加入")


async def test_a_boats_pin_and_words_are_its_own_and_no_report(town):
    visitor = await team_with_a_visitor(town)
    await rescue(town, "中華路20號2人受困")
    await town.duty.say("派遣 1 二號艇")
    await visitor.say("出發")
    await visitor.share(*QIXING)
    await visitor.say("船上滿了 先回國小")
    assert "船上滿了 先回國小" in town.duty.chat
    await town.wait(minutes=5)
    assert "七星里（5 分鐘前）" in await town.duty.say("/teams")
    assert len(await town.cases()) == 1

    await visitor.share(*QIXING)
    await visitor.say("這裡又有3人受困在屋頂")
    await town.wait(seconds=30)
    assert [(case.people, case.latitude) for case in await town.cases()] == [(2, None), (3, QIXING[0])]


async def test_a_silent_team_is_asked_after_and_then_raised(town):
    visitor = await team_with_a_visitor(town)
    await visitor.say("出發")
    await town.wait(minutes=30)
    assert "沒有消息" not in town.duty.chat
    await visitor.press("都平安")
    await town.wait(minutes=29)
    assert "沒有消息" not in town.duty.chat
    await town.wait(minutes=1)
    await town.wait(minutes=10)
    assert "二號艇已經 40 分鐘沒有消息" in town.duty.chat
    assert "沒有消息" in town.commander.chat
    await visitor.say("待命")
    town.duty.chat.news()
    await town.wait(hours=2)
    assert "沒有消息" not in town.duty.chat.news()


async def test_a_team_with_nothing_to_do_is_left_alone_once_the_centre_closes(telegram_town):
    town = telegram_town
    await open_event(town)
    visitor = await team_with_a_visitor(town)
    await visitor.say("返回")
    await close_event(town)
    await town.wait(hours=1)
    assert "沒有消息" not in visitor.chat


async def test_routine_work_goes_to_a_team_once_it_is_approved(telegram_town):
    town = telegram_town
    case = await town.chief.report()
    await town.cleaner.say("小隊 新增 抓斗車")
    await town.cleaner.say("派遣 1 抓斗車")
    assert (await town.case()).status == "pending"
    await town.approve(case)
    assert "不負責調度" in await town.builder.say("派遣 1 抓斗車")
    await town.cleaner.say("派遣 1 抓斗車")
    assert "抓斗車已經出動" in town.chief.chat
    await town.cleaner.press("成員")
    assert "還有 1 件" in await town.cleaner.press("解散")


@pytest.mark.parametrize(
    ("words", "answer"),
    [
        ("/teams add", "名稱"),
        ("/teams add 123", "不能只有數字"),
        ("/teams add 2號艇", "已經有"),
        ("/teams 九號艇", "沒有「九號艇」"),
        ("/dispatch 1 九號艇", "沒有「九號艇」"),
        ("/dispatch 7 二號艇", "找不到案號"),
    ],
)
async def test_what_is_refused(telegram_town, words, answer):
    town = telegram_town
    await rescue(town, "中華路20號2人受困")
    await town.duty.say("/teams add 二號艇")
    assert answer in await town.duty.say(words)
    assert len(await town.read(Team.every)) == 1
    assert (await town.case()).team is None


async def test_a_boat_in_trouble_is_a_rescue_of_its_own(telegram_town):
    town = telegram_town
    visitor = await team_with_a_visitor(town)
    for address in ("中華路20號", "復興路5號"):
        await rescue(town, f"{address}2人受困", "王先生")
    await town.duty.say("派遣 1 2 二號艇")
    await visitor.share(*QIXING)
    await visitor.fill("水很急 過不去 要繞路", "到了")
    await town.wait(minutes=4)
    assert [bool(case.arrived_at) for case in await town.cases()] == [True, False]
    await visitor.say("我們翻船了 2人落水 快來救")
    await town.wait(minutes=1)
    assert [case.urgency for case in await town.cases()] == [2, 2, 1]
    assert town.rescuer.chat.find("我們翻船了", "接案")
