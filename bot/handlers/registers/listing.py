"""Finding entries: hub commands, the buttons on a case, and a register's list, newest first."""

from collections.abc import Awaitable, Callable

from bot.chat import Button, Message, clip, lines, press, rows
from bot.flows.forms.registers import ENTRY_SEARCH
from bot.flows.session import FormSession
from bot.handlers.cases.browsing import EXTRA_ACTIONS
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.paging import ListPage
from bot.handlers.core.routes import button, command
from bot.handlers.registers import showing
from bot.handlers.registers.register import REGISTERS, Register, named
from bot.handlers.registers.subjects import CASE, About, Subject, whole_of
from bot.township.township import Township
from storage.cases import Case
from storage.entries import Entry
from storage.events import Event
from storage.people import Person

_PAGE = 8
_OUTSTANDING = 12


def hub(
    name: str, order: int, outstanding: Callable[[Context], Awaitable[list[Entry]]] | None = None
) -> None:
    """Adds the command `/name`, in the menu of those who may use any register that names it as its hub.

    It also shows its `outstanding` entries, which no list shows once their event is not the current one.
    """

    def usable(person: Person, township: Township) -> list[Register]:
        members = [each for each in REGISTERS.values() if each.hub == name]
        return [each for each in members if each.readers(person, township) or each.writers(person, township)]

    @command(name, lambda person, township: bool(usable(person, township)), section="registers", order=order)
    async def show_hub(turn: Turn) -> None:
        texts, buttons = await _outstanding(turn, await outstanding(turn) if outstanding else [])
        lists = [list_button(turn, each) for each in usable(turn.person, turn.township)]
        await turn.reply(
            Message(
                title=turn.t(f"command.{name}.label"),
                text="\n\n".join([turn.t("menu.choose"), *texts]),
                buttons=[*rows(lists, 2), *rows(buttons, 1)],
            )
        )


async def _outstanding(turn: Turn, entries: list[Entry]) -> tuple[list[str], list[Button]]:
    texts, buttons = [], []
    for entry in entries[:_OUTSTANDING]:
        register = named(entry.form)
        subject = await register.subject_of(turn, entry)
        if register.may_read(turn, subject, entry):
            name = showing.heading(turn, register, subject, entry)
            state = await showing.state_of(turn, register, entry)
            texts.append(clip(lines(f"👉 {name} {showing.headline(turn, register, entry)}", state), 250))
            buttons.append(press(clip(f"👉 {name}", 30), "entry", entry.id))
    if len(entries) > _OUTSTANDING:
        texts.append(turn.t("register.more_outstanding", count=len(entries) - _OUTSTANDING))
    return texts, buttons


def list_button(turn: Turn, register: Register, key: int | str = "") -> Button:
    return press(register.title(turn), "entries", register.name, key, 0)


def registers_about(about: About) -> list[Register]:
    return [each for each in REGISTERS.values() if each.about is about]


def _on_a_case(turn: Turn, case: Case) -> list[Button]:
    usable = [each for each in registers_about(CASE) if each.may_open(turn)]
    return [list_button(turn, each, case.merged_into or case.id) for each in usable]


EXTRA_ACTIONS.append(_on_a_case)


@button("entries")
async def show_list(turn: Turn, name: str, key: str, page: int) -> None:
    register, subject = await _opened(turn, name, key)
    found = await _visible(turn, register, subject)
    t, shown = turn.t, ListPage(found, page, _PAGE)
    paging = shown.buttons(t, lambda label, to: press(label, "entries", name, key, to))
    if len(found) > _PAGE:
        paging.append(press(t("register.search"), "entry_search", name, key))
    standing = sum(not entry.voided for entry in found)
    summary = t("register.count", count=standing) if found else t("register.empty")
    message = await _listing(turn, register, subject, shown.items, summary, paging)
    await (turn.redraw if shown.number else turn.reply)(message)


@button("entry_search")
async def begin_search(turn: Turn, name: str, key: str) -> None:
    register, _ = await _opened(turn, name, key)
    await forms.begin(turn, ENTRY_SEARCH, subject=f"{name}:{key}", heading=register.title(turn))


@forms.submitted(ENTRY_SEARCH)
async def search(turn: Turn, session: FormSession) -> None:
    name, key = session.draft.subject.split(":")
    register, subject = await _opened(turn, name, key)
    wanted = session.answers["words"].casefold()

    def matches(entry: Entry) -> bool:
        if wanted.lstrip("#＃").isdecimal() and len(wanted) <= 4:
            return int(wanted.lstrip("#＃")) == entry.serial
        return any(wanted in answer.casefold() for _, answer in register.filled(turn, entry).table())

    found = [entry for entry in await _visible(turn, register, subject) if matches(entry)]
    summary = turn.t("register.found_many" if len(found) > _PAGE else "register.found", count=len(found))
    again = [press(turn.t("register.search"), "entry_search", name, key)]
    await turn.reply(await _listing(turn, register, subject, found[:_PAGE], summary, again))


async def _opened(turn: Turn, name: str, key: str) -> tuple[Register, Subject]:
    register = named(name)
    subject = await register.subject(turn, key)
    if not register.may_open(turn, subject):
        raise register.refusal(turn)
    await turn.go_private()
    return register, subject


async def _visible(turn: Turn, register: Register, subject: Subject) -> list[Entry]:
    if subject.key:
        found = await Entry.about(turn.db, register.name, {subject.key, *subject.absorbed}, voided=True)
    else:
        found = await Entry.ever_made(turn.db, register.name, subject.event_id)
    return [entry for entry in reversed(found) if register.may_read(turn, subject, entry)]


async def _to_the_last_event(turn: Turn, register: Register, subject: Subject) -> list[Button]:
    """While the centre is closed."""
    event = None if subject.event_id or register.standing else await Event.latest(turn.db)
    if not event or not event.closed_at:
        return []
    label = turn.t("register.of_event", name=clip(event.name, 12))
    return [press(label, "entries", register.name, whole_of(event).handle, 0)]


async def _listing(
    turn: Turn, register: Register, subject: Subject, shown: list[Entry], summary: str, paging: list[Button]
) -> Message:
    texts, buttons = [], []
    for entry in shown:
        elsewhere = (await register.subject_of(turn, entry)).name if entry.subject != subject.key else ""
        words = " ".join(
            filter(None, [elsewhere, f"#{entry.serial}", showing.headline(turn, register, entry)])
        )
        texts.append("｜".join(filter(None, [words, await showing.state_of(turn, register, entry)])))
        buttons.append(press(clip(words.partition("｜")[0], 20), "entry", entry.id))
    adding = [press(turn.t("register.add"), "entry_add", register.name, register.key_to_add(subject))]
    home = [subject.home] if subject.home else await _to_the_last_event(turn, register, subject)
    layout = [adding if register.may_write(turn, subject) else [], *rows(buttons, 2), paging, home]
    return Message(
        title=" ".join(filter(None, [subject.name, register.title(turn)])),
        text=lines(summary, *texts),
        buttons=[row for row in layout if row],
        drill=subject.drill,
    )
