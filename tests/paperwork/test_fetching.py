"""Staff fetch forms in the chat."""

import sqlite3

import pytest

from bot.eoc.people import roster
from bot.paperwork import archive
from storage.paperwork import Edition
from storage.people import Person, Role
from tests.paperwork.files import File, fetch, fetch_for, received
from tests.support import shelters
from tests.support.activation import close_event, open_event
from tests.support.command import eocbot
from tests.support.town import jpeg, spot, township


async def reject(town, case):
    await town.commander.say(f"/case {case.number}")
    await town.commander.press("退回", on=case.number)
    await town.commander.fill("查無災情")


async def test_a_case_has_its_forms_with_photos_from_before_and_after(town):
    await open_event(town)
    case = await town.chief.report(words="榕樹倒在路上", photo=jpeg(1))
    await town.approve(case)
    await town.cleaner.press("接案", on=case.number)
    await town.cleaner.press("完成", on=case.number)
    await town.cleaner.show(jpeg(2))
    await town.cleaner.fill("已鋸除", "送出")

    await town.builder.say(f"/case {case.number}")
    await town.builder.fill("表單", "災情處理程序表 ODT")
    record = await received(town.builder)
    assert record.name == "災情處理程序表_115-0001.odt"
    assert record.beside("座標") == "TWD97(121) X:202027 Y:2639188"
    assert record.beside("發生時間") == "115年8月10日 9時00分"
    assert "■路樹倒塌" in record
    assert "已鋸除" in record.beside("處理情形")
    assert len([part for part in record.parts if part.endswith(".jpg")]) == 2

    slip = await fetch_for(town.builder, case, "受理案件管制單")
    assert slip.beside("報案人") == "陳里長"
    assert "■環保組" in slip
    assert "林鎮長 核准，派給環保組" in slip.beside("處理情形")
    assert slip.rows[-1] == ["填報人：", "結案審查：", "指揮官："]


async def test_a_pdf_is_made_in_another_process_and_sent_in_private(telegram_town):
    town = telegram_town
    await open_event(town, drill=True)
    await town.chief.report(words="陳𤦬家門口的樹倒了")
    town.group.news()
    await town.duty.say("/forms", town.group)
    await town.duty.fill("案件表單", "受理案件管制單", "PDF")
    slip = await received(town.duty)
    assert "【演練】受理案件管制單" in slip
    assert "陳𤦬家門口的樹倒了" in slip
    assert not [message for message in town.group.news() if message.filename]

    await town.duty.say("表單 開設概況")
    assert "還沒有資料" in await town.duty.press("PDF")


async def test_a_village_chief_has_no_forms(town):
    assert "表單" not in str((await town.chief.say("/help"))[-1].labels)
    assert "這項操作限" in await town.chief.say("/forms")
    assert "沒有名稱含「請假單」" in await town.duty.say("表單 請假單")


async def test_an_issued_report_never_changes(telegram_town):
    town = telegram_town
    await open_event(town)
    first, *_ = [await town.chief.report(place=spot(n)) for n in (0, 3)]
    tally = await fetch(town.duty, "其他災情查報表", "XLSX")
    assert tally.name == "其他災情查報表_第1報.xlsx"
    assert tally.row("總計")[1:] == ["", 2, "", ""]

    await town.wait(hours=1)
    assert (await fetch(town.builder, "其他災情查報表", "XLSX")).rows == tally.rows
    assert (await fetch(town.builder, "其他災情清冊")).name == "其他災情清冊_第1報.odt"

    await reject(town, first)
    listed = await fetch(town.duty, "其他災情清冊")
    assert listed.name == "其他災情清冊_第2報.odt"
    assert first.number not in listed
    assert (await fetch(town.duty, "其他災情查報表", "XLSX")).row("總計")[1:] == ["", 1, "", ""]

    await town.restart()
    await town.duty.say("表單 其他災情查報表")
    await town.duty.fill("第 1 報", "XLSX")
    assert (await received(town.duty)).rows == tally.rows
    edition = await town.read(Edition.get, 1)
    with pytest.raises(sqlite3.IntegrityError):
        await town.read(edition.model_copy(update={"words": "{}"}).save)


