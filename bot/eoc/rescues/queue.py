"""How the queue of rescues stands, and which houses are to be rung."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.eoc.cases import lookup
from bot.eoc.centre import Centre
from bot.eoc.rights import STAFF, require
from storage import rescues
from storage.cases import Case, Urgency
from storage.people import Person

RATE_OVER = timedelta(hours=1)


@dataclass(frozen=True)
class Queue:
    waiting: list[Case]  # worst first
    in_hand: list[Case]
    to_call: list[int]
    unconfirmed: list[bool]  # for each 待確認 item, whether it may be a rescue
    ended_lately: int  # within RATE_OVER

    def count(self, urgency: Urgency) -> int:
        return sum(case.urgency == urgency for case in self.waiting)

    @property
    def time_to_clear(self) -> timedelta | None:
        """At the present rate, if no more come. None while none has ended lately."""
        return (
            RATE_OVER * (len(self.waiting) + len(self.in_hand)) / self.ended_lately
            if self.ended_lately
            else None
        )


async def read(centre: Centre) -> Queue:
    cases = await rescues.open_rescues(centre.db)
    return Queue(
        waiting=[case for case in cases if case.is_waiting_rescue],
        in_hand=[case for case in cases if not case.is_waiting_rescue],
        to_call=await to_call(centre),
        unconfirmed=await rescues.unconfirmed_dangers(centre.db),
        ended_lately=(await rescues.changes_since(centre.db, centre.now - RATE_OVER)).ended,
    )


async def to_call(centre: Centre) -> list[int]:
    """The waiting houses that nobody has heard from for too long."""
    return await rescues.unheard_since(centre.db, _unheard_before(centre))


async def called(centre: Centre, actor: Person, case: Case) -> None:
    """Someone has rung the house, and it is as it was."""
    require(STAFF, actor, centre.township)
    case = await lookup.survivor(centre, case)
    if case.is_waiting_rescue and (case.heard_at or case.received_at) <= _unheard_before(centre):
        case.heard_at = centre.now
        await case.save(centre.db)
        await centre.log("case.rang_back", actor, case)


def _unheard_before(centre: Centre) -> datetime:
    return centre.now - timedelta(minutes=centre.township.config.rescues.call_back_minutes)
