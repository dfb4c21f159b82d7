"""What the rows of a rota file say: who, and on which shift."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from bot.chat import clip
from bot.eoc.centre import Centre
from bot.eoc.duty import shifts
from bot.eoc.duty.shifts import Shift
from bot.eoc.people.roster_rows import said
from bot.problem import Problem
from bot.reading.numbers import read_number
from bot.reading.synonyms import plain, synonyms, without_brackets
from bot.reading.tables.rota_grids import in_month
from bot.reading.tables.shift_hours import DATE, read_hours, read_shift_name, read_shift_number, tidied
from bot.reading.tables.table import Row, Table
from bot.reading.tables.units import match_unit
from bot.reading.times import read_date
from storage.people import Person

_DAY = timedelta(days=1)
_FURTHEST = timedelta(days=3 * 365)
_INTO_ANOTHER_MONTH = timedelta(days=20)  # as where bare days run 30, 31, 1
_EXCEL_EPOCH = date(1899, 12, 30)
_DAWN = 5  # the day shift is the first to start from this hour
_SPAN_OF_DATES = re.compile(r" ?[-~–至到、,]")
_WEEKDAYS = ("一", "二", "三", "四", "五", "六", "日天")
_WEEKDAY = re.compile(r"(?:\(|星期|週|周)([一二三四五六日天])(?!\w)")
_BRACKETS = re.compile(r"[(（][^()（）]*[)）]")
_PHONE = re.compile(r"\(?0\d[\d() -]{7,}(#\d+)?")


class RotaReader:
    """Reads rows in order, because a merged date cell is written only in its first row."""

    def __init__(self, centre: Centre, roster: list[Person], table: Table) -> None:
        self._township, self._today = centre.township, centre.township.local(centre.now).date()
        self._per_day = 24 // centre.township.config.shifts.hours
        self._by_name: defaultdict[str, list[Person]] = defaultdict(list)
        for person in roster:
            self._by_name[plain(person.name)].append(person)
        self._names_used = set(map(read_shift_name, {cell for row in table for cell in row.cells["shift"]}))
        self._day: date | None = None
        self._month = ""  # a merged cell too
        self._ends: defaultdict[date, set[datetime]] = defaultdict(set)  # of each date's shifts so far
        self._starts: defaultdict[date, list[datetime]] = defaultdict(list)  # likewise, in the file's order
        self._settled: dict[Shift, Shift] = {}  # hours as written, and the day they were taken to be on

    def read(self, row: Row) -> tuple[Shift, list[Person]] | None:
        """None if the row puts nobody on duty."""
        if row["date"]:
            before, written = self._day, in_month(row["date"], self._month_of(row))
            self._day = self._date(written)
            if written != row["date"] and before and self._day and before - self._day > _INTO_ANOTHER_MONTH:
                raise Problem("rota_import.which_month", written=clip(row["date"], 30))
        names, cells = self._names(row), _shift_cells(row)
        shift = self._shift(self._day, cells, row["legend"]) if self._day else None
        if not names or _is_time_off(row, cells):
            return None
        if not self._day and row["date"]:
            raise Problem("rota_import.date", written=clip(row["date"], 30))
        if not self._day:
            raise Problem("rota_import.no_date")
        if not shift:
            written = clip(" ".join(cells), 30)
            if any(map(read_shift_name, cells)) and not re.search(r"\d", written):
                raise Problem("rota_import.named", written=written, hours=24 // self._per_day)
            raise Problem("rota_import.shift", written=written, most=self._per_day)
        return shift, [self._person(name, row["unit"]) for name in names]

    def doubts(self, row: Row) -> Iterator[Problem]:
        """About the row just read. The wrong weekday most often means last year's file."""
        weekday = _WEEKDAY.search(tidied(f"{row['date']}({row['weekday']})"))
        if self._day and row["date"] and weekday and weekday[1] not in _WEEKDAYS[self._day.weekday()]:
            yield Problem("rota_import.weekday", date=f"{self._day:%Y/%m/%d}", written=weekday[1])
        if self._day and self._small_hours_are_unclear(self._day):
            yield Problem("rota_import.small_hours")
        for cell in row.cells["name"]:
            notes = plain("".join(_BRACKETS.findall(cell)))
            if any(word in notes for word in synonyms("rota_import.swap_words")):
                yield Problem("rota_import.unread_note", written=clip(cell, 30))

    def _small_hours_are_unclear(self, day: date) -> bool:
        """Their place among a date's shifts says which night they are, but only if those are in order."""
        starts, first_hour = list(dict.fromkeys(self._starts[day])), self._township.config.shifts.first_hour
        is_early = any(at.date() == day and at.hour < min(first_hour, _DAWN) for at in starts)
        return is_early and starts != sorted(starts)

    def _month_of(self, row: Row) -> str:
        """From its column, or else the title."""
        if number := read_number(row["month"].removesuffix("份").removesuffix("月")):
            self._month = f"{number:g}/"
        return self._month or row["title_month"]

    def _date(self, cell: str) -> date | None:
        """Without a year, the nearest. A span of dates is none, and nor is one years away."""
        text = tidied(without_brackets(cell))
        if (found := DATE.search(text)) and not _SPAN_OF_DATES.match(text, found.end()):
            text = found[0].rstrip("t")
        written = re.sub(r"(星期|週|周).$", "", text)
        years = range(self._today.year - 1, self._today.year + 2)
        readings = [read_date(written), *(read_date(f"{year}/{written}") for year in years)]
        if re.fullmatch("[0-9]{5}", written):
            readings.append(_EXCEL_EPOCH + _DAY * int(written))  # a date cell that lost its format
        near = [each for each in readings if each and abs(each - self._today) < _FURTHEST]
        return min(near, key=lambda each: abs(each - self._today), default=None)

    def _names(self, row: Row) -> list[str]:
        """A cell may hold several names, and their phones. 王 明, spaced out to line up, is one."""
        cells = (without_brackets(_PHONE.sub(" ", cell)) for cell in row.cells["name"])
        parts = [part.strip() for cell in cells for part in re.split(r"[、,，;；/／\n]", cell)]
        return [
            name
            for part in filter(said, parts)
            for name in ([part] if plain(part) in self._by_name or part.isascii() else part.split())
        ]

    def _person(self, name: str, unit: str) -> Person:
        """The name may follow a label, as in 帶班：王明."""
        found = self._by_name.get(plain(re.split("[:：]", name)[-1]), [])
        if len(found) > 1 and (meant := match_unit(unit, self._township.config.units)):
            found = [person for person in found if person.unit == meant] or found
        if len(found) != 1:
            raise Problem(
                "rota_import.namesakes" if found else "attendance.no_such_person", name=clip(name, 30)
            )
        return found[0]

    def _shift(self, day: date, cells: list[str], legend: str) -> Shift | None:
        """From its hours, or else its number or name in the township's pattern."""
        cells = cells + [line for line in legend.splitlines() if _explains(line, cells)]
        usual = next(filter(None, (self._in_pattern(day, cell) for cell in cells)), None)
        timed = next(filter(None, (self._by_hours(day, cell) for cell in cells)), None)
        if not timed and any(re.search(r"\d ?[:時點~-] ?\d", tidied(cell)) for cell in cells):
            return None  # it has hours of its own, which could not be read
        agree = usual and timed and [at.time() for at in usual] == [at.time() for at in timed]
        is_dated = any(DATE.search(tidied(cell)) for cell in cells)
        if shift := usual if agree and not is_dated else timed or usual:
            self._ends[day].add(shift.end)
            self._starts[day].append(shift.start)
        return shift

    def _in_pattern(self, day: date, cell: str) -> Shift | None:
        of_day = [shifts.numbered(self._township, day, n + 1) for n in range(self._per_day)]
        if (number := read_shift_number(cell)) is not None:
            return of_day[number - 1] if 1 <= number <= self._per_day else None
        if (name := read_shift_name(cell)) == "whole":
            return Shift(of_day[0].start, of_day[-1].end)
        from_dawn = sorted(of_day, key=lambda shift: (shift.start.hour - _DAWN) % 24)
        order = self._order_of_names()
        return from_dawn[order[name]] if name in order else None

    def _order_of_names(self) -> dict[str, int]:
        """Of three shifts, 晚班 is the last after a 中班, and the second before a 夜班."""
        used = self._names_used
        if self._per_day == 2 and "middle" not in used and len(used & {"evening", "night", "late"}) < 2:
            return {"day": 0, "evening": 1, "night": 1, "late": 1}
        if self._per_day != 3:
            return {}
        order = {"day": 0, "middle": 1, "late": 2}
        if "middle" in used:
            return {"evening": 2, "night": 2} | order
        if "late" in used:
            return {"evening": 1, "night": 1} | order
        return {"evening": 1, "night": 2} | order if {"evening", "night"} <= used else order

    def _by_hours(self, day: date, cell: str) -> Shift | None:
        """Small hours are the night after the date if the cell says so, or an earlier shift leads there."""
        if not (hours := read_hours(cell)):
            return None
        own_date = self._date(found[0]) if (found := DATE.match(tidied(cell))) else None
        midnight = datetime.combine(own_date or day, time(), self._township.config.timezone)
        written = Shift(midnight + hours.start, midnight + hours.end)
        if own_date or hours.end > _DAY:
            return written
        is_early = written.start.hour < self._township.config.shifts.first_hour
        follows = is_early and written.start + _DAY in self._ends[day]
        meant = Shift(written.start + _DAY, written.end + _DAY) if follows else written
        return self._settled.setdefault(written, meant)


def _shift_cells(row: Row) -> list[str]:
    span = [f"{row['start']} ~ {row['end']}"] if row["start"] and row["end"] else []
    return span + [cell for cell in row.cells["shift"] if cell and cell != row["start"]]


def _is_time_off(row: Row, cells: list[str]) -> bool:
    """In a grid of people by dates, most cells are empty or say 休."""
    if not any(map(said, cells)):
        return row["cells_hold"] == "shift"
    return all(plain(cell) in synonyms("rota_import.time_off") for cell in cells)


def _explains(line: str, cells: list[str]) -> bool:
    def called(text: str) -> int | str | None:
        return read_shift_number(text) or read_shift_name(text)

    return called(line) is not None and called(line) in map(called, cells)
