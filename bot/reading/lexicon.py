"""The word lists of `locales/vocabulary/`, and finding their words in a text."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.resources import files
from itertools import product
from typing import Generic, NamedTuple, TypeVar

from bot.reading.folding import fold

Meaning = TypeVar("Meaning")
_CHOICE = re.compile(r"\(([^)]*)\)")


class Word(NamedTuple, Generic[Meaning]):
    start: int
    end: int
    meaning: Meaning


class Lexicon(Generic[Meaning]):
    """A word listed under two meanings has the later one."""

    def __init__(self, lists: Mapping[Meaning, Iterable[str]]) -> None:
        self._meanings = {word: meaning for meaning, listed in lists.items() for word in listed if word}
        lengths = defaultdict(set)
        for word in self._meanings:
            lengths[word[0]].add(len(word))
        self._lengths = {first: sorted(found, reverse=True) for first, found in lengths.items()}

    def find(self, text: str) -> list[Word[Meaning]]:
        """From left to right, the longest word at each place, so that 人孔蓋 hides its 人."""
        found: list[Word[Meaning]] = []
        end = 0
        for start, first in enumerate(text):
            if start < end or first not in self._lengths or _splits_a_word(text, start):
                continue
            for length in self._lengths[first]:
                word = text[start : start + length]
                if word in self._meanings and not _splits_a_word(text, start + len(word)):
                    end = start + len(word)
                    found.append(Word(start, end, self._meanings[word]))
                    break
        return found


def words(key: str) -> list[str]:
    """The folded words under a key such as `flood.says`, in every language."""
    return _vocabulary().get(key, [])


def any_of(key: str) -> str:
    """The same words as a regular expression."""
    return "(?:" + "|".join(map(re.escape, sorted(words(key), key=len, reverse=True))) + ")"


@cache
def _vocabulary() -> dict[str, list[str]]:
    merged: dict[str, list[str]] = defaultdict(list)
    for file in (files("locales") / "vocabulary" / "words").iterdir():
        if not file.name.endswith(".toml"):
            continue
        for subject, lists in tomllib.loads(file.read_text("utf-8")).items():
            for name, listed in lists.items():
                for entry in fold(listed).split():
                    merged[f"{subject}.{name}"] += _spelt_out(entry.replace("_", " "))
    return merged


def _spelt_out(entry: str) -> list[str]:
    """`(壓|砸)到` stands for 壓到 and 砸到."""
    return ["".join(parts) for parts in product(*(piece.split("|") for piece in _CHOICE.split(entry)))]


def _splits_a_word(text: str, at: int) -> bool:
    """There is no tree in a street."""
    return 0 < at < len(text) and "a" <= text[at - 1] <= "z" and "a" <= text[at] <= "z"