async def test_the_duty_forms_say_who_served_and_what_was_handed_over(telegram_town):
    town = telegram_town
    await open_event(town)
    case = await town.chief.report()
    await town.duty.fill("收到", "簽到", "輪值表", "排 12:00", "李課長", "送出")
    await town.duty.say("會議紀錄")
    await town.duty.fill("低窪地區預佈抽水機", "送出")
    await town.duty.say("交接")
    await town.duty.fill("李課長", "發電機快沒油了", "送出")
    await town.builder.press("確認接班")
    await reject(town, case)

    assert (await fetch(town.duty, "輪值表")).row("李課長")[1:4] == ["115/08/10", "12:00～16:00", "工務組"]
    assert (await fetch(town.duty, "會議紀錄")).beside("主席裁(指)示") == "低窪地區預佈抽水機"
    handover = await fetch(town.duty, "交接記錄表")
    assert handover.beside("交代事項") == "發電機快沒油了"
    assert case.number in handover.row("待核准")[1]  # as it stood then


async def test_id_numbers_are_whole_only_for_the_desk(telegram_town):
    town = telegram_town
    await open_event(town)
    case = await town.chief.report(words="屋主A123456789的樹倒了")
    assert "A123456789" in await fetch(town.duty, "災情管制表")
    for form in (await fetch(town.cleaner, "災情管制表"), await fetch_for(town.cleaner, case, "電話記錄表")):
        assert "屋主A1******89的樹倒了" in form


async def test_a_manager_gets_only_their_own_shelters_residents(telegram_town):
    town = telegram_town
    await open_event(town)
    for name, manager, head in (("甲國小", town.cleaner, "林阿水"), ("丙國中", town.builder, "趙美玉")):
        await shelters.open_shelter(town, name, manager)
        await shelters.check_in(manager, head, 2, 1)
    await shelters.count_heads(town.builder, 4, 3)
    for title in ("民眾收容清冊", "識別證", "場所登錄表"):
        form = await fetch(town.cleaner, title)
        assert "林阿水" in form
        assert "趙美玉" not in form
        assert "沒有名稱含" in await town.rescuer.say(f"表單 {title}")

    await town.duty.say("表單 民眾收容清冊")
    button = town.duty.chat.last.button("ODT")
    assert "不開放給您" in await town.rescuer.press(button)
    await town.duty.press(button)
    residents = await received(town.duty)
    assert residents.beside("僅清點人數，未逐戶登記") == "4"
    assert residents.beside("總計") == (await fetch(town.rescuer, "開設概況表")).beside("總計") == "10"


async def test_supplies_add_up_on_paper(telegram_town):
    town = telegram_town
    await open_event(town)
    await shelters.open_shelter(town, "甲國小", town.cleaner)
    await shelters.check_in(town.cleaner, "林阿水", 2, 1)
    await shelters.at_shelter(town.cleaner, "物資", "收到物資", "礦泉水", "20", "箱", "受贈", "送出")
    await shelters.at_shelter(town.cleaner, "物資", "發放物資", "礦泉水", "12", "林阿水", "送出")
    stock = await fetch(town.cleaner, "物資發放記錄表")
    assert stock.row("礦泉水")[2:7] == ["箱", "20", "12", "8", ""]
    issued = await fetch(town.cleaner, "發放清冊", "XLSX")
    assert issued.beside("礦泉水") == 12
    assert issued.row("品名")[-1] == "領取人簽章"


async def test_the_western_islands_have_their_own_zone(telegram_town):
    town = telegram_town
    await town.configure('彰化縣北斗鎮"', '澎湖縣白沙鄉"')
    case = await town.chief.report(place=(23.65453, 119.58715))
    slip = await fetch_for(town.duty, case, "受理案件管制單")
    assert "TWD97(119) X:309897 Y:2616887" in slip.beside("地點")


async def test_the_sheet_of_invites_has_no_code_above_the_askers_rank(telegram_town):
    town, codes = telegram_town, {}
    async with town.app.services.context() as context:
        for role in (Role.COMMANDER, Role.DEPUTY, Role.DUTY, Role.REPORTER):
            codes[role] = (await roster.add(context, None, Person(name="待加入", role=role))).invite_code
    for actor, roles in ((town.commander, 4), (town.deputy, 3), (town.duty, 1)):
        sheet = await fetch(actor, "邀請碼")
        assert [role for role, code in codes.items() if code in sheet] == list(codes)[-roles:]
        assert (
            len([part for part in sheet.parts if part.startswith("Pictures/") and part.endswith(".png")])
            == roles
        )
    assert "沒有名稱含" in await town.cleaner.say("表單 邀請碼")


