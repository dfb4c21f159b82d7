"""A restricted zone: the request for it, and drafts of its notice, of a warning and of a fine.

They cite 災害防救法 as amended in June 2022, in which articles 30 and 55 replace the manuals' 31 and 39.
"""

from dataclasses import replace

from bot.chat import lines
from bot.flows.forms.requests import RESTRICTED_ZONE, ZONE_WARNING
from bot.paperwork.page import Cell, Line, Page, Table, across, boxes, prose
from bot.paperwork.print_context import PrintContext, ticks
from bot.paperwork.printed_entry import EntryLayout, PrintedEntry, approver, page_each, unapproved_warning
from storage.entries import Entry

_GAP = "＿＿＿＿＿＿＿＿"


async def _request(context: PrintContext, zone: PrintedEntry) -> Page:
    word, answers = context.labels("restricted_zone"), zone.answers
    table = boxes(
        [word("reason"), Cell(answers.get("reason"), height=36)],
        [word("period"), Cell(_period(context, zone), height=16)],
        [word("extent"), Cell(_extent(context, zone), height=36)],
        [word("map"), Cell(word("map_attached"), height=14)],
        [word("remarks"), Cell(answers.get("note"), height=20)],
    )
    return context.page(
        "restricted_zone",
        unapproved_warning(context, zone),
        prose(word("subject", start=context.moment(zone.time_of("starts_at"))), word("basis")),
        table,
        context.signatures("restricted_zone.signers", approver(context, zone)),
        context.contact(),
        number=zone.serial or "",
        drill=zone.drill,
    )


async def _notice(context: PrintContext, zone: PrintedEntry) -> Page:
    word = context.labels("zone_notice")
    facts = {
        "start": context.moment(zone.time_of("starts_at")),
        "period": _period(context, zone),
        "extent": _extent(context, zone) or _GAP,
        "reason": zone.answers.get("reason") or _GAP,
    }
    return _draft(
        context,
        "zone_notice",
        zone,
        prose(word("references")),
        prose(word("body", **facts), style="large"),
        context.signatures("zone_notice.signers"),
    )


async def _warning(context: PrintContext, warning: PrintedEntry) -> Page:
    word, hearing = context.labels("zone_warning"), warning.answers.get("hearing")
    conduct = lines(await _zone_of(context, warning), warning.answers.get("conduct"))
    law = [ticks({word(key): hearing == key}) + "\n" + word(f"if_{key}") for key in ("waived", "offered")]
    table = boxes(
        *_person(context, warning, word("name")),
        [word("conduct"), Cell(conduct, height=36)],
        [word("notice"), lines(word("law"), *law)],
        [
            word("served_at"),
            context.moment(warning.time_of("at")),
            word("signed_by"),
            Cell(warning.answers.get("signed_by"), height=16),
        ],
    )
    signatures = context.signatures("zone_warning.signers", "", context.name(warning.author_id))
    heading = across([word("dated", day=context.date(warning.time_of("at"))), word("reference")])
    return _draft(context, "zone_warning", warning, heading, table, signatures)


async def _fine(context: PrintContext, warning: PrintedEntry) -> Page:
    """Only who was warned, and of what, is filled in. Whether to fine, and how much, is the township's."""
    t, word = context.t, context.labels("zone_fine")
    conduct = warning.answers.get("conduct")
    warned = word("warned", time=context.moment(warning.time_of("at")), conduct=conduct) if conduct else ""
    table = boxes(
        *_person(context, warning, word("name")),
        [word("body"), None, word("body_number"), None],
        [word("representative"), None, word("representative_details"), None],
        [word("facts"), Cell(lines(await _zone_of(context, warning), warned), height=20)],
        [word("statement"), Cell(height=16)],
        [word("amount"), word("amount_blank"), word("pay_by"), context.date(None)],
        [word("how_to_pay"), Cell(height=12)],
        [word("law"), ticks(dict.fromkeys(context.words("zone_fine.grounds"), False), width=0)],
        [word("notice"), Cell(word("rights"), style="note")],
        [t("paper.zone_warning.served_at"), context.date(None), t("paper.zone_warning.signed_by"), None],
    )
    heading = across(
        [t("paper.zone_warning.dated", day=context.date(None)), t("paper.zone_warning.reference")]
    )
    return _draft(context, "zone_fine", warning, heading, table, context.signatures("zone_fine.signers"))


def _draft(context: PrintContext, key: str, filing: PrintedEntry, *tables: Table) -> Page:
    """A notice goes out in the office's name, once someone there has checked it."""
    note = prose(context.t("paper.draft_note"), style="note")
    page = context.page(
        key, unapproved_warning(context, filing), *tables, context.contact(), note, drill=filing.drill
    )
    office = context.t("paper.office", township=context.township.name)
    return replace(page, heading=office, title=context.t("paper.draft", title=page.title))


def _person(context: PrintContext, warning: PrintedEntry, name_label: str) -> list[Line]:
    word, shown = context.labels("zone_warning"), context.filled(ZONE_WARNING, warning.answers).shown
    sex = context.choices(ZONE_WARNING, "sex", warning.answers)
    return [
        [name_label, shown("name"), word("sex"), sex],
        [word("born"), shown("born"), word("id_number"), shown("id_number")],
        [word("address"), shown("address"), word("phone"), shown("phone")],
    ]


async def _zone_of(context: PrintContext, warning: PrintedEntry) -> str:
    zone = await Entry.get(context.db, int(warning.entry.subject)) if warning.entry else None
    return context.line(context.t("paper.zone_warning.zone"), zone.answers.get("extent") if zone else "")


def _period(context: PrintContext, zone: PrintedEntry) -> str:
    start, end = (context.moment(zone.time_of(key)) for key in ("starts_at", "until"))
    return context.t("paper.period", start=start, end=end)


def _extent(context: PrintContext, zone: PrintedEntry) -> str:
    return lines(zone.answers.get("extent"), context.place(zone.answers.get("place", {})))


LAYOUTS = (
    EntryLayout("restricted_zone", RESTRICTED_ZONE, page_each(_request)),
    EntryLayout("zone_notice", RESTRICTED_ZONE, page_each(_notice)),
    EntryLayout("zone_warning", ZONE_WARNING, page_each(_warning)),
    EntryLayout("zone_fine", ZONE_WARNING, page_each(_fine)),
)
