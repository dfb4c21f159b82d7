"""Evacuation orders and their counts. A village's later figure replaces its earlier one."""

from collections import Counter
from collections.abc import Iterable

from bot.eoc import reminding
from bot.eoc.centre import Centre
from storage.database import Db
from storage.entries import Entry
from storage.loss_kinds import EVACUEES

ORDER, COUNT, CHECK = "evacuation_order", "evacuation_count", "vulnerable_check"

Figures = dict[str, int]


def key_of(order: Entry, village: str) -> str:
    """The subject of a count, and of a check on a vulnerable resident."""
    return f"{order.id}-{village}"


def village_of(count: Entry) -> str:
    return count.subject.partition("-")[2]


def in_force(order: Entry) -> bool:
    return not order.voided and "lifted_at" not in order.answers


async def orders_in_force(db: Db, event_id: int | None) -> list[Entry]:
    return [order for order in await Entry.of(db, ORDER, event_id) if in_force(order)]


async def still_in_force(centre: Centre) -> list[Entry]:
    """Of any event: only lifting it ends a real order, whereas a drill's ends with the drill."""
    orders = filter(in_force, await Entry.about(centre.db, ORDER, [""]))
    return [order for order in orders if not await reminding.drill_is_over(centre, order.event_id)]


def villages_under(orders: Iterable[Entry]) -> list[str]:
    return list(dict.fromkeys(village for order in orders for village in order.answers["villages"]))


async def counts_under(db: Db, order: Entry) -> list[Entry]:
    return await Entry.about(db, COUNT, [key_of(order, village) for village in order.answers["villages"]])


async def uncounted(db: Db, order: Entry) -> list[str]:
    """The villages that have not answered this order with a count."""
    counted = latest(await counts_under(db, order))
    return [village for village in order.answers["villages"] if village not in counted]


def latest(counts: Iterable[Entry]) -> dict[str, Figures]:
    """By village. A figure left blank keeps its last value, so that nobody who refused is forgotten."""
    villages: dict[str, Figures] = {}
    for count in counts:
        given = {key: count.answers[key] for key in EVACUEES if key in count.answers}
        villages.setdefault(village_of(count), {}).update(given)
    return villages


async def by_village(db: Db, event_id: int | None) -> dict[str, Figures]:
    return latest(await Entry.of(db, COUNT, event_id))


async def totals(db: Db, event_id: int | None) -> Figures:
    ever = await Entry.ever_made(db, COUNT, event_id)
    sums = Counter[str]()
    for figures in latest(count for count in ever if not count.voided).values():
        sums.update(figures)
    return {key: sums[key] for key in EVACUEES if any(key in count.answers for count in ever)}


async def adopt(db: Db, event_id: int) -> None:
    """An order given before the centre opened, and still in force, becomes part of the event."""
    for order in await orders_in_force(db, None):
        checks = await Entry.about(
            db, CHECK, [key_of(order, village) for village in order.answers["villages"]]
        )
        for entry in (order, *await counts_under(db, order), *checks):
            entry.event_id = event_id
            await entry.save(db)
