"""Whatever people typed is printed as text, whole, in every format."""

import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.paperwork import archive, writers
from bot.paperwork.page import MARGIN, Cell, Page, Paper, Picture, boxes, listing
from bot.paperwork.writers import typeface
from bot.paperwork.writers.typesetting import Typesetter
from locales import wording
from tests.paperwork.files import File

t = wording("zh-TW")
AWKWARD = ["=1+1", "@SUM(A1)", "<r><t>x</t></r>", "</text:p>&amp;", "**粗** {nb} {{x}}", "_x0041_", "陳𤦬𡘙"]


def written(folder, kind, *tables):
    pages = [Page("測試表", list(tables))]
    paper = writers.fit_to_print(Paper("測試表", pages, pages), with_id_numbers=False)
    ((path, _),) = writers.write([paper], [kind], folder, t)
    return File(path.name, path.read_bytes())


@pytest.mark.parametrize("kind", writers.FORMATS)
def test_words_stay_words(tmp_path, kind):
    rows = [[words] for words in [*AWKWARD, "前\x00\x1b\u202e\ud800\uffff後", "號碼A12345\u200b6789"]]
    file = written(tmp_path, kind, listing(["內容"], [1], rows))
    for words in [*AWKWARD, "前後", "號碼A1******89"]:
        assert words in file


def test_a_spreadsheet_has_numbers_and_blanks_and_no_formula(tmp_path):
    file = written(tmp_path, "xlsx", listing("甲乙丙丁", [1] * 4, [["=1+1", 0, None, "0900000000"]]))
    assert file.rows[-1] == ["=1+1", 0, "", "0900000000"]
    assert b"<f>" not in file.part("xl/worksheets/sheet1.xml")


def test_a_character_that_the_font_lacks_is_named(tmp_path):
    table = boxes(["姓名", "林\U00023424\ufe0f"])
    assert "林[U+23424]\n" in (pdf := written(tmp_path, "pdf", table))
    assert "本字型沒有的字" in pdf
    assert "林\U00023424" in written(tmp_path, "odt", table)


def test_thai_vietnamese_and_indigenous_names_are_printed_whole(tmp_path):
    names = ["สมศักดิ์ น้ำผึ้ง", "Nguyễn Thị Phương", "Pasuya Poiconʉ", "ʼAvai Kanakanavʉ"]
    typed = [unicodedata.normalize("NFD", name) if "Thị" in name else name for name in names]
    pdf = written(tmp_path, "pdf", listing(["姓名", ""], [1, 6], [[name, None] for name in typed]))
    assert "[U+" not in pdf
    assert {word for name in names for word in name.split()} <= set(pdf.text.split())


def test_a_wide_spreadsheet_prints_one_page_wide(tmp_path):
    sheet = written(tmp_path, "xlsx", listing(["欄"] * 30, [1] * 30, [])).part("xl/worksheets/sheet1.xml")
    assert b'fitToPage="1"' in sheet
    assert b"fitToWidth" not in sheet  # which is 1 unless it is given


def test_a_long_list_repeats_its_heads_and_numbers_its_sheets(tmp_path):
    table = listing(["編號", "內容"], [1, 4], [[n, "倒" * 2000 if n == 7 else "樹"] for n in range(60)])
    sheets = written(tmp_path, "pdf", table).sheets
    assert len(sheets) > 2
    for number, sheet in enumerate(sheets, 1):
        assert "編號\n內容" in sheet
        assert f"第 {number} 頁，共 {len(sheets)} 頁" in sheet
    assert "".join(sheets).count("倒") == 2000
    assert b"<table:table-header-rows>" in written(tmp_path, "odt", table).part("content.xml")
    assert b"Print_Titles" in written(tmp_path, "xlsx", table).part("xl/workbook.xml")


@pytest.mark.parametrize("kind", ["odt", "pdf"])
def test_a_lost_photo_is_owned_up_to(tmp_path, kind):
    (damaged := tmp_path / "damaged.jpg").write_bytes(b"\xff\xd8 cut short")
    cells = [Cell(picture=Picture("photo", str(path), 60)) for path in (damaged, tmp_path / "gone.jpg")]
    assert written(tmp_path, kind, listing("前後", [1, 1], [cells])).text.count("照片檔案遺失") == 2


PIECES = ["樹", "倒在路上，", "（", "）", "\n", " ", "word", "W" * 90, "水" * 400]


@pytest.fixture(scope="module")
def face():
    with typeface.cut_for([Paper("", [Page("".join(PIECES), [])])], t) as cut:
        yield cut


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), min_size=1, max_size=8))
def test_no_word_is_lost_or_leaves_its_sheet(face, texts):
    page = Page("", [listing(["", ""], [1, 3], [[None, text] for text in texts])], landscape=True)
    setter = Typesetter(page, face, {}, "")
    words = [each for sheet in setter.sheets() for each in sheet.words]
    assert "".join("".join(each.text for each in words).split()) == "".join("".join(texts).split())
    for each in words:
        assert each.x + setter.width_of(each.text, each.points) <= MARGIN + page.width
        assert each.baseline <= page.size[1] - MARGIN


@given(st.text())
def test_a_name_from_a_user_cannot_leave_its_folder(text):
    name = archive.safe_name(text)
    assert not set(name) & set('/\\.:*?"<>| \x00\n')
    assert len(name.encode()) <= 160
