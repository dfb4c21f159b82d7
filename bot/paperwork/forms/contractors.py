"""廠商工作驗收表: each contractor's work, with its photos, for acceptance and payment."""

from itertools import zip_longest

from bot.eoc.contractors import work
from bot.paperwork.page import Cell, Line, Page, Paper, Table, label, listing, prose
from bot.paperwork.print_context import PrintContext
from storage.attachments import Attachment
from storage.cases import Case, Status
from storage.entries import Entry
from storage.log import LogLine
from storage.loss_kinds import QUANTITIES
from storage.teams import Team

_WIDTHS = (22, 54, 27, 27, 27, 15, 15, 15, 22, 27)


async def work_sheets(context: PrintContext) -> list[Paper]:
    """One for each contractor."""
    if context.blank:
        return context.paper("work_sheet", [_page(context, "", [], [])], is_table=True)
    entries, pages = await Entry.of(context.db, work.WORK, context.event_id), []
    for team in await Team.among(context.db, {work.team_id_of(entry) for entry in entries}):
        pages.append(await _sheet(context, team, [e for e in entries if work.team_id_of(e) == team.id]))
    return context.paper("work_sheet", pages, is_table=True)


async def _sheet(context: PrintContext, team: Team, entries: list[Entry]) -> Page:
    word, rows, photos = context.labels("work_sheet"), list[Line](), []
    amounts = [work.amount(entry, team, context.township) for entry in entries]
    for entry, amount in zip(entries, amounts, strict=True):
        case = await Case.get(context.db, entry.case_id or 0)
        log = [line for line in await LogLine.of_cases(context.db, [case.id]) if line.at <= entry.made_at]
        given = max(
            (x.at for x in log if x.kind == "case.given" and x.facts["team"] == team.name), default=None
        )
        arrived = max(
            (x.at for x in log if x.kind == "case.arrived" and given and x.at >= given), default=None
        )
        rows.append(
            [
                case.number,
                f"{context.t(f'category.{case.category}')} {context.address(vars(case))}",
                *map(context.stamp, (given, arrived, entry.made_at)),
                *(entry.answers[key] for key in QUANTITIES),
                amount,
                context.stamp(case.closed_at) if case.status == Status.CLOSED else "",
            ]
        )
        before, after = [
            await _photos(context, entry, key, word(key, number=case.number)) for key in ("before", "after")
        ]
        photos += [list(pair) for pair in zip_longest(before, after, fillvalue=Cell())]
    totals = (round(sum(entry.answers[key] for entry in entries), 2) for key in QUANTITIES)
    prices = context.township.config.contractors.prices.get(team.name)
    rows.append(
        [label(context.t("paper.total"), 5), *totals, sum(filter(None, amounts)) if prices else None, ""]
    )
    shown = {key: getattr(prices, key) or "—" for key in QUANTITIES} if prices else {}
    notes = [prose(word("prices", **shown), style="note")] if prices else []
    return _page(context, team.name, rows, [*notes, *([Table((1, 1), photos)] if photos else [])])


async def _photos(context: PrintContext, entry: Entry, key: str, remark: str) -> list[Cell]:
    attached = await Attachment.among(context.db, entry.answers.get(key, []))
    return [
        context.photo(each, remark) for each in attached if each.kind == "photo" and each.state == "stored"
    ]


def _page(context: PrintContext, name: str, rows: list[Line], below: list[Table]) -> Page:
    table = listing(context.words("work_sheet.columns"), _WIDTHS, rows, blank_rows=10)
    signatures = context.signatures("work_sheet.signers")
    return context.page("work_sheet", table, signatures, *below, about=name, landscape=True)
