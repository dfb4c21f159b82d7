"""Whether two descriptions may be of one person. It reads no database, so it can run in a thread."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import product
from typing import Any, Self

from bot.eoc.registers.houses import house_of
from bot.eoc.registers.names import SHORTEST, spelling
from bot.reading.places.sounds import as_spoken, sounds_of
from bot.reading.reports.enquiries import is_only_a_title
from bot.township.township import Township
from storage.matches import Likeness

_SAME_AGE, _OTHER_AGE = 3, 12  # years apart; relatives and neighbours guess
_WEIGHTS: dict[Likeness, int] = {
    "name": 4,
    "sound": 2,
    "similar": 0,
    "family": 0,
    "age": 2,
    "house": 5,
    "other_age": -3,
    "other_house": -1,
}
_ENOUGH = 2


@dataclass(frozen=True)
class Described:
    name: str
    family: str  # free text that may name others
    age: int | None
    house: str  # the same for two spellings of one door, and empty with no house number

    @classmethod
    def of(cls, answers: dict[str, Any], township: Township, today: date) -> Self:
        age = answers.get("age")
        if age is None and "born" in answers:
            age = (today - date.fromisoformat(answers["born"])).days // 365
        house = house_of(answers.get("address", ""), township)
        return cls(spelling(answers.get("name", "")), answers.get("family", ""), age, house)


def likeness(sought: Described, other: Described) -> list[Likeness]:
    """What speaks for and against their being one person. Empty if too little speaks for it."""
    found: list[Likeness] = []
    same_house = bool(sought.house) and sought.house == other.house
    if how := _named_in(sought.name, other.name):
        found = [how]
    elif how := _named_in(sought.name, other.family):
        found = [how, "family"]
    elif not same_house:
        return []
    elif other.name:
        if not _is_similar(sought.name, other.name):
            return []
        found = ["similar"]
    if sought.age is not None and other.age is not None and "family" not in found:
        apart = abs(sought.age - other.age)
        found += ["age"] if apart <= _SAME_AGE else ["other_age"] if apart > _OTHER_AGE else []
    if sought.house and other.house:
        found.append("house" if same_house else "other_house")
    return found if weight(found) >= _ENOUGH else []


def weight(found: Iterable[Likeness]) -> int:
    return sum(_WEIGHTS[each] for each in found)


class Index:
    """The people sought, by their house and by how their names begin, so that few pairs are compared."""

    def __init__(self, sought: dict[int, Described]) -> None:
        self._sought = sought
        self._ids: dict[tuple[str, ...], set[int]] = defaultdict(set)
        for sought_id, person in sought.items():
            for key in (*_openings(person.name[:2]), *([(person.house,)] if person.house else [])):
                self._ids[key].add(sought_id)

    def like(self, other: Described) -> Iterator[tuple[int, list[Likeness]]]:
        keys = [*_openings(other.name), *_openings(spelling(other.family)), (other.house,)]
        for sought_id in sorted({each for key in keys for each in self._ids.get(key, ())}):
            if found := likeness(self._sought[sought_id], other):
                yield sought_id, found


def _openings(text: str) -> Iterator[tuple[str, ...]]:
    for at in range(len(text) - 1):
        yield from product(_sounds(text[at]), _sounds(text[at + 1]))


def _named_in(name: str, text: str) -> Likeness | None:
    """A short name must stand by itself, or it would be found inside many longer ones."""
    if len(name) < SHORTEST or not text:
        return None
    if len(name) >= (6 if name.isascii() else 3):
        whole = spelling(text)
        stretches = [whole[at : at + len(name)] for at in range(len(whole) - len(name) + 1)]
    else:
        stretches = [part for each in re.split(r"\W+", text) if len(part := spelling(each)) == len(name)]
    if name in stretches:
        return "sound" if is_only_a_title(name) else "name"  # there is many a 王先生
    return "sound" if any(not _differences(name, each) for each in stretches) else None


def _is_similar(one: str, other: str) -> bool:
    """One character is different, or one is only a title with the other's surname."""
    if is_only_a_title(one) or is_only_a_title(other):
        return not _differences(one[:1], other[:1])
    return len(one) == len(other) > SHORTEST and _differences(one, other) == 1


def _differences(one: str, other: str) -> int:
    return sum(_sounds(a).isdisjoint(_sounds(b)) for a, b in zip(one, other, strict=False))


@lru_cache(maxsize=8192)
def _sounds(character: str) -> frozenset[str]:
    """A Latin letter is kept apart from the syllable that it spells."""
    return frozenset([f"-{character}"] if character.isascii() else map(as_spoken, sounds_of(character)))
