"""Every form can be had empty, for the night when the power is out."""

import re

from bot.handlers.paperwork.catalogue import catalogue
from bot.handlers.paperwork.printing import BLANK_SET, Order, papers_for
from bot.paperwork.print_context import file_title
from bot.township.loading import load_township, write_settings
from storage.folder import DataFolder
from tests.paperwork.files import File, received
from tests.support.activation import open_event
from tests.support.command import eocbot
from tests.support.town import START

EVERY_TITLE = {file_title(key) for key, form in catalogue().items() if form.in_set}


def test_the_command_needs_only_the_settings(tmp_path):
    write_settings(folder := DataFolder(tmp_path / "data"), "彰化縣北斗鎮")
    folder.database.write_bytes(b"damaged")
    eocbot(folder.root, "forms", "--blank", "--out", tmp_path / "out", "--format", "odt")
    forms = {path.stem: File(path.name, path.read_bytes()) for path in (tmp_path / "out").iterdir()}
    assert forms.keys() == EVERY_TITLE
    assert not [name for name, form in forms.items() if re.search(r"■|None|\d年|\d/\d|0-0000", form.text)]
    assert "□環保組" in forms["受理案件管制單"].beside("權責單位")
    assert forms["人員傷亡查報表"].row("七星里") == ["七星里", "", "", "", ""]
    assert "□死亡" in forms["傷亡與受困人員紀錄表"].beside("狀況")


async def test_the_chat_gives_them_too_with_nothing_real_on_them(telegram_town):
    town = telegram_town
    await open_event(town, "海燕颱風")
    await town.chief.report(words="榕樹倒在路上")
    await town.cleaner.say("表單")
    await town.cleaner.fill("空白表單", "ODT")
    blanks = await received(town.cleaner)
    assert blanks.name == "空白表單.zip"
    assert not [
        name
        for name in blanks.parts
        if re.search("海燕|榕樹|陳里長|張隊長", File(name, blanks.part(name)).text)
    ]


async def test_in_english_every_row_fills_its_table(tmp_path):
    write_settings(folder := DataFolder(tmp_path), "彰化縣北斗鎮", "en")
    papers = await papers_for(Order(folder.root, load_township(folder), START, None, None, BLANK_SET))
    assert {paper.name for paper in papers} == EVERY_TITLE
    for table in (table for paper in papers for page in paper.pages + paper.sheets for table in page.tables):
        assert {sum(cell.span for cell in row) for row in table.rows} == {len(table.widths)}
