"""Forms to fill in by hand. One that needs a case or an event is drawn from a stand-in, and emptied."""

from dataclasses import replace

from bot.paperwork.page import Cell, Page, Paper, Table
from bot.paperwork.print_context import TICKED, UNTICKED, PrintContext
from storage.cases import Case
from storage.categories import Category
from storage.events import Event

_ROOM_TO_WRITE = 11  # millimetres


def stand_in_case(context: PrintContext) -> Case:
    now = context.centre.now
    return Case(
        category=Category.TREE,
        emic_type="",
        year=0,
        serial=0,
        reporter_id=0,
        caller=" ",  # so that nobody is looked up as its reporter
        reported_at=now,
        received_at=now,
        waiting_since=now,
    )


def stand_in_event(context: PrintContext) -> Event:
    return Event(name="", hazard="other", level=1, opened_at=context.centre.now)


def emptied(context: PrintContext, papers: list[Paper]) -> list[Paper]:
    return [
        Paper(
            paper.name,
            [emptied_page(context, page) for page in paper.pages],
            [emptied_page(context, page) for page in paper.sheets],
        )
        for paper in papers
    ]


def emptied_page(context: PrintContext, page: Page) -> Page:
    """Inside its ruled tables only labels, boxes to tick and prompts are kept."""

    def is_a_prompt(line: str) -> bool:
        return line.startswith(UNTICKED) or line.endswith(("：", ":")) or context.moment(None) in line

    def empty(cell: Cell) -> Cell:
        if cell.style == "label" or cell.printed:
            return cell
        parts = cell.text.replace(TICKED, UNTICKED).split("\n")
        kept = list(filter(is_a_prompt, parts))
        return replace(cell, value="\n".join(kept), height=cell.height or _ROOM_TO_WRITE)

    def empty_table(table: Table) -> Table:
        return replace(table, rows=[list(map(empty, row)) for row in table.rows]) if table.ruled else table

    return replace(page, tables=list(map(empty_table, page.tables)))
