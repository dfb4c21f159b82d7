"""案件 and 查案: a list by its filters, a case by its number, and cases by any words."""

from typing import Any, get_args

from bot.chat import CASE_NUMBER, clip, lines
from bot.eoc.cases import lookup, search
from bot.eoc.intake.situation import Awaited
from bot.flows.choices import plain
from bot.handlers.cases import lists
from bot.handlers.cases.browsing import open_case
from bot.handlers.core import forms
from bot.handlers.core.context import Services, Turn
from bot.handlers.core.routes import command, job
from bot.handlers.intake.awaited import answers
from bot.handlers.registers.people_search import find_people
from bot.problem import Problem
from storage.case_lists import State
from storage.case_search import MOST_FOUND
from storage.categories import Category
from storage.drafts import Draft
from storage.people import Person

_LONGEST_SEARCH = 60


@command("cases", section="cases", order=0, pinned=True, public=True)
async def list_cases(turn: Turn, words: str = "") -> None:
    """Lists cases. Words that name a village, kind, unit or state are filters; others are searched for."""
    filters = [_filter_named(turn, word) for word in words.split()]
    if all(filters):
        await lists.show_new(
            turn, **lists.usual(turn) | {key: value for each in filters for key, value in each.items()}
        )
    else:
        await _search(turn, words)


@command("case", section="cases", order=1, public=True)
async def find_case(turn: Turn, words: str = "") -> None:
    if not words:
        raise Problem("case.which")
    if lookup.is_number(words) and not words.startswith("09"):
        try:
            await open_case(turn, await lookup.case_numbered(turn, words))
            return
        except Problem:
            if not words.isdecimal():  # bare digits may be part of a phone or a house number
                raise
    await _search(turn, words)


async def _is_a_bare_number(turn: Turn) -> bool:
    """Unless an open form is asking for one."""
    update = turn.update
    if not (update.private and turn.person.id and CASE_NUMBER.fullmatch(update.text.strip())):
        return False
    draft = await Draft.active(turn.db, update.chat)
    fields = forms.FORM_HOOKS[draft.form].form.fields if draft else ()
    return not any(field.key in ("number", "destination") for field in fields)


@answers(Awaited.CASE_NUMBER, _is_a_bare_number)
async def show_the_case(turn: Turn) -> bool:
    await find_case(turn, turn.update.text.strip())
    return False


async def _search(turn: Turn, words: str) -> None:
    if turn.read(words).life_at_risk and turn.read(words).address:
        raise Problem("case.which")  # so that it goes on to become a report
    await turn.later("search", chat=turn.chat, sender=turn.update.sender, words=clip(words, _LONGEST_SEARCH))


@job("search")
async def run_search(services: Services, chat: str, sender: str, words: str) -> None:
    async with services.database.snapshot() as db:
        if not (person := await Person.at(db, sender)):
            return
        found = await search.find(db, services.township, search.viewer(person, services.township), words)
    async with services.context() as context:
        turn = await context.turn_for(sender)
        turn.chat = chat
        message = await lists.draw(turn, await lists.new(turn, state="all", search=words, found=found))
        if len(found) >= MOST_FOUND:
            message.text += "\n" + turn.t("list.only_the_latest", count=MOST_FOUND)
        message.text = "\n\n".join(filter(None, [message.text, lines(*await find_people(turn, words))]))
        await turn.reply(message)


def _filter_named(turn: Turn, word: str) -> dict[str, Any]:
    t, township = turn.t, turn.township
    named = [
        *(("village", name, name) for name in township.area.village_names),
        *(("unit", name, name) for name in township.config.units),
        *(("state", state, t(f"list.title.{state}")) for state in get_args(State) if state != "all"),
        *(("category", kind, t(f"category.{kind}")) for kind in Category),
        *(("category", kind, plain(t(f"category_button.{kind}"))) for kind in Category),
    ]
    fits = (
        {key: value}
        for key, value, label in named
        if len(word) > 1 and label.lower().startswith(word.lower())
    )
    return next(fits, {})
