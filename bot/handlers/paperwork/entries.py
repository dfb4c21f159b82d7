"""Gathers the entries of registers and scheduled reports for the forms that print them."""

from typing import cast

from bot.flows.choices import plain
from bot.flows.form import Form
from bot.flows.forms.schedules import DAMAGE_SUMMARY
from bot.handlers.core.context import Context
from bot.handlers.registers.register import REGISTERS, Register
from bot.handlers.registers.subjects import Subject
from bot.handlers.schedules.kinds import propose
from bot.paperwork.forms import shelters, tallies
from bot.paperwork.forms.declared import Declared, PrintedEntry
from bot.paperwork.numbering import Bodies
from bot.paperwork.page import Paper
from bot.paperwork.print_context import PrintContext
from storage import paperwork
from storage.entries import Entry
from storage.events import Event
from storage.owed import Owed, Owers
from storage.people import Person
from storage.requests import Request


async def kept_by(context: Context, person: Person, register: str, event_id: int | None) -> set[str]:
    """The subjects whose entries they may read whatever their role, such as their own shelter."""
    keys = await paperwork.subjects_with_entries(context.db, register, event_id)
    return {key for key in keys if person.id in (await REGISTERS[register].subject(context, key)).keepers}


async def readable_subjects(print_context: PrintContext, register: str) -> set[str] | None:
    """None means all of them."""
    if not print_context.person or register not in print_context.closed_to_them:
        return None
    return await kept_by(_context(print_context), print_context.person, register, print_context.event_id)


async def register_papers(print_context: PrintContext, register: Register) -> list[Paper]:
    context, readable = _context(print_context), await readable_subjects(print_context, register.name)
    subjects: dict[str, Subject] = {}
    filings = []
    for entry in await Entry.of(
        print_context.db, register.name, register.event_of_entries(print_context.event_id)
    ):
        if entry.subject not in subjects:
            subjects[entry.subject] = await register.subject_of(context, entry)
        subject = subjects[entry.subject]
        if readable is None or entry.subject in readable:
            state = await register.state(context, entry) if register.state else ""
            name = subject.name.removeprefix(
                print_context.event_name
            ).strip()  # which heads every form already
            is_request = bool(await Request.of(print_context.db, entry.id))
            filings.append(PrintedEntry(entry, name, subject.drill, plain(state), is_request))
    return await Declared(register.form).papers(print_context, filings)


async def report_papers(print_context: PrintContext, form: Form) -> list[Paper]:
    headings = await paperwork.headings(print_context.db, form.name)
    filings = [
        PrintedEntry(entry, headings.get(entry.subject, entry.subject), print_context.drill)
        for entry in await Entry.of(print_context.db, form.name, print_context.event_id)
    ]
    return await Declared(form, is_report=True).papers(print_context, filings)


async def mobilisation(print_context: PrintContext) -> Bodies:
    """What the next 災情統計 would say: the bot's figures, over those last sent by hand."""
    now, sent = (
        print_context.centre.now,
        await Entry.of(print_context.db, DAMAGE_SUMMARY.name, print_context.event_id),
    )
    owed = Owed(
        form=DAMAGE_SUMMARY.name,
        subject=sent[-1].subject if sent else "",
        heading="",
        event_id=print_context.event_id,
        owers=Owers(),
        due_at=now,
        late_at=now,
        alarms=[],
    )
    figures = (await propose(_context(print_context), owed)).filled.values
    if print_context.event != await Event.latest(print_context.db):
        figures.pop("sheltered", None)  # it counts who is in a shelter today
    return tallies.summary(print_context, figures, await shelters.taken_in(print_context))


def _context(print_context: PrintContext) -> Context:
    """`printing` gives each clerk a whole scene, which the forms know only as a centre."""
    return cast(Context, print_context.centre)
