"""The list of shelters: imported as published, and mended in the chat."""

import json

from locales import wording
from storage.shelters import Shelter
from tests.support.command import eocbot
from tests.support.shelters import SHELTERS, list_shelters, listed, national_list
from tests.support.town import QIXING


def test_the_command_keeps_this_townships_rows_and_never_doubles_them(tmp_path):
    data, file = tmp_path / "data", tmp_path / "list.csv"
    eocbot(data, "init", "彰化縣北斗鎮")
    for capacity in (50, 60):
        file.write_bytes(national_list([listed("甲國小", capacity=capacity), SHELTERS[-1]]))
        eocbot(data, "shelters", "import", file)

    assert json.loads(eocbot(data, "shelters", "list", "--json")) == [
        {"name": "甲國小", "village": "七星里", "capacity": 60, "latitude": 23.8563, "longitude": 120.529}
    ]
    file.write_bytes(national_list(SHELTERS[-1:]))
    assert "沒有彰化縣北斗鎮的收容所" in eocbot(data, "shelters", "import", file, fails=True)


async def test_the_lists_dirt_is_warned_of_and_never_refused(telegram_town):
    outcome = await list_shelters(
        telegram_town,
        [
            listed("在海上", position=(23.9, 119.9)),
            listed("沒座標", position=(23.85, 0)),
            listed("經緯顛倒", position=QIXING[::-1]),
            listed("沒容量", capacity=0),
            listed("缺字", village="?星里", position=(23.8781, 120.5109)),
            listed("只寫縣", village="", town="彰化縣"),
            listed("看村里", position=(0, 0), town="彰化縣", serves="七星里、光復里"),
            listed("別鄉的", position=(24.0, 120.5), town="彰化縣"),
            listed("列兩次", capacity=80),
            listed("列兩次", capacity=50),
        ],
    )

    warnings = [warning.worded(wording("zh-TW")) for warning in outcome.warnings]
    assert len(warnings) == 5
    assert "在海上的座標（23.9, 119.9）不在北斗鎮境內" in warnings[0]
    kept = {shelter.name: shelter for shelter in await telegram_town.read(Shelter.every)}
    assert list(kept) == ["在海上", "沒座標", "經緯顛倒", "沒容量", "缺字", "只寫縣", "看村里", "列兩次"]
    assert {shelter.village for shelter in kept.values()} == {"七星里"}
    assert [kept[name].position for name in ("在海上", "沒座標", "經緯顛倒")] == [None, None, QIXING]
    assert (kept["沒容量"].capacity, kept["列兩次"].capacity) == (None, 50)


async def test_the_list_can_be_sent_to_the_bot(town):
    preview = await town.duty.send_file(national_list(), "避難收容處所.csv")
    assert "新增 3 筆" in preview

    await town.duty.press("匯入")

    assert len(await town.read(Shelter.every)) == 3


async def test_a_correction_in_the_chat_outlives_the_next_import(town):
    await list_shelters(town, [listed("甲國小", position=(23.9, 119.9))])
    await town.duty.say("/shelters")
    assert "位置待確認" in await town.duty.press("收容所清單")
    await town.duty.fill("甲國小", "修改資料", "地點")
    await town.duty.share(*QIXING)
    await town.duty.fill("修改", "名稱", "甲國小禮堂", "送出")

    await list_shelters(town, [listed("甲國小", position=(23.9, 119.9), capacity=120)])

    [shelter] = await town.read(Shelter.every)
    assert (shelter.name, shelter.position, shelter.capacity) == ("甲國小禮堂", QIXING, 120)
    assert shelter.address == "虛構路1號"


async def test_a_shelter_is_added_and_taken_out_of_use_in_the_chat(town):
    await town.duty.say("/shelters")
    await town.duty.fill("收容所清單", "新增收容所", "丁宮廟")
    await town.duty.share(*QIXING)
    await town.duty.fill("40", "送出")
    [shelter] = await town.read(Shelter.in_use)
    assert (shelter.name, shelter.village, shelter.capacity) == ("丁宮廟", "七星里", 40)

    assert "限" in await town.cleaner.press(town.duty.chat.last.button("停用"))
    await town.duty.press("停用")
    assert await town.read(Shelter.in_use) == []


async def test_rows_of_one_name_are_one_shelter_only_if_they_are_one_place(telegram_town):
    for_tsunamis = listed("甲國小")
    for_tsunamis[8] = "震災,海嘯"
    halls = [listed("活動中心", position=position) for position in (QIXING, (23.8781, 120.5109))]
    for _ in range(2):
        await list_shelters(telegram_town, [listed("甲國小", position=(24.9, 120.5)), for_tsunamis, *halls])

    school, *kept = await telegram_town.read(Shelter.every)
    assert (school.hazards, school.position) == ("水災,震災,海嘯", (23.8563, 120.529))
    assert [hall.position for hall in kept] == [QIXING, (23.8781, 120.5109)]
