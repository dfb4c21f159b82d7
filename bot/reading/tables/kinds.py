"""Tells which kind of table a file holds, and whether that is sure enough to go on without asking."""

from collections.abc import Iterable
from typing import NamedTuple

from bot.reading.tables.headers import find_header
from bot.reading.tables.layouts import Header, Layout, listed, spelling
from bot.reading.tables.sheets import Sheet


class TableKinds(NamedTuple):
    layouts: list[Layout]  # those that it could be, the likeliest first
    is_sure: bool


class _Fit(NamedTuple):
    layout: Layout
    sheet: Sheet
    header: Header

    @property
    def evidence(self) -> int:
        """A column that no other kind has outweighs one that is only usual, and a name alone says nothing."""
        keys = self.header.places.keys()
        return 2 if keys & {*self.layout.telling} else 1 if keys & {*self.layout.usual} else 0

    @property
    def rank(self) -> tuple[int, int]:
        return self.evidence, len(self.header.places)


def recognise(sheets: list[Sheet], layouts: Iterable[Layout], file_name: str = "") -> TableKinds:
    """Any list of people has 姓名 and 電話, and one of residents must never pass for the staff."""
    each = (max(_fits(sheets, layout), key=lambda fit: fit.rank, default=None) for layout in layouts)
    if not (fits := sorted(filter(None, each), key=lambda fit: fit.rank, reverse=True)):
        return TableKinds([], is_sure=False)
    best, *others = fits
    has_rival = any(other.evidence == best.evidence for other in others)
    is_bare = not best.evidence and _leaves_a_column(best)
    return TableKinds(
        [fit.layout for fit in fits], not (has_rival or is_bare or _is_doubted(best, file_name))
    )


def _fits(sheets: list[Sheet], layout: Layout) -> list[_Fit]:
    found = (_Fit(layout, sheet, header) for sheet in sheets if (header := find_header(sheet, layout)))
    return [fit for fit in found if fit.evidence or _has_sign(fit)]


def _has_sign(fit: _Fit) -> bool:
    """Any list can have a 名稱 column."""
    signs, written = listed(f"column_sign.{fit.layout.name}"), spelling("".join(fit.header.texts))
    return not signs or any(sign in written for sign in signs)


def _leaves_a_column(fit: _Fit) -> bool:
    return sum(map(bool, fit.header.texts)) > sum(map(len, fit.header.places.values()))


def _is_doubted(fit: _Fit, file_name: str) -> bool:
    """By a word in its header, its titles, or the name of its sheet or file."""
    above = (
        cell for number, cells in fit.sheet.rows.items() if number <= fit.header.number for cell in cells
    )
    written = [spelling(text[:200]) for text in (file_name, fit.sheet.name, *above)]
    return any(word in text for word in listed(f"column_doubt.{fit.layout.name}") for text in written)
