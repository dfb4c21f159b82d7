"""The cells of a spreadsheet file as text, whichever program saved it."""

import csv
import io
from dataclasses import dataclass

from bot.reading.text_files import decode


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: dict[int, list[str]]  # by the number that a person sees; blank rows are left out


def read_sheets(content: bytes) -> list[Sheet]:
    records = csv.reader(io.StringIO(decode(content), newline=""))
    rows = {number: [cell.strip() for cell in cells] for number, cells in enumerate(records, 1) if any(cells)}
    return [Sheet("", rows)]
