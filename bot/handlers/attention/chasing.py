"""Chases anything that a view can draw: up the ladder once, and then in the summary until it is settled.

The view must draw None once there is nothing left to do.
"""

from datetime import timedelta
from typing import Final

from bot.chat import Card, Message
from bot.eoc import reminding
from bot.eoc.people import staffing
from bot.handlers.core.context import Context
from bot.handlers.core.routes import deadline
from storage.deadlines import Deadline
from storage.outbox import Priority
from storage.people import Person

_DEADLINE: Final = "chase"
_FIRST_WAIT = timedelta(minutes=30)
_DUTY, _COMMANDERS, _SUMMARY_ONLY = range(3)  # the stages: who is asked next


async def chase(
    context: Context, card: Card, people: list[Person], priority: Priority = Priority.REMINDER
) -> None:
    """Sends the card to `people`, or to the duty officers if none can be reached, and starts the ladder."""
    officers = await staffing.duty_officers(context)
    people = await staffing.reachable(context, people) or officers
    await context.tell(people, card, priority)
    stage = _COMMANDERS if all(each in people for each in officers) else _DUTY
    await Deadline.arm(context.db, _DEADLINE, f"{card.view}:{card.subject}", context.now + _FIRST_WAIT, stage)
    await reminding.update_summary(context, newly_late=True)


@deadline("casualty_mentioned")
@deadline("county_offer")
async def chase_the_desk(context: Context, due: Deadline) -> None:
    """Starts to chase the duty officers with the card whose view has the deadline's name."""
    await chase(context, Card(due.kind, due.subject), await staffing.duty_officers(context))


@deadline(_DEADLINE)
async def climb(context: Context, due: Deadline) -> None:
    """Reminds the next rung. Past the top, it only keeps the card in the summary while the centre is open."""
    card = _card(due)
    if not await _drawn(context, card) or (due.stage == _SUMMARY_ONLY and not await context.event()):
        return
    if due.stage < _SUMMARY_ONLY:
        whom = staffing.duty_officers if due.stage == _DUTY else staffing.commanders_awake
        await context.tell(await whom(context), card, Priority.REMINDER)
    stage = min(due.stage + 1, _SUMMARY_ONLY)
    wait = reminding.wait_after(_FIRST_WAIT, stage)
    await Deadline.arm(context.db, _DEADLINE, due.subject, context.now + wait, stage)


async def unsettled(context: Context) -> list[tuple[Card, Message]]:
    cards = map(_card, await Deadline.of_kind(context.db, _DEADLINE))
    return [(card, message) for card in cards if (message := await _drawn(context, card))]


def _card(due: Deadline) -> Card:
    return Card(*due.subject.split(":", 1))


async def _drawn(context: Context, card: Card) -> Message | None:
    return await context.services.routes.views[card.view].draw(context, [str(card.subject)], "")
