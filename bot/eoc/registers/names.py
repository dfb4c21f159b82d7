"""Residents' names in the registers: to find a person, and to keep them out of what is published."""

from bot.eoc.centre import Centre
from bot.reading.folding import fold
from bot.reading.synonyms import plain
from storage.entries import Entry
from storage.events import Event
from storage.people import Person
from storage.shelters import Opening

SHORTEST = 2  # characters; one would match half the township
_NAMING = (
    "casualty",
    "household",
    "damage",
    "farm_loss",
    "zone_warning",
    "health_log",
    "vulnerable",
    "sought",
    "flooded_home",
)


def spelling(name: str) -> str:
    """The same whatever the spacing, width, case or script."""
    return plain(fold(name))


async def recent_events(centre: Centre) -> set[int | None]:
    """The open event and the last real one, no event, and any event whose shelter is still open."""
    events = await Event.every(centre.db)
    recent = [*events[-1:], *[each for each in events if each.closed_at and not each.drill][-1:]]
    return {None, *(each.id for each in recent), *(o.event_id for o in await Opening.running(centre.db))}


async def recent_entries(centre: Centre, form: str) -> list[Entry]:
    event_ids = await recent_events(centre)
    found = [entry for event_id in event_ids for entry in await Entry.of(centre.db, form, event_id)]
    return sorted(found, key=lambda entry: entry.id)


async def residents_named_in(centre: Centre, text: str) -> list[str]:
    """Those on the roster may be named, even if they are also in a register."""
    written, staff = spelling(text), {spelling(person.name) for person in await Person.roster(centre.db)}
    known = {
        spelling(name): name
        for form in _NAMING
        for entry in await recent_entries(centre, form)
        if (name := entry.answers.get("name"))
    }
    return [
        name for key, name in known.items() if len(key) >= SHORTEST and key in written and key not in staff
    ]
