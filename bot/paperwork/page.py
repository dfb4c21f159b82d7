"""The page model: a form is a title above some tables. Issued forms are stored in it, so rename nothing."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

Style = Literal["text", "centre", "right", "label", "note", "large"]
Value = str | int | float | None  # None is a blank, which is not the same as zero

MARGIN = 15  # millimetres, as all lengths are
PADDING = 1.5  # between a cell's edge and what it holds
TITLE_POINTS, HEADING_POINTS, FOOTER_POINTS = 18, 13, 8


@dataclass(frozen=True, slots=True)
class Picture:
    kind: Literal["photo", "qr"]
    source: str  # a photo's path, or what a QR code says
    height: float  # at most


@dataclass(frozen=True, slots=True)
class Cell:
    value: Value = None
    span: int = 1
    style: Style = "text"
    height: float = 0  # at least, to leave room for handwriting
    picture: Picture | None = None  # above the text
    printed: bool = False  # it is part of the form, so an empty one has it too

    @property
    def text(self) -> str:
        if self.value is None or isinstance(self.value, str):
            return self.value or ""
        return f"{self.value:,}"


Row = list[Cell]
Line = list[Cell | Value]  # a row as a form writes it, before `listing` or `boxes` styles it


@dataclass(frozen=True, slots=True)
class Table:
    widths: tuple[float, ...]  # in proportion; the table fills the page's width
    rows: list[Row]
    head: int = 0  # rows that are repeated on each sheet
    caption: str = ""
    ruled: bool = True

    def edges(self, width: float) -> list[float]:
        """From 0 to `width`, one more than there are columns."""
        return [width * sum(self.widths[:n]) / sum(self.widths) for n in range(len(self.widths) + 1)]


@dataclass(frozen=True, slots=True)
class Page:
    """One filled-in form. It starts a new sheet of A4, and runs on to as many as it needs."""

    title: str
    tables: list[Table]
    heading: str = ""  # above the title: whose form it is
    landscape: bool = False

    @property
    def size(self) -> tuple[int, int]:
        return (297, 210) if self.landscape else (210, 297)

    @property
    def width(self) -> int:
        return self.size[0] - 2 * MARGIN

    def points(self, style: Style) -> float:
        """The size of type."""
        return {"note": 9, "large": 16}.get(style, 10 if self.landscape else 11)

    def cells(self) -> Iterator[Cell]:
        return (cell for table in self.tables for row in table.rows for cell in row)

    def pictures(self) -> list[Picture]:
        return [cell.picture for cell in self.cells() if cell.picture]

    def texts(self) -> Iterator[str]:
        yield from (self.heading, self.title, *(table.caption for table in self.tables))
        yield from (cell.text for cell in self.cells())

    def reworded(self, change: Callable[[str], str]) -> "Page":
        def reword(cell: Cell) -> Cell:
            text = change(cell.value) if isinstance(cell.value, str) else cell.value
            return cell if text == cell.value else replace(cell, value=text)

        tables = [
            replace(table, caption=change(table.caption), rows=[list(map(reword, row)) for row in table.rows])
            for table in self.tables
        ]
        return Page(change(self.title), tables, change(self.heading), self.landscape)


@dataclass(frozen=True)
class Paper:
    """What goes into one file."""

    name: str  # without an ending; never a user's text
    pages: list[Page]
    sheets: list[Page] = field(default_factory=list)  # for a spreadsheet; none unless it is a table
    folder: str = ""  # within the whole set


def placed(row: Row) -> Iterator[tuple[int, Cell]]:
    """Each cell with the column that it starts in."""
    column = 0
    for cell in row:
        yield column, cell
        column += cell.span


def ems(text: str) -> float:
    """Roughly how wide it is, in any font."""
    return sum(0.6 if character.isascii() else 1 for character in text)


def label(text: str, span: int = 1) -> Cell:
    return Cell(text, span, "label")


def centred(text: str) -> Cell:
    return Cell(text, style="centre")


def cell_of(value: Cell | Value) -> Cell:
    if isinstance(value, Cell):
        return value
    return Cell(value, style="text" if isinstance(value, str) else "centre")


def listing(
    columns: Sequence[str],
    widths: Sequence[float],
    rows: Iterable[Sequence[Cell | Value]],
    caption: str = "",
    blank_rows: int = 12,
) -> Table:
    """A list under its column heads. An empty one has `blank_rows`, to be filled in by hand."""
    body = [list(map(cell_of, row)) for row in rows]
    body = body or [[Cell(height=10)] * len(widths) for _ in range(blank_rows)]
    return Table(tuple(widths), [list(map(label, columns)), *body], head=1, caption=caption)


def boxes(*rows: Sequence[Cell | Value], caption: str = "") -> Table:
    """Each row is a label and its answer, or two such pairs."""
    laid = []
    for row in rows:
        cells = [
            label(str(part)) if n % 2 == 0 else part if isinstance(part, Cell) else Cell(part)
            for n, part in enumerate(row)
        ]
        laid.append(cells if len(cells) == 4 else [cells[0], replace(cells[1], span=3)])
    return Table((17, 33, 17, 33), laid, caption=caption)


def prose(*paragraphs: str, style: Style = "text") -> Table:
    return Table((1,), [[Cell(text, style=style)] for text in paragraphs if text], ruled=False)


def across(*rows: Sequence[str], height: float = 0) -> Table:
    """Words side by side, with no lines round them."""
    cells = [[Cell(text, height=height) for text in row] for row in rows]
    return Table((1,) * len(rows[0]), cells, ruled=False)
