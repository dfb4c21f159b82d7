"""The roster from a file, sent to the bot or named on the command line."""

import json

import pytest

from bot import limits
from storage.people import Person, Role
from tests.support.command import ROOT, eocbot
from tests.support.spreadsheets import xlsx


async def send(actor, *rows):
    seen = await actor.send_file("\n".join(rows).encode(), "名冊.csv")
    return await actor.press("工作人員名冊") if "哪一種表格？" in seen else seen


async def load(actor, *rows):
    await send(actor, *rows)
    return await actor.press("確定匯入")


async def named(town, name):
    return [person for person in await town.read(Person.roster) if person.name == name]


async def test_a_duty_officer_sees_a_dry_run_and_a_doubled_press_imports_once(town):
    rows = [["村里長名冊"], ["村里別", "姓  名", "職稱", "行動電話"], ["七星", "王　明", "里長", 900000100]]
    seen = await town.duty.send_file(xlsx(rows), "名冊.csv")
    assert "新增：王明（查報員、七星里、0900000100）" in seen
    assert "行動電話 → 電話" in seen
    assert not await named(town, "王明")

    confirm = seen.button("確定匯入")
    assert "已匯入：新增 1 筆" in await town.duty.press(confirm)
    assert "已經處理過" in await town.duty.press(confirm)
    (person,) = await named(town, "王明")
    assert (person.phone, person.village) == ("0900000100", "七星里")
    assert "王明" in await town.stranger().say(person.invite_code)


async def test_a_cancelled_or_stale_offer_imports_nothing(town):
    first, second = await send(town.duty, "姓名", "甲"), await send(town.duty, "姓名", "乙")
    confirm = first.button("確定匯入")
    assert "已取消" in await town.duty.press(first.button("取消"))
    assert "已經處理過" in await town.duty.press(confirm)
    await town.wait(hours=2)
    assert "放太久" in await town.duty.press(second.button("確定匯入"))
    assert not await named(town, "甲") + await named(town, "乙")


async def test_only_the_desk_imports(town):
    assert not (await send(town.chief, "姓名", "甲")).button("確定匯入")
    offer = await send(town.duty, "姓名", "甲")
    await load(town.commander, "姓名,角色", "吳值班,組員")
    assert "這項操作限" in await town.duty.press(offer.button("確定匯入"))
    assert not await named(town, "甲")


async def test_a_duty_officer_makes_no_commander_but_may_list_one(town):
    seen = await send(town.duty, "姓名,角色", "甲,指揮官", "吳值班,副指揮官", "林鎮長,查報員")
    assert all(f"第 {row} 列：您的權限不能" in seen for row in (2, 3, 4))
    assert not seen.button("確定匯入")
    assert "新增 1 筆、修改 0 筆、不變 1 筆" in await load(
        town.duty, "姓名,角色", "林鎮長,指揮官", "甲,查報員"
    )


async def test_a_table_that_could_be_two_things_is_asked_about(town):
    asked = await town.duty.send_file(
        "村里,姓名,地址,電話\n七星里,範例甲,中華路1號,0900000101".encode(), "a.csv"
    )
    assert not asked.button("確定匯入")
    assert "已經處理過" in await town.commander.press(asked.button("保全名冊"))
    assert "不能放民眾" in await town.duty.press(asked.button("工作人員名冊"))
    assert "新增：七星里 範例甲" in await town.duty.press(asked.button("保全名冊"))
    assert "已匯入" in await town.duty.press("確定匯入", on="保全名冊：")
    assert not await named(town, "範例甲")


async def test_a_list_of_residents_is_never_offered_unasked(telegram_town):
    for name, rows in {
        "甲國小收容名冊.csv": "姓名,電話\n範例甲,0900000101",
        "a.csv": "姓名,性別,年齡\n範例甲,女,80",
        "b.csv": "獨居長者\n姓名,職稱\n範例甲,無",
        "c.csv": "姓名,年齡,人數,收容地點\n範例甲,80,3,甲國小",
        "d.csv": "日期,姓名,住址\n8/10,範例甲,中華路1號",
    }.items():
        asked = await telegram_town.duty.send_file(rows.encode(), name)
        assert "已取消" in await telegram_town.duty.press(asked.button("都不是")), name


async def test_a_file_that_is_no_table_says_so(town):
    assert "不是試算表" in await town.duty.send_file(b"%PDF-1.7", "公文.pdf")
    assert "看不出這是哪一種表格" in await send(town.duty, "品名,數量", "沙包,3")


async def test_a_dry_run_tells_nobody_and_logs_nothing(telegram_town):
    town = telegram_town
    log = await town.log()
    assert "電話 0900000006 → 0900000100" in await send(town.duty, "姓名,電話", "陳里長,0900000100")
    assert await town.log() == log
    assert not town.chief.chat.news()


