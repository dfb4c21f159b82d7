"""What rings at the desk, on every screen, until one person acknowledges it."""

from bot.eoc.centre import Centre
from bot.eoc.rights import DESK, STAFF, require
from storage import desk, facts
from storage.log import LogLine
from storage.people import Person

# Facts, each the id of a log line. There are two because not all staff may read 待確認.
_RESCUES, _ITEMS = "desk_rescues_acknowledged", "desk_items_acknowledged"


async def ringing(centre: Centre, person: Person) -> list[LogLine]:
    """Oldest first."""
    rescues, items = [int(await facts.recall(centre.db, each) or 0) for each in (_RESCUES, _ITEMS)]
    reads_items = DESK(person, centre.township)
    lines = await desk.alarm_lines(centre.db, min(rescues, items) if reads_items else rescues)
    return [
        line for line in lines if (line.id > rescues if line.case_id else reads_items and line.id > items)
    ]


async def acknowledge(centre: Centre, actor: Person, up_to: int) -> None:
    """Only those that were on their screen. It stops no reminder in the chat: the rescue still waits."""
    require(STAFF, actor, centre.township)
    up_to = min(up_to, max((line.id for line in await LogLine.latest(centre.db, 1)), default=0))
    for name in (_RESCUES, _ITEMS) if DESK(actor, centre.township) else (_RESCUES,):
        if up_to > int(await facts.recall(centre.db, name) or 0):
            await facts.remember(centre.db, name, str(up_to))
