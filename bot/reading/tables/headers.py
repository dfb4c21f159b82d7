"""Finds a sheet's header, under its titles and in one or two tiers."""

import re
from collections.abc import Callable
from itertools import islice, zip_longest

from bot.reading.tables.layouts import Header, Layout, Places
from bot.reading.tables.sheets import HEADER_WITHIN, Sheet
from bot.reading.tables.shift_hours import DATE

_PHONE = re.compile(r"[(+]?[089][\d() -]{8,}")
_HOURS = re.compile(r"\d{4} ?- ?\d{2}[03]0")  # 0800-1600 is no phone


def find_header(sheet: Sheet, layout: Layout) -> Header | None:
    candidates = candidate_headers(sheet, layout)
    complete = [header for header in candidates if is_complete(header, sheet, layout)]
    if not complete:
        return None
    best = max(complete, key=lambda header: len(header.places))
    if any(other.number < best.number and len(other.places) > len(best.places) for other in candidates):
        return None  # the real header lacks a column, and this is data: 里長 is a header and also a title
    return best


def candidate_headers(sheet: Sheet, layout: Layout) -> list[Header]:
    top = islice(sheet.rows, HEADER_WITHIN)
    return [header for number in top if (header := header_at(number, sheet, layout))]


def header_at(number: int, sheet: Sheet, layout: Layout) -> Header | None:
    """That row as a header, with the next if it is a second tier."""
    cells = sheet.rows[number]
    is_data = _holds_a_phone(cells) or (not layout.grid_key and any(map(DATE.fullmatch, cells)))
    if is_data or not (header := _header(number, cells, layout)).places:
        return None
    return _with_second_tier(header, sheet.rows.get(number + 1, []), layout) or header


def is_complete(header: Header, sheet: Sheet, layout: Layout) -> bool:
    parts = layout.split(header, sheet)
    return bool(parts) and all(key in part for part in parts for key in layout.required)


def cell_at(cells: list[str], place: int) -> str:
    return cells[place] if place < len(cells) else ""


def mostly(column: int, header: Header, sheet: Sheet, is_such: Callable[[str], object]) -> bool:
    """Whether most of the first filled cells under the header are such."""
    beneath = islice((cells for number, cells in sheet.rows.items() if number > header.number), HEADER_WITHIN)
    filled = [cell for cells in beneath if (cell := cell_at(cells, column))]
    return 2 * sum(bool(is_such(cell)) for cell in filled) > len(filled)


def unknown_columns(header: Header, sheet: Sheet) -> list[int]:
    """Those whose header is blank, or means nothing to the layout."""
    width = max(len(header.texts), len(sheet.rows.get(header.number + 1, [])))
    return sorted({*range(width)} - {place for places in header.places.values() for place in places})


def looks_like_a_phone(cell: str) -> bool:
    return bool(_PHONE.fullmatch(cell) and not _HOURS.fullmatch(cell))


def _holds_a_phone(cells: list[str]) -> bool:
    return any(map(looks_like_a_phone, cells))


def _header(number: int, texts: list[str], layout: Layout) -> Header:
    matches = [(match, place) for place, text in enumerate(texts) if (match := layout.match(text))]
    places: Places = {}
    for (key, _), place in sorted(matches):
        places.setdefault(key, []).append(place)
    return Header(number, texts, places)


def _with_second_tier(upper: Header, lower: list[str], layout: Layout) -> Header | None:
    """As where 電話 spans 住家 and 手機, or 里長 and 里幹事 each span 姓名 and 電話."""
    is_title = len(set(filter(None, upper.texts))) < 2 or any(
        text.endswith((":", "：")) for text in upper.texts
    )
    if is_title or _holds_a_phone(lower) or not any(map(layout.match, lower)):
        return None
    beneath = [cell_at(lower, upper.places[key][0]) for key in layout.required if key in upper.places]
    if any(cell and layout.key_of(cell) not in layout.keys for cell in beneath):
        return None  # a row of data
    if not beneath and not any(key in upper.places for key in layout.people):
        return None
    texts, spanning = [], ""
    for above, below in zip_longest(upper.texts, lower, fillvalue=""):
        spanning = above or spanning
        texts.append(above if below in ("", spanning) else _joined(spanning, below, layout))
    header = _header(upper.number + 1, texts, layout)
    return header if len(header.places) >= len(upper.places) else None


def _joined(above: str, below: str, layout: Layout) -> str:
    if not (key := layout.key_of(above)):
        return below
    if key in layout.people or layout.match(f"{above} {below}"):
        return f"{above} {below}"
    return f"{above}({below})"
