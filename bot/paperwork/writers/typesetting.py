"""Lays a page out on sheets, for the PDF writer.

fpdf2's own tables refuse a row that is taller than a sheet, and are too slow for thousands of cases.
"""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from bot.paperwork.page import HEADING_POINTS, MARGIN, PADDING, TITLE_POINTS, Cell, Page, Row, Table, placed
from bot.paperwork.writers.pictures import Print, Prints
from bot.paperwork.writers.typeface import Typeface

POINT = 25.4 / 72
_LEADING = 1.4
_GAP = 2  # between tables
_FOOT = 5  # kept clear for the page number
_LONGEST_KEPT_WHOLE = 75  # a taller row may run on to the next sheet
_ALIGNMENT = {"centre": 0.5, "label": 0.5, "right": 1}
# A line may break between these, so no line starts with a comma or ends with an opening bracket.
_LETTERS = "!-~\u00c0-\u052f\u0e00-\u0e7f\u1e00-\u1eff\u2019"  # of scripts whose words stay whole
_UNBREAKABLE = re.compile(f"[（「(□■]?(?:[{_LETTERS}]+|.)[，。、）」：；！？ ]*")


class Words(NamedTuple):
    x: float
    baseline: float
    text: str
    points: float


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float


@dataclass
class LaidOutPage:
    frames: list[tuple[Box, bool]] = field(default_factory=list)  # and whether each is shaded
    words: list[Words] = field(default_factory=list)
    pictures: list[tuple[Box, Print]] = field(default_factory=list)


@dataclass
class _Block:
    """A cell, broken into lines."""

    cell: Cell
    x: float
    width: float
    points: float
    lines: list[str]
    picture: Print | None = None
    picture_size: tuple[float, float] = (0, 0)

    @property
    def line_height(self) -> float:
        return self.points * POINT * _LEADING

    @property
    def filled(self) -> float:
        return self.picture_size[1] + len(self.lines) * self.line_height


class Typesetter:
    def __init__(self, page: Page, face: Typeface, prints: Prints, missing_photo: str) -> None:
        self._page, self._face, self._prints, self._missing_photo = page, face, prints, missing_photo
        self._sheets, self._y = [LaidOutPage()], float(MARGIN)
        self._bottom = page.size[1] - MARGIN - _FOOT

    def sheets(self) -> list[LaidOutPage]:
        for text, points in ((self._page.heading, HEADING_POINTS), (self._page.title, TITLE_POINTS)):
            if text:
                block = self._block(Cell(text, style="centre"), MARGIN, self._page.width, points)
                self._draw([block], block.filled + 1, ruled=False)
        for table in self._page.tables:
            self._y += _GAP
            self._table(table)
        return self._sheets

    def width_of(self, text: str, points: float) -> float:
        return sum(map(self._face.widths.__getitem__, text)) * points * POINT

    def _table(self, table: Table) -> None:
        edges = table.edges(self._page.width)
        rows = [self._blocks(row, edges) for row in table.rows]
        head, body = rows[: table.head], rows[table.head :]
        caption = [[self._block(Cell(table.caption), MARGIN, self._page.width, 12)]] if table.caption else []
        opening = sum(min(_height(row), _LONGEST_KEPT_WHOLE) for row in (*caption, *head, *body[:1]))
        if self._y + opening > self._bottom:
            self._turn_over([], table)
        for row in caption:
            self._draw(row, _height(row), ruled=False)
        for row in head:
            self._draw(row, _height(row), table.ruled)
        for row in body:
            self._row(row, head, table)

    def _row(self, row: list[_Block], head: list[list[_Block]], table: Table) -> None:
        while (height := _height(row, table.ruled)) > (room := self._bottom - self._y):
            has_picture = any(block.picture for block in row)
            if height > _LONGEST_KEPT_WHOLE and room >= 20 and not has_picture:
                first, row = _split(row, room - 2 * PADDING)
                self._draw(first, room, table.ruled)
            self._turn_over(head, table)
            if has_picture:
                break
        self._draw(row, height, table.ruled)

    def _turn_over(self, head: list[list[_Block]], table: Table) -> None:
        self._sheets.append(LaidOutPage())
        self._y = MARGIN
        for row in head:
            self._draw(row, _height(row), table.ruled)

    def _draw(self, row: list[_Block], height: float, ruled: bool) -> None:
        sheet = self._sheets[-1]
        for block in row:
            if ruled:
                sheet.frames.append((Box(block.x, self._y, block.width, height), block.cell.style == "label"))
            y = self._y + (height - block.filled) / 2
            if block.picture:
                across, down = block.picture_size
                sheet.pictures.append(
                    (Box(block.x + (block.width - across) / 2, y, across, down), block.picture)
                )
                y += down
            alignment = _ALIGNMENT.get(block.cell.style, 0)
            for line in block.lines:
                spare = block.width - 2 * PADDING - self.width_of(line, block.points) if alignment else 0
                baseline = y + block.line_height * 0.77
                sheet.words.append(Words(block.x + PADDING + spare * alignment, baseline, line, block.points))
                y += block.line_height
        self._y += height

    def _blocks(self, row: Row, edges: list[float]) -> list[_Block]:
        return [
            self._block(
                cell, MARGIN + edges[n], edges[n + cell.span] - edges[n], self._page.points(cell.style)
            )
            for n, cell in placed(row)
        ]

    def _block(self, cell: Cell, x: float, width: float, points: float) -> _Block:
        room, picture = width - 2 * PADDING, self._prints.get(cell.picture) if cell.picture else None
        text = f"{self._missing_photo}\n{cell.text}" if cell.picture and not picture else cell.text
        lines = [
            line for part in self._face.spelt(text).split("\n") for line in self._wrapped(part, room, points)
        ]
        size = picture.fitted(room, cell.picture.height) if picture and cell.picture else (0, 0)
        return _Block(cell, x, width, points, lines, picture, size)

    def _wrapped(self, text: str, room: float, points: float) -> list[str]:
        if self.width_of(text, points) <= room:
            return [text]
        lines, used = [""], 0.0
        for word in _UNBREAKABLE.findall(text):
            for piece in [word] if self.width_of(word, points) <= room else word:
                if lines[-1] and used + self.width_of(piece.rstrip(), points) > room:
                    lines.append("")
                    used = 0
                lines[-1] += piece
                used += self.width_of(piece, points)
        return [line.rstrip() for line in lines]


def _height(row: list[_Block], ruled: bool = True) -> float:
    padding = 2 * PADDING if ruled else 1
    return max(max(block.filled + padding, block.cell.height) for block in row)


def _split(row: list[_Block], room: float) -> tuple[list[_Block], list[_Block]]:
    """What fits, and the rest. A label is repeated beside the rest."""
    first, rest = [], []
    for block in row:
        fitting = int(room // block.line_height)
        repeated = block.cell.style == "label" and len(block.lines) <= fitting
        first.append(replace(block, lines=block.lines[:fitting]))
        left = block.lines if repeated else block.lines[fitting:]
        rest.append(replace(block, lines=left, cell=replace(block.cell, height=0)))
    return first, rest
