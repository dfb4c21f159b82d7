"""What goes to the county, the army and the public is printed with one press, and needs no retouching."""

import re

from bot.paperwork.print_context import PrintContext
from tests.paperwork.files import fetch, fetch_for, received
from tests.support import shelters
from tests.support.activation import close_event, open_event
from tests.support.registers import (
    add_casualty,
    ask,
    begin_entry,
    enrol_specialists,
    finish,
    send,
)
from tests.support.typhoon import DAXIN

CENTRE = '[centre]\naddress = "虛構路1號"\nphone = "04-0000000"\nfax = "04-0000001"'


async def test_an_approved_report_to_the_county_is_one_press_from_the_fax(telegram_town):
    town = telegram_town
    await town.configure("[centre]", CENTRE)
    await open_event(town)
    case = await town.chief.report("受困", "房屋倒塌2人受困", DAXIN)
    await add_casualty(town.rescuer, case, "王大明", "死亡")
    await town.duty.press("填寫初報")
    assert "列印" not in str((await send(town.duty))[-1].labels)
    draft = await fetch_for(town.duty, case, "即時通報單")
    assert "尚未經指揮官核定" in draft
    assert "通報時間：年月日時分" in re.sub(r"\s", "", draft.text)

    await town.wait(minutes=7)
    await town.commander.press("核准", on="初報")
    await town.wait(minutes=30)
    await town.duty.press("列印即時通報單")
    sheet = await received(town.duty)
    assert sheet.name == "即時通報單.pdf"
    assert len(sheet.sheets) == 1
    for words in (
        "通報時間：115年8月10日 9時07分",
        "指揮官：林鎮長（已線上核定）",
        "死亡 1 人、目前受困 1 人",
        "23.85495",
        "120.55724",
        "受理，已派防救組處理",
        "應變中心電話：04-0000000　傳真：04-0000001　地址：虛構路1號",
    ):
        assert words in sheet
    assert not [words for words in ("※", "待接案", "不待核准", "王大明") if words in sheet]

    await add_casualty(town.rescuer, case, "王小美", "死亡")
    stale = await fetch_for(town.duty, case, "即時通報單")
    assert "死亡 1 人（※名冊現為 2）" in stale
    assert "與登記的名冊不符" in stale

    await town.duty.press("填寫續報")
    await send(town.duty)
    await town.commander.press("核准", on="續報")
    record = await fetch(town.duty, "緊急通報紀錄表")
    assert "※" not in record
    first, second = [row[1] for row in record.rows if row[0] == "續報"]
    assert [first, "防救組" in second] == ["", True]
    assert "傳真電話：04-0000001" in await fetch(town.duty, "呈報單")
    assert "電話：04-0000000" in await fetch(town.duty, "緊急通知單")


async def test_deaths_that_nobody_has_registered_are_on_the_sheet(telegram_town):
    town = telegram_town
    await open_event(town)
    case = await town.chief.report("受困", "七星里中華路10號有2人死亡", DAXIN)
    assert "※ 通報提到死亡 2 人" in await fetch_for(town.duty, case, "即時通報單")


async def test_a_list_kept_from_year_to_year_prints_during_an_event(telegram_town):
    town = telegram_town
    await begin_entry(town.duty, "機具調度", "機具與廠商清冊")
    await send(town.duty, "抽水機", 3)
    await open_event(town)
    assert (await fetch(town.duty, "機具與廠商清冊")).beside("抽水機") == "3"


async def test_a_pin_is_named_by_the_nearest_address(telegram_town):
    services = telegram_town.app.services
    async with services.context() as centre:
        context = PrintContext(centre, services.database, services.folder, None, None, {})
    pin = {"village": "大新里", "latitude": 23.85495, "longitude": 120.55724, "near_address": "虛構路9號"}
    assert context.address(pin) == "大新里 虛構路9號附近\n北緯 23.85495 東經 120.55724"
    assert context.address(pin | {"address": "虛構路1號"}) == "大新里 虛構路1號"


