"""What one row of a roster file says about a person."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from bot.chat import clip
from bot.problem import Problem
from bot.reading.area_codes import read_local_phone
from bot.reading.phones import is_mobile, split_phones
from bot.reading.places.villages import match_village
from bot.reading.synonyms import nearest, plain, synonyms
from bot.reading.tables.table import Row
from bot.reading.tables.units import match_unit
from bot.township.atlas import Area
from bot.township.township import Township
from storage.people import ROSTER_ROLES, Role

_LONGEST = 40  # a name or a title, as in the chat
_LONGEST_CELL = 200
_QUOTED = 30
_BRACKETS = re.compile(r"[(（][^()（）]*[)）]")
# A label in brackets is the next number's if it stands against that one, or apart from the last.
_LABELLED = re.compile(
    r"(?P<before>(?:\(\D+?\)|[^\W\d]+):? ?)?(?:\(\d{2,4}\) ?)?\d(?:[ -]?\d){5,9}(?!\d)"
    r"(?P<after>\(\D+?\)(?!\d)| \(\D+?\)(?! ?[\d(]))?"
)
_RUN_OF_LINES = re.compile(r"(?<=\d{4})~\d{1,2}(?!\d)")  # 8880005~6
_MATCHERS = {"village": match_village, "unit": match_unit}


@dataclass(eq=False)
class Listed:
    row: Row
    name: str
    details: dict[str, Any] = field(default_factory=dict)  # a `Person`'s fields, if the row speaks of them
    warnings: list[Problem] = field(default_factory=list)


def read_row(row: Row, township: Township) -> Listed | None:
    """None for a vacant post or a heading."""
    for cells in row.cells.values():
        _refuse_over(_LONGEST_CELL, max(cells, key=len))
    name = _without_marks(_one_line(row, "name"))
    if not name:
        if not row["name"] and (row["role"] or any(row.cells.get("phone", []))):
            raise Problem("roster_import.no_name")
        return None
    if not any(character.isalpha() for character in name):
        raise Problem("roster_import.not_a_name", written=clip(name, _QUOTED))
    listed = Listed(row, name)
    if re.search("[?\ufffd]", name):
        listed.warnings.append(Problem("roster_import.lost_character", name=name))
    if said(row["role"]):
        listed.details["role"] = _role(row["role"], township)
    if "title" in row:
        listed.details["title"] = _one_line(row, "title")
    if "post" in row and not listed.details.get("title"):
        listed.details["title"] = row["post"]
    if "village" in row:
        listed.details["village"] = _village(listed, township.area.village_names)
    if "phone" in row:
        listed.details["phone"] = _phone(listed, township.area)
    _read_unit(listed, township)
    return listed


def said(cell: str) -> str:
    """Nothing, where the cell holds only 無, 從缺 or a dash."""
    return "" if plain(cell) in ("", *synonyms("roster_import.words.nothing")) else cell


def field_role(title: str, unit: str | None) -> Role:
    """Never a role at the desk: who commands is not a thing to guess."""
    title = plain(title)
    for role in (Role.REPORTER, Role.LEADER, Role.MEMBER):
        if any(word in title for word in synonyms(f"roster_import.titles.{role}")):
            return role
    return Role.MEMBER if unit else Role.REPORTER


def sounds_commanding(title: str) -> bool:
    return plain(title).endswith(synonyms("roster_import.titles.commanding"))


def _one_line(row: Row, key: str) -> str:
    """Offices pad a two-character name to line it up: 王　明."""
    text = " ".join(said(row[key]).split())
    text = re.sub(r"(?<=[\u3400-\u9fff]) (?=[\u3400-\u9fff])", "", text)
    _refuse_over(_LONGEST, text)
    return text


def _without_marks(name: str) -> str:
    """王明(代) and (兼)王明 are 王明. Other brackets may tell namesakes apart."""
    marks = synonyms("roster_import.words.acting")
    return _BRACKETS.sub(lambda found: "" if plain(found[0]) in marks else found[0], name).strip()


def _refuse_over(most: int, text: str) -> None:
    if len(text) > most:
        raise Problem("roster_import.too_long", written=clip(text, _QUOTED), most=most)


@cache
def _roles_by_word() -> dict[str, Role]:
    return {
        word: role
        for role in ROSTER_ROLES
        for word in (role, *synonyms(f"role.{role}"), *synonyms(f"roster_import.roles.{role}"))
    }


def _role(text: str, township: Township) -> Role:
    if role := _roles_by_word().get(plain(text)):
        return role
    roles = township.t.join([township.t(f"role.{role}") for role in ROSTER_ROLES])
    raise Problem("roster_import.role", written=clip(text, _QUOTED), roles=roles)


def _village(listed: Listed, names: Sequence[str]) -> str | None:
    if not (text := said(listed.row["village"])):
        return None
    return _first_of(listed, text, "village", tuple(names))


def _read_unit(listed: Listed, township: Township) -> None:
    """A 單位 column lists employers, some of which staff no unit. A 編組 column must be right."""
    row, units = listed.row, township.config.units
    if "unit" not in row and "office" not in row:
        return
    text = said(row["unit"] if "unit" in row else row["office"])
    if not text or (plain(text) in _roles_by_word() and text not in units):
        listed.details["unit"] = None
        return
    try:
        listed.details["unit"] = _first_of(listed, text, "unit", tuple(units))
    except Problem as problem:
        if "unit" in row:
            raise
        listed.warnings.append(problem)


@lru_cache(maxsize=1024)  # rows repeat these, and reports wait while an import runs
def _match(kind: str, text: str, names: tuple[str, ...]) -> str | None:
    return _MATCHERS[kind](text, names)


def _first_of(listed: Listed, text: str, kind: str, names: tuple[str, ...]) -> str:
    """A person has one village and one unit, though a cell may list several."""
    several = [_match(kind, part, names) for part in re.split(r"[、,，/／;；\n]|兼", text) if said(part)]
    if len(several) > 1 and all(several) and (first := several[0]):
        listed.warnings.append(Problem("roster_import.only_first", name=listed.name, kept=first))
        return first
    if found := _match(kind, text, names):
        return found
    near = nearest(text, names)
    hint = Problem("roster_import.near", near=near) if near else ""
    raise Problem(f"roster_import.{kind}", written=clip(text, _QUOTED), hint=hint)


def _own_numbers(cell: str, listed: Listed) -> str:
    """Without a number that is labelled as a fax, or as someone else's."""

    def kept(found: re.Match[str]) -> str:
        label = plain((found["before"] or "") + (found["after"] or ""))
        if not any(word in label for word in synonyms("roster_import.words.not_own")):
            return found[0]
        listed.warnings.append(Problem("roster_import.not_own", written=clip(found[0], _QUOTED)))
        return "/"

    return _RUN_OF_LINES.sub("", _LABELLED.sub(kept, unicodedata.normalize("NFKC", cell)))


def _phone(listed: Listed, area: Area) -> str | None:
    """A mobile number if there is one, since in a storm nobody is at their desk."""
    cells = [own for cell in listed.row.cells["phone"] if said(own := _own_numbers(cell, listed))]
    read = {
        part: read_local_phone(part, area.county, area.town)
        for cell in cells
        for part in split_phones(cell) or [cell]
    }
    phones = [phone for phone in read.values() if phone]
    if cells and not phones:
        raise Problem("roster_import.phone", written=clip(cells[0], _QUOTED))
    for written in (part for part, phone in read.items() if not phone):
        listed.warnings.append(Problem("roster_import.phone", written=clip(written, _QUOTED)))
    phone, extension = max(phones, key=is_mobile, default=None), plain(listed.row["extension"])
    if phone and not is_mobile(phone) and "#" not in phone and re.fullmatch("[0-9]{1,6}", extension):
        return f"{phone}#{extension}"
    return phone
