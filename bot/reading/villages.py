"""Village names as people write them."""

from collections.abc import Sequence


def match_village(text: str, names: Sequence[str]) -> str | None:
    """The whole text as one of the names, with or without 村 or 里."""
    return next((name for name in names if text.strip() in (name, name[:-1])), None)