async def test_a_warning_is_a_complete_draft_and_a_voided_one_is_not_printed(telegram_town):
    town = telegram_town
    await enrol_specialists(town)
    await open_event(town)
    await ask(town.officer, "警戒管制區申請", "溪北岸", "堤防缺口", "現在", "明天18點")
    await town.commander.press("核准", on="警戒管制區申請")
    for name in ("吳釣客", "鄭浪人"):
        await begin_entry(town.officer, "對外申請", "勸導通知書", "溪北岸")
        await send(town.officer, name, "進入管制區，應立即離開")
    entry = town.officer.chat.last
    button = entry.button("勸導通知書")
    await town.officer.press(button)
    notice = await received(town.officer)
    text = re.sub(r"\s", "", notice.text)
    assert text.startswith("彰化縣北斗鎮公所違反災害防救法案件勸導通知書（稿）")
    for words in ("鄭浪人", "溪北岸", "第30條第1項第2款", "第55條第2款", "第103條", "30日內"):
        assert words in text
    assert "吳釣客" not in text

    assert "這項操作限" in await town.chief.press(button)
    await town.officer.press(entry.button("作廢"))
    await town.officer.press("確定作廢")
    assert "已經作廢" in await town.officer.press(button)


async def test_a_clerks_toll_is_shown_beside_the_registers(telegram_town):
    town = telegram_town
    await open_event(town)
    case = await town.chief.report("受困", "房屋倒塌1人受困", DAXIN)
    await add_casualty(town.rescuer, case, "王大明", "死亡")
    await town.duty.say("/due")
    await town.duty.press("災情統計")
    await send(town.duty, 死亡=2)

    assert any(message.button("列印災情統計") for message in town.duty.chat.messages)
    report, summary = await fetch(town.duty, "定時回報表"), await fetch(town.duty, "動員統計表")
    assert report.row("死亡")[2:] == ["2", "人", "※ 名冊現為 1"]
    assert summary.row("死亡")[2:] == ["1", "人", "※ 最近的定時回報填 2"]
    assert "與登記的名冊不符" in report
    assert "與登記的名冊不符" in summary
    assert "死亡 1 人" in (await fetch(town.duty, "災情管制表")).row(case.number)[6]
    assert (await fetch(town.duty, "人員傷亡清冊")).row("王大明")[5] == "建物毀損"


async def test_figures_say_whether_they_are_now_or_in_all(telegram_town):
    town = telegram_town
    await open_event(town)
    case = await town.chief.report("受困", "淹水5人受困", DAXIN)
    await town.approve(case)
    await finish(town.rescuer, case)
    now = await fetch(town.duty, "動員統計表")
    assert now.row("受困災民")[2:] == ["0", "人", "此為目前人數，累計 5 人"]

    await close_event(town)
    closing = await fetch(town.duty, "動員統計表")
    assert closing.row("受困災民")[2:] == ["5", "人", "此為累計人數，目前 0 人"]
    assert closing.beside("淹水地區") == (await fetch(town.duty, "其他災情查報表")).beside("總計") == "1"
    assert "救出 5 人" in await fetch(town.duty, "檢討摘要")


async def test_each_resident_has_a_card(telegram_town):
    town = telegram_town
    await open_event(town)
    await shelters.open_shelter(town, "甲國小", town.cleaner)
    await shelters.check_in(town.cleaner, "林阿水", 2, 2)
    await town.cleaner.fill("更正", "家屬", "林小美（女兒，6歲）、林大同（父）", "送出")
    cards = await fetch(town.cleaner, "識別證")
    assert re.findall("姓名：(.*)\n編號：(.*)　戶長：林阿水", cards.text) == [
        ("林阿水", "1-1"),
        ("林小美", "1-2"),
        ("林大同", "1-3"),
        ("", "1-4"),
    ]
