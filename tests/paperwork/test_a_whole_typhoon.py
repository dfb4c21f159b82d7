"""Every form of an event that used every register, against figures worked out from the story."""

import re

from bot.handlers.paperwork.catalogue import catalogue
from bot.handlers.paperwork.printing import Order, papers_for
from bot.handlers.registers.register import REGISTERS
from bot.handlers.schedules.kinds import KINDS
from bot.paperwork.print_context import file_title
from bot.purge import Purge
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
    assert {label: summary.beside(label) for label in figures} == figures
    assert [row[0] for row in everything["災情管制表 .odt"].rows[3:]] == [
        story.collapse.number,
        story.flood.number,
    ]
    assert f"併入 {story.collapse.number}" in everything["受理案件管制單"]
    assert "■醫院 甲醫院 2 人" in everything["民眾受困"]
    assert everything["印領清冊 .odt"].row("王大明")[3:7] == [typhoon.ID_NUMBER, "", "死亡", "200,000"]
    assert everything["國軍 .odt"].rows[-1] == ["承辦人：", "指揮官："]
    assert everything["疏散撤離人數 .odt"].row("總計")[1:] == ["15", "1", "3"]

    await town.builder.say("表單")
    await town.builder.fill("全套表單", "ODT")
    theirs = await received(town.builder)
    assert not [name for name in theirs.parts if "收容清冊" in name or "第2報" in name]
    assert not [name for name in theirs.parts if typhoon.ID_NUMBER in theirs[name]]

    township = town.app.services.township
    english = Township(township.config.model_copy(update={"language": "en"}), township.area)
    for each in (township, english):
        papers = await papers_for(Order(town.folder.root, each, town.clock.now(), None, story.event.id))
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
