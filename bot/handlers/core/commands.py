"""Knowing a command when it is typed, and the menus that list them."""

import re
import unicodedata
from collections.abc import Awaitable, Callable
from functools import cache
from typing import get_args

from bot.chat import CASE_NUMBER, Button, Message, lines, press, rows
from bot.eoc.rights import require
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import ROUTES, Command, Section, button, command
from bot.problem import NotACommand, Problem
from bot.reading.reports.sentence import Reading
from locales import Wording, in_every_language, wording
from storage.drafts import Draft
from storage.people import Person, Role

# A space, a colon or a comma; or nothing, before a case's number, and after 代報 or 查案.
_AFTER_A_KEYWORD = re.compile(r"[\s:：,，]+|(?<=^[^\W\d]{2})(?=\d{3}-\d)|(?<=^代報|^查案)")
_ALL_AT_ONCE = 10  # commands; someone with more gets the menu by section
# By command: whether it is near the top of this person's menu just now, as a shelter's does for its manager.
TIMELY: dict[str, Callable[[Turn], Awaitable[bool]]] = {}


async def try_command(turn: Turn) -> bool:
    """Says whether it was a command. In a group a bare keyword is chatter, unless it names a case."""
    update = turn.update
    text = update.text.strip()
    if slashed := re.fullmatch(r"[/／](\w+)\s*(.*)", text, re.DOTALL):
        name, words = _normal(slashed[1]), slashed[2]
        found = ROUTES.commands.get(name) or _keywords().get(name)
    elif update.media:
        return False
    else:
        found, words = _by_keyword(text)
        about_cases = found and found.section == "cases" and (update.quotes or CASE_NUMBER.match(words))
        if not (update.private or update.mentions_bot or (about_cases and await turn.is_eoc(update.chat))):
            return False
    stranger = turn.person.role == Role.STRANGER
    if not found:
        if slashed and update.private and not stranger and not words and name.isascii():
            raise Problem("chat.unknown_command")
        return False
    if not found.may(turn.person, turn.township):
        is_an_answer = not (slashed or words) and await Draft.active(turn.db, update.sender or "")
        if stranger or is_an_answer or (words and not slashed and not words[0].isdigit()):
            return False  # it is the first word of a sentence, or an answer in a form
    return await _run_unless_news(turn, found, words)


async def _run_unless_news(turn: Turn, found: Command, words: str) -> bool:
    """A cry for help, or an incident, after a command that has no use for it still becomes a report."""
    reading = turn.read(words) if words else Reading()
    if reading.danger and (not found.takes_words or found.name == "start"):
        return False
    try:
        async with turn.attempt():
            await run(turn, found, words)
    except NotACommand as problem:
        turn.not_a_command = problem
        return False
    except Problem:
        if not (reading.danger or reading.sure):
            raise
        return False
    return True


def without_keyword(text: str) -> str:
    """The words after a command that takes some, or else all of them."""
    slashed = re.fullmatch(r"[/／]\w+\s*(.*)", text.strip(), re.DOTALL)
    return slashed[1] if slashed else _by_keyword(text.strip())[1] or text


async def run(turn: Turn, found: Command, words: str = "") -> None:
    require(found.may, turn.person, turn.township)
    if not found.public:
        await turn.go_private()
    await (found.handler(turn, words) if found.takes_words else found.handler(turn))


def offer(t: Wording, name: str) -> Button:
    """A button that does what the command does."""
    return press(t(f"command.{name}.label"), "do", name)


def keyboard(context: Context, person: Person) -> list[list[Button]]:
    pinned = [
        Button(label=context.t(f"command.{each.name}.label"))
        for each in _allowed(context, person)
        if each.pinned
    ]
    return rows([*pinned[:1], Button(label=context.t("flow.send_location"), asks="location"), *pinned[1:]], 2)


def descriptions(t: Wording) -> dict[str, str]:
    """For a platform's own command list, which everyone sees, strangers too."""
    return {name: t(f"command.{name}.help") for name in ("report", "cases", "menu", "help", "cancel")}


@button("do")
async def pressed(turn: Turn, name: str) -> None:
    if not (found := ROUTES.commands.get(name)):
        raise Problem("chat.old_button")
    await run(turn, found)


@command("help", section="self", order=98)
async def explain(turn: Turn) -> None:
    t, parts = turn.t, []
    for section, members in _sections(turn).items():
        entries = (
            t(
                "menu.entry",
                name=c.name,
                keyword=t(f"command.{c.name}.keyword"),
                help=t(f"command.{c.name}.help"),
            )
            for c in members
        )
        parts.append(lines(t("menu.heading", section=t(f"menu.{section}")), *entries))
    text = "\n\n".join([t("menu.how_to_report"), *parts])
    await turn.reply(Message(title=t("menu.help_title"), text=text, menu=keyboard(turn, turn.person)))


@command("menu", section="self", order=99, pinned=True)
async def show_menu(turn: Turn) -> None:
    await turn.reply(await _menu(turn, ""))


@button("menu")
async def show_section(turn: Turn, section: str = "") -> None:
    await turn.redraw(await _menu(turn, section))


async def _menu(turn: Turn, section: str) -> Message:
    t, sections = turn.t, _sections(turn)
    everything = [each for members in sections.values() for each in members if each.name != "menu"]
    if section in sections:
        members = [offer(t, each.name) for each in everything if each.section == section]
        buttons = [*rows(members, 2), [press(t("flow.return"), "menu")]]
        return Message(title=t(f"menu.{section}"), text=t("menu.choose"), buttons=buttons)
    if len(everything) <= _ALL_AT_ONCE:
        choices = [offer(t, each.name) for each in everything]
    else:
        choices = [press(t(f"menu.{name}"), "menu", name) for name in sections]
    choices[1:1] = [offer(t, name) for name, applies in TIMELY.items() if await applies(turn)]
    return Message(title=t("menu.title"), text=t("menu.choose"), buttons=rows(choices, 2))


def _sections(turn: Turn) -> dict[str, list[Command]]:
    sections: dict[str, list[Command]] = {}
    for each in _allowed(turn, turn.person):
        sections.setdefault(each.section or "", []).append(each)
    return sections


def _allowed(context: Context, person: Person) -> list[Command]:
    listed = [c for c in ROUTES.commands.values() if c.section and c.may(person, context.township)]
    return sorted(listed, key=lambda c: (get_args(Section).index(c.section), c.order, c.name))


def _by_keyword(text: str) -> tuple[Command | None, str]:
    if (number := CASE_NUMBER.match(text)) and (found := _keywords().get(_normal(text[number.end() :]))):
        return (
            (found, number[0]) if found.section == "cases" and found.takes_words else (None, "")
        )  # 115-0001 核准
    if found := _keywords().get(_normal(text)):
        return found, ""
    first, words = [*_AFTER_A_KEYWORD.split(text, maxsplit=1), ""][:2]
    found = _keywords().get(_normal(first))
    # An English keyword is an everyday word, and a sentence may well begin with it.
    return (
        (found, words)
        if found and found.takes_words and (not first.isascii() or words[:1].isdigit())
        else (None, "")
    )


@cache
def _keywords() -> dict[str, Command]:
    return {
        _normal(word): each
        for each in ROUTES.commands.values()
        for part in ("label", "keyword", "also")
        if f"command.{each.name}.{part}" in wording("en")
        for words in in_every_language(f"command.{each.name}.{part}")
        for word in words.split("|")
    }


def _normal(word: str) -> str:
    return re.sub(r"\W", "", unicodedata.normalize("NFKC", word)).casefold()
