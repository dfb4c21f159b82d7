"""Every form that can be printed, and who may fetch it. Buttons carry their keys: never rename one."""

from collections.abc import Awaitable, Callable
from dataclasses import KW_ONLY, dataclass
from functools import cache, partial
from typing import Literal

from bot.eoc import relief
from bot.eoc.rights import DESK, STAFF, Right
from bot.flows.forms.shelters import HOUSEHOLD, SUPPLY_RECEIVED
from bot.handlers.paperwork import filings
from bot.handlers.registers.register import REGISTERS
from bot.handlers.routes import every_route
from bot.handlers.scene import Scene
from bot.handlers.schedules.kinds import KINDS
from bot.handlers.shelters.registers import SHELTER
from bot.paperwork import dossier
from bot.paperwork.clerk import Clerk
from bot.paperwork.forms import chronicle, duty, handouts, residents, review, shelters, tallies
from bot.paperwork.forms.cases import CASE_FORMS, CaseForm
from bot.paperwork.numbering import Series
from bot.paperwork.page import Paper
from storage.events import Event
from storage.people import Person

Group = Literal["centre", "tallies", "cases", "shelters", "registers", "reports", "handouts"]
Make = Callable[[Clerk], Awaitable[list[Paper]]]


@dataclass(frozen=True)
class Printable:
    key: str
    group: Group
    make: Make  # gives nothing if there is nothing to print
    _: KW_ONLY
    may: Right = STAFF
    register: str = ""  # it shows this register's entries, so it is for those who may read them
    by_subject: bool = False  # and for a subject's keepers, who get their own part of it
    series: Series | None = None
    is_table: bool = True
    needs_event: bool = False
    in_set: bool = True

    async def is_for(self, scene: Scene, person: Person | None, event_id: int | None) -> bool:
        if self.needs_event and not event_id:
            return False
        if person is None:
            return True
        if not self.may(person, scene.township):
            return False
        if not self.register or REGISTERS[self.register].readers(person, scene.township):
            return True
        return self.by_subject and bool(await filings.kept_by(scene, person, self.register, event_id))


@cache
def catalogue() -> dict[str, Printable]:
    every_route()  # declares the registers and the scheduled reports
    forms = [*_centre(), *_numbered(), *map(_of_cases, CASE_FORMS.values()), *_shelters(), *_declared()]
    forms += [
        Printable("evacuation_tally", "tallies", residents.evacuation_tally),
        Printable("relief_list", "tallies", residents.relief_list, register=relief.PAYMENT),
        Printable(
            "evacuation_notice", "handouts", handouts.evacuation_notices, is_table=False, needs_event=True
        ),
        Printable("invitations", "handouts", handouts.invitations, may=DESK, is_table=False, in_set=False),
    ]
    return {form.key: form for form in forms}


def _centre() -> list[Printable]:
    def of_event(
        key: str, make: Callable[[Clerk, Event], Awaitable[list[Paper]]], is_table: bool = True
    ) -> Printable:
        async def given_event(clerk: Clerk) -> list[Paper]:
            return await make(clerk, clerk.event) if clerk.event else []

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
        numbered("mobilisation", Series("mobilisation", filings.mobilisation), needs_event=True),
    ]
    naming_residents = {"casualty": "casualty", "house": "damage"}
    for name, series in tallies.PAIRS.items():
        forms += [
            numbered(f"{name}_tally", series),
            numbered(f"{name}_list", series, naming_residents.get(name, "")),
        ]
    return forms


def _of_cases(form: CaseForm) -> Printable:
    async def make(clerk: Clerk) -> list[Paper]:
        return form.papers(clerk, list(filter(form.due, await dossier.gather(clerk))))

    return Printable(form.key, "cases", make, is_table=False)


def _shelters() -> list[Printable]:
    def from_register(
        key: str,
        register: str,
        make: Callable[[Clerk, list[shelters.Opened]], Awaitable[list[Paper]]],
        is_table: bool = True,
    ) -> Printable:
        async def of_their_shelters(clerk: Clerk) -> list[Paper]:
            theirs = await filings.readable_subjects(clerk, register)
            opened = await shelters.opened(clerk)
            return await make(
                clerk, [each for each in opened if theirs is None or str(each.opening.id) in theirs]
            )

        return Printable(
            key, "shelters", of_their_shelters, register=register, by_subject=True, is_table=is_table
        )

    return [
        Printable("shelter_overview", "shelters", shelters.overview),
        from_register("resident_list", HOUSEHOLD.name, shelters.residents),
        from_register("id_card", HOUSEHOLD.name, shelters.id_cards, is_table=False),
        from_register("stock", SUPPLY_RECEIVED.name, shelters.stock),
    ]


def _declared() -> list[Printable]:
    forms = [
        Printable(
            name,
            "shelters" if register.about is SHELTER else "registers",
            partial(filings.register_papers, register=register),
            register=name,
            by_subject=True,
        )
        for name, register in REGISTERS.items()
    ]
    return forms + [
        Printable(name, "reports", partial(filings.report_papers, form=kind.form))
        for name, kind in KINDS.items()
    ]
