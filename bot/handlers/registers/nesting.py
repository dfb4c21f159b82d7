"""Registers about an entry of another register, as a hospital's report is about a casualty."""

from collections.abc import Awaitable, Callable, Collection
from dataclasses import replace

from bot.chat import press
from bot.handlers.core.context import Context, Turn
from bot.handlers.registers.register import named
from bot.handlers.registers.showing import heading
from bot.handlers.registers.subjects import About, Subject, id_in
from bot.problem import Problem
from storage.entries import Entry


async def entry_in(context: Context, key: str, forms: Collection[str]) -> Entry:
    entry = await Entry.get(context.db, id_in(key))
    if entry.form not in forms:
        raise Problem("chat.old_button")
    return entry


async def reference(context: Context, entry: Entry) -> str:
    """It names no resident, so it may go in the log or a group."""
    register = named(entry.form)
    return heading(context, register, await register.subject_of(context, entry), entry)


def about_entries(
    name: str, forms: Collection[str], choices: Callable[[Turn], Awaitable[dict[str, str]]] | None = None
) -> About:
    async def find(context: Context, key: str) -> Subject:
        entry = await entry_in(context, key, forms)
        above = await named(entry.form).subject_of(context, entry)
        home = press(context.t("register.back_to", title=named(entry.form).title(context)), "entry", entry.id)
        known_as = await reference(context, entry)
        return replace(above, key=str(entry.id), name=known_as, home=home, absorbed=(), past=False)

    return About(name, find, choices)
