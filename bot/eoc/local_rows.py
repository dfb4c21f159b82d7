"""Which rows of a county's or the nation's list are this township's.

The columns that say so are known by what they hold, since every portal heads them differently.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache

from bot.eoc.imports import Outcome
from bot.problem import Problem
from bot.reading.places.villages import match_village
from bot.reading.synonyms import plain, synonyms
from bot.reading.tables.table import Row, Table
from bot.township.atlas import Area, townships

Towns = frozenset[str]  # the full names of the townships that a cell could mean
_NOWHERE: Towns = frozenset()
_LONGEST = 60
_MOST_NAMED = 5
_CODE = re.compile(r"(?:6[3-8]000|100[0-2]\d|0?90(?:07|20))\d{3}(?:\d{3})?")  # a township's, or a village's
_AFTER_A_NAME = re.compile(r"(公所.*|.{1,4}[村里])?")


def whose(table: Table, area: Area, *, by_address: bool) -> list[bool | None]:
    """For each row, whether it is ours, or None if it does not say."""
    ours = area.county + area.town
    columns = sorted(_telling_columns(table, area, by_address), key=lambda column: column[0])
    meant = [_narrowed([towns[n] for _, towns in columns]) for n in range(len(table))]
    # A county's own list leaves out the county, and several counties have a 東區.
    counties = [{townships()[town][0] for town in towns} for towns in set(meant) if towns]
    if counties and (common := set.intersection(*counties)) and area.county not in common:
        return [False if towns else None for towns in meant]
    named = {towns: {townships()[town][1] for town in towns} for towns in set(meant)}
    if counties and not common and any(ours in t and len(t) > 1 and len(named[t]) == 1 for t in named):
        raise Problem("import.which_county", town=area.town)
    return [None if not t or (ours in t and len(named[t]) > 1) else ours in t for t in meant]


def keep(table: Table, kept: list[bool], area: Area, outcome: Outcome) -> Table:
    """The rows to keep. The preview says how many were not."""
    if left := [row for row, is_kept in zip(table, kept, strict=True) if not is_kept]:
        names = [row["name"][:20] for row in left[:_MOST_NAMED]] + ["…"] * (len(left) > _MOST_NAMED)
        outcome.notes.append(
            Problem("import.elsewhere", count=len(left), town=area.town, names="、".join(names))
        )
        outcome.read_also([each for each in _headers_used(table, area) if each in outcome.ignored], "town")
    return [row for row, is_kept in zip(table, kept, strict=True) if is_kept]


def with_villages(table: Table, area: Area, outcome: Outcome) -> Table:
    """Where no header means the village, a column is known by holding ours, as in 彰化縣北斗鎮七星里."""
    if any("village" in row for row in table):
        return table
    for header, cells in _columns(table).items():
        villages = [cell if plain(cell).endswith(("村", "里")) else "" for cell in cells]
        ours = sum(bool(match_village(cell, area.village_names)) for cell in villages if cell)
        if header not in ("", "address", "office") and 2 * ours >= sum(map(bool, cells)) > 0:
            for row, cell, village in zip(table, cells, villages, strict=True):
                if not village and _place_in(cell)[1]:
                    outcome.warn(row, Problem("import.no_village", written=cell))
            outcome.read_also(table[0].headers.get(header, [header]), "village")
            return [
                replace(row, cells=row.cells | {"village": [village]})
                for row, village in zip(table, villages, strict=True)
            ]
    return table


def _headers_used(table: Table, area: Area) -> list[str]:
    columns = _columns(table)
    return [header for header in columns if _read_column(header, columns[header], area, by_address=False)]


def _columns(table: Table) -> dict[str, list[str]]:
    """By key if it has one, and otherwise by header. Where someone lives does not say where they serve."""
    columns: defaultdict[str, list[str]] = defaultdict(lambda: [""] * len(table))
    for n, row in enumerate(table):
        for header, cell in _cells(row):
            if cell:
                columns[header][n] = cell[:_LONGEST]
    homes = synonyms("import.words.home")
    return {header: cells for header, cells in columns.items() if not any(w in plain(header) for w in homes)}


def _cells(row: Row) -> Iterator[tuple[str, str]]:
    yield from ((key, row[key]) for key in ("county", "town", "village", "office", "address"))
    yield from row.others.items()
    yield "", row.sheet


def _telling_columns(table: Table, area: Area, by_address: bool) -> Iterator[tuple[bool, list[Towns]]]:
    for header, cells in _columns(table).items():
        if column := _read_column(header, cells, area, by_address=by_address):
            yield column


def _read_column(
    header: str, cells: list[str], area: Area, by_address: bool
) -> tuple[bool, list[Towns]] | None:
    """Whether it only begins with the township, as an address does, and what each of its cells means."""
    filled, is_headed = [cell for cell in cells if cell], header in ("county", "town")
    sample = filled[:: len(filled) // 100 + 1]
    if all(_CODE.fullmatch(cell) for cell in sample):
        return False, [_by_code(cell, area) for cell in cells]
    found = [(towns, rest) for cell in sample for towns, rest in [_place_in(cell)] if towns]
    names = sum(bool(_AFTER_A_NAME.fullmatch(rest)) for _, rest in found)
    are_zones = (
        all(len(cell) == 2 for cell in sample) and area.town not in sample
    )  # 東區 and 西區 of a township
    if is_headed or (2 * names > len(sample) and not are_zones):
        if len(set(filled)) == len(filled) > 1 and cells[0] and header != "office":  # merged cells, as CSV
            cells = _filled_down(cells)
        stems = _by_stem() if is_headed else {}
        return False, [_place_in(cell)[0] or stems.get(plain(cell)[:2], _NOWHERE) for cell in cells]
    addresses = sum(bool(re.search(r"\d|號", rest)) for _, rest in found)
    if by_address and addresses and (header == "address" or 2 * addresses > len(sample)):
        return True, [_place_in(cell)[0] for cell in cells]
    return None


def _filled_down(cells: list[str]) -> list[str]:
    above = ""
    return [above := cell or above for cell in cells]


def _narrowed(cells: list[Towns]) -> Towns:
    """Each column narrows it down. One that contradicts the surer ones before it is passed over."""
    towns = _NOWHERE
    for cell in cells:
        towns = towns & cell or towns or cell
    return towns


def _by_code(code: str, area: Area) -> Towns:
    if not code:
        return _NOWHERE
    ours = frozenset([area.county + area.town])
    return ours if code.zfill(8 if len(code) <= 8 else 11)[:8] == area.code else _all_but(ours)


@cache
def _all_but(ours: Towns) -> Towns:
    return frozenset(townships()) - ours


@lru_cache(maxsize=4096)
def _place_in(cell: str) -> tuple[Towns, str]:
    """The township or county that the cell begins with, after any postcode, and the rest of it."""
    text = plain(cell).lstrip("0123456789").removeprefix("台灣省").removeprefix("台灣")
    for length in range(min(len(text), 7), 1, -1):
        if towns := _by_name().get(text[:length]):
            return towns, text[length:]
    return _NOWHERE, text


@cache
def _by_name() -> dict[str, Towns]:
    names: defaultdict[str, set[str]] = defaultdict(set)
    for full, (county, town) in townships().items():
        for name in (full, county, town):
            names[plain(name)].add(full)
    return {name: frozenset(towns) for name, towns in names.items()}


@cache
def _by_stem() -> dict[str, Towns]:
    """For 北斗 without its 鎮, and 員林鎮 from before it was a 市."""
    stems: defaultdict[str, set[str]] = defaultdict(set)
    for full, (county, town) in townships().items():
        for name in (county, town):
            stems[plain(name)[:2]].add(full)
    return {stem: frozenset(towns) for stem, towns in stems.items()}
