"""Who gets an alarm by SMS: those whom the chat cannot reach, and those who do not answer in time."""

import zlib
from collections.abc import Iterable
from datetime import timedelta

from bot.attention import ALARMS
from bot.chat import Card
from bot.eoc.callouts import calling
from bot.eoc.cases import rescue
from bot.eoc.people import staffing
from bot.eoc.rights import COMMAND_ROLES
from bot.handlers.cases.notifications import case_of
from bot.handlers.core.context import Context
from bot.handlers.core.routes import on_logged
from bot.reading.phones import is_mobile
from storage.callouts import Call
from storage.cases import Case
from storage.log import LogLine
from storage.outbox import Outgoing, Priority
from storage.people import SMS, Person, Role
from storage.texted_alarms import AlarmKind, TextedAlarm

VIEW = "sms"
_KIND_OF_VIEW: dict[str, AlarmKind] = {
    "case": "rescue",
    "order": "rescue",
    "overdue": "rescue",
    "case_news": "rescue",
    "call": "call",
    "unconfirmed": "unconfirmed",
    "set_aside": "set_aside",
}
_SAME_TEXT_AFTER = timedelta(hours=1)
_MOST_TRIES = 3  # in that time, when each is lost


def is_alarm(row: Outgoing) -> bool:
    """Whether a chat message is worth a text, should it not get through."""
    return row.priority in ALARMS and row.view in _KIND_OF_VIEW


async def text_instead(context: Context, person: Person, row: Outgoing) -> None:
    """The row could not be delivered to them."""
    if row.view == VIEW and row.state == "failed":
        alarm = await TextedAlarm.get(context.db, int(row.subject))
        alarm.lost = True
        await alarm.save(context.db)
    if not is_alarm(row):
        return
    kind, subject = _KIND_OF_VIEW[row.view], int(row.subject)
    if row.view == "case_news":
        await _text_rescue(context, [person], await case_of(context, await LogLine.get(context.db, subject)))
    elif kind == "rescue":
        await _text_rescue(context, [person], await Case.get(context.db, subject))
    else:
        await _text(context, person, kind, subject)


@on_logged(
    "case.dispatched",
    "case.approved",
    "case.redirected",
    "case.assisted",
    "case.reopened",
    "case.relocated",
    "case.corrected",
)
async def rescue_beyond_the_chat(context: Context, line: LogLine) -> None:
    """To those who never joined, or have blocked the bot."""
    if SMS in context.services.channels and rescue.is_under_way(case := await case_of(context, line)):
        people = await _crew(context, case.units)
        people += await Person.with_roles(context.db, COMMAND_ROLES) if case.decided_at is None else []
        in_the_chat = await staffing.addresses(context, people)
        await _text_rescue(context, [person for person in people if person.id not in in_the_chat], case)


@on_logged("case.overdue")
async def rescue_unanswered(context: Context, line: LogLine) -> None:
    """While no crew has taken it: the unit, and those who can send another."""
    case = await case_of(context, line)
    if rescue.is_under_way(case) and ("take" in line.facts["step"] or not case.unit):
        desk = [*await Person.with_roles(context.db, COMMAND_ROLES), *await staffing.duty_officers(context)]
        await _text_rescue(context, [*await _crew(context, case.units[:1]), *desk], case)


@on_logged("callout.sent", "callout.extended", "callout.passed_on", "callout.repeated", "callout.listed")
async def call(context: Context, line: LogLine) -> None:
    """At once to those whom the chat cannot reach, and to the rest when it has to be repeated."""
    if SMS not in context.services.channels or line.facts["purpose"] == calling.TEST:
        return
    calls = {each.person_id: each for each in await Call.among(context.db, line.facts["calls"])}
    people = await Person.among(context.db, calls)
    is_repeat = line.kind in ("callout.repeated", "callout.listed")
    in_the_chat = {} if is_repeat else await staffing.addresses(context, people)
    for person in people:
        if person.id not in in_the_chat and not calls[person.id].answer:
            await _text(context, person, "call", calls[person.id].id)


async def _crew(context: Context, units: list[str]) -> list[Person]:
    """Leaders first: a modem takes seconds over each text, and the day's texts may run out."""
    return sorted(await Person.in_units(context.db, units), key=lambda person: person.role != Role.LEADER)


async def _text_rescue(context: Context, people: Iterable[Person], case: Case) -> None:
    """Again if the place, the head count or the unit has changed."""
    facts = repr((case.address, case.latitude, case.longitude, case.people, case.unit))
    for person in people if rescue.is_under_way(case) else []:
        await _text(context, person, "rescue", case.id, f"{zlib.crc32(facts.encode()):08x}")


async def _text(context: Context, person: Person, kind: AlarmKind, subject: int, version: str = "") -> None:
    if SMS not in context.services.channels or person.removed or not is_mobile(person.phone or ""):
        return
    alarm = TextedAlarm(
        person_id=person.id, kind=kind, subject=subject, version=version, texted_at=context.now
    )
    earlier = await alarm.repeats(context.db, context.now - _SAME_TEXT_AFTER)
    if earlier and earlier[0].version == version and not earlier[0].lost:
        return
    if sum(each.lost for each in earlier) < _MOST_TRIES:
        await alarm.add(context.db)
        priority = Priority.CALLOUT if kind == "call" else Priority.RESCUE
        await context.send(f"{SMS}:{person.phone}", Card(VIEW, alarm.id), priority)
