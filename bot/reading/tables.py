"""Finds the wanted columns in an office spreadsheet, under whatever title rows and headers it has."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest

from bot import limits
from bot.problem import Problem
from bot.reading.sheets import HEADER_WITHIN, Sheet, read_sheets
from bot.reading.synonyms import plain, synonyms, without_brackets
from locales import in_every_language

__all__ = ["Layout", "Row", "Table", "find_table", "plain", "read_table", "recognise", "synonyms"]

_LONGEST_HEADER = 60
_REMARK = re.compile(r"[※*#＊]|[^\d:：]{1,12}[:：]|[-=`─]{3,}$")  # ※…, 製表人：…, a ruled line
_PHONE = re.compile(r"[(+]?[089][\d() -]{8,}")


@dataclass(frozen=True)
class Layout:
    """The wanted columns. In locales, `column.<name>.<key>` lists the headers of each, best first."""

    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()

    @cached_property
    def headers(self) -> dict[str, tuple[str, ...]]:
        return {key: synonyms(f"column.{self.name}.{key}") for key in self.required + self.optional}

    def match(self, header: str) -> tuple[str, int] | None:
        """The column that it names, and how far down the list. `電話(必填)` and `電話2` come last."""
        if len(header) > _LONGEST_HEADER:
            return None
        for penalty, word in ((0, plain(header)), (1000, plain(without_brackets(header)).rstrip("123"))):
            for key, headers in self.headers.items():
                if word in headers:
                    return key, penalty + headers.index(word)
        return None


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


@dataclass(frozen=True)
class _Header:
    number: int  # of its last row
    texts: list[str]
    places: dict[str, list[int]]  # best first


def read_table(content: bytes, layout: Layout) -> Table:
    """Slow for a large file, so not for the event loop. Raises a `Problem` that names what is wrong."""
    return find_table(read_sheets(content), layout)


def find_table(sheets: list[Sheet], layout: Layout) -> Table:
    """The rows of every sheet that has the required columns."""
    found = [(sheet, header) for sheet in sheets if (header := _find_header(sheet, layout))]
    if not found:
        if not any(sheet.rows for sheet in sheets):
            raise Problem("table.empty")
        raise Problem("table.no_header", columns=", ".join(_label(layout, key) for key in layout.required))
    table: Table = []
    for sheet, header in found:
        _refuse_side_by_side(header, layout)
        table += _rows(sheet, header, layout, sheet.name if len(found) > 1 else "")
    if not table:
        raise Problem("table.no_rows")
    if len(table) > limits.TABLE_ROWS:
        raise Problem("table.too_many_rows", most=limits.TABLE_ROWS)
    return table


def recognise(sheets: list[Sheet], layouts: Iterable[Layout]) -> Layout | None:
    """The most demanding layout that fits: a rota has a roster's 姓名 and 電話 too."""
    fits = {
        layout: (len(layout.required), max(len(header.places) for header in headers))
        for layout in layouts
        if (headers := [header for sheet in sheets if (header := _find_header(sheet, layout))])
    }
    return max(fits, key=fits.__getitem__, default=None)


def _label(layout: Layout, key: str) -> str:
    names = [words.split(",")[0] for words in in_every_language(f"column.{layout.name}.{key}")]
    return "/".join(names)


def _find_header(sheet: Sheet, layout: Layout) -> _Header | None:
    top = islice(sheet.rows.items(), HEADER_WITHIN)
    candidates = [_header(number, cells, layout) for number, cells in top if not _holds_a_phone(cells)]
    complete = [header for header in candidates if all(key in header.places for key in layout.required)]
    if not complete:
        return None
    best = max(complete, key=lambda header: len(header.places))
    if any(other.number < best.number and len(other.places) > len(best.places) for other in candidates):
        return None  # the real header lacks a column, and this is data: 里長 is a header and also a title
    return _with_second_tier(best, sheet.rows.get(best.number + 1, []), layout) or best


def _holds_a_phone(cells: list[str]) -> bool:
    return any(_PHONE.fullmatch(cell) for cell in cells)


def _header(number: int, texts: list[str], layout: Layout) -> _Header:
    matches = [(match, place) for place, text in enumerate(texts) if (match := layout.match(text))]
    places: dict[str, list[int]] = {}
    for (key, _), place in sorted(matches):
        places.setdefault(key, []).append(place)
    return _Header(number, texts, places)


def _with_second_tier(upper: _Header, lower: list[str], layout: Layout) -> _Header | None:
    """As where 電話 spans 住家 and 手機. The 電話 under 代理人 is not the row's own."""
    beneath = [_cell(lower, upper.places[key][0]) for key in layout.required]
    if any(cell and not layout.match(cell) for cell in beneath) or not any(map(layout.match, lower)):
        return None
    if _holds_a_phone(lower):
        return None  # a row of data that lacks its name
    texts, spanning = [], ""
    for above, below in zip_longest(upper.texts, lower, fillvalue=""):
        spanning = above or spanning
        if not below or below == spanning:
            texts.append(above)
        elif layout.match(spanning):
            texts.append(spanning + below if layout.match(spanning + below) else f"{spanning}({below})")
        else:
            texts.append(below)
    header = _header(upper.number + 1, texts, layout)
    return header if all(key in header.places for key in layout.required) else None


def _refuse_side_by_side(header: _Header, layout: Layout) -> None:
    """Reading only the left one of two lists would lose the other without a word."""
    for key in layout.required:
        first, *others = header.places[key]
        same = [place for place in others if plain(header.texts[place]) == plain(header.texts[first])]
        if same and same[-1] - first > len(same):  # neighbours are one merged cell
            raise Problem("table.side_by_side", row=header.number, header=plain(header.texts[first]))


def _rows(sheet: Sheet, header: _Header, layout: Layout, sheet_name: str) -> Iterator[Row]:
    taken = {place for places in header.places.values() for place in places}
    others = {text: place for place, text in enumerate(header.texts) if text and place not in taken}
    above: list[str] = []
    for number, cells in sheet.rows.items():
        if number <= header.number or _is_remark(cells) or _repeats(header, cells, layout):
            continue
        above = [_cell(above, n) if cell in _dittos() else cell for n, cell in enumerate(cells)]
        wanted = {key: [_cell(above, place) for place in places] for key, places in header.places.items()}
        yield Row(number, wanted, {text: _cell(above, place) for text, place in others.items()}, sheet_name)


def _is_remark(cells: list[str]) -> bool:
    """A heading merged across the table, a total, a footnote or a line for signatures."""
    filled = [cell for cell in cells if cell]
    is_heading = len(filled) > 2 and len(set(filled)) == 1
    is_total = plain(filled[0][:_LONGEST_HEADER]) in synonyms("table.words.remark")
    return is_heading or is_total or all(_REMARK.match(cell) for cell in filled)


def _repeats(header: _Header, cells: list[str], layout: Layout) -> bool:
    """The header again, at the top of a printed page."""
    places = [header.places[key][0] for key in layout.required]
    return all(plain(_cell(cells, n)[:_LONGEST_HEADER]) == plain(header.texts[n]) for n in places)


def _dittos() -> tuple[str, ...]:
    return ("〃", *synonyms("table.words.ditto"))


def _cell(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""
