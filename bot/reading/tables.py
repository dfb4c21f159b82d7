"""Finds the wanted columns in an office spreadsheet, under whatever title rows and headers it has."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from bot.problem import Problem
from bot.reading.sheets import Sheet, read_sheets
from locales import in_every_language


@dataclass(frozen=True)
class Layout:
    """The wanted columns. In locales, `column.<name>.<key>` lists the headers of each, best first."""

    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()

    @cached_property
    def headers(self) -> dict[str, list[str]]:
        return {key: synonyms(f"column.{self.name}.{key}") for key in self.required + self.optional}


@dataclass(frozen=True)
class Row:
    """`row["phone"]` is that cell's trimmed text, and "" if it is empty or there is no such column.

    A date cell reads `2026-07-24`, a time `08:00`, both `2026-07-24 08:00`, and a whole number `12`.
    """

    number: int  # as a person sees it in the spreadsheet
    cells: dict[str, list[str]]  # several where several columns fit, such as 手機 and 電話
    others: dict[str, str]  # the columns that nobody asked for, by header
    sheet: str = ""  # named only when the rows come from several

    def __getitem__(self, key: str) -> str:
        return self.cells[key][0] if key in self.cells else ""

    def __contains__(self, key: str) -> bool:
        return key in self.cells


Table = list[Row]


def read_table(content: bytes, layout: Layout) -> Table:
    """Slow for a large file, so not for the event loop. Raises a `Problem` that names what is wrong."""
    return find_table(read_sheets(content), layout)


def find_table(sheets: list[Sheet], layout: Layout) -> Table:
    for sheet in sheets:
        for start, headers in sheet.rows.items():
            places = {
                key: [n for n, header in enumerate(headers) if plain(header) in names]
                for key, names in layout.headers.items()
            }
            if all(places[key] for key in layout.required):
                return [_row(n, cells, headers, places) for n, cells in sheet.rows.items() if n > start]
    wanted = [in_every_language(f"column.{layout.name}.{key}")[0].split(",")[0] for key in layout.required]
    raise Problem("table.no_header", columns=", ".join(wanted))


def _row(number: int, cells: list[str], headers: list[str], places: dict[str, list[int]]) -> Row:
    cells = cells + [""] * len(headers)
    taken = {n for found in places.values() for n in found}
    others = {header: cells[n] for n, header in enumerate(headers) if header and n not in taken}
    return Row(number, {key: [cells[n] for n in found] for key, found in places.items() if found}, others)


def synonyms(key: str) -> list[str]:
    """A comma-separated list in locales, from every language, ready to compare with `plain` text."""
    return [plain(word) for words in in_every_language(key) for word in words.split(",")]


def plain(text: str) -> str:
    """Without what varies from typist to typist: spacing, punctuation, width and case."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text)).casefold()
