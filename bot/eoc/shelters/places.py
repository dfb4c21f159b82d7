"""Changing the list of shelters by hand."""

from bot.eoc.centre import Centre
from bot.eoc.rights import DESK, require
from bot.eoc.shelters.openings import note_crowding
from bot.problem import Problem
from bot.reading.tables.table import plain
from storage.kinds import LogKind
from storage.people import Person
from storage.shelters import Opening, Shelter

LONGEST_NAME, LONGEST_TEXT = 80, 200


async def save(centre: Centre, actor: Person, shelter: Shelter) -> None:
    require(DESK, actor, centre.township)
    listed = await Shelter.every(centre.db)
    namesakes = [
        each for each in listed if (plain(each.name), each.village) == (plain(shelter.name), shelter.village)
    ]
    if namesakes and shelter.id not in [each.id for each in namesakes]:
        raise Problem("shelter.listed_already", name=namesakes[0].name)
    kind: LogKind = "shelters.changed" if shelter.id else "shelters.added"
    await (shelter.save if shelter.id else shelter.add)(centre.db)
    await centre.log(kind, actor, name=shelter.name)
    for opening in await Opening.running(centre.db):
        if opening.shelter_id == shelter.id:
            await note_crowding(centre, opening)


async def set_retired(centre: Centre, actor: Person, shelter: Shelter, retired: bool) -> None:
    """Its row stays, because past events name it."""
    require(DESK, actor, centre.township)
    if any(opening.shelter_id == shelter.id for opening in await Opening.running(centre.db)):
        raise Problem("shelter.already_ordered", name=shelter.name)
    if shelter.retired != retired:
        shelter.retired = retired
        await shelter.save(centre.db)
        await centre.log("shelters.retired" if retired else "shelters.reinstated", actor, name=shelter.name)
