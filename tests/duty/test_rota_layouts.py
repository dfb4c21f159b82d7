"""Rotas as offices lay them out."""

import json
from datetime import timedelta

import pytest

from bot.reading.tables.shift_hours import read_hours
from storage.duty import Slot
from storage.people import Person
from tests.support.importing import office
from tests.support.spreadsheets import xlsx
from tests.support.town import TAIPEI

THREE = "甲 24/08-16, 乙 24/16-00, 丙 25/00-08"
TWO = "甲 24/08-20, 乙 24/20-08"
PAIRS = "甲 24/08-20, 乙 24/08-20, 丙 24/20-08, 丁 24/20-08"
TIERS = [
    ["日期", "日班", "", "夜班", ""],
    ["", "帶班", "值班人員", "帶班", "值班人員"],
    ["8/24", *"甲乙丙丁"],
]
LAYOUTS = {
    "am and pm": (4, "日期,時間,姓名\n115/8/24,上午8時至下午8時,甲\n115/8/24,下午8時至翌日上午8時,乙", TWO),
    "leader": (4, "日期,班別,帶班主管,輪值人員,代理人員\n8/24,第一班,甲,乙,丙", "甲 24/08-12, 乙 24/08-12"),
    "day and night": (12, "日期,班別,姓名\n8/24,日班,甲\n8/24,夜班,乙", TWO),
    "date as a number": (12, "日期,日班,夜班\n46258,甲,乙", TWO),
    "three names": (8, "日期,班別,姓名\n8/24,早班,甲\n,中班,乙\n,晚班,丙", THREE),
    "hospital names": (8, "日期,白班,小夜,大夜\n8月24日(一),甲,乙,丙", THREE),
    "evening second": (8, "日期,早班,晚班,夜班\n1150824,甲,乙,丙", THREE),
    "legend": (4, "日期,日班,夜班\n8/24,甲,乙\n備註：日班08:00-20:00，夜班20:00-08:00", TWO),
    "grid": (4, "日期,星期,08:00-16:00,16:00-24:00,00:00-08:00\n115/8/24,一,甲,乙,丙", THREE),
    "grid with a gap": (4, "日期,0800-1600,1600-2400,0000-0800\n115/8/24,甲,,丙", "甲 24/08-16, 丙 25/00-08"),
    "grid from midnight": (4, "日期,00-08,08-16\n115/8/24,甲,乙", "甲 24/00-08, 乙 24/08-16"),
    "grid with phones": (12, "日期,日班人員,電話,夜班人員,夜班電話\n8/24,甲,0900000101,乙,0900000102", TWO),
    "grid in tiers": (12, xlsx(TIERS, ["A1:A2", "B1:C1", "D1:E1"]), PAIRS),
    "grid in tiers as CSV": (12, "\n".join(map(",".join, TIERS)), PAIRS),
    "hours under names": (4, "日期,第一班,第二班\n,08:00-20:00,20:00-08:00\n8/24,甲,乙", TWO),
    "dates across": (4, "時段,8/24,8/25\n08-16,甲,\n16-24,乙,\n00-08,丙,", THREE),
    "week after week": (12, "班別,8/17,8/18\n日班,,\n班別,8/24,8/25\n日班,甲,\n夜班,乙,", TWO),
    "people by days": (12, "115年8月輪值表\n姓名,23,24,25\n,日,一,二\n甲,休,日,\n乙,,夜,休", TWO),
    "blank corner": (12, "115年8月排班表\n,23,24,25\n,日,一,二\n甲,休,日班,\n乙,,夜班,休", TWO),
    "corner says 日期": (12, "115年8月\n日期,24,25\n星期,一,二\n甲,日,休\n乙,夜,休", TWO),
    "shifts under a blank corner": (12, ",8/24,8/25\n日班,甲,\n夜班,乙,", TWO),
    "dates under a blank corner": (12, ",日班,夜班\n8/24,甲,乙", TWO),
    "one person a day": (4, "日期,值班人員\n115/8/24,甲\n115/8/25,乙", "甲 24/08-08, 乙 25/08-08"),
    "shifts under any header": (12, "日期,勤別,姓名\n8/24,日班,甲\n8/24,夜班,乙", TWO),
    "bare days": (12, "115年8月輪值表\n日期,星期,日班,夜班\n24,一,甲,乙", TWO),
    "month and day": (12, "月,日,班別,值班人員,休假人員\n8,24,日班,甲,丙\n,24,夜班,乙,丁", TWO),
    "units across": (12, "日期,班別,民政組,工務組\n8/24,日班,甲,乙\n8/24,夜班,丙,丁", PAIRS),
    "start and end": (
        4,
        "日期,開始時間,結束時間,姓名\n8/24,上午 08:00,下午 08:00,甲\n8/24,20:00,08:00,乙",
        TWO,
    ),
    "whole moments": (
        4,
        "姓名,開始,結束\n甲,2026-08-24 08:00,2026-08-24 20:00\n乙,2026/8/24 20:00,2026/8/25 08:00",
        TWO,
    ),
    "no date column": (4, "值班時間,姓名\n8/24 08:00-20:00,甲\n8月24日20時至8月25日8時,乙", TWO),
    "with phones": (12, "日期,班別,姓名\n8/24,1,甲 0900-000-101\n8/24,2,帶班：乙", TWO),
    "JSON": (12, json.dumps([{"日期": "2026-08-24", "日班": ["甲", "乙"], "夜班": ["丙", "丁"]}]), PAIRS),
}


