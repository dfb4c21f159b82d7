"""Words for someone sought and their matches. They name residents, so they are for private chats."""

from bot.chat import clip
from bot.eoc.sought.seeking import Lead, Sought
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context
from bot.handlers.registers import showing
from bot.handlers.registers.nesting import reference
from bot.handlers.registers.register import named
from storage.cases import Case
from storage.entries import Entry

_TELLING = (
    "name",
    "household",
    "age",
    "born",
    "address",
    "state",
    "hospital",
    "outcome",
    "family",
    "contact",
)


def who(context: Context, entry: Entry) -> str:
    return f"#{entry.serial} {showing.headline(context, named(entry.form), entry)}"


def state(context: Context, person: Sought) -> str:
    """A death is not named here, since whoever reads the register may be the one who asked."""
    waiting = context.t("sought.to_decide", count=len(person.suggested)) if person.suggested else ""
    return context.t(f"sought.status.{person.status}") + waiting


async def lead(context: Context, found: Lead) -> str:
    t, source = context.t, found.source
    if isinstance(source, Case):
        parts = [
            t("sought.rescued_in", number=source.number),
            case_text.place(context, source, 30),
            source.outcome,
        ]
    else:
        filled = named(source.form).filled(context, source)
        parts = [
            await reference(context, source),
            *(filled.shown(key) for key in _TELLING if key in filled.values),
        ]
        parts += [t("sought.has_left")] if "left_at" in source.answers else []
    why = t.join([t(f"sought.likeness.{each}") for each in found.match.likeness])
    said = "｜".join(clip(" ".join(each.split()), 40) for each in parts if each)
    return t("sought.because", lead=said, why=why) if why else said
