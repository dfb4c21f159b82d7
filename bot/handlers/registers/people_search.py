"""Whether someone of a given name is in a shelter or on the casualty list."""

from bot.chat import clip
from bot.eoc import reminding
from bot.eoc.registers import names
from bot.flows.forms.losses import CASUALTY
from bot.flows.forms.shelters import HOUSEHOLD
from bot.handlers.core.context import Turn
from bot.handlers.registers import showing
from bot.handlers.registers.register import Register, named
from bot.handlers.registers.subjects import Subject
from storage.entries import Entry

_MOST = 10


async def find_people(turn: Turn, words: str) -> list[str]:
    """A line for each match that this person may read, newest first. None unless the answer is private."""
    wanted = names.spelling(words)
    if len(wanted) < names.SHORTEST or turn.chat != turn.update.sender:
        return []
    found = []
    for form in (CASUALTY.name, HOUSEHOLD.name):
        register = named(form)
        for entry in reversed(await names.recent_entries(turn, form)):
            if not (name := _name_in(turn, entry, wanted)):
                continue
            subject = await register.subject_of(turn, entry)
            if register.may_read(turn, subject, entry) and not await reminding.drill_is_over(
                turn, entry.event_id
            ):
                found.append((register, subject, entry, name))
    shown = [await _line(turn, *each) for each in found[:_MOST]]
    return shown + ([turn.t("register.more_people", count=len(found) - _MOST)] if found[_MOST:] else [])


def _name_in(turn: Turn, entry: Entry, wanted: str) -> str:
    """A household is registered under one name, and lists its other members as free text."""
    name: str = entry.answers.get("name", "")
    if wanted in names.spelling(name):
        return name
    in_family = wanted in names.spelling(entry.answers.get("family", ""))
    return turn.t("register.with_family", name=name) if in_family else ""


async def _line(turn: Turn, register: Register, subject: Subject, entry: Entry, name: str) -> str:
    filled = register.filled(turn, entry)
    state = [await showing.state_of(turn, register, entry)]
    if register.name == CASUALTY.name:
        went = filled.shown("hospital") or filled.shown("went_to") or filled.shown("went")
        state = [filled.shown("state"), went, *state]
    return (turn.t("chat.drill") if subject.drill else "") + turn.t(
        "register.found_person",
        name=clip(" ".join(name.split()), 40),
        where=showing.heading(turn, register, subject, entry),
        state=turn.t.join([each for each in state if each]),
    )
