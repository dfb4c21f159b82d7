"""Standing orders, which approve routine cases in the name of whoever gave them."""

from datetime import timedelta

from bot.eoc.centre import Centre
from bot.eoc.rights import COMMANDERS, require
from bot.problem import Problem
from storage.cases import Case
from storage.categories import Category
from storage.people import Person
from storage.standing_orders import StandingOrder


async def give(centre: Centre, actor: Person, category: Category | None, hours: int) -> StandingOrder:
    require(COMMANDERS, actor, centre.township)
    for earlier in await StandingOrder.in_force(centre.db, centre.now):
        if earlier.category == category:
            await earlier.model_copy(update={"until": centre.now}).save(centre.db)
    order = StandingOrder(category=category, giver_id=actor.id, until=centre.now + timedelta(hours=hours))
    await centre.log("standing.given", actor, category=category or "all", hours=hours)
    return await order.add(centre.db)


async def withdraw(centre: Centre, actor: Person, order: StandingOrder) -> None:
    require(COMMANDERS, actor, centre.township)
    if order.until <= centre.now:
        raise Problem("standing.over")
    order.until = centre.now
    await order.save(centre.db)
    await centre.log("standing.withdrawn", actor, category=order.category or "all")


def covers(order: StandingOrder, case: Case) -> bool:
    """Whether the order approves the case. None approves a rescue, or a case outside the township."""
    return order.category in (None, case.category) and not (case.outside or case.life_at_risk)


async def covering(centre: Centre, case: Case) -> Person | None:
    """The commander whose standing order covers the case, if there is one."""
    for order in await StandingOrder.in_force(centre.db, centre.now):
        if covers(order, case):
            giver = await Person.get(centre.db, order.giver_id)
            if not giver.removed and COMMANDERS(giver, centre.township):
                return giver
    return None
