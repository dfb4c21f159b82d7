"""What a register's entries belong to: the event as a whole, a case, or something such as a shelter."""

from collections.abc import Awaitable, Callable, Collection
from dataclasses import dataclass

from bot.chat import Button, clip, press
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context, Turn
from bot.problem import Problem
from storage.cases import Case
from storage.events import Event

PAST = "@"  # with an id, stands for an event that has closed
_CASES_OFFERED = 12


@dataclass(frozen=True)
class Subject:
    key: str  # kept as `Entry.subject`, and carried by buttons: short, and without a colon
    event_id: int | None
    drill: bool
    name: str = ""
    case: Case | None = None
    keepers: Collection[int] = ()  # people who may read and write its entries, whatever their role
    absorbed: Collection[str] = ()  # other keys whose entries are listed with its own
    home: Button | None = None  # leads back to it
    past: bool = False  # it is an event that has closed

    @property
    def handle(self) -> str:
        """Finds it again from a button."""
        return f"{PAST}{self.event_id}" if self.past else self.key


@dataclass(frozen=True)
class About:
    """A kind of subject. Its `choices` are worded by `register.which.<name>` and `.nothing_under.<name>`."""

    name: str
    find: Callable[[Context, str], Awaitable[Subject]]
    choices: Callable[[Turn], Awaitable[dict[str, str]]] | None = None  # a label for each key, to add under


async def the_event(context: Context, key: str = "") -> Subject:
    """The open one, unless the key is a closed one's handle."""
    named = key.startswith(PAST)
    return whole_of(await Event.get(context.db, id_in(key[1:])) if named else await context.event())


def whole_of(event: Event | None) -> Subject:
    if event and event.closed_at:
        return Subject("", event.id, event.drill, name=event.name, past=True)
    return Subject("", event.id if event else None, bool(event and event.drill))


def id_in(key: str) -> int:
    if not (key.isascii() and key.isdecimal()):
        raise Problem("chat.old_button")
    return int(key[:18])


async def _case(context: Context, key: str) -> Subject:
    case = await Case.get(context.db, id_in(key))
    return Subject(
        str(case.id),
        case.event_id,
        case.drill,
        name=case.number,
        case=case,
        absorbed=[str(case_id) for case_id in await case.family(context.db)],
        home=press(context.t("register.to_case", number=case.number), "details", case.id),
    )


async def _open_cases(turn: Turn) -> dict[str, str]:
    cases = await Case.still_open(turn.db, _CASES_OFFERED)
    return {str(case.id): clip(case_text.one_line(turn, case), 30) for case in cases}


EVENT = About("event", the_event)
CASE = About("case", _case, _open_cases)