async def load(tmp_path, hours, content):
    async with office(tmp_path, shifts={"hours": hours}) as here:
        await here.load("姓名,編組\n甲,民政組\n乙,民政組\n丙,工務組\n丁,工務組")
        said, names = await here.load(content, "rota"), {p.id: p.name for p in await here.every(Person)}
        return said, ", ".join(
            f"{names[s.person_id]} {s.starts_at.astimezone(TAIPEI):%d/%H}-{s.ends_at.astimezone(TAIPEI):%H}"
            for s in await here.every(Slot)
        )


@pytest.mark.parametrize("layout", LAYOUTS)
async def test_each_person_gets_their_shift(tmp_path, layout):
    hours, content, expected = LAYOUTS[layout]
    said, rota = await load(tmp_path, hours, content)
    assert rota == expected, said


@pytest.mark.parametrize(
    ("hours", "content", "cause"),
    [
        (4, "日期,班別,姓名\n8/24,日班,甲", "不確定「日班」是幾點到幾點"),
        (8, "日期,日班,夜班\n8/24,甲,乙", "不確定「夜班」是幾點到幾點"),
        (12, "日期,班別,姓名\n8/24,日班 8-5,甲", "看不懂班別「日班 8-5」"),
        (12, "日期,班別,姓名\n8/24-8/26,日班,甲", "看不懂日期"),
        (12, "日期,班別,姓名\n24/08/2026,1,甲", "看不懂日期「24/08/2026」"),
        (12, "日期,班別,姓名\n24/8/26,1,甲", "看不懂日期"),
        (12, "日期,班別,姓名\n8/24,,甲", "看不懂班別"),
        (12, "8月\n日期,日班\n31,甲\n1,乙", "不確定「1」是哪一個月"),
        (12, "日期,值日,值夜\n8/24,甲,乙", "not recognised"),
        (12, "姓名,24,25\n甲,日,夜", "看不懂日期「24」"),
    ],
)
async def test_what_is_uncertain_is_refused(tmp_path, hours, content, cause):
    said, rota = await load(tmp_path, hours, content)
    assert cause in said
    assert not rota


async def test_small_hours_among_shifts_out_of_order_are_pointed_out(tmp_path):
    said, _ = await load(tmp_path, 8, "00-08,16-24,08-16,日期\n丙,乙,甲,8/24")
    assert "當成同一天的凌晨" in said


async def test_last_years_file_and_a_note_of_a_swap_are_pointed_out(tmp_path):
    said, _ = await load(tmp_path, 12, "日期,星期,日班,夜班\n114/8/24,一,甲(丙代),乙")
    assert said.count("2025/08/24 不是星期一") == 1
    assert all(words in said for words in ("都已經過去了", "2025/8/24 08:00", "「甲(丙代)」括號裡"))


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        ("下午4:00-下午8:00", (16, 20)),
        ("下午4:00~8:00", (16, 20)),
        ("下午4時至下午12時", (16, 24)),
        ("上午8時至中午12時", (8, 12)),
        ("上午八點半到下午五點半", (8.5, 17.5)),
        ("晚上8點至隔天早上8點", (20, 32)),
        ("晚上12時至上午8時", (24, 32)),
        ("上午 12:00:00 - 上午 08:00:00", (0, 8)),
        ("凌晨0時至4時", (0, 4)),
        ("翌日00:00-04:00", (24, 28)),
        ("00:00-08:00(次日)", (24, 32)),
        ("08:00-翌日08:00", (8, 32)),
        ("１７：３０～０８：００", (17.5, 32)),
        ("8:00 AM - 4:00 PM", (8, 16)),
        ("4-8pm", (16, 20)),
        ("20-8", (20, 32)),
        ("08:00-翌日12:00", None),
        ("08-12、16-20", None),
        ("1:30-5:30", None),
    ],
)
def test_hours(written, hours):
    assert read_hours(written) == (hours and tuple(timedelta(hours=hour) for hour in hours))
