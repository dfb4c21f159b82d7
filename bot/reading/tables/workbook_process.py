"""Opens an XLSX, XLS or ODS file from standard input, and prints its visible sheets as JSON.

A script for a process of its own, which imports nothing of ours. calamine lays a sheet out in full, so a
tiny file with one far-off cell makes it ask for gigabytes, and a refusal aborts whichever process asked.
"""

import io
import json
import sys
import zipfile
from collections import defaultdict
from contextlib import suppress
from datetime import datetime, time, timedelta
from typing import Any

from defusedxml.ElementTree import iterparse
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

Merge = tuple[tuple[int, int], tuple[int, int]]  # the first and the last cell, as (row, column) from 0
_MEMORY = 2**30
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class _TooLarge(Exception):
    pass


def main(most_cells: int) -> dict[str, Any]:
    _limit_memory()
    try:
        return {"sheets": _sheets(sys.stdin.buffer.read(), most_cells)}
    except PasswordError:
        return {"problem": "password"}
    except (_TooLarge, MemoryError):
        return {"problem": "too_large"}
    except BaseException as error:  # a panic in calamine is no Exception
        return {"problem": "too_large" if "limit exceeded" in str(error) else "unreadable"}


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # macOS has no such limit
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))


def _sheets(content: bytes, cells_left: int) -> dict[str, list[list[str]]]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets, ods_merges = {}, None
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if not sheet.end:
            continue
        cells_left -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
        if cells_left < 0:
            raise _TooLarge
        if (merges := sheet.merged_cell_ranges) is None:
            ods_merges = _ods_merges(content) if ods_merges is None else ods_merges
            merges = ods_merges.get(about.name, [])
        sheets[about.name] = _cells(sheet, merges)
    return sheets


def _cells(sheet: CalamineSheet, merges: list[Merge]) -> list[list[str]]:
    """Every cell of a merged range gets its text."""
    rows = [[_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, right) in merges:
        if top < len(rows) and left < len(rows[top]):
            filled = [rows[top][left]] * len(rows[top][left : right + 1])
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = filled
    return rows


def _text(value: object) -> str:
    match value:
        case float():
            return f"{value:.15g}"  # as many digits as Excel keeps
        case datetime():
            return f"{value:%Y-%m-%d}" if value.time() == time() else f"{value:%Y-%m-%d %H:%M}"
        case time():
            return f"{value:%H:%M}"
        case timedelta():
            hours, minutes = divmod(round(value.total_seconds() / 60), 60)
            return f"{hours:02}:{minutes:02}"
    return str(value)


def _ods_merges(content: bytes) -> dict[str, list[Merge]]:
    """calamine does not report these."""
    merges: dict[str, list[Merge]] = defaultdict(list)
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if "content.xml" not in package.namelist():
            return merges
        name, row, next_row, column = "", 0, 0, 0
        for _, element in iterparse(package.open("content.xml"), events=["start"]):
            tag = element.tag.removeprefix(_ODS)
            if tag == "table":
                name, next_row = element.get(f"{_ODS}name"), 0
            elif tag == "table-row":
                row, column = next_row, 0
                next_row += _count(element, "rows-repeated")
            elif tag in ("table-cell", "covered-table-cell"):
                height, width = _count(element, "rows-spanned"), _count(element, "columns-spanned")
                if height * width > 1:
                    merges[name].append(((row, column), (row + height - 1, column + width - 1)))
                column += _count(element, "columns-repeated")
            element.clear()
    return merges


def _count(element: Any, what: str) -> int:
    return int(element.get(f"{_ODS}number-{what}", 1))


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
