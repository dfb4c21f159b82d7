"""大事紀要表: the event's log, with one line for each case, from its report to its last step."""

from datetime import datetime
from typing import NamedTuple

from bot.chat import lines
from bot.paperwork import dossier as telling
from bot.paperwork.clerk import Clerk
from bot.paperwork.dossier import Dossier
from bot.paperwork.page import Line, Paper, centred, listing
from storage.events import Event
from storage.log import LogLine

# These have forms of their own, and would bury what matters.
_ROUTINE = (
    "callout.acknowledged",
    "callout.expected",
    "callout.repeated",
    "duty.signed_",
    "entry.",
    "roster.",
)


class _Happening(NamedTuple):
    start: datetime
    end: datetime
    summary: str
    handling: str = ""


async def chronicle(clerk: Clerk, event: Event) -> list[Paper]:
    happenings = [
        _Happening(line.at, line.at, telling.told(clerk, line))
        for line in await LogLine.of_event(clerk.db, event.id)
        if line.case_id is None and not line.kind.startswith(_ROUTINE)
    ]
    happenings += [_of_case(clerk, dossier) for dossier in await telling.gather(clerk)]
    happenings.sort(key=lambda each: each.start)
    rows = [_line(clerk, number, each) for number, each in enumerate(happenings, 1)]
    table = listing(clerk.words("chronicle.columns"), (13, 22, 12, 24, 84, 92, 20), rows)
    return clerk.paper("chronicle", [clerk.page("chronicle", table, landscape=True)], is_table=True)


def _of_case(clerk: Clerk, dossier: Dossier) -> _Happening:
    case, name = dossier.case, clerk.name(dossier.case.reporter_id)
    what = clerk.t("paper.chronicle.case", number=case.number, name=name, kind=telling.kind(clerk, case))
    end = case.received_at if case.is_open else case.done_at or case.waiting_since
    summary = lines(what, clerk.address(vars(case)), telling.gist(case))
    return _Happening(case.received_at, end, summary, telling.steps(clerk, dossier))


def _line(clerk: Clerk, number: int, happening: _Happening) -> Line:
    start, end, summary, handling = happening
    weekday = clerk.words("weekdays")[clerk.township.local(start).weekday()]
    hours = clerk.time(start)
    if clerk.stamp(start) != clerk.stamp(end):
        hours += "～\n" + (clerk.time(end) if clerk.day(start) == clerk.day(end) else clerk.stamp(end))
    return [number, centred(clerk.day(start)), centred(weekday), centred(hours), summary, handling, None]
