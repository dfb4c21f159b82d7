"""Asking for the nearest shelter with room."""

from tests.support.activation import open_event
from tests.support.registers import order_evacuation
from tests.support.shelters import count_heads, open_shelter, order_shelter
from tests.support.town import QIXING, spot

BY_THE_HALL = (23.8780, 120.5110)


async def test_a_chief_is_told_the_nearest_open_shelter_with_room(town):
    assert "沒有開設中的收容所" in await town.chief.say("找收容所")
    await open_shelter(town, "乙活動中心", town.cleaner)
    await open_shelter(town, "丙國中", town.builder)
    await order_shelter(town, "甲國小", town.rescuer)

    await town.chief.say("收容所")
    near = (await town.chief.share(*BY_THE_HALL)).text
    assert near.index("乙活動中心") < near.index("丙國中")
    assert "甲國小" not in near
    assert "通報災情" not in near

    await count_heads(town.cleaner, 5, 5)
    from_village = await town.chief.say("找收容所 中寮里")
    assert "還可收容 300 人" in from_village
    assert "乙活動中心" not in from_village


async def test_someone_with_no_village_is_asked_where(town):
    await open_shelter(town, "甲國小", town.chief)
    await town.builder.say("/nearest")
    assert "甲國小" in await town.builder.press("光復里")


async def test_a_pin_meant_for_a_report_is_never_lost_to_the_search(town):
    await open_shelter(town, "甲國小", town.cleaner)
    chief = town.chief
    await chief.say("找收容所")
    await chief.share(*QIXING)
    await chief.fill("我是要通報", "路樹", "送出")
    assert (await town.case()).latitude == QIXING[0]

    await chief.say("找收容所")
    assert (await chief.report()).latitude == QIXING[0]

    await chief.say("找收容所")
    await town.wait(minutes=11)
    await chief.share(*spot(30))
    await town.wait(minutes=3)
    assert "待確認" in town.duty.chat.last


async def test_a_rescue_comes_before_the_search(town):
    await open_shelter(town, "甲國小", town.cleaner)
    await town.chief.say("找收容所 有3個人受困")
    await town.chief.say("找收容所")
    await town.chief.share(*QIXING)
    await town.chief.press("送出")

    case = await town.case()
    assert (case.life_at_risk, case.latitude) == (True, QIXING[0])


async def test_a_drills_shelter_is_marked_as_one(town):
    await open_event(town, drill=True)
    await open_shelter(town, "甲國小", town.cleaner)

    assert "【演練】🏠 甲國小" in await town.chief.say("找收容所")


async def test_a_chiefs_menu_has_shelters_and_counts_only_while_they_matter(town):
    usual = (await town.chief.say("/menu"))[-1].labels
    await open_shelter(town, "甲國小", town.chief)
    await order_evacuation(town, "光復里")

    for actor, label, shown in (
        (town.chief, "🏠 收容所", "目前收容 0"),
        (town.neighbour, "最近的收容所", "甲國小"),
        (town.neighbour, "回報撤離人數", "光復里：還沒回報"),
    ):
        assert not [each for each in usual if label in each]
        menu = await actor.say("/menu")
        assert len(menu[-1].labels) == len(usual) + 2
        assert shown in await actor.press(menu.button(label))