async def test_closing_delivers_the_set_with_a_summary(town):
    await open_event(town, "../海燕/颱風")
    await town.wait(minutes=3)
    await town.cleaner.fill("收到", "簽到", "人員機具報到", "6", "抽水機 2\n3.5噸卡車x1台", "車庫", "送出")
    case = await town.chief.report()
    await town.wait(minutes=4)
    await town.approve(case)
    await town.wait(minutes=12)
    await town.cleaner.press("接案", on=case.number)
    await town.wait(minutes=30)
    await town.cleaner.press("完成", on=case.number)
    await town.cleaner.fill("已鋸除", "送出")
    await town.wait(hours=8)
    await close_event(town)

    everything = await received(town.commander, town.commander.chat.find("全套表單"))
    assert everything.name == "海燕_颱風_全套表單.zip"
    assert "全套表單" not in town.group
    assert not [name for name in everything.parts if "邀請碼" in name]
    summary = everything["檢討摘要 .xlsx"]
    steps = [
        [cell for cell in summary.row(step) if cell != ""]
        for step in ("受理到決定", "派工到接案", "接案到完成")
    ]
    assert [(round(step[3]), step[5]) for step in steps] == [(4, 0), (12, 1), (30, 0)]
    assert "未填報" in everything["檢討摘要 .odt"].row("災情統計")
    assert next(row for row in everything["檢討摘要 .odt"].rows if "進駐召集" in row[0])[2] == "1"
    _, people, alarms, _, reminders, *_ = everything["檢討摘要 .odt"].row("組長")
    assert (people, alarms) == ("3", "5")
    assert int(reminders) >= 1
    assert everything["簽到 .odt"].row("張隊長")[3:] == ["", "115/08/10", "09:03", "", "", ""]
    assert everything["機具 .odt"].row("3.5噸卡車")[1:3] == ["1台", "車庫"]
    assert "撤除（撤除前為一級開設）" in everything["呈報單"]
    assert "已鋸除" in everything["大事紀要 .odt"]


async def test_a_set_too_large_for_one_file_comes_in_parts(telegram_town, monkeypatch):
    town = telegram_town
    monkeypatch.setattr(archive, "LARGEST_PART", 100_000)
    await open_event(town)
    await close_event(town)
    messages = [message for message in town.commander.chat.messages if message.filename]
    assert len(messages) > 1
    assert f"分成 {len(messages)} 包，這是第 2 包" in messages[1]
    names = [name for message in messages for name in File("", message.content).parts]
    assert len(names) == len(set(names))
    assert {"大事紀要表.odt", "應變檢討摘要.odt", "災情管制表_第1報.xlsx"} <= set(names)


async def test_line_without_a_public_address_says_why_there_is_no_file(tmp_path):
    async with township(tmp_path, "line", public_url=None) as town:
        await town.duty.say("表單 災情管制表")
        assert "設定公開網址" in await town.duty.press("ODT")


async def test_english_forms_keep_their_chinese_file_names(tmp_path):
    async with township(tmp_path, language="en") as town:
        await town.duty.say("/forms case control table")
        await town.duty.press("ODT")
        table = await received(town.duty)
    assert table.name == "災情管制表.odt"
    assert "Case control table" in table


async def test_the_command_writes_the_event_and_the_cases_outside_it(telegram_town, tmp_path):
    town, out = telegram_town, tmp_path / "表單 輸出"
    real = await town.chief.report(words="平時倒的樹")
    await open_event(town, drill=True)
    await town.chief.report(words="演練倒的樹", place=spot(5))
    listed = eocbot(town.folder.root, "forms", "--out", out, "--format", "odt, XLSX").splitlines()
    assert sorted(listed) == sorted(str(path) for path in out.rglob("*.*"))
    drill, outside = (
        File(path.name, path.read_bytes())
        for path in (out / "災情管制表_第1報.odt", out / "平時案件/災情管制表.odt")
    )
    assert ["【演練】" in drill, "演練倒的樹" in drill, real.number in drill] == [True, True, False]
    assert ["演練" in outside, real.number in outside] == [False, True]
    assert "docx" in eocbot(town.folder.root, "forms", "--out", out, "--format", "docx", fails=True)
