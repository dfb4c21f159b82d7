"""The shelters' forms that draw on more than one register."""

from dataclasses import dataclass
from datetime import date

from bot.chat import lines
from bot.eoc.shelters.occupancy import occupancy_of, parts_that_left, stay
from bot.eoc.shelters.supplies import stock_of
from bot.flows.forms.shelters import HOUSEHOLD, SHELTER_STAFF
from bot.paperwork.page import Cell, Line, Page, Paper, boxes, label, listing
from bot.paperwork.print_context import PrintContext
from storage.entries import Entry
from storage.shelters import Opening, Shelter


@dataclass(frozen=True)
class Opened:
    opening: Opening
    place: Shelter

    @property
    def name(self) -> str:
        return self.place.name


async def opened(context: PrintContext) -> list[Opened]:
    """Without orders that were withdrawn, or are not yet carried out."""
    return [
        Opened(opening, await Shelter.get(context.db, opening.shelter_id))
        for opening in await Opening.of_event(context.db, context.event_id)
        if opening.opened_at and opening.drill == context.drill
    ]


async def overview(context: PrintContext) -> list[Paper]:
    rows: list[Line] = []
    totals = [0, 0]
    for number, shelter in enumerate(await opened(context), 1):
        opening, occupancy = shelter.opening, await occupancy_of(context.db, shelter.opening)
        figures = [occupancy.arrived(), occupancy.present.total]
        totals = [total + figure for total, figure in zip(totals, figures, strict=True)]
        rows.append(
            [
                number,
                shelter.name,
                context.stamp(opening.opened_at),
                *figures,
                context.stamp(opening.closed_at),
            ]
        )
    if rows:
        rows.append([label(context.t("paper.total"), 3), *totals, None])
    elif not context.blank:
        return []
    table = listing(context.words("shelter_overview.columns"), (12, 58, 34, 21, 21, 34), rows)
    return context.paper("shelter_overview", [context.page("shelter_overview", table)], is_table=True)


async def residents(context: PrintContext, shelters: list[Opened]) -> list[Paper]:
    """A line for each household, and one for those only counted, so that it agrees with the overview."""
    word = context.labels("resident_list")
    rows: list[Line] = []
    everyone = 0
    for shelter in shelters:
        unlisted = arrived = (await occupancy_of(context.db, shelter.opening)).arrived()
        parts = await parts_that_left(context.db, registered := await households(context, shelter))
        for entry in registered:
            answers, shown = entry.answers, context.filled(HOUSEHOLD, entry.answers).shown
            heads = answers["men"] + answers["women"]
            who = [lines(shown("name"), shown("family")), shown("id_number"), _age(context, entry), heads]
            until = (
                _left_in_parts(context, shelter, entry, parts[entry.id])
                if parts[entry.id]
                else shown("left_at")
            )
            details = [shown("address"), shown("arrived_at"), until, shown("phone")]
            rows.append([len(rows) + 1, *who, *details, shelter.name])
            unlisted -= heads
        if unlisted:
            why = word("counted_only" if unlisted > 0 else "not_counted")
            rows.append([None, Cell(why, span=3), unlisted, Cell(span=4), shelter.name])
        everyone += arrived
    if rows:
        rows.append([label(context.t("paper.total"), 4), everyone, Cell(span=5)])
    elif not context.blank:
        return []
    table = listing(context.words("resident_list.columns"), (12, 42, 27, 12, 12, 46, 23, 31, 26, 36), rows)
    page = context.page("resident_list", table, context.signatures("resident_list.signers"), landscape=True)
    return context.paper("resident_list", [page], is_table=True)


async def stock(context: PrintContext, shelters: list[Opened]) -> list[Paper]:
    pages = [_stock_sheet(context, None, [])] if context.blank else []
    for shelter in shelters:
        stocks = (await stock_of(context.db, shelter.opening.id)).values()
        rows: list[Line] = [
            [
                n,
                each.item,
                each.measure,
                each.received,
                each.issued,
                each.left,
                each.counted,
                each.destination,
            ]
            for n, each in enumerate(stocks, 1)
        ]
        if rows:
            pages.append(_stock_sheet(context, shelter, rows))
    return context.paper("stock", pages, is_table=True)


def _stock_sheet(context: PrintContext, shelter: Opened | None, rows: list[Line]) -> Page:
    word = context.labels("stock")
    opened_at, closed_at = (shelter.opening.opened_at, shelter.opening.closed_at) if shelter else (None, None)
    about = boxes(
        [word("shelter"), shelter.name if shelter else ""],
        [word("opened_at"), context.moment(opened_at), word("closed_at"), context.moment(closed_at)],
    )
    table = listing(context.words("stock.columns"), (12, 40, 14, 20, 20, 20, 20, 34), rows)
    return context.page("stock", about, table, context.signatures("stock.signers"))


async def households(context: PrintContext, shelter: Opened) -> list[Entry]:
    return await Entry.about(context.db, HOUSEHOLD.name, [str(shelter.opening.id)])


async def staff_of(context: PrintContext, shelter: Opened) -> list[Entry]:
    """Each signing-in."""
    return await Entry.about(context.db, SHELTER_STAFF.name, [str(shelter.opening.id)])


def _left_in_parts(context: PrintContext, shelter: Opened, household: Entry, parts: list[Entry]) -> str:
    """When each part of a household left, and how many are still there."""
    word, (arrival, *departures) = context.labels("resident_list"), stay(household, parts)
    rest, said = arrival.answers["men"] + arrival.answers["women"], []
    for step in sorted(departures, key=lambda step: step.at):
        if count := step.answers["men"] + step.answers["women"]:
            said.append(word("left", time=context.stamp(step.at), count=count))
            rest -= count
    return lines(*said, word("staying", count=rest) if rest and not shelter.opening.closed_at else "")


def _age(context: PrintContext, entry: Entry) -> int | None:
    if "born" not in entry.answers:
        return None
    born, then = date.fromisoformat(entry.answers["born"]), context.township.local(entry.made_at)
    return then.year - born.year - ((then.month, then.day) < (born.month, born.day))
