"""One spelling for the many that people type."""

import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

Span = tuple[int, int]  # a start and an end in a text

_FULL_WIDTH_OFFSET = 0xFEE0


def fold(text: str) -> str:
    """Half-width, lower-case and traditional, character for character: a position in one is one in both."""
    return text.translate(_table())


def blank(text: str, start: int, end: int) -> str:
    """Hides a stretch that has been read from the readers that follow."""
    return text[:start] + " " * (end - start) + text[end:]


def cut_out(text: str, spans: Iterable[Span]) -> str:
    """Like `blank`, but leaves commas, so that no phrase runs across the gap."""
    characters = list(text)
    for start, end in spans:
        characters[start:end] = "," * (end - start)
    return "".join(characters)


@cache
def _table() -> dict[int, str]:
    table = {}
    for code in range(ord("!"), ord("~") + 1):
        table[code] = table[code + _FULL_WIDTH_OFFSET] = chr(code).lower()
    table |= dict.fromkeys(map(ord, "\u3000\xa0\t"), " ")
    listed = tomllib.loads((files("locales") / "vocabulary" / "characters.toml").read_text("utf-8"))
    for group in " ".join(listed.values()).split():
        table |= dict.fromkeys(map(ord, group[:-1]), group[-1])
    return table
