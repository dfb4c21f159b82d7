"""Registers about an entry of another register, as a hospital's report is about a casualty."""

from collections.abc import Awaitable, Callable, Collection
from dataclasses import replace

from bot.chat import press
from bot.handlers.registers.register import named
from bot.handlers.registers.showing import heading
from bot.handlers.registers.subjects import About, Subject, id_in
from bot.handlers.scene import Scene, Turn
from bot.problem import Problem
from storage.entries import Entry


async def entry_in(scene: Scene, key: str, forms: Collection[str]) -> Entry:
    entry = await Entry.get(scene.db, id_in(key))
    if entry.form not in forms:
        raise Problem("chat.old_button")
    return entry


async def reference(scene: Scene, entry: Entry) -> str:
    """It names no resident, so it may go in the log or a group."""
    register = named(entry.form)
    return heading(scene, register, await register.subject_of(scene, entry), entry)


def about_entries(
    name: str, forms: Collection[str], choices: Callable[[Turn], Awaitable[dict[str, str]]] | None = None
) -> About:
    async def find(scene: Scene, key: str) -> Subject:
        entry = await entry_in(scene, key, forms)
        above = await named(entry.form).subject_of(scene, entry)
        home = press(scene.t("register.back_to", title=named(entry.form).title(scene)), "entry", entry.id)
        known_as = await reference(scene, entry)
        return replace(above, key=str(entry.id), name=known_as, home=home, absorbed=(), past=False)

    return About(name, find, choices)
