"""Reads the wanted columns of an office's table, and keeps account of those that it leaves."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from string import ascii_uppercase

from bot import limits
from bot.problem import Problem
from bot.reading.synonyms import plain, synonyms
from bot.reading.tables.headers import candidate_headers, cell_at, find_header, header_at, is_complete
from bot.reading.tables.layouts import LONGEST_HEADER, Block, Header, Layout
from bot.reading.tables.sheets import Sheet, read_sheets
from locales import in_every_language

__all__ = ["Layout", "Row", "Table", "find_table", "plain", "read_table", "synonyms"]

_REMARK = re.compile(r"[※*#＊]|[^\d:：]{1,12}[:：]|[-=`─]{3,}$")  # ※…, 製表人：…, a ruled line
_WEEKDAY = re.compile(r"[(（]?(星期|週|周)?[一二三四五六日][)）]?")


@dataclass(frozen=True)
class Row:
    """`row["phone"]` is that cell's trimmed text, and "" if it is empty or there is no such column.

    A date cell reads `2026-07-24`, a time `08:00`, both `2026-07-24 08:00`, and a whole number `12`.
    A line that holds two people, or a grid's several shifts, gives a `Row` for each.
    """

    number: int  # as a person sees it in the spreadsheet
    cells: dict[str, list[str]]  # several where several columns fit, such as 手機 and 電話
    others: dict[str, str]  # the columns that were not read, by header
    sheet: str = ""  # named only when the rows come from several
    headers: dict[str, list[str]] = field(default_factory=dict)  # of the columns that `cells` came from
    unread_sheets: tuple[str, ...] = ()  # the file's filled sheets that lack the header

    def __getitem__(self, key: str) -> str:
        return self.cells[key][0] if key in self.cells else ""

    def __contains__(self, key: str) -> bool:
        return key in self.cells


Table = list[Row]


def read_table(content: bytes, layout: Layout) -> Table:
    """Slow for a large file, so not for the event loop. Raises a `Problem` that names what is wrong."""
    return find_table(read_sheets(content), layout)


def find_table(sheets: list[Sheet], layout: Layout) -> Table:
    """The rows of every sheet that has the required columns."""
    headers = [(sheet, find_header(sheet, layout)) for sheet in sheets if sheet.rows]
    if not headers:
        raise Problem("table.empty")
    if not (found := [(sheet, header) for sheet, header in headers if header]):
        raise _no_header(sheets, layout)
    unread = tuple(sheet.name for sheet, header in headers if not header)
    table: Table = []
    for sheet, header in found:
        rows = _rows(sheet, header, layout, sheet.name if len(found) > 1 else "", unread)
        table += islice(rows, limits.TABLE_ROWS + 1 - len(table))
    if not table:
        raise Problem("table.no_rows")
    if len(table) > limits.TABLE_ROWS:
        raise Problem("table.too_many_rows", most=limits.TABLE_ROWS)
    return table


def _no_header(sheets: list[Sheet], layout: Layout) -> Problem:
    """Names only the missing columns, if some row comes near to being the header."""
    candidates = [header for sheet in sheets for header in candidate_headers(sheet, layout)]
    nearest = max(candidates, key=lambda header: len(header.places), default=None)
    missing = [key for key in layout.required if not nearest or key not in nearest.places]
    columns = ", ".join(_label(layout, key) for key in missing or layout.required)
    if nearest and missing and len(nearest.places) > 1:
        return Problem("table.missing_column", row=nearest.number, columns=columns)
    return Problem("table.no_header", columns=columns)


def _label(layout: Layout, key: str) -> str:
    names = [words.split(",")[0] for words in in_every_language(f"column.{layout.name}.{key}")]
    return "/".join(names)


def _rows(sheet: Sheet, header: Header, layout: Layout, name: str, unread: tuple[str, ...]) -> Iterator[Row]:
    above: list[str] = []
    for section, numbers in _sections(sheet, header, layout):
        parts = layout.split(section, sheet)
        _refuse_side_by_side(section, layout)
        labels = _labels(section, max((len(sheet.rows[number]) for number in numbers), default=0))
        taken = {place for part in parts for places in part.places.values() for place in places}
        headers = [_headers_of(part, labels) for part in parts]
        for number in numbers:
            cells = sheet.rows[number]
            above = [cell_at(above, n) if cell in _dittos() else cell for n, cell in enumerate(cells)]
            others = {label: cell_at(above, n) for n, label in enumerate(labels) if n not in taken}
            for part, its_headers in zip(parts, headers, strict=True):
                wanted = {key: [cell_at(above, n) for n in places] for key, places in part.places.items()}
                given = {key: [text] for key, text in part.given.items()}
                yield Row(number, wanted | given, others, name, its_headers, unread)


def _headers_of(part: Block, labels: list[str]) -> dict[str, list[str]]:
    from_the_left = sorted(part.places, key=lambda key: min(part.places[key]))
    return {key: [labels[place] for place in sorted(part.places[key])] for key in from_the_left}


def _sections(sheet: Sheet, header: Header, layout: Layout) -> Iterator[tuple[Header, list[int]]]:
    """Each header with its rows of data. It recurs on each printed page, or changes for a second list."""
    numbers: list[int] = []
    known = {_squeezed(header.texts[places[0]]) for places in header.places.values()}
    known.update(word for key in layout.required for word in synonyms(f"column.{layout.name}.{key}"))
    for number, cells in sheet.rows.items():
        if number <= header.number or _is_remark(cells):
            continue
        if known.isdisjoint(map(_squeezed, cells)) or not (new := _new_header(number, sheet, layout)):
            numbers.append(number)
        else:
            yield header, numbers
            header, numbers = new, []
    yield header, numbers


def _new_header(number: int, sheet: Sheet, layout: Layout) -> Header | None:
    """Of a row of data only the odd cell is also a header, as the title 里長 is."""
    filled = [cell for cell in sheet.rows[number] if cell]
    matched = sum(bool(layout.match(cell)) for cell in filled)
    if matched < min(2, len(filled)) or not (header := header_at(number, sheet, layout)):
        return None
    is_plain = len(header.places) > 1 or len(sheet.rows[number]) == 1
    is_mostly_headers = 2 * matched > len(filled) or header.texts in (
        sheet.rows.get(n) for n in range(number)
    )
    return header if is_plain and is_mostly_headers and is_complete(header, sheet, layout) else None


def _squeezed(cell: str) -> str:
    return "".join(cell.split())


def _labels(header: Header, width: int) -> list[str]:
    """A column goes by its letter too where its header is missing or repeated."""
    texts = [" ".join(cell_at(header.texts, n).split()) for n in range(max(width, len(header.texts)))]
    return [
        text if text and texts.count(text) == 1 else f"{text}[{_letter(n)}]" for n, text in enumerate(texts)
    ]


def _letter(place: int) -> str:
    return (_letter(place // 26 - 1) if place >= 26 else "") + ascii_uppercase[place % 26]


def _refuse_side_by_side(header: Header, layout: Layout) -> None:
    """Reading only the left one of two lists would lose the other without a word."""
    for key in layout.required:
        if key in layout.people or not (places := header.places.get(key)):
            continue
        first, *others = places
        same = [place for place in others if plain(header.texts[place]) == plain(header.texts[first])]
        if same and same[-1] - first > len(same):  # neighbours are one merged cell
            raise Problem("table.side_by_side", row=header.number, header=plain(header.texts[first]))


def _is_remark(cells: list[str]) -> bool:
    """A heading merged across the table, a total, a footnote, a line for signatures, or one of weekdays."""
    filled = [cell for cell in cells if cell]
    is_heading = len(filled) > 2 and len(set(filled)) == 1
    is_total = plain(filled[0][:LONGEST_HEADER]) in synonyms("table.words.remark")
    is_weekdays = len(set(filled[1:])) > 2 and all(_WEEKDAY.fullmatch(cell) for cell in filled[1:])
    return is_heading or is_total or is_weekdays or all(_REMARK.match(cell) for cell in filled)


def _dittos() -> tuple[str, ...]:
    return ("〃", *synonyms("table.words.ditto"))
