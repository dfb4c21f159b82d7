"""Who may void an entry, and telling the EOC when that takes away something it relies on."""

from bot.chat import Message, press
from bot.eoc.registers import entries
from bot.handlers.core.context import Turn
from bot.handlers.registers.register import Register
from bot.handlers.registers.showing import heading
from bot.problem import Problem
from storage.entries import Entry
from storage.people import Person


async def check_may_void(turn: Turn, entry: Entry) -> None:
    if not await entries.may_void(turn, turn.person, entry):
        raise Problem("register.not_yours_to_void", name=(await Person.get(turn.db, entry.author_id)).name)


async def announce(turn: Turn, register: Register, entry: Entry, sentence: str) -> None:
    """To the EOC's chat and to the entry's author. `sentence` is a key in locales."""
    subject, filled = await register.subject_of(turn, entry), register.filled(turn, entry)
    gist = turn.t.join([shown for key in register.announced or () if (shown := filled.shown(key))])
    text = turn.t(sentence, name=turn.person.name, title=heading(turn, register, subject, entry), gist=gist)
    message = Message(
        text=text, buttons=[[press(turn.t("register.open"), "entry", entry.id)]], drill=subject.drill
    )
    await turn.announce(message, besides=turn.chat)
    author = await Person.get(turn.db, entry.author_id)
    if author.id != turn.person.id and not author.removed:
        await turn.tell([author], message)


async def announce_voiding(turn: Turn, register: Register, entry: Entry) -> None:
    if register.announced is not None:
        change = "voided" if entry.voided else "restored"
        await announce(
            turn, register, entry, f"register.{'news_of' if register.announced else 'news'}.{change}"
        )
