"""A request for troops. Counties ask for one of two forms, so both are printed from the one request."""

from bot.chat import lines
from bot.flows.forms.requests import TROOP_REQUEST
from bot.paperwork.page import Cell, Line, Page, across, listing, prose
from bot.paperwork.print_context import PrintContext, ticks
from bot.paperwork.printed_entry import EntryLayout, PrintedEntry, approver, page_each, unapproved_warning


async def _needs(context: PrintContext, filing: PrintedEntry) -> Page:
    """國軍支援救災需求表."""
    word, shown = context.labels("troop_request"), context.filled(TROOP_REQUEST, filing.answers).shown
    reporting = lines(
        context.entry_line(word("report_at"), context.moment(filing.time_of("report_at"))),
        *(context.entry_line(word(key), shown(key)) for key in ("report_place", "contact", "phone")),
    )
    until = context.line(word("until"), context.stamp(filing.time_of("until")))
    row: Line = [
        Cell(shown("kind"), style="centre", height=70),
        shown("location"),
        lines(shown("troops"), shown("equipment")),
        reporting,
        lines(shown("nature"), shown("task"), until, shown("note")),
    ]
    phone = context.township.config.centre.phone or shown("phone")
    return context.page(
        "troop_request",
        unapproved_warning(context, filing),
        listing(context.words("troop_request.columns"), (30, 50, 50, 72, 65), [row]),
        context.signatures("troop_request.signers", approver(context, filing)),
        across(
            [
                context.entry_line(word("our_phone"), phone),
                context.entry_line(word("asked_at"), context.moment(filing.approved_at)),
            ]
        ),
        context.contact(),
        landscape=True,
        drill=filing.drill,
    )


async def _application(context: PrintContext, filing: PrintedEntry) -> Page:
    """國軍兵力支援報備、申請表."""
    word, shown = context.labels("troop_application"), context.filled(TROOP_REQUEST, filing.answers).shown
    nature = {word(key): filing.answers.get("nature") == key for key in ("informing", "asking")}
    row: Line = [
        Cell(shown("applicant"), height=22),
        shown("troops"),
        lines(shown("task"), context.line(word("location"), shown("location"))),
        context.stamp(filing.time_of("report_at")),
        shown("equipment"),
        context.stamp(filing.time_of("until")),
        *map(shown, ("report_place", "contact", "phone", "note")),
    ]
    widths = (22, 17, 52, 23, 32, 23, 28, 22, 26, 22)
    spare: Line = [Cell(height=16)] * len(widths)
    author = context.people.get(filing.author_id or 0)
    phone = (author.phone if author else "") or context.township.config.centre.phone
    return context.page(
        "troop_application",
        unapproved_warning(context, filing),
        prose(context.moment(filing.approved_at), style="right"),
        prose(ticks(nature, width=0)),
        listing(context.words("troop_application.columns"), widths, [row, spare, spare]),
        context.signatures(
            "troop_application.signers", approver(context, filing), context.name(filing.author_id), phone
        ),
        prose(*context.words("troop_application.notes"), style="note"),
        context.contact(),
        landscape=True,
        drill=filing.drill,
    )


LAYOUTS = (
    EntryLayout("troop_request", TROOP_REQUEST, page_each(_needs)),
    EntryLayout("troop_application", TROOP_REQUEST, page_each(_application)),
)
