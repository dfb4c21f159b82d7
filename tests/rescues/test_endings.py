"""What came of a rescue, and the figures that follow from it."""

import pytest

from bot.eoc.losses import tallies
from bot.reading.reports.rescue_words import read_ending
from tests.support.activation import open_event
from tests.support.registers import add_casualty
from tests.support.rescues import rescue

_KINDS = ("trapped_now", "rescued", "dead", "missing")


async def three_trapped(town):
    await open_event(town)
    case = await rescue(town, "中華路30號3人受困")
    await town.rescuer.press("接案", on=case.number)
    await town.rescuer.press("完成", on=case.number)
    return case


async def figures(town):
    """Still trapped, rescued, dead and missing. The quick tally must agree with the full one."""
    event_id = (await town.case()).event_id
    totals, quick = (
        await town.read(tallies.event_totals, event_id),
        await town.read(tallies.casualty_tally, event_id),
    )
    assert quick == tallies.tally(await town.read(tallies.casualties, event_id))
    return tuple(totals.get(kind, 0) for kind in _KINDS)


async def test_all_are_saved_in_one_press_and_every_caller_is_rung(town):
    await three_trapped(town)
    await town.duty.say("代報 李小姐 0900000456 中華路30號3人受困")
    await town.rescuer.press("全部救出")
    assert ((await town.case()).status, await figures(town)) == ("done", (0, 3, 0, 0))
    await town.rescuer.press("收容所")
    await town.wait(minutes=3)
    assert (await town.case()).outcome == "救出 3 人\n送往收容所"
    listed = await town.duty.say("回電")
    assert "王先生 0900000123" in listed
    assert "李小姐 0900000456" in listed


@pytest.mark.parametrize(
    ("decision", "status", "expected"),
    [
        ("再派人去", "assigned", (3, 0, 0, 0)),
        ("已確認平安", "done", (0, 0, 0, 0)),
        ("列為失蹤", "done", (0, 0, 0, 3)),
    ],
)
async def test_nobody_found_is_nobody_rescued_until_the_desk_decides(town, decision, status, expected):
    await three_trapped(town)
    await town.rescuer.say("到場沒看到人")
    await town.rescuer.press("送出")
    case = await town.case()
    assert (case.ending, case.is_open, await figures(town)) == ("not_found", True, (3, 0, 0, 0))
    assert "未尋獲" in await town.duty.say("/rescues")
    await town.wait(minutes=2)
    assert "值班還沒決定" in town.duty.chat

    await town.duty.say("/case 1")
    button = town.duty.chat.find("", decision).button(decision)
    await town.rescuer.press(button)
    assert (await town.case()).unsettled
    await town.duty.press(button)
    assert ((await town.case()).status, await figures(town)) == (status, expected)


async def test_the_one_who_stayed_remains_in_the_queue_and_is_fetched_later(town):
    case = await three_trapped(town)
    await town.rescuer.say("救出2人 阿公不肯走還在2樓")
    await town.rescuer.press("送出")
    assert await figures(town) == (1, 2, 0, 0)
    await add_casualty(town.duty, case, "王大明", "輕傷", "是")
    assert await figures(town) == (1, 2, 0, 0)
    await town.rescuer.fill("接案 1", "完成 1")
    await town.rescuer.press("全部救出")
    assert await figures(town) == (0, 3, 0, 0)


async def test_a_death_reaches_the_toll_and_the_county_and_a_slip_is_taken_back(telegram_town):
    town = telegram_town
    case = await three_trapped(town)
    await town.rescuer.fill("有人死亡", "1 人", "2 人", "送出")
    assert ((await town.case()).ending, await figures(town)) == ("dead", (0, 2, 1, 0))
    assert town.duty.chat.find("死亡", "登記")
    await town.rescuer.press("按錯了")
    assert ((await town.case()).status, await figures(town)) == ("accepted", (3, 0, 0, 0))

    await town.rescuer.say("完成 1 救出2人 1人死亡")
    await town.rescuer.press("送出")
    await add_casualty(town.duty, case, "王大明", "死亡")
    assert await figures(town) == (0, 2, 1, 0)


@pytest.mark.parametrize(
    ("words", "expected"), [("還有一個人在裡面", (1, 3, 0, 0)), ("救錯戶", (3, 0, 0, 0))]
)
async def test_reopening_keeps_those_who_are_out_unless_that_is_in_doubt(telegram_town, words, expected):
    town = telegram_town
    await three_trapped(town)
    await town.rescuer.press("全部救出")
    await town.duty.say("/case 1")
    await town.duty.press("重啟")
    await town.duty.fill(words, "送出")
    assert await figures(town) == expected


async def test_a_form_filled_in_for_fewer_people_finishes_nothing(telegram_town):
    town = telegram_town
    await three_trapped(town)
    await town.duty.say("續報 115-0001 更正 是5人受困")
    assert "剛變成 5 人" in await town.rescuer.press("全部救出")
    assert await figures(town) == (5, 0, 0, 0)


@pytest.mark.parametrize(
    ("words", "told"),
    [
        ("3人都救出來了", ("rescued", 3, None)),
        ("救出2人", ("partly", 2, None)),
        ("屋內沒人 叫了沒回應", ("not_found", None, None)),
        ("水太急進不去", ("unreachable", None, None)),
        ("住戶不願意離開", ("refused", None, None)),
        ("已經自行脫困", ("already_safe", None, None)),
        ("救出1人 2人死亡", ("dead", 1, 2)),
        ("全部救出 無人死亡", ("rescued", None, None)),
        ("救出0人", (None, None, None)),
        ("救出3人 狗死亡 屋內沒有人了", ("rescued", 3, None)),
        ("還沒救出", (None, None, None)),
    ],
)
def test_a_crews_words_suggest_an_ending(words, told):
    assert read_ending(words, 3) == told