async def test_importing_again_changes_only_what_the_file_mentions(telegram_town):
    town = telegram_town
    await load(
        town.commander, "姓名,角色,編組,電話,代理人", "甲,組長,清潔隊,0900000100,乙", "乙,組員,環保組,,"
    )
    (before,), (substitute,) = await named(town, "甲"), await named(town, "乙")
    assert (before.unit, before.substitute_id) == ("環保組", substitute.id)

    rows = "姓名,角色,職稱,電話", "甲,,隊員,04-8880000 / 0900000101", "林鎮長,,鎮長,0900000000"
    await load(town.commander, *rows)
    assert await named(town, "甲") == [before.model_copy(update={"phone": "0900000101", "title": "隊員"})]
    assert (await named(town, "林鎮長"))[0].role == Role.COMMANDER
    assert "不需要匯入" in await send(town.commander, *rows)


async def test_titles_give_field_roles_only(telegram_town):
    rows = ["甲,鎮長,", "乙,主任秘書,", "丙,課長,民政課", "丁,技士,建設課", "戊,里幹事,民政課", "己,指揮官,"]
    seen = await load(telegram_town.commander, "姓名,職稱,單位", *rows)
    roles = [(await named(telegram_town, row[0]))[0].role for row in rows]
    assert roles == ["reporter", "reporter", "leader", "member", "reporter", "reporter"]
    assert "甲 的職稱是鎮長" in seen


async def test_namesakes_are_told_apart(telegram_town):
    town, header = telegram_town, "姓名,村里,電話"
    await load(town.duty, header, "陳明,七星里,0900000100", "陳明,光復里,0900000101")
    await load(town.duty, header, "陳明,光復里,0900000102", "陳明,七星里,0900000103")
    assert [(p.village, p.phone) for p in await named(town, "陳明")] == [
        ("七星里", "0900000103"),
        ("光復里", "0900000102"),
    ]
    assert "分不出這是名冊上的哪一位 陳明" in await send(town.duty, "姓名,職稱", "陳明,里長")
    assert "第 3 列：第 2 列也是 甲" in await send(town.duty, "姓名,職稱", "甲,里長", "甲,課員")
    assert "不只一位 陳明" in await send(town.duty, "姓名,代理人", "甲,陳明")
    await load(town.duty, "姓名,代理人", "甲,陳明 0900-000-102")
    assert (await named(town, "甲"))[0].substitute_id == (await named(town, "陳明"))[1].id


async def test_someone_listed_for_two_villages_is_one_person(telegram_town):
    rows = "姓名,村里,電話", "甲,七星里,0900000100", "甲,光復里,0900000100", "從缺,西安里,"
    seen = await load(telegram_town.duty, *rows)
    assert "新增 1 筆" in seen
    assert "第 3 列：甲 在第 2 列出現過" in seen
    assert "第 4 列：沒有姓名" in seen


async def test_a_long_roster_fits_in_a_message(town):
    assert "還有 451 項" in await send(town.duty, "姓名", *(f"志工{n}" for n in range(500)))
    too_many = (f"志工{n}" for n in range(limits.ROSTER_ROWS_IN_CHAT + 1))
    assert "請分批" in await send(town.duty, "姓名", *too_many)


@pytest.fixture
def folder(tmp_path):
    eocbot(tmp_path / "data", "init", "彰化縣北斗鎮")
    return tmp_path / "data"


def listed(folder):
    return json.loads(eocbot(folder, "roster", "list", "--json"))


def test_the_example_imports_from_the_command_line(folder):
    example = ROOT / "examples" / "roster.csv"
    eocbot(folder, "roster", "import", example, "--dry-run")
    assert listed(folder) == []
    eocbot(folder, "roster", "import", example)
    people = listed(folder)
    assert (len(people), people[0]["role"], people[0]["phone"]) == (9, "指揮官", "0900000000")
    eocbot(folder, "roster", "import", example)
    assert listed(folder) == people


def test_one_line_names_each_problem_and_nothing_is_imported(folder, tmp_path):
    rows = [
        "姓名,角色,編組,村里,電話,代理人",
        "甲,,,,,丙",
        "乙,,,,,路人",
        '丙,"老\n大"',
        "丁,,環寶組",
        "戊,,,七腥里",
    ]
    (file := tmp_path / "roster.csv").write_text("\n".join([*rows, "己,,,,0900", ",組員"]), "utf-8")
    said = eocbot(folder, "roster", "import", file, fails=True)
    causes = [
        "第 3 列：代理人「路人」",
        "第 4 列：沒有「老 大」",
        "「環保組」",
        "「七星里」",
        "第 7 列",
        "第 8 列：沒有填姓名",
    ]
    assert sorted(causes, key=said.index) == causes
    assert "有 6 個問題" in said
    assert listed(folder) == []
