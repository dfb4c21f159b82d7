"""One press prints one entry as a PDF, ready for the fax machine."""

from bot.chat import Button, press
from bot.eoc.rights import STAFF
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button
from bot.handlers.registers.register import REGISTERS, readable
from bot.paperwork.forms import layouts
from bot.paperwork.print_context import title_of
from bot.paperwork.writers import Format
from bot.problem import Problem
from storage.entries import Entry
from storage.people import Person


def print_buttons(context: Context, viewer: Person, entry: Entry) -> list[Button]:
    """One for each page that the entry can be printed as; none for someone who may have no forms."""
    t, keys = context.t, layouts.keys_for(entry.form) if STAFF(viewer, context.township) else []
    return [
        press(t("forms.button.print", title=title_of(t, key)), "entry_print", entry.id, key) for key in keys
    ]


async def print_actions(turn: Turn, entry: Entry) -> list[Button]:
    """The same, as a register's `actions`."""
    return print_buttons(turn, turn.person, entry)


@button("entry_print", STAFF)
async def print_entry(turn: Turn, entry_id: int, key: str) -> None:
    await turn.go_private()
    entry = await Entry.get(turn.db, entry_id)
    if entry.form in REGISTERS:
        await readable(turn, entry.id)
    if key not in layouts.keys_for(entry.form):
        raise Problem("chat.old_button")
    if entry.voided:
        raise Problem("forms.voided")
    await order_forms(turn, entry.event_id, key, ["pdf"], entry_id=entry.id)


async def order_forms(
    turn: Turn, event_id: int | None, key: str, formats: list[Format], **which: int
) -> None:
    """The file is the answer, so that on LINE it goes free."""
    await turn.later(
        "forms",
        chat=turn.chat,
        person_id=turn.person.id,
        event_id=event_id,
        key=key,
        formats=formats,
        **which,
    )
    await turn.confirm(turn.t("forms.making"))
