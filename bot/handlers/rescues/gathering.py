"""In a surge, word of waiting rescues reaches those who choose among them as one message at a time."""

from bot.chat import Card, channel_of
from bot.eoc.people import staffing
from bot.eoc.rescues import surge
from bot.handlers.core.context import Context
from storage.cases import Case
from storage.outbox import Priority
from storage.people import Person, Role
from storage.tellings import Telling

AN_ITEM = "item:"  # begins a subject of the view `waiting` that is no case


async def gather(context: Context, case: Case, for_the_group: Card | None = None) -> None:
    """The group is shown its card at once, silently, where that costs nothing."""
    crew = without_teams(await staffing.crew(context, case.unit or "", everyone=True))
    await _with_the_next_ring(context, [*await staffing.duty_officers(context), *crew], str(case.id))
    for chat in await staffing.eoc_chats(context):
        channel = context.services.channels.get(channel_of(chat))
        if for_the_group and channel:
            priority = Priority.NOTE if channel.cost(chat) else Priority.RESCUE
            await context.send(chat, for_the_group, priority, hushed=True)


async def gather_item(context: Context, item: Telling, people: list[Person]) -> None:
    """A 待確認 item's card is silent. One that may be a rescue is also named in the next ring."""
    for chat in (await staffing.addresses(context, people)).values():
        await context.send(chat, Card("unconfirmed", item.id), Priority.NOTE)
    if item.danger:
        await _with_the_next_ring(context, people, f"{AN_ITEM}{item.id}")


async def _with_the_next_ring(context: Context, people: list[Person], subject: str) -> None:
    await context.tell(
        people, Card("waiting", subject), Priority.RESCUE, not_before=await surge.next_ring(context)
    )


def without_teams(crew: list[Person]) -> list[Person]:
    """A team gets only its own cases. A leader gets them all."""
    return [person for person in crew if not person.team_id or person.role == Role.LEADER]
