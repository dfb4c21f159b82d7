"""Rotas laid out as grids, where a column's header is itself a shift or a date."""

import re

from bot.reading.synonyms import plain, synonyms
from bot.reading.tables.headers import cell_at, mostly, unknown_columns
from bot.reading.tables.layouts import Block, Header, Places, best_columns
from bot.reading.tables.sheets import Sheet
from bot.reading.tables.shift_hours import DATE, read_hours, read_shift_name, read_shift_number, tidied

_A_SHIFT, _A_DATE = GRID_KEYS = "a_shift", "a_date"
_DAY_OF_MONTH = re.compile(r"([1-9]|0[1-9]|[12]\d|3[01])日?(?: ?\(?(?:星期|週)?[一二三四五六日]\)?)?")
_MONTH = re.compile(r"(?:(\d{2,4}) ?年度? ?)?(\d{1,2}) ?月")
_EXPLAINED = re.compile(r"(?:[日白早中午晚]|[大小]?夜|第.)班[^班,;。、]+")


def grid_key(header: str) -> str | None:
    text = tidied(header)
    if DATE.match(text) or _DAY_OF_MONTH.fullmatch(text):
        return _A_DATE
    return _A_SHIFT if len(text) > 1 and _is_shift(text) else None


def _is_shift(text: str) -> bool:
    return bool(read_hours(text) or read_shift_number(text) or read_shift_name(text))


def split_rota(header: Header, sheet: Sheet) -> list[Block]:
    """A plain list is one part, and a grid has one for each of its columns."""
    places = best_columns(header.places, but_all_of=("name", "shift"))
    shifts, dates = sorted(header.places.get(_A_SHIFT, [])), sorted(header.places.get(_A_DATE, []))
    places = {key: columns for key, columns in places.items() if key not in (_A_SHIFT, _A_DATE)}
    if "start" in places and "end" in places:
        places = {"date": places["start"], "shift": places["start"]} | places
    elif "date" not in places and not dates and _holds_dates(places.get("shift", []), header, sheet):
        places["date"] = places["shift"][:1]
    places = _with_corner(places, shifts, dates, header, sheet)
    if "date" in places and "shift" not in places:
        parts = [Block(places | {"name": [n]}, {"shift": header.texts[n]}) for n in shifts]
        parts = parts or _without_shift_header(places, header, sheet)
    elif "date" not in places and len(dates) > 1 and ("shift" in places or "name" in places):
        in_cells, month = "name" if "shift" in places else "shift", _month(header, sheet)
        parts = [
            Block(
                places | {in_cells: [n]}, {"date": in_month(header.texts[n], month), "cells_hold": in_cells}
            )
            for n in dates
        ]
    else:
        parts = [Block(places)]
    notes = (
        {"legend": _legend(sheet), "title_month": _month(header, sheet)}
        if parts and "name" in parts[0]
        else {}
    )
    return [Block(part.places, part.given | notes) for part in parts]


def _with_corner(places: Places, shifts: list[int], dates: list[int], header: Header, sheet: Sheet) -> Places:
    """A grid's corner is often blank, or labels the row across. The cells beneath it say what they are."""
    if len(dates) > 1:
        corner = [n for n in [*unknown_columns(header, sheet), *places.get("date", [])] if n < dates[0]]
        corner = [n for n in sorted(corner) if mostly(n, header, sheet, lambda cell: not _is_day(cell))]
        if corner and places.keys().isdisjoint(("name", "shift")):
            key = "shift" if mostly(corner[-1], header, sheet, _is_shift) else "name"
            return {other: columns for other, columns in places.items() if other != "date"} | {
                key: corner[-1:]
            }
    elif len(shifts) > 1 and "date" not in places:
        corner = [n for n in [*unknown_columns(header, sheet), *places.get("shift", [])] if n < shifts[0]]
        if days := [n for n in corner if mostly(n, header, sheet, _is_day)]:
            return {key: columns for key, columns in places.items() if key != "shift"} | {"date": days[-1:]}
    return places


def _is_day(cell: str) -> bool:
    return grid_key(cell) == _A_DATE


def _without_shift_header(places: Places, header: Header, sheet: Sheet) -> list[Block]:
    """A list of dates and names is of whole days, unless something in it speaks of a part of the day."""
    if "name" not in places:
        return []
    for column in unknown_columns(header, sheet):
        # Not a running number, nor the 日 of Sunday.
        if mostly(
            column, header, sheet, lambda cell: len(cell) > 1 and not cell.isdecimal() and _is_shift(cell)
        ):
            return [Block(places | {"shift": [column]})]
    date = plain(header.texts[places["date"][0]])
    if date not in synonyms("column.rota.date") or "start" in places or "end" in places:
        return []  # 到職日期 makes no rota
    if mostly(places["date"][0], header, sheet, read_hours):
        return [Block(places | {"shift": places["date"]})]
    if any(word in plain(text) for text in header.texts for word in synonyms("rota_import.part_of_day")):
        return []
    return [Block(places, {"shift": synonyms("shift_name.whole")[0], "whole_days": "yes"})]


def _holds_dates(columns: list[int], header: Header, sheet: Sheet) -> bool:
    """As where 值班時間 reads 8/24 08:00-20:00."""
    first = sheet.rows.get(header.number + 1, [])
    return any(DATE.match(tidied(cell_at(first, column))) for column in columns[:1])


def _month(header: Header, sheet: Sheet) -> str:
    """From the nearest title above, or the sheet's name."""
    titles = [" ".join(cells) for number, cells in sheet.rows.items() if number < header.number]
    found = next(filter(None, (_MONTH.search(tidied(title)) for title in [*titles[::-1], sheet.name])), None)
    return "".join(f"{number}/" for number in found.groups() if number) if found else ""


def in_month(text: str, month: str) -> str:
    """A bare day as a date. `month` is as `115/8/`."""
    return month + found[1] if (found := _DAY_OF_MONTH.fullmatch(tidied(text))) else text


def _legend(sheet: Sheet) -> str:
    """Titles and notes such as 日班：08:00-20:00, a line for each shift that they explain."""
    notes = (" ".join(dict.fromkeys(cells)) for cells in sheet.rows.values() if len({*cells} - {""}) <= 2)
    explained = (found for note in notes if "班" in note for found in _EXPLAINED.findall(tidied(note)))
    return "\n".join(dict.fromkeys(filter(read_hours, explained)))
