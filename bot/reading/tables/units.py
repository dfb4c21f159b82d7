"""A unit's name, or the name of the office that staffs it."""

from collections.abc import Sequence

from bot.reading.synonyms import plain, synonyms

_TRADES = ("civil", "general", "accounts", "farming", "works", "welfare", "cleaning")
_SERVICES = ("police", "fire", "health", "telecom", "power", "water", "army")


def match_unit(text: str, units: Sequence[str]) -> str | None:
    """民政, 民政課 and 北斗鎮公所民政課 are 民政組, and 清潔隊 is 環保組. A slip such as 民正組 is none."""
    written = plain(text)
    stems = {unit: _stem(plain(unit)) for unit in units}
    searches = [
        [unit for unit in units if plain(unit) == written],
        [unit for unit in units if stems[unit] == _stem(written)],
    ]
    if written.endswith(synonyms("unit_words.office")):
        searches.append([unit for unit in units if _stem(written).endswith(stems[unit])])
    for trade in _TRADES + _SERVICES:
        words = synonyms(f"unit_words.{trade}")
        if written in words or (written.endswith(synonyms("unit_words.office")) and _has(written, words)):
            searches.append([unit for unit in units if _has(plain(unit), words)])
    found = next(filter(None, searches), [])
    return found[0] if len(found) == 1 else None


def _stem(name: str) -> str:
    endings = filter(name.endswith, synonyms("unit_words.team") + synonyms("unit_words.office"))
    return name.removesuffix(max(endings, key=len, default="")) or name


def _has(name: str, words: tuple[str, ...]) -> bool:
    return any(word in name for word in words)
