"""Any register, scheduled report or request, printed from its declaration.

Under `paper.<form>`, locales may give it the manuals' `title`, `signers`, `signed_by_each` and `note`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from bot.flows.choices import Choice, YesNo
from bot.flows.fields import Attachments, Number, Place, Text, When
from bot.flows.form import Field, Filled, Form
from bot.paperwork.forms.layouts import LAYOUTS
from bot.paperwork.page import Cell, Line, Page, Paper, Table, Value, boxes, ems, listing, prose
from bot.paperwork.print_context import UNTICKED, PrintContext, file_title
from bot.paperwork.printed_entry import PrintedEntry, approver, unapproved_warning
from storage.attachments import Attachment

_MOST_COLUMNS = 8  # a form with more fields gets a sheet for each entry
_LONGEST_IN_HALF_A_ROW = 80
_MOST_BOXES = 10  # to tick; with more options the answer is written in


@dataclass(frozen=True)
class Declared:
    form: Form
    is_report: bool = False  # numbered 第 N 報
    has_subject: bool = True  # so an empty form needs room to name it
    is_request: bool = False  # which is sent by itself, over the commander's signature

    async def papers(self, context: PrintContext, key: str, filings: list[PrintedEntry]) -> list[Paper]:
        """`key` is the form's name, and then its spreadsheet has the list; or a further layout's."""
        if not (filings := [PrintedEntry()] if context.blank else filings):
            return []
        by_drill = {drill: [each for each in filings if each.drill == drill] for drill in (False, True)}
        pages = lists = [self._list(context, some, drill) for drill, some in by_drill.items() if some]
        if key in LAYOUTS:
            pages = await LAYOUTS[key].draw(context, filings)
        elif self.is_request or len(self.form.fields) > _MOST_COLUMNS:
            pages = [await self._slip(context, each) for each in filings]
        return [Paper(file_title(key), pages, lists if key == self.form.name else [])]

    async def _slip(self, context: PrintContext, filing: PrintedEntry) -> Page:
        word, filled = context.labels("entry"), context.filled(self.form, filing.answers)
        rows: list[Line] = [
            [word("author"), context.name(filing.author_id), word("made_at"), context.moment(filing.made_at)],
        ]
        if filing.subject or (context.blank and self.has_subject):
            rows.append([word("subject"), filing.subject])
        if filing.state and not filing.request:  # how a request stands is the centre's own affair
            rows.append([word("state"), filing.state])
        half_filled, photo_ids = False, []
        for field in filled.fields if filing.entry else self._on_paper():
            text = context.answer(filled, field.key) if filing.entry else _prompt(context, filled, field)
            is_long = _is_long(field) or text.count(UNTICKED) > 2
            pair: Line = [filled.label(field), Cell(text, height=14 if _is_long(field) else 0)]
            if half_filled and not is_long:
                rows[-1] += pair
                half_filled = False
            else:
                rows.append(pair)
                half_filled = not is_long
            if isinstance(field, Attachments):
                photo_ids += filing.answers.get(field.key, [])
        serial = word("report", serial=filing.serial) if self.is_report else filing.serial
        return context.page(
            self.form.name,
            unapproved_warning(context, filing),
            boxes(*rows),
            *await _photos(context, photo_ids),
            *self._ending(context, filing),
            number=serial or "",
            drill=filing.drill,
        )

    def _on_paper(self) -> list[Field]:
        """Without photos, and without the questions that only the bot decides to ask."""
        return [
            field
            for field in self.form.fields
            if not isinstance(field, Attachments)
            and not (field.when and not field.when({}) and field.when({field.key: True}))
        ]

    def _list(self, context: PrintContext, filings: list[PrintedEntry], drill: bool) -> Page:
        word, blank = context.labels("entry"), context.filled(self.form, {})
        filings = sorted(filings, key=lambda each: each.subject)
        columns: list[tuple[str, Sequence[Value]]] = []
        if any(each.subject for each in filings) or (context.blank and self.has_subject):
            columns.append((word("subject"), [each.subject for each in filings]))
        columns.append((word("reports" if self.is_report else "number"), [each.serial for each in filings]))
        for field in self._on_paper() if context.blank else self.form.fields:
            answers = [self._answer(context, each, field) for each in filings]
            if field.when is None or context.blank or any(answer not in (None, "") for answer in answers):
                unit = context.unit_of(blank, field)
                columns.append(
                    (
                        word("in_unit", label=blank.label(field), unit=unit) if unit else blank.label(field),
                        answers,
                    )
                )
        if any(each.state for each in filings):
            columns.append((word("state"), [each.state for each in filings]))
        columns.append((word("author"), [context.name(each.author_id) for each in filings]))
        columns.append((word("made_at"), [context.stamp(each.made_at) for each in filings]))
        if (key := f"paper.{self.form.name}.signed_by_each") in context.t:
            columns.append((context.t(key), [None] * len(filings)))
        heads, bodies = zip(*columns, strict=True)
        rows = [] if context.blank else zip(*bodies, strict=True)
        wordy = {blank.label(field) for field in self.form.fields if _is_long(field)}
        to_write_in = [2 if head in wordy else 1 for head in heads]
        widths = to_write_in if context.blank else [_width(*column) for column in columns]
        table = listing(heads, widths, rows, blank_rows=11)
        return context.page(
            self.form.name, table, *self._ending(context, PrintedEntry()), landscape=True, drill=drill
        )

    def _answer(self, context: PrintContext, entry: PrintedEntry, field: Field) -> Value:
        figure: Value = entry.answers.get(field.key)
        return (
            figure
            if isinstance(field, Number)
            else context.answer(context.filled(self.form, entry.answers), field.key)
        )

    def _ending(self, context: PrintContext, filing: PrintedEntry) -> list[Table]:
        signers, note = f"{self.form.name}.signers", f"paper.{self.form.name}.note"
        if f"paper.{signers}" not in context.t:
            signers = "entry.request_signers" if self.is_request else "entry.signers"
        names = context.name(filing.author_id), approver(context, filing)
        return [
            *([prose(context.t(note), style="note")] if note in context.t else []),
            context.signatures(signers, *(names if signers == "entry.request_signers" else ())),
            *([context.contact()] if self.is_request or self.is_report else []),
        ]


def _prompt(context: PrintContext, filled: Filled, field: Field) -> str:
    """What an empty form has in place of an answer."""
    if isinstance(field, When):
        return context.moment(None)
    if isinstance(field, Choice | YesNo) and len(field.options(filled)) <= _MOST_BOXES:
        return context.choices(filled.form, field.key, {})
    unit = context.unit_of(filled, field)
    return unit and "　" * 6 + unit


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
