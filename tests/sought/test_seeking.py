"""尋人, from the first call to the calls back. Everyone here is fictional."""

import json
from datetime import date

import pytest

from bot.eoc.sought import seeking
from bot.eoc.sought.likeness import Described, Index
from bot.reading.reports.enquiries import read_enquiry
from bot.township.atlas import area_of
from bot.township.config import Config
from bot.township.township import Township
from tests.support.activation import open_event
from tests.support.command import eocbot
from tests.support.registers import add_casualty, totals, update_casualty
from tests.support.shelters import check_in, open_shelter, standing
from tests.support.town import START
from tests.system.test_purge import purge, traces

ASKED = "尋人 高秀蘭 78歲 民權街7號 高先生 0900000502"
TOWNSHIP = Township(
    Config(township="彰化縣北斗鎮", units=["民政組"], routing={}), area=area_of("彰化縣北斗鎮")
)


async def seek(town, words=ASKED):
    await town.duty.say(words)
    return await town.duty.press("送出")


async def statuses(town):
    async with town.app.services.context() as context:
        return [each.status for each in await seeking.current(context)]


@pytest.mark.parametrize(
    ("words", "name", "age", "caller", "note"),
    [
        ("高秀蘭 78歲 民權街7號 高先生 0900000502", "高秀蘭", 78, "高先生", None),
        ("高秀蘭，七十八歲，住民權街7號，兒子高志明0900-000-502", "高秀蘭", 78, "兒子高志明", None),
        (
            "找高秀蘭78歲 民權街7號 聯絡不上 穿紅外套 女兒 0900000502",
            "高秀蘭",
            78,
            "女兒",
            "穿紅外套 聯絡不上",
        ),
        ("Siti Aminah, 民權街7號, 林太太 0900000502", "Siti Aminah", None, "林太太", None),
    ],
)
def test_an_enquiry_is_read(words, name, age, caller, note):
    read = read_enquiry(words, TOWNSHIP.read(words, START).address)
    assert [read.get(key) for key in ("name", "age", "caller", "note")] == [name, age, caller, note]
    assert (read["address"], read["phone"]) == ("民權街7號", "0900000502")


@pytest.mark.parametrize(
    ("other", "alike"),
    [
        ({"name": "高 秀蘭"}, ["name"]),
        ({"name": "高琇藍", "born": "1948-03-01"}, ["sound", "age"]),
        ({"name": "高志明", "age": 50, "family": "母親高秀蘭、高小妹"}, ["name", "family"]),
        ({"name": "高阿嬤", "address": "北斗鎮民權街七號"}, ["similar", "house"]),
        ({"name": "高秀蘭", "address": "中山路1號"}, ["name", "other_house"]),
        ({"name": "高秀蘭", "age": 20}, None),
        ({"name": "高秀藍", "address": "中山路1號"}, None),
        ({"name": "高秀美"}, None),
        ({"name": "林大同", "address": "民權街7號"}, None),
    ],
)
def test_who_may_be_the_same(other, alike):
    sought, other = (
        Described.of(each, TOWNSHIP, date(2026, 8, 10))
        for each in ({"name": "高秀蘭", "age": 78, "address": "民權街7號"}, other)
    )
    assert dict(Index({1: sought}).like(other)).get(1) == alike


async def test_she_checks_into_a_shelter_and_everyone_who_asked_is_rung(town):
    await open_event(town)
    await town.chief.say("民權街7號 有1人受困")
    await town.chief.say("送出")
    rescue = await town.case()
    await seek(town)
    assert "共 2 人在找" in await seek(town, "尋人 高秀蘭 林小姐 0900000503")
    assert not (await totals(town)).get("missing")

    await open_shelter(town, "甲國小", town.builder)
    await check_in(town.builder, "高秀藍", 0, 1)
    await town.settle()
    same = town.duty.chat.find("甲國小", "同一人").button("同一人")
    assert await statuses(town) == ["sought"]
    found = await town.duty.press(same)
    assert all(each in found for each in ("請回電", "高先生 0900000502", "林小姐 0900000503", rescue.number))
    assert (await town.case()).is_open
    await town.duty.fill("人已平安", "已自行脫困", "送出")
    assert (await town.case()).ending == "already_safe"
    assert "高秀" not in town.group


async def test_only_the_desk_makes_her_missing_and_a_death_reaches_no_enquirer(telegram_town):
    town = telegram_town
    await open_event(town)
    case = await town.chief.report()
    await town.builder.say(ASKED)
    await town.builder.press("送出")
    assert "只有值班人員" in await add_casualty(town.cleaner, case, "高秀蘭", "失蹤")
    await town.duty.say("尋人")
    await town.duty.fill("高秀蘭", "比對與回電", "列為失蹤", case.number)
    assert (await statuses(town), (await totals(town))["missing"]) == (["missing"], 1)

    town.builder.chat.news()
    await update_casualty(town.duty, "高秀蘭", "死亡")
    assert "0900000502" in town.duty.chat.find("系統不會通知家屬")
    assert not town.builder.chat.news()
    assert "死亡" not in await town.builder.press("看清單")
    (row,) = json.loads(eocbot(town.folder.root, "export", "sought", "--format", "json"))
    assert (row["status"], row["enquirers"]) == ("dead", [{"name": "高先生", "phone": "0900000502"}])


async def test_an_imported_list_is_searched_and_a_refused_match_stays_refused(telegram_town):
    town = telegram_town
    await open_event(town)
    await open_shelter(town, "甲國小", town.builder)
    listed = "姓名,性別,年齡,床位\n高秀蘭,女,77,A1\n林阿水,男,40,A2\n".encode()
    await town.duty.send_file(listed, "名單.csv")
    await town.duty.press("確定匯入")
    assert (await standing(town, "甲國小")).people == 2
    assert "不需要匯入" in await town.duty.send_file(listed, "名單.csv")
    assert "先不要列為失蹤" in await add_casualty(town.duty, await town.chief.report(), "林阿水", "失蹤")
    await town.duty.say("取消")

    await seek(town)
    await town.settle()
    await town.duty.press("不是", on="可能是")
    town.duty.chat.news()
    await check_in(town.builder, "王大同", 1, 0)
    await town.wait(minutes=31)
    assert "可能" not in town.duty.chat.news()
    assert await statuses(town) == ["sought"]


async def test_danger_is_still_a_report_and_purge_takes_the_names(telegram_town):
    town = telegram_town
    await town.configure("every_hours = 24", "every_hours = 0")  # a backup would keep them
    await town.duty.say("尋人 林阿水 民權街9號 受困在屋頂 水一直漲")
    await town.wait(minutes=3)
    assert (await town.case()).life_at_risk
    await seek(town)
    await seek(town, "尋人 高秀蘭 聯絡不上 林小姐 0900000503")
    assert await statuses(town) == ["sought"]
    await town.wait(days=2)
    await purge(town, 1)
    assert traces(town, "高秀蘭", "林小姐", "0900000502", "0900000503") == []
