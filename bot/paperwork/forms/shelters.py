"""The shelters' forms that draw on more than one register."""

from dataclasses import dataclass
from datetime import date

from bot.chat import lines
from bot.eoc.shelters.occupancy import occupancy_of
from bot.eoc.shelters.supplies import stock_of
from bot.flows.forms.shelters import HOUSEHOLD
from bot.paperwork.page import Cell, Line, Paper, Table, boxes, label, listing
from bot.paperwork.print_context import PrintContext, ticks
from storage.entries import Entry
from storage.shelters import Opening, Shelter


@dataclass(frozen=True)
class Opened:
    opening: Opening
    name: str


async def opened(context: PrintContext) -> list[Opened]:
    """Without orders that were withdrawn, or are not yet carried out."""
    return [
        Opened(opening, (await Shelter.get(context.db, opening.shelter_id)).name)
        for opening in await Opening.of_event(context.db, context.event_id)
        if opening.opened_at and opening.drill == context.drill
    ]


async def taken_in(context: PrintContext) -> int | None:
    shelters = await opened(context)
    return (
        sum([(await occupancy_of(context.db, each.opening)).arrived() for each in shelters])
        if shelters
        else None
    )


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
    if not rows:
        return []
    rows.append([label(context.t("paper.total"), 3), *totals, None])
    table = listing(context.words("shelter_overview.columns"), (12, 58, 34, 21, 21, 34), rows)
    return context.paper("shelter_overview", [context.page("shelter_overview", table)], is_table=True)


async def residents(context: PrintContext, shelters: list[Opened]) -> list[Paper]:
    """A line for each household, and one for those only counted, so that it agrees with the overview."""
    word = context.labels("resident_list")
    rows: list[Line] = []
    everyone = 0
    for shelter in shelters:
        unlisted = arrived = (await occupancy_of(context.db, shelter.opening)).arrived()
        for entry in await _households(context, shelter):
            answers, shown = entry.answers, context.filled(HOUSEHOLD, entry.answers).shown
            heads = answers["men"] + answers["women"]
            who = [lines(shown("name"), shown("family")), shown("id_number"), _age(context, entry), heads]
            stay = map(shown, ("address", "arrived_at", "left_at", "phone"))
            rows.append([len(rows) + 1, *who, *stay, shelter.name])
            unlisted -= heads
        if unlisted:
            why = word("counted_only" if unlisted > 0 else "not_counted")
            rows.append([None, Cell(why, span=3), unlisted, Cell(span=4), shelter.name])
        everyone += arrived
    if not rows:
        return []
    rows.append([label(context.t("paper.total"), 4), everyone, Cell(span=5)])
    table = listing(context.words("resident_list.columns"), (12, 42, 27, 12, 12, 50, 23, 23, 26, 40), rows)
    page = context.page("resident_list", table, context.signatures("resident_list.signers"), landscape=True)
    return context.paper("resident_list", [page], is_table=True)


async def stock(context: PrintContext, shelters: list[Opened]) -> list[Paper]:
    word, pages = context.labels("stock"), []
    for shelter in shelters:
        opening, stocks = shelter.opening, await stock_of(context.db, shelter.opening.id)
        about = boxes(
            [word("shelter"), shelter.name],
            [
                word("opened_at"),
                context.moment(opening.opened_at),
                word("closed_at"),
                context.moment(opening.closed_at),
            ],
        )
        rows: list[Line] = [
            [
                number,
                each.item,
                each.measure,
                each.received,
                each.issued,
                each.left,
                each.counted,
                each.destination,
            ]
            for number, each in enumerate(stocks.values(), 1)
        ]
        if rows:
            table = listing(context.words("stock.columns"), (12, 40, 14, 20, 20, 20, 20, 34), rows)
            pages.append(context.page("stock", about, table, context.signatures("stock.signers")))
    return context.paper("stock", pages, is_table=True)


async def id_cards(context: PrintContext, shelters: list[Opened]) -> list[Paper]:
    """One for each household, with its front and back side by side, to cut out and fold."""
    pages = []
    for shelter in shelters:
        if cards := [_card(context, shelter, entry) for entry in await _households(context, shelter)]:
            pages.append(context.page("id_card", Table((1, 1), cards), about=shelter.name))
    return context.paper("id_card", pages)


def _card(context: PrintContext, shelter: Opened, entry: Entry) -> list[Cell]:
    t, answers, shown = context.t, entry.answers, context.filled(HOUSEHOLD, entry.answers).shown
    lodging = {
        t(f"form.household.lodging.options.{key}"): answers.get("lodging") == key
        for key in ("single", "family")
    }
    front = t(
        "paper.id_card.front",
        mark=t("chat.drill") if context.drill else "",
        town=context.township.area.town,
        shelter=shelter.name,
        serial=entry.serial,
        heads=answers["men"] + answers["women"],
        lodging=ticks(lodging),
        **{key: shown(key) for key in ("name", "id_number", "address", "bed")},
    )
    return [Cell(front, height=58), Cell(t("paper.id_card.back", day=context.day(entry.made_at)))]


async def _households(context: PrintContext, shelter: Opened) -> list[Entry]:
    return await Entry.about(context.db, HOUSEHOLD.name, [str(shelter.opening.id)])


def _age(context: PrintContext, entry: Entry) -> int | None:
    if "born" not in entry.answers:
        return None
    born, then = date.fromisoformat(entry.answers["born"]), context.township.local(entry.made_at)
    return then.year - born.year - ((then.month, then.day) < (born.month, born.day))
