"""Where equipment is. It is out until it is returned, even after its event, but not after a drill."""

from bot.eoc import reminding
from bot.eoc.centre import Centre
from storage.entries import Entry

EQUIPMENT, DEPLOYMENT = "equipment", "deployment"  # forms


def item_of(deployment: Entry) -> int:
    return int(deployment.answers["item"]["id"])


def is_out(deployment: Entry) -> bool:
    return not deployment.voided and "returned_at" not in deployment.answers


async def out_now(centre: Centre) -> list[Entry]:
    out = filter(is_out, await Entry.about(centre.db, DEPLOYMENT, [""]))
    return [each for each in out if not await reminding.drill_is_over(centre, each.event_id)]


def free(item: Entry, out: list[Entry]) -> int:
    """Below zero if more is out than there is."""
    taken = sum(each.answers["quantity"] for each in out if item_of(each) == item.id)
    return int((0 if item.voided else item.answers["quantity"]) - taken)
