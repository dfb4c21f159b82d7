"""Gathers the entries of registers and scheduled reports for the forms that print them."""

from typing import cast

from bot.flows.choices import plain
from bot.handlers.core.context import Context
from bot.handlers.registers.register import REGISTERS, Register
from bot.handlers.registers.subjects import EVENT, Subject
from bot.handlers.schedules.kinds import KINDS
from bot.paperwork.forms.declared import Declared
from bot.paperwork.page import Paper
from bot.paperwork.print_context import PrintContext
from bot.paperwork.printed_entry import PrintedEntry
from storage import paperwork
from storage.entries import Entry
from storage.people import Person
from storage.requests import Request


async def kept_by(context: Context, person: Person, register: str, event_id: int | None) -> set[str]:
    """The subjects whose entries they may read whatever their role, such as their own shelter."""
    event_id = REGISTERS[register].event_of_entries(event_id)
    keys = await paperwork.subjects_with_entries(context.db, register, event_id)
    return {key for key in keys if person.id in (await REGISTERS[register].subject(context, key)).keepers}


async def readable_subjects(print_context: PrintContext, register: str) -> set[str] | None:
    """None means all of them."""
    if not print_context.person or register not in print_context.closed_to_them:
        return None
    return await kept_by(_context(print_context), print_context.person, register, print_context.event_id)


async def papers(print_context: PrintContext, form: str, key: str, only: int = 0) -> list[Paper]:
    """A register's or a scheduled report's entries, as the page `key`: the event's, or `only` that one."""
    db, register = print_context.db, REGISTERS.get(form)
    event_id = register.event_of_entries(print_context.event_id) if register else print_context.event_id
    found = [await Entry.get(db, only)] if only else await Entry.of(db, form, event_id)
    standing = [entry for entry in found if not entry.voided]
    if register:
        has_subject = register.about is not EVENT
        is_request = register.hub == "requests" and register.state is not None  # its approval is tracked
        declared = Declared(register.form, has_subject=has_subject, is_request=is_request)
        return await declared.papers(
            print_context, key, await _of_register(print_context, register, standing)
        )
    headings = await paperwork.headings(db, form)
    filings = [
        PrintedEntry(entry, headings.get(entry.subject, entry.subject), print_context.drill)
        for entry in standing
    ]
    return await Declared(KINDS[form].form, is_report=True).papers(print_context, key, filings)


async def _of_register(
    print_context: PrintContext, register: Register, entries: list[Entry]
) -> list[PrintedEntry]:
    context, readable = _context(print_context), await readable_subjects(print_context, register.name)
    subjects: dict[str, Subject] = {}
    filings = []
    for entry in entries:
        if entry.subject not in subjects:
            subjects[entry.subject] = await register.subject_of(context, entry)
        subject = subjects[entry.subject]
        if readable is None or entry.subject in readable:
            state = await register.state(context, entry) if register.state else ""
            name = subject.name.removeprefix(print_context.event_name).strip()  # which heads the page already
            request = await Request.of(print_context.db, entry.id)
            filings.append(PrintedEntry(entry, name, subject.drill, plain(state), request, subject.case))
    return filings


def _context(print_context: PrintContext) -> Context:
    """`printing` passes a whole `Context`, which the forms know only as a `Centre`."""
    return cast(Context, print_context.centre)
