"""What every import shares: it is all or nothing, has a dry run, and says what it did.

A kind of import is one function in a module of this package named `*_import.py`:

    @importer(Layout("rota", required=("date", "name"), optional=("shift",)))
    async def rota(centre: Centre, actor: Person | None, table: Table, outcome: Outcome) -> None:
        for row in table:
            with outcome.reading(row):
                ...  # write to the database, or raise a Problem
                outcome.added.append(row["name"])

It simply writes, and `run` undoes it all after a dry run or a problem. Locales hold its name, in
`import.kind.rota`, and its headers, in `column.rota.date` and so on.
"""

import importlib
import pkgutil
import re
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Self

from bot.chat import clip
from bot.eoc.centre import Centre
from bot.eoc.rights import DESK, require
from bot.problem import Problem
from bot.reading.tables.table import Layout, Row, Table
from locales import Wording
from storage.people import Person

_LONGEST_HEADER = 30
_A_LINE = re.compile(r"\S.{0,148}(?:$|[；;、,])|\S.{0,149}")  # a long list breaks between its items


@dataclass
class Outcome:
    """Each entry is a few words that a person would know it by, such as a name."""

    added: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    unchanged: int = 0
    warnings: list[Problem] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)  # on how the file was read
    kind: str = ""  # the layout's name
    columns: dict[str, str] = field(default_factory=dict)  # the key that each header was read as
    ignored: list[str] = field(default_factory=list)  # the headers of filled columns that were not read
    _said: set[tuple[str, int, str, str]] = field(default_factory=set)

    @classmethod
    def of(cls, table: Table, layout: Layout) -> Self:
        """Nothing done yet, but how the file was read is known."""
        headers = {id(row.headers): row.headers for row in table}.values()  # rows share them
        columns = {header: key for each in headers for key in each for header in each[key]}
        ignored = dict.fromkeys(header for row in table for header, cell in row.others.items() if cell)
        sheets = table[0].unread_sheets if table else ()
        notes = [Problem("import.unread_sheet", sheet=sheet) for sheet in sheets]
        return cls(kind=layout.name, columns=columns, ignored=list(ignored), notes=notes)

    def read_also(self, headers: list[str], key: str) -> None:
        """Columns that were known by their cells."""
        self.columns |= dict.fromkeys(headers, key)
        self.ignored = [header for header in self.ignored if header not in headers]

    @contextmanager
    def reading(self, row: Row) -> Iterator[None]:
        """Notes a `Problem` against the row and carries on, so that one try shows every problem."""
        try:
            yield
        except Problem as problem:
            said = (row.sheet, row.number, problem.key, str(problem.values))
            if said not in self._said:  # the parts of one row share its date or its village
                self._said.add(said)
                self.problems.append(_at(row, problem))

    def warn(self, row: Row | None, warning: Problem) -> None:
        """Worth a look, but no reason to refuse the file."""
        self.warnings.append(_at(row, warning) if row else warning)

    @property
    def changes_anything(self) -> bool:
        return bool(self.added or self.changed or self.removed) and not self.problems

    def totals(self, t: Wording) -> str:
        counts = {"added": len(self.added), "changed": len(self.changed), "unchanged": self.unchanged}
        if self.removed:
            counts["removed"] = len(self.removed)
        return t.join([t(f"import.count.{key}", count=count) for key, count in counts.items()])

    def how_read(self, t: Wording) -> list[str]:
        """Which column was read as what, and all that was left out, in lines that fit a chat."""
        by_key: dict[str, list[str]] = {}
        for header, key in self.columns.items():
            by_key.setdefault(key, []).append(clip(header, _LONGEST_HEADER))
        read = [self._read_as(t, key, headers) for key, headers in by_key.items()]
        ignored = [clip(header, _LONGEST_HEADER) for header in self.ignored]
        said = [t("import.columns", columns=t("import.between_columns").join(read))] if read else []
        said += [t("import.ignored", columns=t.join(ignored))] if ignored else []
        return [part for line in said + _worded(self.notes, t) for part in _A_LINE.findall(line)]

    def _read_as(self, t: Wording, key: str, headers: list[str]) -> str:
        own = f"column_name.{self.kind}.{key}"
        name = t(own) if own in t else t(f"column.{self.kind}.{key}").split(",")[0]
        if len(headers) > 6:  # a grid's dates
            headers = [*headers[:2], "…", headers[-1]]
        return t("import.read_as", headers=t.join(headers), name=name)

    def details(self, t: Wording) -> list[str]:
        """A line each, with what most needs reading first."""
        if self.problems:
            return _worded(self.problems, t)
        entries = {
            "warning": _worded(self.warnings, t),
            "removed": self.removed,
            "changed": self.changed,
            "added": self.added,
        }
        lines = [t(f"import.line.{key}", what=what) for key, listed in entries.items() for what in listed]
        return self.how_read(t) + lines


def _worded(problems: list[Problem], t: Wording) -> list[str]:
    """In the file's order, and each on one line whatever the cell that it quotes."""
    ordered = sorted(problems, key=lambda p: (str(p.values.get("sheet", "")), f"{p.values.get('row', 0):>9}"))
    return [" ".join(problem.worded(t).split()) for problem in ordered]


def _at(row: Row, cause: Problem) -> Problem:
    key = "import.at_sheet_row" if row.sheet else "import.at_row"
    return Problem(key, sheet=row.sheet, row=row.number, cause=cause)


Apply = Callable[[Centre, Person | None, Table, Outcome], Awaitable[None]]


class _Undo(Exception):
    pass


@dataclass(frozen=True)
class Importer:
    layout: Layout
    apply: Apply

    async def run(self, centre: Centre, actor: Person | None, table: Table, *, dry: bool = False) -> Outcome:
        """An actor of None is the command line."""
        if actor:
            require(DESK, actor, centre.township)
        outcome = Outcome.of(table, self.layout)
        with suppress(_Undo):
            async with centre.db.attempt():
                await self.apply(centre, actor, table, outcome)
                if dry or outcome.problems:
                    raise _Undo
        return outcome


_IMPORTERS: dict[str, Importer] = {}


def importer(layout: Layout) -> Callable[[Apply], Importer]:
    """Also lets a file with these headers be sent to the bot."""

    def register(apply: Apply) -> Importer:
        _IMPORTERS[layout.name] = Importer(layout, apply)
        return _IMPORTERS[layout.name]

    return register


@cache
def every_importer() -> dict[str, Importer]:
    package = importlib.import_module("bot.eoc")
    for module in pkgutil.walk_packages(package.__path__, "bot.eoc."):
        if module.name.endswith("_import"):
            importlib.import_module(module.name)
    return _IMPORTERS
