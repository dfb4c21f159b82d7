"""XLSX, for the forms that are tables. Figures are numbers, and all else is text: nothing is a formula."""

import io
import math
from itertools import pairwise
from typing import Any

from xlsxwriter import Workbook

from bot.paperwork.page import HEADING_POINTS, TITLE_POINTS, Cell, Page, Table, ems, placed
from locales import Wording

_POINTS_A_MILLIMETRE = 72 / 25.4
_PIXELS_A_MILLIMETRE = 96 / 25.4
_TALLEST_ROW = 409  # points; Excel's limit
_ALIGNMENT = {"centre": "center", "label": "center", "right": "right"}
_MEAN_COLUMN = 16  # at least; a register of many fields is then shrunk to the width of a sheet
_A4 = 9


def write(pages: list[Page], t: Wording) -> bytes:
    with Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        book.set_properties({"title": pages[0].title})
        for number, page in enumerate(pages, 1):
            sheet = book.add_worksheet(t("paper.worksheet", number=number))
            sheet.set_footer("&R" + t("paper.sheet_of", number="&P", total="&N"))
            _Worksheet(book, sheet, page).fill()
    return content.getvalue()


class _Worksheet:
    """Its columns are those of all the page's ruled tables together."""

    def __init__(self, book: Any, sheet: Any, page: Page) -> None:
        self._book, self._sheet, self._page = book, sheet, page
        self._width = max(page.width, *(_MEAN_COLUMN * len(table.widths) for table in page.tables))
        inner = {round(edge) for table in page.tables if table.ruled for edge in table.edges(self._width)}
        self._edges = sorted({0, self._width, *inner})
        self._row = 0
        self._formats: dict[tuple[object, ...], Any] = {}

    def fill(self) -> None:
        page, sheet = self._page, self._sheet
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(left=0.55, right=0.55)
        if page.landscape:
            sheet.set_landscape()
        for column, (left, right) in enumerate(pairwise(self._edges)):
            sheet.set_column_pixels(column, column, round((right - left) * _PIXELS_A_MILLIMETRE))
        self._line(Cell(page.heading, style="centre"), HEADING_POINTS)
        self._line(Cell(page.title, style="centre"), TITLE_POINTS)
        is_one_list = sum(table.head > 0 for table in page.tables) == 1
        for table in page.tables:
            if table.caption:
                self._line(Cell(table.caption), 12)
            if table.head and is_one_list:
                sheet.repeat_rows(self._row, self._row + table.head - 1)
                sheet.freeze_panes(self._row + table.head, 0)
            self._table(table)

    def _line(self, cell: Cell, points: float) -> None:
        height = self._put(cell, 0, len(self._edges) - 1, points, ruled=False)
        self._end_row(height)

    def _table(self, table: Table) -> None:
        columns = [self._column_at(edge) for edge in table.edges(self._width)]
        for row in table.rows:
            if len(set(columns)) < len(columns):  # words side by side, over too few columns to part them
                self._line(Cell("　　".join(cell.text for cell in row)), self._page.points("text"))
                continue
            heights = [
                self._put(
                    cell, columns[n], columns[n + cell.span], self._page.points(cell.style), table.ruled
                )
                for n, cell in placed(row)
            ]
            self._end_row(max(heights))

    def _column_at(self, edge: float) -> int:
        return min(range(len(self._edges)), key=lambda column: abs(self._edges[column] - edge))

    def _put(self, cell: Cell, first: int, beyond: int, points: float, ruled: bool) -> float:
        """Returns the height that it needs, since spreadsheets do not fit a merged cell's row."""
        sheet, at, value = self._sheet, (self._row, first), cell.value
        style = self._format(cell, points, ruled)
        if beyond - first > 1:
            sheet.merge_range(*at, self._row, beyond - 1, "", style)
        if value is None or value == "":
            sheet.write_blank(*at, None, style)
        elif not isinstance(value, str):
            sheet.write_number(*at, value, style)
        elif value.startswith("<r>"):  # which write_string would take for rich text's own XML
            sheet.write_rich_string(*at, value[0], value[1], value[2:], style)
        else:
            sheet.write_string(*at, value, style)
        room = ((self._edges[beyond] - self._edges[first]) * _POINTS_A_MILLIMETRE - 6) / points
        lines = sum(max(1, math.ceil(ems(line) / max(room - 0.5, 1))) for line in cell.text.split("\n"))
        return max(lines * points * 1.45 + 6, cell.height * _POINTS_A_MILLIMETRE)

    def _end_row(self, height: float) -> None:
        self._sheet.set_row(self._row, min(height, _TALLEST_ROW))
        self._row += 1

    def _format(self, cell: Cell, points: float, ruled: bool) -> Any:
        is_text = isinstance(cell.value, str)
        if (key := (cell.style, points, ruled, is_text)) not in self._formats:
            properties = {
                "font_name": "標楷體",
                "font_size": points,
                "align": _ALIGNMENT.get(cell.style, "left"),
                "valign": "vcenter",
                "text_wrap": True,
                "border": int(ruled),
                "quote_prefix": is_text,  # so that it stays text when someone edits it
            }
            shade = {"bg_color": "#F3F3F3"} if cell.style == "label" else {}
            self._formats[key] = self._book.add_format(properties | shade)
        return self._formats[key]
