"""With door plates imported, a typed address puts its case on the map, as exactly as we know."""

import pytest

from tests.support.plates import at, give_plates


@pytest.fixture
async def town(town):
    await give_plates(town)
    return town


async def filed(town, *steps):
    await town.chief.fill(*steps, "送出")
    return await town.case()


async def test_an_address_gives_the_position_and_the_village(town):
    case = await filed(town, "中山路一段20號前面淹水")
    assert (case.position_source, case.village) == ("address", "西德里")
    assert (case.latitude, case.longitude) == pytest.approx(at(100, 0), abs=1e-5)
    assert "大約" not in town.group.last


async def test_a_number_with_no_plate_is_marked_approximate(town):
    assert (await filed(town, "中山路一段50號淹水")).position_source == "approximate"
    assert "大約的位置" in town.group.last


async def test_a_pin_wins_and_a_correction_moves_the_position(town):
    await filed(town, "中山路一段20號淹水")
    await town.chief.say("打錯了 是120號")
    assert (await town.case()).longitude == pytest.approx(at(600, 0)[1], abs=1e-5)
    await town.chief.share(*(pin := at(640, 10)))
    case = await town.case()
    assert (case.latitude, case.longitude, case.position_source) == (*pin, "pin")


async def test_a_pin_alone_shows_the_crew_its_nearest_address(town):
    await town.approve(await town.chief.report(place=at(101, 2)))
    assert "中山路一段20號附近" in town.cleaner.chat.last


async def test_an_address_in_two_villages_is_asked_about(town):
    answer = await town.chief.say("崩山7號淹水")
    assert answer.button("七星里")
    assert (await filed(town, "大新里")).longitude == pytest.approx(at(1500, 1500)[1], abs=1e-5)
    assert (await town.case()).village == "大新里"


async def test_a_road_dictated_by_its_sound_is_offered_as_a_question(town):
    assert "是這裡嗎" in await town.chief.say("常興街8號路樹倒了")
    case = await filed(town, "長興街8號")
    assert ("長興街8號" in case.address, case.position_source) == (True, "address")


async def test_the_plates_find_a_house_where_the_reader_saw_only_a_road(telegram_town):
    town = telegram_town
    await give_plates(town)
    await town.chief.fill("中山路一段，102號 2人受困", "送出")
    assert (await town.case()).position_source == "address"
