"""Puts a line of the event log into words."""

from locales import Wording
from storage.log import LogLine


def tell(line: LogLine, t: Wording) -> str:
    """What happened, without who did it or what they wrote."""
    return t(f"log.{line.kind}", **{name: _worded(name, fact, t) for name, fact in line.facts.items()})


def _worded(name: str, fact: object, t: Wording) -> object:
    """A fact is stored as a key where locales has a table of its name, as with `category.tree`."""
    if isinstance(fact, list):
        return t.join([str(_worded(name, each, t)) for each in fact])
    return t(key) if (key := f"{name}.{fact}") in t else fact
