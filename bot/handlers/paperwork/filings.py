"""What the registers and scheduled reports know of their entries, handed to the forms that print them."""

from typing import cast

from bot.flows.choices import plain
from bot.flows.form import Form
from bot.flows.forms.scheduled import DAMAGE_SUMMARY
from bot.handlers.registers.register import REGISTERS, Register
from bot.handlers.registers.subjects import Subject
from bot.handlers.scene import Scene
from bot.handlers.schedules.kinds import propose
from bot.paperwork.clerk import Clerk
from bot.paperwork.forms import shelters, tallies
from bot.paperwork.forms.declared import Declared, Filing
from bot.paperwork.numbering import Bodies
from bot.paperwork.page import Paper
from storage import paperwork
from storage.entries import Entry
from storage.events import Event
from storage.owed import Owed, Owers
from storage.people import Person
from storage.requests import Request


async def kept_by(scene: Scene, person: Person, register: str, event_id: int | None) -> set[str]:
    """The subjects whose entries they may read whatever their role, such as their own shelter."""
    keys = await paperwork.subjects_with_entries(scene.db, register, event_id)
    return {key for key in keys if person.id in (await REGISTERS[register].subject(scene, key)).keepers}


async def readable_subjects(clerk: Clerk, register: str) -> set[str] | None:
    """None means all of them."""
    if not clerk.person or register not in clerk.closed_to_them:
        return None
    return await kept_by(_scene(clerk), clerk.person, register, clerk.event_id)


async def register_papers(clerk: Clerk, register: Register) -> list[Paper]:
    scene, readable = _scene(clerk), await readable_subjects(clerk, register.name)
    subjects: dict[str, Subject] = {}
    filings = []
    for entry in await Entry.of(clerk.db, register.name, clerk.event_id):
        if entry.subject not in subjects:
            subjects[entry.subject] = await register.subject_of(scene, entry)
        subject = subjects[entry.subject]
        if readable is None or entry.subject in readable:
            state = await register.state(scene, entry) if register.state else ""
            name = subject.name.removeprefix(clerk.event_name).strip()  # which heads every form already
            is_request = bool(await Request.of(clerk.db, entry.id))
            filings.append(Filing(entry, name, subject.drill, plain(state), is_request))
    return await Declared(register.form).papers(clerk, filings)


async def report_papers(clerk: Clerk, form: Form) -> list[Paper]:
    headings = await paperwork.headings(clerk.db, form.name)
    filings = [
        Filing(entry, headings.get(entry.subject, entry.subject), clerk.drill)
        for entry in await Entry.of(clerk.db, form.name, clerk.event_id)
    ]
    return await Declared(form, is_report=True).papers(clerk, filings)


async def mobilisation(clerk: Clerk) -> Bodies:
    """What the next 災情統計 would say: the bot's figures, over those last sent by hand."""
    now, sent = clerk.centre.now, await Entry.of(clerk.db, DAMAGE_SUMMARY.name, clerk.event_id)
    owed = Owed(
        form=DAMAGE_SUMMARY.name,
        subject=sent[-1].subject if sent else "",
        heading="",
        event_id=clerk.event_id,
        owers=Owers(),
        due_at=now,
        late_at=now,
        alarms=[],
    )
    figures = (await propose(_scene(clerk), owed)).filled.values
    if clerk.event != await Event.latest(clerk.db):
        figures.pop("sheltered", None)  # it counts who is in a shelter today
    return tallies.summary(clerk, figures, await shelters.taken_in(clerk))


def _scene(clerk: Clerk) -> Scene:
    """`printing` gives each clerk a whole scene, which the forms know only as a centre."""
    return cast(Scene, clerk.centre)
