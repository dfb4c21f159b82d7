"""新聞稿, as a newsroom gets it."""

from bot.flows.forms.requests import PRESS_RELEASE
from bot.paperwork.page import Cell, Page, Table, across, prose
from bot.paperwork.print_context import PrintContext
from bot.paperwork.printed_entry import EntryLayout, PrintedEntry, approver, page_each, unapproved_warning


async def _release(context: PrintContext, release: PrintedEntry) -> Page:
    word, filled = context.labels("press_release"), context.filled(PRESS_RELEASE, release.answers)
    body = "\n\n".join(filter(None, map(filled.shown, ("figures", "words", "appeal"))))
    headline = Cell(filled.shown("headline"), style="large", height=16)
    contact = [
        context.entry_line(filled.label(PRESS_RELEASE[k]), filled.shown(k)) for k in ("contact", "phone")
    ]
    return context.page(
        "press_release",
        unapproved_warning(context, release),
        prose(context.entry_line(word("issued_at"), context.moment(release.approved_at))),
        Table((1,), [[headline], [Cell(body, height=150 if context.blank else 0)]], ruled=context.blank),
        across(contact, height=16),
        context.signatures(
            "entry.request_signers", context.name(release.author_id), approver(context, release)
        ),
        context.contact(),
        drill=release.drill,
    )


LAYOUTS = (EntryLayout("press_release", PRESS_RELEASE, page_each(_release)),)
