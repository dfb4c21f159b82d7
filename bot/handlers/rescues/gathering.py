"""In a surge, word of waiting rescues reaches those who choose among them as one message at a time."""

from bot.chat import Card, channel_of
from bot.eoc.people import staffing
from bot.eoc.rescues import surge
from bot.handlers.core.context import Context
from storage.cases import Case
from storage.outbox import Priority
from storage.people import Person, Role


async def gather(context: Context, case: Case, for_the_group: Card | None = None) -> None:
    """The group is shown its card at once, silently, where that costs nothing."""
    crew = without_teams(await staffing.crew(context, case.unit or "", everyone=True))
    people, at = [*await staffing.duty_officers(context), *crew], await surge.next_ring(context)
    for chat in (await staffing.addresses(context, people)).values():
        await context.send(chat, Card("waiting", case.id), Priority.RESCUE, not_before=at)
    for chat in await staffing.eoc_chats(context):
        channel = context.services.channels.get(channel_of(chat))
        if for_the_group and channel:
            priority = Priority.NOTE if channel.cost(chat) else Priority.RESCUE
            await context.send(chat, for_the_group, priority, hushed=True)


def without_teams(crew: list[Person]) -> list[Person]:
    """A team gets only its own cases. A leader gets them all."""
    return [person for person in crew if not person.team_id or person.role == Role.LEADER]
