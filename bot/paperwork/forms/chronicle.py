"""大事紀要表: the event's log, with one line for each case, from its report to its last step."""

from datetime import datetime
from typing import NamedTuple

from bot.chat import lines
from bot.paperwork import case_record as telling
from bot.paperwork.case_record import CaseRecord
from bot.paperwork.page import Line, Paper, centred, listing
from bot.paperwork.print_context import PrintContext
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


async def chronicle(context: PrintContext, event: Event) -> list[Paper]:
    happenings = [
        _Happening(line.at, line.at, telling.told(context, line))
        for line in await LogLine.of_event(context.db, event.id)
        if line.case_id is None and not line.kind.startswith(_ROUTINE)
    ]
    happenings += [_of_case(context, record) for record in await telling.gather(context)]
    happenings.sort(key=lambda each: each.start)
    rows = [_line(context, number, each) for number, each in enumerate(happenings, 1)]
    table = listing(context.words("chronicle.columns"), (13, 22, 12, 24, 84, 92, 20), rows)
    return context.paper("chronicle", [context.page("chronicle", table, landscape=True)], is_table=True)


def _of_case(context: PrintContext, record: CaseRecord) -> _Happening:
    case, name = record.case, context.name(record.case.reporter_id)
    what = context.t("paper.chronicle.case", number=case.number, name=name, kind=telling.kind(context, case))
    end = case.received_at if case.is_open else case.done_at or case.waiting_since
    summary = lines(what, context.address(vars(case)), telling.gist(case))
    return _Happening(case.received_at, end, summary, telling.steps(context, record))


def _line(context: PrintContext, number: int, happening: _Happening) -> Line:
    start, end, summary, handling = happening
    weekday = context.words("weekdays")[context.township.local(start).weekday()]
    hours = context.time(start)
    if context.stamp(start) != context.stamp(end):
        hours += "～\n" + (
            context.time(end) if context.day(start) == context.day(end) else context.stamp(end)
        )
    return [number, centred(context.day(start)), centred(weekday), centred(hours), summary, handling, None]
