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

from bot.chat import ChatEvent, ChatEventKind, Message
from bot.eoc.rights import ROSTER, Right
from bot.handlers.core.context import Context, Turn
from storage.deadlines import Deadline
from storage.kinds import DeadlineKind, JobKind, LogKind, LogPattern
from storage.log import LogLine

Done = Awaitable[None]
Handler = TypeVar("Handler", bound=Callable[..., Awaitable[Any]])
Draw = Callable[[Context, list[str], str], Awaitable[Message | None]]
MessageHandler = Callable[[Turn], Done]
Listener = Callable[[Context, LogLine], Done]
OnDeadline = Callable[[Context, Deadline], Done]
StatusPart = Callable[[Context], Awaitable[str]]
AnyDraw = TypeVar("AnyDraw", bound=Draw)
AnyOnDeadline = TypeVar("AnyOnDeadline", bound=OnDeadline)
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


@dataclass(frozen=True)
class Interest:
    kinds: tuple[LogKind | LogPattern, ...]
    essential: bool


@dataclass
class Routes:
    commands: dict[str, Command] = field(default_factory=dict)
    actions: dict[str, Action] = field(default_factory=dict)
    views: dict[str, View] = field(default_factory=dict)
    deadlines: dict[DeadlineKind, OnDeadline] = field(default_factory=dict)
    jobs: dict[JobKind, Work] = field(default_factory=dict)
    chat_events: defaultdict[ChatEventKind, list[Callable[[Turn, ChatEvent], Done]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    starters: list[Callable[[Context], Done]] = field(default_factory=list)
    on_message: MessageHandler | None = None
    # `wiring` sorts these two as `order` lists them.
    listeners: dict[Listener, Interest] = field(default_factory=dict)
    status_parts: dict[StatusPart, Right] = field(default_factory=dict)

    def listeners_of(self, kind: LogKind) -> list[tuple[Listener, Interest]]:
        return [(each, interest) for each, interest in self.listeners.items() if _hears(interest, kind)]


ROUTES = Routes()


@cache
def _hears(interest: Interest, kind: LogKind) -> bool:
    return any(fnmatchcase(kind, pattern) for pattern in interest.kinds)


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
        ROUTES.commands, name, lambda handler: Command(name, handler, may, section, order, pinned, public)
    )


def button(name: str, may: Right = ROSTER) -> Callable[[Handler], Handler]:
    """`(turn, *arguments)`, for buttons made by `press(label, name, *arguments)`. Each is an int or a str."""
    return registering(ROUTES.actions, name, lambda handler: Action(handler, may))


def view(
    name: str, *, merges: int = 1, gathers: bool = False, live: bool = False
) -> Callable[[AnyDraw], AnyDraw]:
    """`(context, subjects, chat)` draws `Card(name, subject)` as it is sent. See `ViewTraits`."""
    return registering(ROUTES.views, name, lambda handler: View(handler, merges, gathers, live))


def deadline(kind: DeadlineKind) -> Callable[[AnyOnDeadline], AnyOnDeadline]:
    """`(context, deadline)`, once, when it falls due or as soon after as the bot is running."""
    return registering(ROUTES.deadlines, kind)


def job(kind: JobKind, failed: Callable[..., Done] | None = None) -> Callable[[Handler], Handler]:
    """`(services, **details)`, outside any transaction. If given up, `failed(context, error, **details)`."""
    return registering(ROUTES.jobs, kind, lambda handler: Work(handler, failed))


def on_message(handler: MessageHandler) -> MessageHandler:
    """`(turn)`, for every message that is no command. Intake has the only one."""
    if ROUTES.on_message:
        raise ValueError("there is one handler of messages")
    ROUTES.on_message = handler
    return handler


def on_chat_event(*kinds: ChatEventKind) -> Callable[[Handler], Handler]:
    """`(turn, event)`, when a platform says that something happened to a chat."""

    def register(handler: Handler) -> Handler:
        for kind in kinds:
            ROUTES.chat_events[kind].append(handler)
        return handler

    return register


def on_logged(*kinds: LogKind | LogPattern, essential: bool = False) -> Callable[[Listener], Listener]:
    """`(context, line)`, in the same transaction, when such a line is logged. List it in `order`.

    If it raises, only its own changes are undone and the desk is told. An `essential` one delivers the
    thing itself, such as a work order, so its failure undoes the whole update.
    """

    def register(handler: Listener) -> Listener:
        return registering(ROUTES.listeners, handler, lambda _: Interest(kinds, essential))(handler)

    return register


def status_part(may: Right) -> Callable[[Handler], Handler]:
    """`(context) -> str`, a part of /status, or empty. It must stay quick. List it in `order`."""
    return lambda handler: registering(ROUTES.status_parts, handler, lambda _: may)(handler)


def at_start(handler: Callable[[Context], Done]) -> Callable[[Context], Done]:
    """Each time the bot starts, before any update is handled."""
    ROUTES.starters.append(handler)
    return handler


@cache
def import_handlers() -> Routes:
    """Runs every handler's decorators, so that a new file needs no import anywhere."""
    package = importlib.import_module("bot.handlers")
    for module in pkgutil.walk_packages(package.__path__, "bot.handlers."):
        importlib.import_module(module.name)
    return ROUTES
