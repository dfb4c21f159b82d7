"""保全名冊 from the office's spreadsheet. ID numbers and any other columns are never read."""

from bot.eoc import local_rows
from bot.eoc.centre import Centre
from bot.eoc.evacuation.vulnerable import RESIDENT
from bot.eoc.imports import Outcome, importer
from bot.eoc.registers.standing_lists import ImportedLine, replace_with, texts_in
from bot.problem import Problem
from bot.reading.places.villages import match_village
from bot.reading.tables.table import Layout, Row, Table
from storage.people import Person

_TEXTS = ("name", "needs", "address", "phone", "contact", "note")
_LONGEST = 200


@importer(Layout(RESIDENT, _TEXTS[:1], ("village", *_TEXTS[1:]), usual=("needs",)))
async def import_vulnerable(centre: Centre, actor: Person | None, table: Table, outcome: Outcome) -> None:
    listed, villages = [], centre.township.area.village_names
    for row in local_rows.with_villages(table, centre.township.area, outcome):
        with outcome.reading(row):
            person = ImportedLine(_village(row, list(villages)), texts_in(row, _TEXTS, _LONGEST))
            if person in listed:
                outcome.warn(row, Problem("vulnerable.import.twice", name=row["name"]))
                continue
            if "address" not in person.answers:
                outcome.warn(row, Problem("vulnerable.import.no_address", name=row["name"]))
            listed.append(person)
    chiefs = {person.village for person in await Person.roster(centre.db)}
    if unwatched := sorted({each.subject for each in listed} - chiefs):
        outcome.warn(None, Problem("vulnerable.import.no_chief", villages=centre.township.t.join(unwatched)))
    await replace_with(centre, actor, RESIDENT, listed, outcome, told_apart_by="address")


def _village(row: Row, villages: list[str]) -> str:
    in_address = [name for name in villages if name in row["address"]]
    village = match_village(row["village"], villages) if row["village"] else next(iter(in_address), None)
    if not village:
        raise Problem("vulnerable.import.no_village", written=row["village"] or row["address"])
    return village
