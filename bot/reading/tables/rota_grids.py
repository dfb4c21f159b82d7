"""Rotas laid out as grids, where a column's header is itself a shift or a date."""

import re

from bot.reading.tables.headers import cell_at
from bot.reading.tables.layouts import Header, Part, best_columns
from bot.reading.tables.sheets import Sheet
from bot.reading.tables.shift_hours import DATE, read_hours, read_shift_name, read_shift_number, tidied

_A_SHIFT, _A_DATE = "a_shift", "a_date"
_DAY_OF_MONTH = re.compile(r"([1-9]|0[1-9]|[12]\d|3[01])日?(?: ?\(?(?:星期|週)?[一二三四五六日]\)?)?")
_MONTH = re.compile(r"(?:(\d{2,4}) ?年度? ?)?(\d{1,2}) ?月")
_EXPLAINED = re.compile(r"(?:[日白早中午晚]|[大小]?夜|第.)班[^班,;。、]+")


def grid_key(header: str) -> str | None:
    text = tidied(header)
    if DATE.match(text) or _DAY_OF_MONTH.fullmatch(text):
        return _A_DATE
    is_shift = read_hours(text) or (len(text) > 1 and (read_shift_number(text) or read_shift_name(text)))
    return _A_SHIFT if is_shift else None


def split_rota(header: Header, sheet: Sheet) -> list[Part]:
    """A plain list is one part, and a grid has one for each of its columns."""
    places = best_columns(header.places, but_all_of=("name", "shift"))
    shifts, dates = sorted(header.places.get(_A_SHIFT, [])), sorted(header.places.get(_A_DATE, []))
    places = {key: columns for key, columns in places.items() if key not in (_A_SHIFT, _A_DATE)}
    if "start" in places and "end" in places:
        places = {"date": places["start"], "shift": places["start"]} | places
    elif "date" not in places and not dates and _holds_dates(places.get("shift", []), header, sheet):
        places["date"] = places["shift"][:1]
    if "date" in places and "shift" not in places:
        parts = [Part(places | {"name": [n]}, {"shift": header.texts[n]}) for n in shifts]
    elif "date" not in places and len(dates) > 1 and ("shift" in places or "name" in places):
        in_cells, month = "name" if "shift" in places else "shift", _month(header, sheet)
        parts = [
            Part(places | {in_cells: [n]}, {"date": in_month(header.texts[n], month), "cells_hold": in_cells})
            for n in dates
        ]
    else:
        parts = [Part(places)]
    notes = (
        {"legend": _legend(sheet), "title_month": _month(header, sheet)}
        if parts and "name" in parts[0]
        else {}
    )
    return [Part(part.places, part.given | notes) for part in parts]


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
