"""People who are sought, who has asked after them, and how each stands. Being sought is in no toll."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Final, Literal, NamedTuple

from bot.eoc import reminding
from bot.eoc.centre import Centre
from bot.eoc.registers import entries, names
from bot.eoc.registers.houses import house_of
from bot.eoc.rights import STAFF, require
from bot.eoc.sought.likeness import Described, likeness, weight
from bot.problem import Problem
from storage import matches
from storage.cases import Case, Status
from storage.entries import Entry
from storage.events import Event
from storage.matches import Likeness, Match
from storage.people import Person

SOUGHT: Final = "sought"  # the forms
ENQUIRY: Final = "enquiry"
Standing = Literal["sought", "missing", "found", "dead"]


class Enquirer(NamedTuple):
    name: str
    phone: str | None


class Lead(NamedTuple):
    """A match, with the entry or the rescue that it points to."""

    match: Match
    source: Entry | Case

    @property
    def says(self) -> Standing:
        """What it would mean if it were the same person. To be on 保全名冊 is not to be found."""
        if isinstance(self.source, Case):
            return "found"
        state = self.source.answers.get("state")
        if state in ("dead", "missing"):
            return "dead" if state == "dead" else "missing"
        unsafe = self.source.answers.get("outcome") in ("refusing", "unreachable", "needs_rescue")
        return "sought" if state == "trapped" or unsafe or self.source.form == "vulnerable" else "found"


@dataclass(frozen=True)
class Sought:
    entry: Entry
    leads: list[Lead]

    @property
    def name(self) -> str:
        return str(self.entry.answers.get("name", ""))

    @property
    def confirmed(self) -> list[Lead]:
        return [lead for lead in self.leads if lead.match.state == "confirmed"]

    @property
    def status(self) -> Standing:
        said = {lead.says for lead in self.confirmed}
        if "dead" in said:
            return "dead"
        if "found" in said or "found" in self.entry.answers:
            return "found"
        return "missing" if "missing" in said else "sought"

    @property
    def is_open(self) -> bool:
        return self.status in ("sought", "missing")

    @property
    def suggested(self) -> list[Lead]:
        """The likeliest first. Once they are found, only a casualty's entry is still worth asking about."""
        waiting = [
            lead
            for lead in self.leads
            if lead.match.state == "suggested" and (self.is_open or lead.says in ("dead", "missing"))
        ]
        return sorted(waiting, key=lambda lead: (-weight(lead.match.likeness), lead.says == "sought"))


async def with_leads(centre: Centre, listed: list[Entry]) -> list[Sought]:
    """A match lapses while its entry is voided, or its case has rescued nobody after all."""
    found = [m for m in await Match.of(centre.db, [each.id for each in listed]) if m.state != "refused"]
    others = await Entry.among(centre.db, [each.entry_id for each in found if each.entry_id])
    cases = await Case.among(centre.db, [each.case_id for each in found if each.case_id])
    by_entry = {each.id: each for each in others if not each.voided}
    by_case = {each.id: each for each in cases if each.ending and each.status != Status.REJECTED}
    leads = defaultdict(list)
    for match in found:
        if source := by_entry.get(match.entry_id or 0) or by_case.get(match.case_id or 0):
            leads[match.sought_id].append(Lead(match, source))
    return [Sought(entry, leads[entry.id]) for entry in listed]


async def one(centre: Centre, entry_id: int) -> Sought:
    entry = await Entry.get(centre.db, entry_id)
    if entry.form != SOUGHT:
        raise Problem("chat.old_button")
    return (await with_leads(centre, [entry]))[0]


async def changeable(centre: Centre, entry_id: int) -> Sought:
    person = await one(centre, entry_id)
    if person.entry.voided or not person.name:
        raise Problem("register.was_voided")
    if await reminding.drill_is_over(centre, person.entry.event_id):
        raise Problem("register.drill_over")
    return person


