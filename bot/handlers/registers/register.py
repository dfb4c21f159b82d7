"""A register's declaration, and who may do what with it."""

from collections.abc import Awaitable, Callable
from dataclasses import KW_ONLY, dataclass

from bot.chat import Button, Message
from bot.eoc.rights import STAFF, Right
from bot.flows.form import Answers, Filled, Form
from bot.flows.session import FormSession
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.forms import Annotate
from bot.handlers.registers.subjects import EVENT, PAST, About, Subject, the_event, whole_of
from bot.problem import Problem
from storage.entries import Entry
from storage.events import Event


@dataclass(frozen=True)
class Register:
    form: Form
    _: KW_ONLY
    headline: tuple[str, ...]  # the fields that stand for an entry in a list
    about: About = EVENT
    writers: Right = STAFF
    readers: Right = STAFF  # a writer who is not one sees only their own entries
    hub: str = ""  # the command that lists it
    outlasts: bool = False  # a closed event can still be added to, as by a survey made afterwards
    single: bool = False  # a subject has one entry, so none is offered under it
    standing: bool = False  # a list that is kept from year to year, and belongs to no event
    # If set, the EOC is told when an entry is voided or restored, with these fields, which name nobody.
    announced: tuple[str, ...] | None = None
    # Raises a Problem if the subject can take no new entry. Asked when the form opens, and again on 送出.
    admits: Callable[[Turn, Subject], Awaitable[None]] | None = None
    # Sets `session.picks`, and prefills `session.answers` if there is no entry yet.
    prepare: Callable[[Turn, Subject, FormSession, Entry | None], Awaitable[None]] | None = None
    annotate: Annotate | None = None  # may add to each message of its form
    # May add a new entry's answers to one that is already there, and then returns the reply.
    joins: Callable[[Turn, Subject, Answers], Awaitable[Message | None]] | None = None
    # After any change, given the entry as it was before. A Problem undoes it; words returned are shown.
    saved: Callable[[Turn, Entry, Entry | None], Awaitable[str | None]] | None = None
    state: Callable[[Context, Entry], Awaitable[str]] | None = None  # a few words on how an entry stands
    actions: Callable[[Turn, Entry], Awaitable[list[Button]]] | None = None  # more buttons under an entry

    def __post_init__(self) -> None:
        if unknown := set(self.headline) - {field.key for field in self.form.fields}:
            raise ValueError(f"the headline of {self.name} names {sorted(unknown)}, which its form lacks")

    @property
    def name(self) -> str:
        return self.form.name

    def title(self, context: Context) -> str:
        return context.t(f"form.{self.name}.title")

    def filled(self, context: Context, entry: Entry) -> Filled:
        return Filled(self.form, entry.answers, context.township, context.now)

    async def subject(self, context: Context, key: str) -> Subject:
        """With no key, the event: everything in the register, whatever it is about."""
        if self.standing and not key:
            return whole_of(None)
        find = self.about.find if key and not key.startswith(PAST) else the_event
        return await find(context, key)

    def event_of_entries(self, event_id: int | None) -> int | None:
        """Where the entries that apply to this event are kept."""
        return None if self.standing else event_id

    def key_to_add(self, subject: Subject) -> str:
        """From a closed event's list, a new entry joins the present unless the register outlasts events."""
        return subject.handle if self.outlasts else subject.key

    async def subject_of(self, context: Context, entry: Entry) -> Subject:
        if entry.subject:
            return await self.about.find(context, entry.subject)
        return whole_of(await Event.find(context.db, entry.event_id))

    def may_write(self, turn: Turn, subject: Subject | None = None) -> bool:
        return self.writers(turn.person, turn.township) or _keeps(turn, subject)

    def may_read_all(self, turn: Turn, subject: Subject | None = None) -> bool:
        return self.readers(turn.person, turn.township) or _keeps(turn, subject)

    def may_open(self, turn: Turn, subject: Subject | None = None) -> bool:
        return self.may_write(turn, subject) or self.may_read_all(turn, subject)

    def may_read(self, turn: Turn, subject: Subject, entry: Entry) -> bool:
        own = entry.author_id == turn.person.id and self.may_write(turn, subject)
        return own or self.may_read_all(turn, subject)

    def may_change(self, turn: Turn, subject: Subject, entry: Entry) -> bool:
        return self.may_write(turn, subject) and self.may_read(turn, subject, entry)

    def refusal(self, context: Context) -> Problem:
        return Problem("register.not_yours", title=self.title(context))


REGISTERS: dict[str, Register] = {}


def named(name: str) -> Register:
    if name not in REGISTERS:
        raise Problem("chat.old_button")
    return REGISTERS[name]


async def readable(turn: Turn, entry_id: int) -> tuple[Register, Subject, Entry]:
    """For a button about one entry. From here on answers are private, because entries name residents."""
    entry = await Entry.get(turn.db, entry_id)
    register = named(entry.form)
    subject = await register.subject_of(turn, entry)
    if not register.may_read(turn, subject, entry):
        raise register.refusal(turn)
    await turn.go_private()
    return register, subject, entry


async def changeable(turn: Turn, entry_id: int) -> tuple[Register, Subject, Entry]:
    register, subject, entry = await readable(turn, entry_id)
    if not register.may_change(turn, subject, entry):
        raise register.refusal(turn)
    return register, subject, entry


def _keeps(turn: Turn, subject: Subject | None) -> bool:
    return subject is not None and turn.person.id in subject.keepers
