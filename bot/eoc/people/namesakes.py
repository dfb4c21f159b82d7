"""Tells apart people who share a name, when a roster file is matched to the roster."""

from collections.abc import Mapping
from typing import Any

from bot.eoc.people.roster_rows import Listed
from storage.people import Person

_MARKS = ("phone", "village", "unit")
_SUREST_FIRST = (_MARKS, ("phone",), ("village", "unit"), ("village",), ("unit",))


def same_person(one: Listed, other: Listed) -> bool:
    """A 里幹事 of two villages has two rows and one phone."""
    phone = one.details.get("phone")
    return one.details == other.details or bool(phone and phone == other.details.get("phone"))


def differences(one: Mapping[str, Any], other: Mapping[str, Any]) -> set[str]:
    """What both state, and state differently."""
    return {mark for mark in _MARKS if one.get(mark) and other.get(mark) and one[mark] != other[mark]}


def pair(rows: list[Listed], people: list[Person]) -> tuple[dict[Listed, Person], list[Listed]]:
    """Also returns the rows that could be any of several people. The rest are new."""
    pairs: dict[Listed, Person] = {}
    rows, people = list(rows), list(people)
    for marks in _SUREST_FIRST:
        for listed in list(rows):
            wanted = [listed.details.get(mark) for mark in marks]
            rivals = [other for other in rows if [other.details.get(mark) for mark in marks] == wanted]
            found = [person for person in people if [getattr(person, mark) for mark in marks] == wanted]
            if any(wanted) and len(rivals) == len(found) == 1:
                pairs[listed] = found[0]
                rows.remove(listed)
                people.remove(found[0])
    if len(rows) == len(people) == 1:
        return pairs | {rows[0]: people[0]}, []
    return pairs, rows if people else []
