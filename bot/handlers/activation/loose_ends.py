"""Lists what is still going on when the centre closes. A drill's ends with it, so is left out."""

from bot.chat import lines
from bot.eoc.evacuation import evacuations
from bot.eoc.losses import tallies
from bot.handlers.activation.closing import LOOSE_ENDS
from bot.handlers.core.context import Context
from bot.handlers.duty.text import some
from bot.handlers.losses.totals import worded
from bot.handlers.shelters.text import short_name
from storage.events import Event
from storage.requests import Request
from storage.shelters import Opening, Shelter


async def _still_going(context: Context, event: Event) -> str:
    t, db = context.t, context.db

    def is_real(event_id: int | None) -> bool:
        return not (event.drill and event_id == event.id)

    people = [] if event.drill else await tallies.registered(db, event.id)
    unfound = worded(context, tallies.tally(people), ("missing", "trapped"))
    orders = [order for order in await evacuations.still_in_force(context) if is_real(order.event_id)]
    villages = some(context, evacuations.villages_under(orders))
    running = [opening.shelter_id for opening in await Opening.running(db) if not opening.drill]
    shelters = [short_name(shelter) for shelter in await Shelter.among(db, running)]
    requests = sum(
        each.state != "returned" and is_real(each.event_id) for each in await Request.unsettled(db)
    )
    return lines(
        t("loose_end.people", toll=unfound) if unfound else "",
        t("loose_end.evacuation", villages=villages) if orders else "",
        t("loose_end.shelters", count=len(shelters), names=some(context, shelters)) if shelters else "",
        t("loose_end.requests", count=requests) if requests else "",
    )


LOOSE_ENDS.append(_still_going)
