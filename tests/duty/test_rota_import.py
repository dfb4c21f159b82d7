"""A rota comes in as the office keeps it."""

from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.eoc.duty import shifts
from bot.township.config import Config
from bot.township.township import Township
from storage.duty import Slot
from storage.people import Person
from tests.support.activation import open_event
from tests.support.command import eocbot
from tests.support.town import START, TAIPEI, township


async def rota(town):
    names = {person.id: person.name for person in await town.read(Person.every)}
    slots = await town.read(Slot.between, START - timedelta(days=9), START + timedelta(days=9))
    return [
        f"{s.starts_at.astimezone(TAIPEI):%d %H:%M}-{s.ends_at.astimezone(TAIPEI):%H:%M} {names[s.person_id]}"
        for s in slots
    ]


async def send(town, *rows):
    answer = await town.duty.send_file("\n".join(rows).encode(), "輪值.csv")
    return await town.duty.press(answer.button("匯入")) if answer.button("匯入") else answer


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            ["115/8/11,日間 16：00~ 夜間 00：00,張隊長", ",夜間 00：00~ 翌日 08：00,李課長"],
            ["11 16:00-00:00 張隊長", "12 00:00-08:00 李課長"],
        ),
        (
            ["8/11(二),第一班,張隊長、吳值班", "8/11,第6班,李 課長", "8/11,2,"],
            ["11 08:00-12:00 吳值班", "11 08:00-12:00 張隊長", "12 04:00-08:00 李課長"],
        ),
        (
            ["8月11日,0000-0800,張隊長", ",20-24,李課長", "2026-08-12,24:00-04:00,吳值班"],
            ["11 00:00-08:00 張隊長", "11 20:00-00:00 李課長", "13 00:00-04:00 吳值班"],
        ),
        (
            ["8/11,20:00-24:00,張隊長", "8/11,00:00-04:00,李課長", "8/11,00:00-04:00,吳值班"],
            ["11 20:00-00:00 張隊長", "12 00:00-04:00 吳值班", "12 00:00-04:00 李課長"],
        ),
    ],
)
async def test_shifts_are_read_as_offices_write_them(telegram_town, rows, expected):
    await send(telegram_town, "排班輪值表", "日期,班別,姓名", *rows)
    assert await rota(telegram_town) == expected


async def test_a_file_with_mistakes_names_each_and_changes_nothing(telegram_town):
    town = telegram_town
    refusal = await send(
        town, "日期,班別,姓名", "8/11,1,張隊長", "8/11,9,張隊長", "8/11,1,路人", "某天,1,張隊長"
    )
    for cause in ("第 3 列：看不懂班別「9」", "第 4 列：名冊上沒有「路人」", "第 5 列：看不懂日期「某天」"):
        assert cause in refusal
    assert await rota(town) == []


async def test_importing_again_keeps_other_units_and_swaps_made_since(town):
    await send(town, "日期,班別,姓名", "8/10,2,吳值班")
    await send(town, "日期,班別,姓名", "8/10,2,張隊長")
    await town.cleaner.say("輪值表")
    await town.cleaner.fill("找人代", "李課長", "送出")
    await send(town, "日期,班別,姓名", "8/10,2,張隊長")
    assert await rota(town) == ["10 12:00-16:00 吳值班", "10 12:00-16:00 李課長"]


async def test_whoever_an_import_replaces_is_told_once(town):
    await send(town, "日期,班別,姓名", "8/11,1,張隊長", "8/12,1,張隊長")
    town.cleaner.chat.news()
    replaced = "日期,班別,姓名", "8/11,1,李課長", "8/12,1,李課長", "8/13,1,張隊長"
    await town.duty.send_file("\n".join(replaced).encode(), "輪值.csv")
    assert not town.cleaner.chat.news()  # it was only a preview

    await town.duty.press("確定匯入")

    (told,) = town.cleaner.chat.news()
    assert "不用來了" in told
    assert told.text.count("08:00–12:00（現在：李課長）") == 2


async def test_whoever_is_taken_off_a_shift_in_the_chat_is_told(town):
    await send(town, "日期,班別,姓名", "8/10,2,張隊長")
    await town.duty.say("輪值表")
    await town.duty.fill("排 12:00", "輪值人員", "張隊長", "李課長", "送出")
    assert "12:00–16:00（現在：李課長）" in town.cleaner.chat


async def test_the_command_imports_while_the_bot_runs(tmp_path):
    tomorrow = datetime.now(TAIPEI).replace(hour=7, minute=40) + timedelta(days=1)  # it has the real clock
    file = tmp_path / "rota.csv"
    file.write_bytes(f"日期,時間,姓名\n{tomorrow:%Y/%m/%d},08:00-12:00,張隊長\n".encode("cp950"))
    async with township(tmp_path, start=tomorrow) as town:
        await open_event(town)
        eocbot(town.folder.root, "rota", "import", file)
        await town.wait(minutes=5)
        assert "您的輪值：08:00–12:00" in town.cleaner.chat


@given(st.timedeltas(timedelta(), timedelta(days=800)), st.sampled_from([4, 8, 12]), st.integers(0, 23))
def test_shifts_tile_every_day(later, hours, first_hour):
    pattern = {"hours": hours, "first_hour": first_hour}
    town = Township(Config(township="", units=["甲"], routing={}, shifts=pattern), area=None)
    shift = shifts.at(town, START + later)
    assert shift.start <= START + later < shift.end == shifts.at(town, shift.end).start
    assert (shift.start.hour - first_hour) % hours == 0
