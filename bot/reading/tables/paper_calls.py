"""Calls that were written on paper and typed up afterwards, each with its own time."""

import re
from dataclasses import dataclass

from bot.problem import Problem
from bot.reading.tables.layouts import Layout
from bot.reading.tables.sheets import read_sheets
from bot.reading.tables.table import Row, find_table

_LAYOUT = Layout(
    "calls", required=("time", "words"), optional=("date", "address", "people", "caller", "phone")
)
_LEADING_TIME = re.compile(
    r"\s*((?:\d+[/.-]\d+(?:[/.-]\d+)?\s+)?(?:[上下]午\s*)?\d+[:：]\d+(?::\d+)?|\S+)[\s,，]*"
)


@dataclass(frozen=True)
class PaperCall:
    row: int
    time: str  # as written
    words: str  # all else in the row
    address: str = ""
    caller: str = ""


def read_sheet(content: bytes) -> list[PaperCall]:
    return [_of_row(row) for row in find_table(read_sheets(content), _LAYOUT)]


def read_pasted(text: str) -> list[PaperCall]:
    """With a header it is a sheet. Without one, each line is a time and then the call."""
    if not text.lstrip()[:1].isdecimal():
        try:
            return read_sheet(text.encode())
        except Problem:
            pass
    found = [(n, line, _LEADING_TIME.match(line)) for n, line in enumerate(text.splitlines(), 1)]
    return [PaperCall(n, time[1], " ".join(line[time.end() :].split())) for n, line, time in found if time]


def _of_row(row: Row) -> PaperCall:
    """Columns that we do not know stay in the words, but for bare numbers, which would read as a house."""
    people = f"{row['people']}人" if row["people"].isdecimal() else row["people"]
    others = [cell for cell in row.others.values() if not cell.isdecimal()]
    said = [row["address"], *row.cells.get("words", []), people, *others, row["caller"], row["phone"]]
    time = f"{row['date']} {row['time']}".strip()
    return PaperCall(row.number, time, " ".join(filter(None, said)), row["address"], row["caller"])
