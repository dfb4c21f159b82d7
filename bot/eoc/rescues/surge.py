"""A surge: more rescues wait than crews could take. It begins and ends by itself."""

from datetime import datetime, timedelta
from typing import Final

from bot.eoc.cases import lateness
from bot.eoc.centre import Centre
from bot.reading.reports.rescue_words import is_critical
from storage import facts, rescues
from storage.cases import Case, Urgency
from storage.deadlines import Deadline
from storage.tellings import Telling

DEADLINE: Final = "surge"
BETWEEN_RINGS, BETWEEN_BRIEFINGS = timedelta(minutes=2), timedelta(minutes=15)


async def reconsider(centre: Centre) -> None:
    """It ends only at half the number, so that it does not come and go with every boat."""
    waiting, limit = await rescues.count_waiting(centre.db), centre.township.config.rescues.surge_above
    is_on = await rescues.is_surge(centre.db)
    if not is_on and waiting > limit:
        await facts.remember(centre.db, rescues.SURGE, centre.now.isoformat())
        await brief_later(centre)
        for case in await rescues.open_rescues(centre.db):
            await waive_approval(centre, case)
        await centre.log("surge.began", None, count=waiting)
    elif is_on and waiting <= limit // 2:
        await facts.forget(centre.db, rescues.SURGE)
        await Deadline.disarm(centre.db, DEADLINE, "")
        await centre.log("surge.ended", None, count=waiting)


async def waive_approval(centre: Centre, case: Case) -> None:
    """A rescue that its unit has given up still needs a commander to choose another."""
    if case.unit and case.decided_at is None:
        case.decided_at = centre.now
        await lateness.save(centre, case, moved_on=False)


async def brief_later(centre: Centre) -> None:
    await Deadline.arm(centre.db, DEADLINE, "", centre.now + BETWEEN_BRIEFINGS)


async def gathers(centre: Centre, case: Case) -> bool:
    """Whether word of the case waits for the next ring, with the others."""
    is_waiting = case.is_waiting_rescue and case.unit is not None
    return is_waiting and case.urgency != Urgency.CRITICAL and await rescues.is_surge(centre.db)


async def gathers_item(centre: Centre, item: Telling) -> bool:
    """The same for a 待確認 item. Words that would make a critical rescue never wait."""
    return not (item.danger and is_critical(item.words)) and await rescues.is_surge(centre.db)


async def next_ring(centre: Centre) -> datetime:
    """Rings fall on a fixed beat from the start of the surge."""
    began = await facts.recall(centre.db, rescues.SURGE)
    gone = centre.now - datetime.fromisoformat(began) if began else timedelta()
    return centre.now + BETWEEN_RINGS - gone % BETWEEN_RINGS
