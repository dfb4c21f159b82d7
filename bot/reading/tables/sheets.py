"""The cells of a spreadsheet or an open-data file as text, whatever saved it and whatever it is called."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from bot import limits
from bot.problem import Problem
from bot.reading.tables.open_data import is_open_data, read_records
from bot.reading.tables.text_files import decode

HEADER_WITHIN = 50  # rows that are not blank
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER_FILES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"{\\rtf", b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf")
_SEPARATORS = ",\t;|，"
_LAST_LINE = "\x00"  # never in a text file
_INVISIBLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ud800-\udfff\ufeff]"
)
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([\d+].*)""")  # two ways to stop Excel dropping a leading zero


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: dict[int, list[str]]  # by the number that a person sees; blank rows are left out


def read_sheets(content: bytes) -> list[Sheet]:
    if len(content) > limits.FILE_BYTES:
        raise Problem("file.too_large", most=limits.FILE_BYTES // 2**20)
    if content.startswith(_OTHER_FILES):
        raise Problem("table.unreadable")
    if content.startswith((_ZIP, _OLD_OFFICE)):
        return [_sheet(name, records) for name, records in _workbook(content).items()]
    text = decode(content)
    if is_open_data(text):
        return [_sheet("", read_records(text), first=0)]  # so that the first record is row 1
    return [_sheet("", _records(text))]


def _sheet(name: str, records: Iterable[list[str]], first: int = 1) -> Sheet:
    rows, cells_read = {}, 0
    for number, record in enumerate(records, first):
        cells_read += len(record) or 1
        if cells_read > limits.TABLE_CELLS:
            raise _too_large()
        cells = [_clean(cell) for cell in record]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows[number] = cells
        if len(rows) > limits.TABLE_ROWS + HEADER_WITHIN or len(cells) > limits.TABLE_COLUMNS:
            raise _too_large()
    return Sheet(name, rows)


def _clean(cell: str) -> str:
    cell = _INVISIBLE.sub("", cell).strip()
    kept = _KEPT_AS_TEXT.fullmatch(cell)
    return kept[1] or kept[2] or "" if kept else cell


def _too_large() -> Problem:
    return Problem(
        "table.too_large", rows=limits.TABLE_ROWS, columns=limits.TABLE_COLUMNS, cells=limits.TABLE_CELLS
    )


def _workbook(content: bytes) -> dict[str, list[list[str]]]:
    if content.startswith(_ZIP) and _unpacked_size(content) > limits.TABLE_UNPACKED_BYTES:
        raise _too_large()
    script = Path(__file__).with_name("workbook_process.py")
    command = [
        sys.executable,
        "-P",
        str(script),
        str(limits.TABLE_CELLS),
    ]  # -P: our `numbers` is not Python's
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, check=True, timeout=limits.TABLE_SECONDS
        )
    except subprocess.SubprocessError as error:  # out of memory, or of time
        raise _too_large() from error
    answer = json.loads(done.stdout)
    if cause := answer.get("problem"):
        raise _too_large() if cause == "too_large" else Problem(f"table.{cause}")
    return dict(answer["sheets"])


def _unpacked_size(content: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            return sum(part.file_size for part in package.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise Problem("table.unreadable") from error


def _records(text: str) -> Iterator[list[str]]:
    if "\x00" in text:
        raise Problem("table.unreadable")
    separator = max(_SEPARATORS, key=lambda candidate: _fit(text[: 2**16], candidate))
    number = 1
    with suppress(csv.Error):  # a cell too long, which is what an open quote makes of a large file
        for record in _split(f"{text}\n{_LAST_LINE}", separator):
            if record == [_LAST_LINE]:
                return
            if record and record[-1].endswith(_LAST_LINE):
                break
            yield record
            number += 1
    raise Problem("table.open_quote", row=number)


def _fit(text: str, separator: str) -> tuple[int, int]:
    """The right separator gives the most rows of one width."""
    filled = (record for record in _split(text, separator) if record)
    widths = Counter(len(record) for record in islice(filled, 2 * HEADER_WITHIN))
    return max(((rows, width) for width, rows in widths.items() if width > 1), default=(0, 0))


def _split(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
