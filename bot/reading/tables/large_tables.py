"""The rows of a table too large to hold in memory, such as a county's door plates."""

import codecs
import csv
import io
import subprocess
import sys
from collections.abc import Callable, Generator, Iterator
from functools import partial
from pathlib import Path
from typing import TextIO

from bot import limits
from bot.problem import Problem

Progress = Callable[[int, float | None], None]  # rows so far, and the share of the file if that is known

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's, which it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SEPARATORS = ",\t;|"
_SAMPLE, _LONGEST_LINE, _MOST_LINES_A_ROW, _ROWS_A_STEP = 2**16, 2**16, 3, 5000


def stream_rows(path: Path, progress: Progress) -> Generator[list[str]]:
    """Blank rows too, so that they can be numbered as a person sees them."""
    if (size := path.stat().st_size) > limits.PLATE_FILE_BYTES:
        raise Problem("file.too_large", most=limits.PLATE_FILE_BYTES // 2**20)
    with path.open("rb") as file:
        sample = file.read(_SAMPLE)
        if sample.startswith(_WORKBOOKS):
            yield from _workbook(path, progress)
            return
        file.seek(0)
        encoding = _encoding(sample)
        separator = max(_SEPARATORS, key=sample.decode(encoding, "replace").count)
        with io.TextIOWrapper(file, encoding, errors="replace", newline="") as text:
            yield from _records(text, separator, lambda rows: progress(rows, file.tell() / size))


def _workbook(path: Path, progress: Progress) -> Iterator[list[str]]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("rows_process.py")), str(path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        assert child.stdout
        try:
            text = io.TextIOWrapper(child.stdout, "utf-8", newline="")
            yield from _records(text, ",", lambda rows: progress(rows, None))
            if child.wait():
                raise Problem("places.file.workbook")
        finally:
            child.kill()


def _records(text: TextIO, separator: str, progress: Callable[[int], None]) -> Iterator[list[str]]:
    lines = iter(partial(text.readline, _LONGEST_LINE), "")
    reader, number, line = csv.reader(lines, delimiter=separator, skipinitialspace=True), 0, 0
    try:
        for number, record in enumerate(reader, 1):
            if reader.line_num - line > _MOST_LINES_A_ROW:  # a stray quote has swallowed other rows
                raise Problem("table.open_quote", row=number)
            if number > limits.PLATE_FILE_ROWS:
                raise Problem("table.too_many_rows", most=limits.PLATE_FILE_ROWS)
            if not number % _ROWS_A_STEP:
                progress(number)
            line = reader.line_num
            yield record
    except csv.Error as error:
        raise Problem("table.open_quote", row=number + 1) from error


def _encoding(sample: bytes) -> str:
    """A county's file may hold a few broken characters, which must not cost the rest."""
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark):
            return encoding
    if (
        sample.rstrip(b"\0").count(0) > len(sample) / 10
    ):  # unmarked UTF-16, in which every digit and comma has a zero byte
        return "utf-16-be" if sample[::2].count(0) > sample[1::2].count(0) else "utf-16-le"
    return min(("utf-8", "cp950"), key=lambda encoding: sample.decode(encoding, "replace").count("\ufffd"))
