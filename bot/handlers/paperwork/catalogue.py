"""Every form that can be printed, and who may fetch it. Buttons carry their keys: never rename one."""

from collections.abc import Awaitable, Callable
from dataclasses import KW_ONLY, dataclass
from functools import cache, partial
from typing import Literal

from bot.eoc.evacuation import vulnerable
from bot.eoc.losses import relief
from bot.eoc.rights import DESK, STAFF, Right
from bot.flows.forms.shelters import HOUSEHOLD, SUPPLY_RECEIVED
from bot.handlers.core.context import Context
from bot.handlers.core.routes import import_handlers
from bot.handlers.paperwork import entries
from bot.handlers.registers.register import REGISTERS
from bot.handlers.schedules.kinds import KINDS
from bot.handlers.shelters.registers import SHELTER
from bot.paperwork import blank, case_record
from bot.paperwork.forms import (
    chronicle,
    contractors,
    duty,
    handouts,
    id_cards,
    medical,
    residents,
    review,
    rosters,
    runs,
    shelter_running,
    shelters,
    summaries,
    tallies,
)
from bot.paperwork.forms.cases import CASE_FORMS, CaseForm
from bot.paperwork.forms.layouts import LAYOUTS
from bot.paperwork.numbering import Series
from bot.paperwork.page import Paper
from bot.paperwork.print_context import PrintContext
from storage.events import Event
from storage.people import Person

Group = Literal["centre", "tallies", "cases", "shelters", "registers", "reports", "handouts"]
Make = Callable[[PrintContext], Awaitable[list[Paper]]]


@dataclass(frozen=True)
class Printable:
    key: str
    group: Group
    make: Make  # gives nothing if there is nothing to print, unless a blank is wanted
    _: KW_ONLY
    may: Right = STAFF
    register: str = ""  # it shows this register's entries, so it is for those who may read them
    by_subject: bool = False  # and for a subject's keepers, who get their own part of it
    series: Series | None = None
    is_table: bool = True
    needs_event: bool = False
    in_set: bool = True

    async def is_for(self, context: Context, person: Person | None, event_id: int | None) -> bool:
        if self.needs_event and not event_id:
            return False
        if person is None:
            return True
        if not self.may(person, context.township):
            return False
        if not self.register or REGISTERS[self.register].readers(person, context.township):
            return True
        return self.by_subject and bool(await entries.kept_by(context, person, self.register, event_id))


@cache
def catalogue() -> dict[str, Printable]:
    import_handlers()  # declares the registers and the scheduled reports
    forms = [*_centre(), *_numbered(), *map(_of_cases, CASE_FORMS.values()), *_shelters(), *_declared()]
    forms += [
        Printable("evacuation_tally", "tallies", residents.evacuation_tally),
        Printable("vulnerable_roll", "tallies", residents.vulnerable_rolls, register=vulnerable.RESIDENT),
        Printable("patient_transport", "tallies", medical.evacuated_patients, register="casualty"),
        Printable("recall_list", "centre", rosters.recall_list, may=DESK),
        Printable("available_staff", "centre", rosters.available_staff, may=DESK),
        Printable("run_sheet", "centre", runs.run_sheets, is_table=False),
        Printable("work_sheet", "tallies", contractors.work_sheets),
        Printable("house_rules", "handouts", shelter_running.house_rules, is_table=False),
        Printable("relief_list", "tallies", residents.relief_list, register=relief.PAYMENT),
        Printable(
            "evacuation_notice", "handouts", handouts.evacuation_notices, is_table=False, needs_event=True
        ),
        Printable("invitations", "handouts", handouts.invitations, may=DESK, is_table=False, in_set=False),
    ]
    return {form.key: form for form in forms}


def _centre() -> list[Printable]:
    def of_event(
        key: str, make: Callable[[PrintContext, Event], Awaitable[list[Paper]]], is_table: bool = True
    ) -> Printable:
        async def given_event(print_context: PrintContext) -> list[Paper]:
            if print_context.blank:
                return blank.emptied(
                    print_context, await make(print_context, blank.stand_in_event(print_context))
                )
            return await make(print_context, print_context.event) if print_context.event else []

        return Printable(key, "centre", given_event, is_table=is_table, needs_event=True)

    return [
        of_event("activation_report", duty.activation_report, is_table=False),
        of_event("attendance", duty.attendance),
        of_event("rota", duty.rota),
        of_event("check_in", duty.check_ins),
        of_event("handover", duty.handovers),
        of_event("meeting", duty.minutes, is_table=False),
        of_event("chronicle", chronicle.chronicle),
        of_event("review", review.review),
    ]


def _numbered() -> list[Printable]:
    def numbered(key: str, series: Series, register: str = "", needs_event: bool = False) -> Printable:
        make = partial(series.current, key=key)
        return Printable(key, "tallies", make, series=series, register=register, needs_event=needs_event)

    forms = [
        numbered("case_control", tallies.CONTROL),
        numbered("mobilisation", summaries.MOBILISATION, needs_event=True),
    ]
    naming_residents = {"casualty": "casualty", "house": "damage"}
    for name, series in tallies.PAIRS.items():
        forms += [
            numbered(f"{name}_tally", series),
            numbered(f"{name}_list", series, naming_residents.get(name, "")),
        ]
    return forms


def _of_cases(form: CaseForm) -> Printable:
    async def make(print_context: PrintContext) -> list[Paper]:
        if print_context.blank:
            return form.blank(print_context)
        return form.papers(print_context, list(filter(form.due, await case_record.gather(print_context))))

    return Printable(form.key, "cases", make, is_table=False)


def _shelters() -> list[Printable]:
    def from_register(
        key: str,
        register: str,
        make: Callable[[PrintContext, list[shelters.Opened]], Awaitable[list[Paper]]],
        is_table: bool = True,
    ) -> Printable:
        async def of_their_shelters(print_context: PrintContext) -> list[Paper]:
            theirs = await entries.readable_subjects(print_context, register)
            opened = await shelters.opened(print_context)
            return await make(
                print_context, [each for each in opened if theirs is None or str(each.opening.id) in theirs]
            )

        return Printable(
            key, "shelters", of_their_shelters, register=register, by_subject=True, is_table=is_table
        )

    return [
        Printable("shelter_overview", "shelters", shelters.overview),
        Printable("shelter_team", "shelters", shelter_running.teams, is_table=False),
        Printable("shelter_medical_support", "shelters", medical.shelter_support),
        from_register("resident_list", HOUSEHOLD.name, shelters.residents),
        from_register("id_card", HOUSEHOLD.name, id_cards.id_cards, is_table=False),
        from_register("stock", SUPPLY_RECEIVED.name, shelters.stock),
    ]


def _declared() -> list[Printable]:
    """Each register and scheduled report, and then each further layout of one that is not a case's form."""

    def printable(key: str, form: str) -> Printable:
        make = partial(entries.papers, form=form, key=key)
        if form in KINDS:
            return Printable(key, "reports", make, is_table=key == form)
        group: Group = "shelters" if REGISTERS[form].about is SHELTER else "registers"
        return Printable(key, group, make, register=form, by_subject=True, is_table=key == form)

    forms = {name: name for name in (*REGISTERS, *KINDS)}
    forms |= {key: layout.form.name for key, layout in LAYOUTS.items() if key not in CASE_FORMS}
    return [printable(key, form) for key, form in forms.items()]