async def current_entries(centre: Centre) -> list[Entry]:
    """A search outlasts its event, unless that was a drill or `purge` has taken the name."""
    over = {event.id for event in await Event.every(centre.db) if event.drill and event.closed_at}
    listed = await Entry.about(centre.db, SOUGHT, [""])
    return [entry for entry in listed if entry.event_id not in over and "name" in entry.answers]


async def current(centre: Centre) -> list[Sought]:
    return await with_leads(centre, await current_entries(centre))


async def drill_ids(centre: Centre) -> set[int]:
    return {event.id for event in await Event.every(centre.db) if event.drill}


def described(centre: Centre, answers: dict[str, Any]) -> Described:
    return Described.of(answers, centre.township, centre.now.date())


async def enquirers(centre: Centre, entry: Entry) -> list[Enquirer]:
    """The first is on the entry itself."""
    asked = [entry, *await Entry.about(centre.db, ENQUIRY, [str(entry.id)])]
    found = (Enquirer(each.answers.get("caller", ""), each.answers.get("phone")) for each in asked)
    return [each for each in dict.fromkeys(found) if each.name or each.phone]


async def already_sought(
    centre: Centre, answers: dict[str, Any], drill: bool
) -> list[tuple[Entry, list[Likeness]]]:
    """Those whom a new enquiry may be about, the likeliest first."""
    new, drills, recent = (
        described(centre, answers),
        await drill_ids(centre),
        await names.recent_events(centre),
    )
    found = [
        (entry, alike)
        for entry in await current_entries(centre)
        if entry.event_id in recent
        and (entry.event_id in drills) == drill
        and new.name
        and (alike := likeness(new, described(centre, entry.answers)))
    ]
    return sorted(found, key=lambda each: -weight(each[1]))


def the_same(found: list[tuple[Entry, list[Likeness]]]) -> Entry | None:
    """The only one with that very name of whom nothing differs."""
    same = [entry for entry, alike in found if "name" in alike and {*alike} <= {"name", "age", "house"}]
    return same[0] if len(same) == 1 else None


async def ask_again(centre: Centre, actor: Person, entry_id: int, answers: dict[str, Any]) -> Entry:
    """Adds an enquirer to someone who is already sought, with whatever they know that nobody did."""
    require(STAFF, actor, centre.township)
    entry = (await changeable(centre, entry_id)).entry
    asked = {key: answers[key] for key in ("caller", "phone", "note") if key in answers}
    is_known = (asked.get("caller", ""), asked.get("phone")) in await enquirers(centre, entry)
    if asked and (not is_known or "note" in asked):
        enquiry = Entry(
            form=ENQUIRY,
            subject=str(entry.id),
            event_id=entry.event_id,
            answers=asked,
            author_id=actor.id,
            made_at=centre.now,
        )
        await entries.add(centre, actor, enquiry)
    if more := {key: answers[key] for key in ("age", "address") if key in answers.keys() - entry.answers}:
        await entries.correct(centre, actor, entry, entry.answers | more)
    return entry


async def cases_at_home(centre: Centre, person: Sought) -> list[Case]:
    """The open cases at their house, rescues first."""
    if not (house := house_of(person.entry.answers.get("address", ""), centre.township)):
        return []
    drill = person.entry.event_id in await drill_ids(centre)
    near = await Case.open_at_or_from(centre.db, [house], None)
    return [case for case in near if case.address_key == house and case.drill == drill]


async def namesakes(centre: Centre, form: str, answers: dict[str, Any], drill: bool) -> list[Entry]:
    """The recent entries of a register that have this very name, and may be the same person."""
    drills, new = await drill_ids(centre), described(centre, answers)
    events = [each for each in await names.recent_events(centre) if (each in drills) == drill]
    found = await matches.naming(centre.db, form, events, "".join(answers.get("name", "").split()))
    return [entry for entry in found if likeness(new, described(centre, entry.answers))]
