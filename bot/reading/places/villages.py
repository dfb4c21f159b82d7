"""Village names as people write them."""

import re
from collections.abc import Sequence
from itertools import chain

from bot.reading.folding import Span, fold
from bot.reading.lexicon import Lexicon, Word, any_of

_BRACKETS = re.compile(r"[\s\[\]()]")
_BRACKETED = re.compile(r"\[(.)\]")
# What makes a village's bare name the name of something else, as in 光復路 and 光復國小.
_NAMESAKE = re.compile(rf"[東西南北中一二三四五六七八九十]?{any_of('place.namesakes')}")
_BEFORE_A_PLACE = re.compile(r"[\W0-9在於到往是從們鄉鎮市區前]")


def match_village(text: str, names: Sequence[str]) -> str | None:
    """The whole text as one of the names, with or without 村 or 里, and perhaps after its township."""
    written = _BRACKETS.sub("", fold(text))
    without_town = re.sub(r"^(?:..[縣市])?(?:.{1,3}[鄉鎮市區])?(?=..)", "", written)
    folded = {fold(name): name for name in names}
    stems = {_stem(spelling): name for spelling, name in folded.items()}
    for spelling in (written, without_town):
        if name := folded.get(spelling) or stems.get(spelling) or stems.get(_stem(spelling)):
            return name
    return None


class Villages:
    """Finds a township's villages within sentences."""

    def __init__(self, names: Sequence[str], town: str = "") -> None:
        self._town = _stem(fold(town), "鄉鎮市區")
        self._lexicon = Lexicon({name: _spellings(fold(name)) for name in names})

    def find(self, text: str) -> str | None:
        """In a folded sentence. A name with its 村 or 里 outranks one without."""
        text = _BRACKETED.sub(r"\1", text)
        found = self._lexicon.find(text)
        in_full = (word for word in found if text[word.end - 1] in "村里" and word.end - word.start > 2)
        bare = (word for word in found if self._stands_alone(word, text))
        return next((word.meaning for word in chain(in_full, bare)), None)

    def in_full(self, text: str) -> list[Span]:
        """Where a folded sentence names villages with their 村 or 里."""
        return [(start, end) for start, end, _ in self._lexicon.find(text) if text[end - 1] in "村里"]

    def _stands_alone(self, word: Word[str], text: str) -> bool:
        """Many villages are named with common words, such as the 中央 of 路中央."""
        opens_a_phrase = word.start == 0 or _BEFORE_A_PLACE.match(text, word.start - 1)
        is_the_town = text[word.start : word.end] == self._town
        return bool(opens_a_phrase) and not is_the_town and not _NAMESAKE.match(text, word.end)


def _spellings(name: str) -> list[str]:
    stem = _stem(name)
    return [name] if stem == name else [stem, stem + "村", stem + "里"]


def _stem(name: str, endings: str = "村里") -> str:
    """One character is too little to stand for a name, so 東村 stays whole."""
    return name[:-1] if len(name) > 2 and name[-1] in endings else name
