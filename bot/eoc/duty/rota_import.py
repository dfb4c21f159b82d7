"""The rota, from an office's spreadsheet.

Units make their own, so a file replaces only the shifts that it lists, and only for the units that it names.
"""

import re
import unicodedata
from collections import defaultdict
from datetime import date, datetime, time, timedelta

from bot import limits
from bot.chat import clip
from bot.eoc.centre import Centre
from bot.eoc.duty import rota, shifts
from bot.eoc.duty.shifts import Shift
from bot.eoc.imports import Outcome, importer
from bot.eoc.people.roster_rows import said
from bot.problem import Problem
from bot.reading.numbers import read_number
from bot.reading.synonyms import plain, synonyms, without_brackets
from bot.reading.tables import Layout, Row, Table
from bot.reading.times import read_date
from storage.duty import Slot
from storage.people import Person

ROTA = Layout("rota", ("date", "shift", "name"), ("unit",))
_DAY = timedelta(days=1)
_CLOCK = r"(?<!\d)([01]?\d|2[0-4])(?:[:時點]?([0-5]\d))?(?!\d)"
_HOURS = re.compile(rf"{_CLOCK}[時點分\s]*(?:[-~–—〜至到]|to)\D*{_CLOCK}")
_NUMBER = re.compile(r"^\W*(?:第|shift)?\s*(\d|[一二三四五六])\s*(?:班|$)", re.IGNORECASE)


@importer(ROTA)
async def import_rota(centre: Centre, actor: Person | None, table: Table, outcome: Outcome) -> None:
    if actor and len(table) > limits.ROSTER_ROWS_IN_CHAT:
        raise Problem("rota_import.too_many_for_chat", most=limits.ROSTER_ROWS_IN_CHAT)
    roster = {person.id: person for person in await Person.roster(centre.db)}
    reader, crews = _Reader(centre, list(roster.values())), defaultdict[Shift, set[int]](set)
    for row in table:
        with outcome.reading(row):
            reader.note_date(row)
            if people := reader.people(row):
                crews[reader.shift(row)] |= {person.id for person in people}
    if not crews and not outcome.problems:
        raise Problem("rota_import.nobody")
    units = {roster[person_id].unit for crew in crews.values() for person_id in crew}
    among = {person.id for person in roster.values() if person.unit in units}
    for shift, listed in sorted(crews.items()):
        crew = _with_substitutes(listed, await rota.slots_of(centre, shift))
        added, dropped = await rota.plan(centre, shift, crew, among)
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
    return f"{start.month}/{start.day} {start:%H:%M}–{end:%H:%M} {roster[slot.person_id].name}"


class _Reader:
    """Reads rows in order, because a merged date cell is written only in its first row."""

    def __init__(self, centre: Centre, roster: list[Person]) -> None:
        self._township, self._today = centre.township, centre.township.local(centre.now).date()
        self._by_name: defaultdict[str, list[Person]] = defaultdict(list)
        for person in roster:
            self._by_name[plain(person.name)].append(person)
        self._day: date | None = None
        self._last_end: datetime | None = None
        self._settled: dict[Shift, Shift] = {}  # hours as written, and the day they were taken to be on

    def note_date(self, row: Row) -> None:
        if not row["date"]:
            return
        written = re.sub(r"(星期|週|周).$", "", without_brackets(row["date"]).strip())
        years = range(self._today.year - 1, self._today.year + 2)
        readings = (
            [read_date(written)] if read_date(written) else [read_date(f"{y}/{written}") for y in years]
        )
        day = min(filter(None, readings), key=lambda each: abs(each - self._today), default=None)
        if day != self._day:
            self._day, self._last_end = day, None
        if not day and said(row["name"]):
            raise Problem("rota_import.date", written=clip(row["date"], 30))

    def people(self, row: Row) -> list[Person]:
        """A cell may hold several names. 王 明, spaced out to line up, is one."""
        parts = [part for cell in row.cells.get("name", []) for part in re.split(r"[、,，;；/／\n]", cell)]
        names = [
            name
            for part in filter(said, map(without_brackets, parts))
            for name in ([part] if plain(part) in self._by_name or part.isascii() else part.split())
        ]
        return [self._person(name, row["unit"]) for name in names]

    def shift(self, row: Row) -> Shift:
        """From its hours, or else its number in the township's pattern."""
        if not self._day:
            raise Problem("rota_import.no_date")
        cells = [unicodedata.normalize("NFKC", cell) for cell in row.cells.get("shift", [])]
        numbered = next(filter(None, (self._by_number(self._day, cell) for cell in cells)), None)
        timed = next(filter(None, (self._by_hours(self._day, cell) for cell in cells)), None)
        agree = numbered and timed and [at.time() for at in numbered] == [at.time() for at in timed]
        if not (shift := numbered if agree else timed or numbered):
            most = 24 // self._township.config.shifts.hours
            raise Problem("rota_import.shift", written=clip(" ".join(cells), 30), most=most)
        self._last_end = shift.end
        return shift

    def _person(self, name: str, unit: str) -> Person:
        found = self._by_name.get(plain(name), [])
        if len(found) > 1:
            found = [person for person in found if plain(person.unit or "") == plain(unit)] or found
        if len(found) != 1:
            raise Problem(
                "rota_import.namesakes" if found else "attendance.no_such_person", name=clip(name, 30)
            )
        return found[0]

    def _by_number(self, day: date, cell: str) -> Shift | None:
        number = int(read_number(found[1]) or 0) if (found := _NUMBER.match(cell)) else 0
        fits = 1 <= number <= 24 // self._township.config.shifts.hours
        return shifts.numbered(self._township, day, number) if fits else None

    def _by_hours(self, day: date, cell: str) -> Shift | None:
        """Small hours are the night after the date if the cell says so, or the last row leads there."""
        if not (found := _HOURS.search(cell)):
            return None
        midnight = datetime.combine(day, time(), self._township.config.timezone)
        start, end = (
            midnight + timedelta(hours=int(found[n]), minutes=int(found[n + 1] or 0)) for n in (1, 3)
        )
        if end <= start:
            return Shift(start, end + _DAY)
        says_so = any(word in plain(cell) for word in synonyms("rota_import.next_day"))
        follows = self._last_end == start + _DAY and start.hour < self._township.config.shifts.first_hour
        written = Shift(start, end)
        meant = Shift(start + _DAY, end + _DAY) if (says_so and end < midnight + _DAY) or follows else written
        return self._settled.setdefault(written, meant)
