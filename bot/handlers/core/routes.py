"""The decorators that tie handlers to commands, buttons, deadlines and the rest.

The names of buttons, views, deadlines and jobs are stored or already sent: add new ones, rename none.
"""

import importlib
import inspect
import pkgutil
from collections import defaultdict
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache
from typing import Any, Literal, TypeVar

from bot.chat import Message, News
from bot.eoc.rights import ROSTER, Right
from bot.handlers.core.context import Context, Turn
from storage.deadlines import Deadline
from storage.log import LogLine

Done = Awaitable[None]
Handler = TypeVar("Handler", bound=Callable[..., Awaitable[Any]])
Draw = Callable[[Context, list[str], str], Awaitable[Message | None]]
Section = Literal["report", "cases", "duty", "registers", "command", "self"]


@dataclass(frozen=True)
class Command:
    name: str
    handler: Callable[..., Done]
    may: Right
    section: Section | None
    order: int
    pinned: bool
    public: bool

    @property
    def takes_words(self) -> bool:
        return len(inspect.signature(self.handler).parameters) > 1


@dataclass(frozen=True)
class Action:
    handler: Callable[..., Done]
    may: Right


@dataclass(frozen=True)
class View:
    draw: Draw
    merges: int
    gathers: bool
    live: bool


@dataclass(frozen=True)
class Work:
    run: Callable[..., Done]
    failed: Callable[..., Done] | None


@dataclass
class Routes:
    commands: dict[str, Command] = field(default_factory=dict)
    actions: dict[str, Action] = field(default_factory=dict)
    views: dict[str, View] = field(default_factory=dict)
    deadlines: dict[str, Callable[[Context, Deadline], Done]] = field(default_factory=dict)
    jobs: dict[str, Work] = field(default_factory=dict)
    news: defaultdict[str, list[Callable[[Turn, News], Done]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    listeners: list[tuple[str, Callable[[Context, LogLine], Done]]] = field(default_factory=list)
    on_message: dict[int, Callable[[Turn], Awaitable[bool]]] = field(default_factory=dict)
    starters: list[Callable[[Context], Done]] = field(default_factory=list)

    def listeners_of(self, kind: str) -> list[Callable[[Context, LogLine], Done]]:
        return [handler for pattern, handler in self.listeners if fnmatchcase(kind, pattern)]


_ROUTES = Routes()


@cache
def every_route() -> Routes:
    """Imports each module of this package, so that a new subject needs only its own file."""
    package = importlib.import_module("bot.handlers")
    for module in pkgutil.walk_packages(package.__path__, "bot.handlers."):
        importlib.import_module(module.name)
    return _ROUTES


def registering(
    table: dict[Any, Any], key: object, entry: Callable[[Any], object] = lambda handler: handler
) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        if key in table:
            raise ValueError(f"{key} is registered twice")
        table[key] = entry(handler)
        return handler

    return register


def command(
    name: str,
    may: Right = ROSTER,
    *,
    section: Section | None = None,
    order: int = 50,
    pinned: bool = False,
    public: bool = False,
) -> Callable[[Handler], Handler]:
    """`(turn)` or `(turn, words)`, for `/name`, its keyword and its button (`command.<name>` in locales).

    It is listed in the menu under its `section`, and under the keyboard too if `pinned`.
    Typed in the EOC's chat, a `public` one is answered there, and any other in private.
    """
    return registering(
        _ROUTES.commands, name, lambda handler: Command(name, handler, may, section, order, pinned, public)
    )


def button(name: str, may: Right = ROSTER) -> Callable[[Handler], Handler]:
    """`(turn, *arguments)`, for buttons made by `press(label, name, *arguments)`. Each is an int or a str."""
    return registering(_ROUTES.actions, name, lambda handler: Action(handler, may))


def view(
    name: str, *, merges: int = 1, gathers: bool = False, live: bool = False
) -> Callable[[Handler], Handler]:
    """`(context, subjects, chat)` draws `Card(name, subject)` as it is sent. See `ViewTraits`."""
    return registering(_ROUTES.views, name, lambda handler: View(handler, merges, gathers, live))


def deadline(kind: str) -> Callable[[Handler], Handler]:
    """`(context, deadline)`, once, when it falls due or as soon after as the bot is running."""
    return registering(_ROUTES.deadlines, kind)


def job(kind: str, failed: Callable[..., Done] | None = None) -> Callable[[Handler], Handler]:
    """`(services, **details)`, outside any transaction. If given up, `failed(context, error, **details)`."""
    return registering(_ROUTES.jobs, kind, lambda handler: Work(handler, failed))


def on_message(order: int) -> Callable[[Handler], Handler]:
    """`(turn) -> bool`, lowest first, for a message that is no command, until one takes it."""
    return registering(_ROUTES.on_message, order)


def on_chat_event(*kinds: str) -> Callable[[Handler], Handler]:
    """`(turn, news)`."""

    def register(handler: Handler) -> Handler:
        for kind in kinds:
            _ROUTES.news[kind].append(handler)
        return handler

    return register


def on_logged(*kinds: str) -> Callable[[Handler], Handler]:
    """`(context, line)`, in the same transaction, when a line of such a kind is logged. `case.*` works."""

    def register(handler: Handler) -> Handler:
        _ROUTES.listeners += [(kind, handler) for kind in kinds]
        return handler

    return register


def at_start(handler: Callable[[Context], Done]) -> Callable[[Context], Done]:
    """Each time the bot starts, before any update is handled."""
    _ROUTES.starters.append(handler)
    return handler
