"""Which characters sound alike, since dictation and phonetic keyboards often pick the wrong one."""

import re
from functools import cache
from importlib.resources import files


def sound_alike(one: str, other: str) -> bool:
    """Two folded characters."""
    return not set(sounds_of(one)).isdisjoint(sounds_of(other))


def as_spoken(pinyin: str) -> str:
    """Without what many in Taiwan do not tell apart: zh and z, ing and in."""
    return re.sub(r"(?<=[zcs])h|(?<=[ie]n)g", "", pinyin)


def sounds_of(character: str) -> tuple[str, ...]:
    """Whatever has no known sound, such as a comma, sounds only like itself."""
    return _table().get(character, (character,))


@cache
def _table() -> dict[str, tuple[str, ...]]:
    table: dict[str, tuple[str, ...]] = {}
    for line in (files("locales") / "vocabulary" / "sounds.txt").read_text("utf-8").splitlines():
        sound, characters = line.split()
        for character in characters:
            table[character] = (*table.get(character, ()), sound)
    return table | {str(value): table[numeral] for value, numeral in enumerate("零一二三四五六七八九")}
