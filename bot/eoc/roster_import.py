"""The roster, from an office's spreadsheet."""

from bot.eoc import roster
from bot.eoc.centre import Centre
from bot.eoc.imports import Outcome, importer
from bot.problem import Problem
from bot.reading.phones import read_phone
from bot.reading.tables import Layout, Table, plain, synonyms
from bot.reading.villages import match_village
from storage.people import ROSTER_ROLES, Person


@importer(Layout("roster", ("name",), ("role", "title", "unit", "village", "phone", "substitute")))
async def import_roster(centre: Centre, actor: Person | None, table: Table, outcome: Outcome) -> None:
    known = {person.name: person for person in await Person.roster(centre.db)}
    roles = {word: role for role in ROSTER_ROLES for word in synonyms(f"role.{role}")}
    for row in table:
        with outcome.reading(row):
            person = known.get(row["name"]) or Person(name=row["name"])
            if row["role"] and plain(row["role"]) not in roles:
                raise Problem("roster_import.role", written=row["role"])
            person.role = roles.get(plain(row["role"]), person.role)
            person.title, person.unit, person.phone = (
                row["title"],
                row["unit"] or None,
                read_phone(row["phone"]),
            )
            person.village = match_village(row["village"], centre.township.area.village_names)
            if person.id:
                await roster.change(centre, actor, person)
                outcome.changed.append(person.name)
            else:
                known[person.name] = await roster.add(centre, actor, person)
                outcome.added.append(person.name)
