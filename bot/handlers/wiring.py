"""Loads every handler, puts them in order, and refuses to start if anything is left unconnected."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from fnmatch import filter as matching
from functools import cache
from typing import Any, get_args

from bot.eoc.intake.situation import Awaited
from bot.handlers import order
from bot.handlers.core.routes import ROUTES, Routes, import_handlers
from bot.handlers.intake.awaited import ANSWERS
from bot.handlers.registers.register import REGISTERS
from storage.kinds import DeadlineKind, JobKind, LogKind


@cache
def every_route() -> Routes:
    import_handlers()
    if found := list(slips(ROUTES)):
        raise ValueError("; ".join(found))
    ROUTES.listeners = {each: ROUTES.listeners[each] for each in order.LISTENERS}
    ROUTES.status_parts = {each: ROUTES.status_parts[each] for each in order.STATUS_PARTS}
    return ROUTES


def slips(routes: Routes) -> Iterator[str]:
    """A sentence for each mistake in the wiring."""
    yield from (f"nothing takes the answer {what.name}" for what in Awaited if what not in ANSWERS)
    yield from _unlisted("LISTENERS", routes.listeners, order.LISTENERS)
    yield from _unlisted("STATUS_PARTS", routes.status_parts, order.STATUS_PARTS)
    for listener, interest in routes.listeners.items():
        for pattern in interest.kinds:
            if not matching(get_args(LogKind), pattern):
                yield f"{_name(listener)} listens for {pattern}, which is never logged"
    for what, handled, kinds in (("deadline", routes.deadlines, DeadlineKind), ("job", routes.jobs, JobKind)):
        for kind in sorted(handled.keys() ^ set(get_args(kinds))):
            yield f"the {what} {kind} needs both a line in storage/kinds.py and a handler"
    for register in REGISTERS.values():
        if register.hub and register.hub not in routes.commands:
            yield f"the register {register.name} names the hub {register.hub}, which does not exist"


def _unlisted(
    name: str, marked: Iterable[Callable[..., Any]], listed: Iterable[Callable[..., Any]]
) -> Iterator[str]:
    difference = Counter(iter(marked))  # a dict would be taken for counts
    difference.subtract(listed)
    for handler, count in difference.items():
        if count:
            yield f"{_name(handler)} needs its decorator, and exactly one line in order.{name}"


def _name(handler: Callable[..., Any]) -> str:
    return f"{handler.__module__}.{handler.__name__}"
