"""The rota, from an office's spreadsheet.

Units make their own, so a file replaces only the shifts that it lists, and only for the units that it names.
"""

from collections import defaultdict
from datetime import timedelta

from bot import limits
from bot.eoc.centre import Centre
from bot.eoc.duty import rota
from bot.eoc.duty.rota_rows import RotaReader
from bot.eoc.duty.shifts import Shift
from bot.eoc.imports import Outcome, importer
from bot.problem import Problem
from bot.reading.tables.rota_grids import GRID_KEYS, grid_key, split_rota
from bot.reading.tables.table import Layout, Row, Table
from storage.duty import Slot
from storage.people import Person

_YEAR_UNSAID = timedelta(days=180)
ROTA = Layout(
    "rota",
    ("date", "shift", "name"),
    ("unit", "start", "end", "month", "weekday"),
    usual=("date",),
    telling=("shift", "start", *GRID_KEYS),
    people=("name",),
    split=split_rota,
    grid_key=grid_key,
)


@importer(ROTA)
async def import_rota(centre: Centre, actor: Person | None, table: Table, outcome: Outcome) -> None:
    if actor and len({(row.sheet, row.number) for row in table}) > limits.ROSTER_ROWS_IN_CHAT:
        raise Problem("rota_import.too_many_for_chat", most=limits.ROSTER_ROWS_IN_CHAT)
    roster = {person.id: person for person in await Person.roster(centre.db)}
    reader, crews = RotaReader(centre, list(roster.values()), table), defaultdict[Shift, set[int]](set)
    doubts: dict[tuple[str, str], tuple[Row, Problem]] = {}
    for row in table:
        with outcome.reading(row):
            if read := reader.read(row):
                shift, people = read
                crews[shift] |= {person.id for person in people}
            for doubt in reader.doubts(row):
                doubts.setdefault((doubt.key, str(doubt.values)), (row, doubt))  # a grid repeats its dates
    if any(row["whole_days"] for row in table):
        outcome.notes.append(Problem("rota_import.whole_days", hour=centre.township.config.shifts.first_hour))
    for row, doubt in doubts.values():
        outcome.warn(row, doubt)
    if crews and max(shift.end for shift in crews) < centre.now:
        outcome.warn(None, Problem("rota_import.all_past", date=f"{max(crews).start:%Y/%m/%d}"))
    if not crews and not outcome.problems:
        raise Problem("rota_import.nobody")
    units = {roster[person_id].unit for crew in crews.values() for person_id in crew}
    among = {person.id for person in roster.values() if person.unit in units}
    for shift, listed in sorted(crews.items()):
        crew = _with_substitutes(listed, await rota.slots_of(centre, shift))
        added, dropped = await rota.plan(centre, actor, shift, crew, among)
        outcome.added += [_entry(centre, slot, roster) for slot in added]
        outcome.removed += [_entry(centre, slot, roster) for slot in dropped]
        outcome.unchanged += len(crew) - len(added)
    if outcome.changes_anything:
        await centre.log("rota.imported", actor, count=len(crews))


def _with_substitutes(listed: set[int], slots: list[Slot]) -> set[int]:
    """Importing the same file again must not undo a swap made in the chat since."""
    excused = {slot.person_id for slot in slots if slot.excused}
    serving = [slot for slot in slots if not slot.excused]
    return (listed - excused) | {s.person_id for s in serving if listed & {s.person_id, s.stands_in_for}}


def _entry(centre: Centre, slot: Slot, roster: dict[int, Person]) -> str:
    start, end = centre.township.local(slot.starts_at), centre.township.local(slot.ends_at)
    year = f"{start.year}/" if abs(start - centre.now) > _YEAR_UNSAID else ""
    return f"{year}{start.month}/{start.day} {start:%H:%M}–{end:%H:%M} {roster[slot.person_id].name}"
