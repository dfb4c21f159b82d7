import csv
import io
import zipfile
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from bot import limits
from bot.eoc.people.roster_import import ROSTER
from bot.eoc.shelters.list_columns import SHELTERS
from bot.problem import Problem
from bot.reading.tables.table import read_table
from locales import LANGUAGES, wording
from tests.support.spreadsheets import ods, xlsx

OFFICE_ROWS = [
    ["名冊（虛構）"],
    [],
    ["編組", "姓     名", "手機", "到職日"],
    ["環保組", "甲", 900000001, date(2026, 7, 24)],
    ["", "乙", 900000002, date(2026, 7, 24)],
]
OFFICE_MERGES = ["A1:D1", "A4:A5"]
SAVED = {
    "xlsx": lambda: xlsx(OFFICE_ROWS, OFFICE_MERGES),
    "ods": lambda: ods(OFFICE_ROWS, OFFICE_MERGES),
    "xls": (Path(__file__).parents[1] / "samples" / "merged.xls").read_bytes,
}


def cells(content, *keys):
    content = content.encode() if isinstance(content, str) else content
    return [(row.number, *(row[key] for key in keys)) for row in read_table(content, ROSTER)]


def refusal(content):
    with pytest.raises(Problem) as caught:
        cells(content)
    assert all(caught.value.worded(wording(language)) for language in LANGUAGES)
    return caught.value


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        for name, part in parts.items():
            package.writestr(name, part)
    return content.getvalue()


@pytest.mark.parametrize("kind", SAVED)
def test_a_workbook_with_a_title_and_merged_cells(kind):
    table = read_table(SAVED[kind](), ROSTER)
    assert [(row.number, row["name"], row["unit"], row["phone"]) for row in table] == [
        (4, "甲", "環保組", "900000001"),
        (5, "乙", "環保組", "900000002"),
    ]
    assert table[0].others == {"到職日": "2026-07-24"}


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp950"]),
    separator=st.sampled_from(",;\t|"),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    titles=st.lists(st.sampled_from([[], ["名冊, 115年"], ["", "", ""], ["單位：", "民政課"]]), max_size=3),
    title=st.sampled_from(["里長", "課長,代理", "甲;乙|丙", '綽號"阿伯"', "兩\n行"]),
)
def test_a_csv_reads_the_same_however_it_was_saved(encoding, separator, newline, quoting, titles, title):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting)
    writer.writerows([*titles, ["姓名", "職稱", "電話"], ["許功蓋", title, "1"], [], ["恒碁", title, "2"]])
    content = text.getvalue().replace("\r\n", newline).encode(encoding)
    first = len(titles) + 2
    assert cells(content, "name", "title") == [(first, "許功蓋", title), (first + 2, "恒碁", title)]


@given(st.binary(max_size=60) | st.text('姓名,;"\n\t 甲〃').map(str.encode))
def test_any_bytes_give_rows_or_a_named_problem(tail):
    try:
        numbers = [number for (number,) in cells("姓名,電話\n".encode() + tail)]
    except Problem as problem:
        numbers = [problem.worded(wording("zh-TW"))]
    assert numbers == sorted(set(numbers))


def test_what_is_not_data_is_left_out():
    text = "姓名,編組\n甲,環保組\n姓　名,編組\n乙,同上\n合計,2\n-----\n※ 有異動請通知\n製表：王,課長：李"
    assert cells(text, "name", "unit") == [(2, "甲", "環保組"), (4, "乙", "環保組")]


def test_a_number_kept_as_text():
    assert cells('姓名,電話(必填)\n甲,="0900000001"\n乙,\'0900000002', "phone") == [
        (2, "0900000001"),
        (3, "0900000002"),
    ]


@pytest.mark.parametrize("merges", [[], ["A1:A2", "B1:C1", "D1:E1"]])
def test_a_header_in_two_tiers(merges):
    rows = [
        ["姓名", "電話", "", "代理人", ""],
        ["", "住家", "手機", "姓名", "電話"],
        ["甲", "1", "2", "乙", "3"],
    ]
    (row,) = read_table(xlsx(rows, merges), ROSTER)
    assert (row["name"], row.cells["phone"], row["substitute"]) == ("甲", ["1", "2"], "乙")


def test_every_visible_sheet_with_the_header_is_read():
    more = {"說明": [["請填寫"]], "里長": [["里長姓名"], ["乙"]], "去年": [["姓名"], ["丙"]]}
    table = read_table(xlsx([["姓名"], ["甲"]], more_sheets=more, hidden=["去年"]), ROSTER)
    assert [(row.sheet, row["name"]) for row in table] == [("名冊", "甲"), ("里長", "乙")]


@pytest.mark.parametrize(
    ("content", "key"),
    [
        ("", "table.empty"),
        ("姓名,電話\n,\n", "table.no_rows"),
        ("職稱,村里\n里長,七星里\n里幹事,七星里", "table.missing_column"),
        ("甲,里長,0900-000-001\n乙,里幹事,0900-000-002", "table.no_header"),
        ("品名,數量\n沙包,3", "table.no_header"),
        ('姓名,職稱\n"甲,里長\n乙,里長', "table.open_quote"),
        ("<html><table><tr><td>姓名", "table.web_page"),
        (b"%PDF-1.7", "table.unreadable"),
        (b"PK\x03\x04 cut short", "table.unreadable"),
        (b"\xd0\xcf\x11\xe0 cut short", "table.unreadable"),
        (zipped({"word/document.xml": "<p/>"}), "table.unreadable"),
        ("姓名\n甲\n".encode("cp950") + b"\xfa\x40", "file.odd_character"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(content, key):
    assert refusal(content).key == key


def test_lists_side_by_side_are_refused_where_one_would_be_lost():
    with pytest.raises(Problem, match="side_by_side"):
        read_table("名稱,容量,名稱,容量\n甲,1,乙,2".encode(), SHELTERS)


def test_past_a_limit_a_file_is_refused():
    assert len(cells("姓名\n" + "甲\n" * limits.TABLE_ROWS)) == limits.TABLE_ROWS
    assert refusal("姓名\n" + "甲\n" * (limits.TABLE_ROWS + 1)).key == "table.too_many_rows"
    assert refusal("姓名" + ",欄" * limits.TABLE_COLUMNS).key == "table.too_large"
    assert refusal(bytes(limits.FILE_BYTES + 1)).key == "file.too_large"
    assert refusal(zipped({"content.xml": bytes(limits.TABLE_UNPACKED_BYTES + 1)})).key == "table.too_large"


@pytest.mark.parametrize("far_cell", ["XFD1048576", "CA1048576", "B1048576"])
def test_one_far_off_cell_does_not_take_the_process_down(far_cell):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "姓名")
        sheet.write(far_cell, "x")
    assert refusal(content.getvalue()).key == "table.too_large"
