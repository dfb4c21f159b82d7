"""What one row of a roster file says about a person."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from bot.chat import clip
from bot.problem import Problem
from bot.reading.phones import is_mobile, read_phone, split_phones
from bot.reading.synonyms import nearest, plain, synonyms
from bot.reading.tables import Row
from bot.reading.units import match_unit
from bot.reading.villages import match_village
from bot.township.township import Township
from storage.people import ROSTER_ROLES, Role

_LONGEST = 40  # a name or a title, as in the chat
_QUOTED = 30


@dataclass(eq=False)
class Listed:
    row: Row
    name: str
    details: dict[str, Any] = field(default_factory=dict)  # a `Person`'s fields, if the row speaks of them
    warnings: list[Problem] = field(default_factory=list)


def read_row(row: Row, township: Township) -> Listed | None:
    """None for a vacant post or a heading."""
    name = _one_line(row, "name")
    if not name:
        if not row["name"] and (row["role"] or any(row.cells.get("phone", []))):
            raise Problem("roster_import.no_name")
        return None
    listed = Listed(row, name)
    if re.search("[?\ufffd]", name):
        listed.warnings.append(Problem("roster_import.lost_character", name=name))
    if said(row["role"]):
        listed.details["role"] = _role(row["role"], township)
    if "title" in row:
        listed.details["title"] = _one_line(row, "title")
    if "village" in row:
        listed.details["village"] = _village(listed, township.area.village_names)
    if "phone" in row:
        listed.details["phone"] = _phone(listed)
    _read_unit(listed, township)
    return listed


def said(cell: str) -> str:
    """Nothing, where the cell holds only 無, 從缺 or a dash."""
    return "" if plain(cell) in ("", *synonyms("roster_import.words.nothing")) else cell


def field_role(title: str, unit: str | None) -> Role:
    """Never a role at the desk: who commands is not a thing to guess."""
    for role in (Role.REPORTER, Role.LEADER, Role.MEMBER):
        if any(word in plain(title) for word in synonyms(f"roster_import.titles.{role}")):
            return role
    return Role.MEMBER if unit else Role.REPORTER


def sounds_commanding(title: str) -> bool:
    return plain(title).endswith(synonyms("roster_import.titles.commanding"))


def _one_line(row: Row, key: str) -> str:
    """Offices pad a two-character name to line it up: 王　明."""
    text = " ".join(said(row[key]).split())
    text = re.sub(r"(?<=[\u3400-\u9fff]) (?=[\u3400-\u9fff])", "", text)
    if len(text) > _LONGEST:
        raise Problem("roster_import.too_long", written=clip(text, _QUOTED), most=_LONGEST)
    return text


def _named_role(text: str) -> Role | None:
    for role in ROSTER_ROLES:
        if plain(text) in (role, *synonyms(f"role.{role}"), *synonyms(f"roster_import.roles.{role}")):
            return role
    return None


def _role(text: str, township: Township) -> Role:
    if role := _named_role(text):
        return role
    roles = township.t.join([township.t(f"role.{role}") for role in ROSTER_ROLES])
    raise Problem("roster_import.role", written=clip(text, _QUOTED), roles=roles)


def _village(listed: Listed, names: Sequence[str]) -> str | None:
    if not (text := said(listed.row["village"])):
        return None
    return _first_of(listed, text, "village", names, lambda part: match_village(plain(part), names))


def _read_unit(listed: Listed, township: Township) -> None:
    """A 單位 column lists employers, some of which staff no unit. A 編組 column must be right."""
    row, units = listed.row, township.config.units
    if "unit" not in row and "office" not in row:
        return
    text = said(row["unit"] if "unit" in row else row["office"])
    if not text or (_named_role(text) and text not in units):
        listed.details["unit"] = None
        return
    try:
        listed.details["unit"] = _first_of(listed, text, "unit", units, lambda part: match_unit(part, units))
    except Problem as problem:
        if "unit" in row:
            raise
        listed.warnings.append(problem)


def _first_of(
    listed: Listed, text: str, kind: str, names: Sequence[str], match: Callable[[str], str | None]
) -> str:
    """A person has one village and one unit, though a cell may list several."""
    parts = [part for part in re.split(r"[、,，/／;；\n]|兼", text) if said(part)]
    if len(parts) > 1 and all(map(match, parts)) and (first := match(parts[0])):
        listed.warnings.append(Problem("roster_import.only_first", name=listed.name, kept=first))
        return first
    if found := match(text):
        return found
    near = nearest(text, names)
    hint = Problem("roster_import.near", near=near) if near else ""
    raise Problem(f"roster_import.{kind}", written=clip(text, _QUOTED), hint=hint)


def _phone(listed: Listed) -> str | None:
    """A mobile number if there is one, since in a storm nobody is at their desk."""
    cells = [cell for cell in listed.row.cells["phone"] if said(cell)]
    read = {part: read_phone(part) for cell in cells for part in split_phones(cell) or [cell]}
    phones = [phone for phone in read.values() if phone]
    for written in (part for part, phone in read.items() if not phone):
        whole = next((cell for cell in cells if not phones), written)
        problem = Problem("roster_import.phone", written=clip(whole, _QUOTED))
        if not phones:
            raise problem
        listed.warnings.append(problem)
    return max(phones, key=is_mobile, default=None)
