"""Any register, scheduled report or request, printed from its declaration.

Under `paper.<form>`, locales may give it the manuals' `title`, `signers`, `signed_by_each` and `note`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from bot.flows.fields import Attachments, Number, Place, Text
from bot.flows.form import Field, Form
from bot.paperwork.page import Cell, Line, Page, Paper, Table, Value, boxes, ems, listing, prose
from bot.paperwork.print_context import PrintContext, file_title
from storage.attachments import Attachment
from storage.entries import Entry

_MOST_COLUMNS = 8  # a form with more fields gets a sheet for each entry
_LONGEST_IN_HALF_A_ROW = 80


@dataclass(frozen=True)
class PrintedEntry:
    entry: Entry
    subject: str  # its name
    drill: bool
    state: str = ""
    is_request: bool = False  # which is sent by itself, over the commander's signature


@dataclass(frozen=True)
class Declared:
    form: Form
    is_report: bool = False  # numbered 第 N 報

    async def papers(self, context: PrintContext, filings: list[PrintedEntry]) -> list[Paper]:
        """A spreadsheet always has the list."""
        if not filings:
            return []
        by_drill = {drill: [each for each in filings if each.drill == drill] for drill in (False, True)}
        pages = lists = [self._list(context, some, drill) for drill, some in by_drill.items() if some]
        if filings[0].is_request or len(self.form.fields) > _MOST_COLUMNS:
            pages = [await self._slip(context, each) for each in filings]
        return [Paper(file_title(self.form.name), pages, lists)]

    async def _slip(self, context: PrintContext, filing: PrintedEntry) -> Page:
        entry, word = filing.entry, context.labels("entry")
        filled = context.filled(self.form, entry.answers)
        rows: list[Line] = [
            [word("author"), context.name(entry.author_id), word("made_at"), context.moment(entry.made_at)],
        ]
        if filing.state:
            rows.append([word("state"), filing.state])
        half_filled, photo_ids = False, []
        for field in filled.fields:
            pair: Line = [
                filled.label(field),
                Cell(context.answer(filled, field.key), height=14 if _is_long(field) else 0),
            ]
            if half_filled and not _is_long(field):
                rows[-1] += pair
                half_filled = False
            else:
                rows.append(pair)
                half_filled = not _is_long(field)
            if isinstance(field, Attachments):
                photo_ids += entry.answers.get(field.key, [])
        serial = word("report" if self.is_report else "serial", serial=entry.serial)
        tables = [boxes(*rows), *await _photos(context, photo_ids), *self._ending(context, filing)]
        about = f"{filing.subject} {serial}".strip()
        return context.page(self.form.name, *tables, about=about, drill=filing.drill)

    def _list(self, context: PrintContext, filings: list[PrintedEntry], drill: bool) -> Page:
        word, blank = context.labels("entry"), context.filled(self.form, {})
        filings = sorted(filings, key=lambda each: each.subject)
        columns: list[tuple[str, Sequence[Value]]] = []
        if any(each.subject for each in filings):
            columns.append((word("subject"), [each.subject for each in filings]))
        columns.append(
            (word("reports" if self.is_report else "number"), [each.entry.serial for each in filings])
        )
        for field in self.form.fields:
            answers = [self._answer(context, each.entry, field) for each in filings]
            if field.when is None or any(answer not in (None, "") for answer in answers):
                unit = context.unit_of(blank, field)
                columns.append(
                    (
                        word("in_unit", label=blank.label(field), unit=unit) if unit else blank.label(field),
                        answers,
                    )
                )
        if any(each.state for each in filings):
            columns.append((word("state"), [each.state for each in filings]))
        columns.append((word("author"), [context.name(each.entry.author_id) for each in filings]))
        columns.append((word("made_at"), [context.stamp(each.entry.made_at) for each in filings]))
        if (key := f"paper.{self.form.name}.signed_by_each") in context.t:
            columns.append((context.t(key), [None] * len(filings)))
        heads, bodies = zip(*columns, strict=True)
        table = listing(heads, [_width(*column) for column in columns], zip(*bodies, strict=True))
        return context.page(
            self.form.name, table, *self._ending(context, filings[0]), landscape=True, drill=drill
        )

    def _answer(self, context: PrintContext, entry: Entry, field: Field) -> Value:
        figure: Value = entry.answers.get(field.key)
        return (
            figure
            if isinstance(field, Number)
            else context.answer(context.filled(self.form, entry.answers), field.key)
        )

    def _ending(self, context: PrintContext, filing: PrintedEntry) -> list[Table]:
        signers, note = f"{self.form.name}.signers", f"paper.{self.form.name}.note"
        if f"paper.{signers}" not in context.t:
            signers = "entry.request_signers" if filing.is_request else "entry.signers"
        return [
            *([prose(context.t(note), style="note")] if note in context.t else []),
            context.signatures(signers),
        ]


def _is_long(field: Field) -> bool:
    return isinstance(field, Place) or (isinstance(field, Text) and field.longest > _LONGEST_IN_HALF_A_ROW)


def _width(head: str, answers: Sequence[Value]) -> float:
    """In ems: room for a date, and for long words no more than their share."""
    widest = max(ems(str(answer or "")) for answer in answers)
    return 1 + max(min(ems(head), 4), min(widest, 6 + widest / 4, 20))


async def _photos(context: PrintContext, ids: list[int]) -> list[Table]:
    attached = await Attachment.among(context.db, ids) if ids else []
    photos = [context.photo(each) for each in attached if each.kind == "photo" and each.state == "stored"]
    rows = [list(pair) for pair in zip_longest(photos[::2], photos[1::2], fillvalue=Cell())]
    return [Table((1, 1), rows)] if rows else []
