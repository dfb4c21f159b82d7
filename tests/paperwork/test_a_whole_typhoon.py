"""Every form of an event that used every register, against figures worked out from the story."""

import re

from bot.handlers.paperwork.catalogue import catalogue
from bot.handlers.paperwork.printing import Order, papers_for
from bot.handlers.registers.register import REGISTERS
from bot.handlers.schedules.kinds import KINDS
from bot.paperwork.print_context import file_title
from bot.running.purge import Purge
from bot.township.township import Township
from storage.entries import Entry
from storage.purge import Age
from tests.paperwork.files import received
from tests.support import typhoon


def test_every_register_and_scheduled_report_has_a_form_and_a_file_name_of_its_own():
    assert catalogue().keys() >= {*REGISTERS, *KINDS}
    assert len({file_title(key) for key in catalogue()}) == len(catalogue())
    assert all(len(f"form_get:9999:{key}:xlsx:9999".encode()) <= 64 for key in catalogue())


async def test_the_whole_set(telegram_town):
    town = telegram_town
    story = await typhoon.play(town)
    await town.duty.say("表單")
    await town.duty.fill("全套表單", "ODT")
    everything = await received(town.duty)

    for form in {entry.form for entry in await town.read(Entry.every)}:
        assert f"{file_title(form)}.odt" in everything.parts
    for name, totals in {
        "人員傷亡": ["1", "0", "1", "1"],  # the one who was missing came home
        "房屋損毀": ["1", "1"],
        "公共設施受損": ["1", "1", "1", "", ""],
        "其他災情": ["1", "", "0", ""],  # the sign was a false alarm
    }.items():
        assert everything[f"{name}查報表_第1報.odt"].row("總計")[1:] == totals
        lines = [row for row in everything[f"{name}清冊_第1報.odt"].rows if re.fullmatch("..里", row[0])]
        assert len(lines) == sum(int(total or 0) for total in totals)

    summary = everything["災情及動員統計表 .odt"]
    figures = {"死亡": "1", "疏散民眾": "15", "農田作物損失": "42.3", "公有市場受災": "", "淹水地區": "1"}
    figures |= {"受困災民": "4", "災民收容": "11"}  # in all, though everyone is out and has gone home
    assert {label: summary.beside(label) for label in figures} == figures
    assert [row[0] for row in everything["災情管制表 .odt"].rows[3:]] == [
        story.collapse.number,
        story.flood.number,
    ]
    assert f"併入 {story.collapse.number}" in everything["受理案件管制單"]
    assert "■醫院 甲醫院 2 人" in everything["民眾受困"]
    assert everything["印領清冊 .odt"].row("王大明")[3:7] == [typhoon.ID_NUMBER, "", "死亡", "200,000"]
    assert "申請單位指揮官：林鎮長（已線上核定）" in everything["國軍 需求表.odt"]
    assert "■申請" in everything["國軍 申請表.odt"]
    assert everything["國軍 申請表.odt"].beside("民政組") == "30 人"
    assert {"■住院", "□死亡"} <= set(everything["傷患接收 .odt"].row("左腿骨折")[-2].split())
    assert [row[1] for row in everything["傷患後送 .odt"].rows if "甲醫院" in row] == ["王大明", "阮氏花"]
    assert typhoon.ID_NUMBER not in everything["傷患後送 .odt"]
    assert everything["醫護支援 .odt"].row("甲國小")[2:4] == ["0", "11"]
    assert "■結果報告" in everything["回(結)報表.odt"]
    assert "累計收容：11 人" in everything["回(結)報表.odt"]
    assert everything["編組表"].beside("負責人") == "蔡幹事"
    assert "收容地點：甲國小" in everything["住宿須知"]
    assert "管制範圍：溪北岸堤防道路" in everything["管制區公告"]
    assert everything["罰鍰"].beside("受處分人\n姓名") == "吳釣客"
    assert not re.search(r"[\d萬]", everything["罰鍰"].beside("罰鍰金額"))
    assert everything["召回 .odt"].row("李課長")[:4] == ["工務組", "李課長", "組長", "0900000004"]
    assert "周護理師" in everything["可調度 .odt"]
    assert everything["疏散撤離人數 .odt"].row("總計")[1:] == ["15", "1", "3"]

    await town.builder.say("表單")
    await town.builder.fill("全套表單", "ODT")
    theirs = await received(town.builder)
    assert not [name for name in theirs.parts if re.search("收容清冊|召回|第2報", name)]
    assert not [name for name in theirs.parts if typhoon.ID_NUMBER in theirs[name]]

    township = town.app.services.township
    english = Township(township.config.model_copy(update={"language": "en"}), township.area)
    for each in (township, english):
        papers = await papers_for(Order(town.folder.root, each, town.clock.now(), None, story.event.id))
        assert not [
            page.title for paper in papers for page in paper.pages if re.search(r"#|\d-\d", page.title)
        ]
        for table in (
            table for paper in papers for page in paper.pages + paper.sheets for table in page.tables
        ):
            assert {sum(cell.span for cell in row) for row in table.rows} <= {len(table.widths)}

    await town.wait(days=2)
    now = town.clock.now()
    await Purge(town.app.services.database, town.folder, Age(now, now), dry_run=False).run()
    papers = await papers_for(Order(town.folder.root, township, now, None, story.event.id))
    printed = "".join(text for paper in papers for page in paper.pages for text in page.texts())
    assert "死亡" in printed
    assert not [words for words in ("王大明", "林阿水", typhoon.ID_NUMBER) if words in printed]
