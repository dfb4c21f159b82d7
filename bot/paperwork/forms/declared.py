"""Any register, scheduled report or request, printed from its declaration.

Under `paper.<form>`, locales may give it the manuals' `title`, `signers`, `signed_by_each` and `note`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from bot.flows.fields import Attachments, Number, Place, Text
from bot.flows.form import Field, Form
from bot.paperwork.clerk import Clerk, file_title
from bot.paperwork.page import Cell, Line, Page, Paper, Table, Value, boxes, ems, listing, prose
from storage.attachments import Attachment
from storage.entries import Entry

_MOST_COLUMNS = 8  # a form with more fields gets a sheet for each entry
_LONGEST_IN_HALF_A_ROW = 80


@dataclass(frozen=True)
class Filing:
    entry: Entry
    subject: str  # its name
    drill: bool
    state: str = ""
    is_request: bool = False  # which is sent by itself, over the commander's signature


@dataclass(frozen=True)
class Declared:
    form: Form
    is_report: bool = False  # numbered 第 N 報

    async def papers(self, clerk: Clerk, filings: list[Filing]) -> list[Paper]:
        """A spreadsheet always has the list."""
        if not filings:
            return []
        by_drill = {drill: [each for each in filings if each.drill == drill] for drill in (False, True)}
        pages = lists = [self._list(clerk, some, drill) for drill, some in by_drill.items() if some]
        if filings[0].is_request or len(self.form.fields) > _MOST_COLUMNS:
            pages = [await self._slip(clerk, each) for each in filings]
        return [Paper(file_title(self.form.name), pages, lists)]

    async def _slip(self, clerk: Clerk, filing: Filing) -> Page:
        entry, word = filing.entry, clerk.labels("entry")
        filled = clerk.filled(self.form, entry.answers)
        rows: list[Line] = [
            [word("author"), clerk.name(entry.author_id), word("made_at"), clerk.moment(entry.made_at)],
        ]
        if filing.state:
            rows.append([word("state"), filing.state])
        half_filled, photo_ids = False, []
        for field in filled.fields:
            pair: Line = [
                filled.label(field),
                Cell(clerk.answer(filled, field.key), height=14 if _is_long(field) else 0),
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
        tables = [boxes(*rows), *await _photos(clerk, photo_ids), *self._ending(clerk, filing)]
        about = f"{filing.subject} {serial}".strip()
        return clerk.page(self.form.name, *tables, about=about, drill=filing.drill)

    def _list(self, clerk: Clerk, filings: list[Filing], drill: bool) -> Page:
        word, blank = clerk.labels("entry"), clerk.filled(self.form, {})
        filings = sorted(filings, key=lambda each: each.subject)
        columns: list[tuple[str, Sequence[Value]]] = []
        if any(each.subject for each in filings):
            columns.append((word("subject"), [each.subject for each in filings]))
        columns.append(
            (word("reports" if self.is_report else "number"), [each.entry.serial for each in filings])
        )
        for field in self.form.fields:
            answers = [self._answer(clerk, each.entry, field) for each in filings]
            if field.when is None or any(answer not in (None, "") for answer in answers):
                unit = clerk.unit_of(blank, field)
                columns.append(
                    (
                        word("in_unit", label=blank.label(field), unit=unit) if unit else blank.label(field),
                        answers,
                    )
                )
        if any(each.state for each in filings):
            columns.append((word("state"), [each.state for each in filings]))
        columns.append((word("author"), [clerk.name(each.entry.author_id) for each in filings]))
        columns.append((word("made_at"), [clerk.stamp(each.entry.made_at) for each in filings]))
        if (key := f"paper.{self.form.name}.signed_by_each") in clerk.t:
            columns.append((clerk.t(key), [None] * len(filings)))
        heads, bodies = zip(*columns, strict=True)
        table = listing(heads, [_width(*column) for column in columns], zip(*bodies, strict=True))
        return clerk.page(
            self.form.name, table, *self._ending(clerk, filings[0]), landscape=True, drill=drill
        )

    def _answer(self, clerk: Clerk, entry: Entry, field: Field) -> Value:
        figure: Value = entry.answers.get(field.key)
        return (
            figure
            if isinstance(field, Number)
            else clerk.answer(clerk.filled(self.form, entry.answers), field.key)
        )

    def _ending(self, clerk: Clerk, filing: Filing) -> list[Table]:
        signers, note = f"{self.form.name}.signers", f"paper.{self.form.name}.note"
        if f"paper.{signers}" not in clerk.t:
            signers = "entry.request_signers" if filing.is_request else "entry.signers"
        return [*([prose(clerk.t(note), style="note")] if note in clerk.t else []), clerk.signatures(signers)]


def _is_long(field: Field) -> bool:
    return isinstance(field, Place) or (isinstance(field, Text) and field.longest > _LONGEST_IN_HALF_A_ROW)


def _width(head: str, answers: Sequence[Value]) -> float:
    """In ems: room for a date, and for long words no more than their share."""
    widest = max(ems(str(answer or "")) for answer in answers)
    return 1 + max(min(ems(head), 4), min(widest, 6 + widest / 4, 20))


async def _photos(clerk: Clerk, ids: list[int]) -> list[Table]:
    attached = await Attachment.among(clerk.db, ids) if ids else []
    photos = [clerk.photo(each) for each in attached if each.kind == "photo" and each.state == "stored"]
    rows = [list(pair) for pair in zip_longest(photos[::2], photos[1::2], fillvalue=Cell())]
    return [Table((1, 1), rows)] if rows else []
