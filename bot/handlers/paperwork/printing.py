"""Turns an order for forms into files. It needs no running bot, so any thread or process may do it."""

import asyncio
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.clock import Clock
from bot.eoc.rights import DESK, STAFF, require
from bot.handlers.core.context import Context, Services
from bot.handlers.core.routes import import_handlers
from bot.handlers.paperwork import entries
from bot.handlers.paperwork.catalogue import catalogue
from bot.handlers.registers.register import REGISTERS
from bot.paperwork import archive, case_record, writers
from bot.paperwork.forms import runs
from bot.paperwork.forms.cases import CASE_FORMS
from bot.paperwork.page import Paper
from bot.paperwork.print_context import PrintContext, file_title, stamp
from bot.paperwork.writers import Format
from bot.problem import Problem
from bot.settings import Settings
from bot.township.township import Township
from locales import wording
from storage.cases import Case
from storage.database import Database
from storage.entries import Entry
from storage.events import Event
from storage.people import Person

WHOLE_SET, BLANK_SET = "all", "blank"
SETS = (WHOLE_SET, BLANK_SET)


@dataclass(frozen=True)
class Order:
    data_dir: Path
    township: Township
    now: datetime
    person_id: int | None  # None is the command line, which may have everything
    event_id: int | None
    key: str = WHOLE_SET
    case_id: int = 0
    serial: int = 0  # of an earlier 第 N 報
    entry_id: int = 0
    team_id: int = 0
    case_ids: tuple[int, ...] = ()  # in place of `case_id`, for several in one file


class _OnPaper(Context):
    def time(self, moment: datetime) -> str:
        """Always with its date, since paper outlasts today."""
        return stamp(self.township, moment)


def fulfil(order: Order, formats: list[Format], folder: Path) -> list[Path]:
    """The files to send: one form as it is, and several in an archive."""
    papers, name = asyncio.run(_papers_and_name(order))
    files = [path for path, _ in writers.write(papers, formats, folder, order.township.t)]
    if not files:
        raise Problem("forms.nothing_yet")
    if len(files) == 1 and files[0].stat().st_size <= archive.LARGEST_PART:
        return files
    archives = archive.pack(files, folder, folder / name)
    for file in files:
        file.unlink()
    return archives


async def papers_for(order: Order) -> list[Paper]:
    return (await _papers_and_name(order))[0]


async def _papers_and_name(order: Order) -> tuple[list[Paper], str]:
    if order.key != BLANK_SET:
        return await _drawn(order)
    # From an empty database, so that nothing real can show, and a damaged one is no obstacle.
    with TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        papers, _ = await _drawn(replace(order, data_dir=Path(empty), person_id=None, event_id=None))
    return papers, file_title(BLANK_SET)


async def _drawn(order: Order) -> tuple[list[Paper], str]:
    settings = Settings.model_construct(data_dir=order.data_dir)
    async with Database.open(settings.folder) as database, database.snapshot() as db:
        context = _OnPaper(
            Services(settings, order.township, Clock(), database, {}, import_handlers()), db, order.now
        )
        print_context = await _print_context(context, order)
        if print_context.blank:
            papers = [paper for form in catalogue().values() for paper in await form.make(print_context)]
        elif order.key == WHOLE_SET:
            papers = await _whole_set(context, print_context)
        else:
            papers = await _one(context, print_context, order)
    entitled = print_context.person is None or DESK(print_context.person, order.township)
    for n, paper in enumerate(papers):
        papers[n] = writers.fit_to_print(paper, with_id_numbers=entitled)
    return papers, _archive_name(print_context, order.key)


async def _print_context(context: Context, order: Order) -> PrintContext:
    people = {person.id: person for person in await Person.every(context.db)}
    person = people[order.person_id] if order.person_id else None
    if person:
        check_still_staff(context, person)
    closed = [
        name for name, each in REGISTERS.items() if person and not each.readers(person, context.township)
    ]
    event = await Event.find(context.db, order.event_id)
    database, folder = context.services.database, context.services.folder
    return PrintContext(
        context, database, folder, event, person, people, closed, blank=order.key == BLANK_SET
    )


def check_still_staff(context: Context, person: Person) -> None:
    if person.removed:
        raise Problem("rights.not_yours")
    require(STAFF, person, context.township)


async def _one(context: Context, print_context: PrintContext, order: Order) -> list[Paper]:
    form = catalogue()[order.key]
    if not await form.is_for(context, print_context.person, print_context.event_id):
        raise Problem("forms.not_yours")
    if order.entry_id:
        entry = await Entry.get(print_context.db, order.entry_id)
        return await entries.papers(print_context, entry.form, form.key, only=entry.id)
    if order.case_id or order.case_ids:
        cases = [await Case.get(print_context.db, each) for each in order.case_ids or [order.case_id]]
        records = await case_record.gather(print_context, cases)
        return CASE_FORMS[form.key].papers(print_context, records)
    if order.team_id:
        return await runs.run_sheets(print_context, order.team_id)
    if order.serial and form.series:
        return await form.series.issued(print_context, form.key, order.serial)
    return await form.make(print_context)


async def _whole_set(context: Context, print_context: PrintContext) -> list[Paper]:
    """Outside an event, tallies are made only if there are cases to count, and rosters and handouts never."""
    worth_counting = bool(print_context.event or await Case.of_event(print_context.db, None))
    papers = []
    for form in catalogue().values():
        wanted = form.in_set and (print_context.event or form.group not in ("centre", "handouts"))
        if wanted and await form.is_for(context, print_context.person, print_context.event_id):
            if not form.series:
                papers += await form.make(print_context)
            elif worth_counting:
                papers += await form.series.every(print_context, form.key)
    return papers


def _archive_name(print_context: PrintContext, key: str) -> str:
    chinese = wording("zh-TW")
    mark = chinese("paper.file.drill") if print_context.drill else ""
    event = print_context.event_name if print_context.event else chinese("paper.file.no_event")
    return "_".join(filter(None, [mark, archive.safe_name(event), file_title(key)]))
