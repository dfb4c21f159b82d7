"""Lists what is still going on when the centre closes. Groups see it, so it names no resident.

What belongs to a drill ends with it, and is left out.
"""

from collections import Counter

from bot.chat import clip, lines
from bot.eoc.equipment import deployments
from bot.eoc.evacuation import evacuations, vulnerable
from bot.eoc.losses import tallies
from bot.eoc.number_lists import some_numbers
from bot.handlers.core.context import Context
from bot.handlers.duty.text import some
from bot.handlers.losses.totals import not_yet_counted
from bot.handlers.shelters.text import short_name
from storage.cases import Case
from storage.entries import Entry
from storage.events import Event
from storage.requests import Request
from storage.shelters import Opening, Shelter
from storage.tellings import Telling

_MOST_ITEMS = 8


async def unconfirmed(context: Context) -> list[bool]:
    """For each 待確認 that nobody has answered, whether a life may be at risk."""
    return [item.danger for item in await Telling.waiting(context.db)]


async def matters_of_life(context: Context, event: Event) -> str:
    """Of this event, and of every case that is still open."""

    def concerns_us(case: Case) -> bool:
        return not case.drill and (case.is_open or case.event_id == event.id)

    dangers, people = sum(await unconfirmed(context)), await tallies.casualties_among(context.db, concerns_us)
    dangers += await Telling.rescues_being_told(context.db)
    return lines(
        context.t("loose_end.danger", count=dangers) if dangers else "",
        _people(context, people, "trapped"),
        _people(context, people, "missing"),
        await not_yet_counted(context, concerns_us),
        await _vulnerable(context, event),
        await _equipment(context, event),
    )


async def still_going(context: Context, event: Event) -> str:
    t, db, orders = context.t, context.db, await _orders(context, event)
    villages = some(context, evacuations.villages_under(orders))
    running = [opening.shelter_id for opening in await Opening.running(db) if not opening.drill]
    shelters = [short_name(shelter) for shelter in await Shelter.among(db, running)]
    requests = sum(
        each.state != "returned" and _is_real(each.event_id, event) for each in await Request.unsettled(db)
    )
    routine = (await unconfirmed(context)).count(False)
    return lines(
        t("loose_end.unconfirmed", count=routine) if routine else "",
        t("loose_end.evacuation", villages=villages) if orders else "",
        t("loose_end.shelters", count=len(shelters), names=some(context, shelters)) if shelters else "",
        t("loose_end.requests", count=requests) if requests else "",
    )


def _people(context: Context, people: list[tallies.Loss], state: str) -> str:
    if not (found := [each for each in people if each.kind == state]):
        return ""
    cases = some_numbers(context.t, sorted({each.case.number for each in found}))
    return context.t(f"loose_end.{state}", count=sum(each.count for each in found), cases=cases)


async def _vulnerable(context: Context, event: Event) -> str:
    waiting: dict[str, int] = {}
    for order in await _orders(context, event):
        waiting |= await vulnerable.unaccounted(context.db, order)
    villages = some(context, [f"{village} {count}" for village, count in waiting.items()])
    return (
        context.t("vulnerable.unaccounted", count=sum(waiting.values()), villages=villages) if waiting else ""
    )


async def _equipment(context: Context, event: Event) -> str:
    out = Counter[tuple[str, str]]()
    for each in await deployments.out_now(context):
        if _is_real(each.event_id, event):
            out[each.answers["item"]["name"], each.answers["destination"]["name"]] += each.answers["quantity"]
    items = [
        context.t("loose_end.item", item=clip(item, 20), count=count, place=place)
        for (item, place), count in out.items()
    ]
    shown = context.t.join(items[:_MOST_ITEMS]) + ("…" if items[_MOST_ITEMS:] else "")
    return context.t("loose_end.equipment", count=out.total(), items=shown) if out else ""


async def _orders(context: Context, event: Event) -> list[Entry]:
    return [order for order in await evacuations.still_in_force(context) if _is_real(order.event_id, event)]


def _is_real(event_id: int | None, closing: Event) -> bool:
    return not (closing.drill and event_id == closing.id)
