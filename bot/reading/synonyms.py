"""Comparing what an office typed with the words that we know."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache

from locales import in_every_language

_IGNORED = ("P", "Z", "Cc", "Cf")  # not Co: offices keep rare characters of names in the private use area


def plain(text: str) -> str:
    """Without what varies from typist to typist: spacing, punctuation, width and case."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("臺", "台")
    return "".join(c for c in text if not unicodedata.category(c).startswith(_IGNORED))


@cache
def synonyms(key: str) -> tuple[str, ...]:
    """A comma-separated list in locales, from every language, ready to compare with `plain` text."""
    words = (plain(word) for words in in_every_language(key) for word in words.split(","))
    return tuple(filter(None, words))


def without_brackets(text: str) -> str:
    return re.sub(r"[(（\[【][^)）\]】]{0,40}[)）\]】]", "", text)


def nearest(text: str, choices: Iterable[str]) -> str | None:
    return next(iter(get_close_matches(text[:40], list(choices), n=1, cutoff=0.3)), None)
