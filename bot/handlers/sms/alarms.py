"""Who gets an alarm by SMS: those whom the chat cannot reach, and those who do not answer in time."""

import zlib
from collections.abc import Iterable
from datetime import timedelta
from typing import Final

from bot.attention import ALARMS
from bot.chat import Card
from bot.eoc.callouts import calling
from bot.eoc.cases import rescue
from bot.eoc.emic import rows as emic_rows
from bot.eoc.intake import unconfirmed
from bot.eoc.people import staffing
from bot.eoc.rights import COMMAND_ROLES
from bot.handlers.cases.notifications import case_of
from bot.handlers.core.context import Context
from bot.handlers.core.routes import deadline, on_logged
from bot.handlers.rescues.gathering import AN_ITEM
from bot.reading.phones import is_mobile
from storage import rate_limits
from storage.callouts import Call
from storage.cases import Case
from storage.deadlines import Deadline
from storage.kinds import LogKind
from storage.log import LogLine
from storage.outbox import Outgoing, Priority
from storage.people import SMS, Person, Role
from storage.tellings import Telling
from storage.texted_alarms import STOOD_DOWN, AlarmKind, TextedAlarm

VIEW, STILL_WAITING = "sms", "sms_still_waiting"
_KIND_OF_VIEW: dict[str, AlarmKind] = {
    "case": "rescue",
    "order": "rescue",
    "overdue": "rescue",
    "waiting": "rescue",
    "call": "call",
    "unconfirmed": "unconfirmed",
    "set_aside": "set_aside",
}
_PRIORITIES = {"call": Priority.CALLOUT, "news": Priority.URGENT, "message": Priority.URGENT}
_SEEN_TO = ("case_news", "maybe_related", "support", "unaccounted", *_KIND_OF_VIEW)  # here, or in news.py
_MOST_ON_ONE_DANGER = 4  # texts to a person in an hour, as its words grow
_SAME_TEXT_AFTER = timedelta(hours=1)
_MOST_TRIES = 3  # in that time, when each is lost
CHANGES: tuple[LogKind, ...] = ("case.relocated", "case.corrected")
_DANGER: Final = "sms_danger"  # the deadline
_BETWEEN_DANGERS = timedelta(minutes=30)  # they come in floods, and the day's texts are for rescues


async def text_instead(context: Context, person: Person, row: Outgoing) -> None:
    """The row could not be delivered to them."""
    if row.view == VIEW and row.state == "failed":
        alarm = await TextedAlarm.get(context.db, int(row.subject))
        alarm.lost = True
        await alarm.save(context.db)
    if row.view == "case_news":  # only news, unless it changes a crew's order
        case = await case_of(context, line := await LogLine.get(context.db, int(row.subject)))
        if line.kind in CHANGES and person.unit in case.units:
            await text_rescue(context, [person], case)
    if row.priority == Priority.URGENT and row.view not in _SEEN_TO:
        await text(context, person, "message", row.id)
    if row.priority not in ALARMS or row.view not in _KIND_OF_VIEW:
        return
    kind = "unconfirmed" if row.subject.startswith(AN_ITEM) else _KIND_OF_VIEW[row.view]
    subject = int(row.subject.removeprefix(AN_ITEM))
    if kind == "rescue":
        await text_rescue(context, [person], await Case.get(context.db, subject))
    elif kind != "unconfirmed":
        await text(context, person, kind, subject)
    elif (item := await Telling.get(context.db, subject)).origin == "emic":
        await _text_a_danger(context, person, [item])
    else:
        await _text_item(context, person, item)


@on_logged("case.escalated", "case.reopened", "case.returned", "case.sent_again", "case.taken_from_team")
async def start_afresh(context: Context, line: LogLine) -> None:
    """Its order is new again, also to those who were texted it before."""
    if SMS in context.services.channels:
        await TextedAlarm.outdate(context.db, line.case_id or 0)


@on_logged(
    "case.dispatched",
    "case.approved",
    "case.redirected",
    "case.assisted",
    "case.reopened",
    "case.unmerged",
    "case.relocated",
    "case.corrected",
)
async def rescue_beyond_the_chat(context: Context, line: LogLine) -> None:
    """To those who never joined, or have blocked the bot."""
    if SMS not in context.services.channels or line.facts.get("only_refiled"):
        return
    if rescue.is_under_way(case := await case_of(context, line)):
        people = await _crew(context, case.units)
        people += await Person.with_roles(context.db, COMMAND_ROLES) if case.decided_at is None else []
        in_the_chat = await staffing.addresses(context, people)
        await text_rescue(context, [person for person in people if person.id not in in_the_chat], case)


@on_logged("case.*")
async def keep_texted_crews_current(context: Context, line: LogLine) -> None:
    """Whoever was sent out by text may have no data, so a change or a stand-down goes the same way."""
    if SMS not in context.services.channels:
        return
    case, relieved = await case_of(context, line), line.facts.get("relieved", [])
    if not (units := [*relieved, *(case.units if rescue.is_under_way(case) else [])]):
        return
    family = [case.id, *(each.id for each in await case.duplicates(context.db))]
    for person in await _crew(context, units):
        last = await TextedAlarm.last_delivered(context.db, person.id, "rescue", family)
        if not last or person.id == line.actor_id:
            continue
        if person.unit in relieved:
            await text(context, person, "rescue", case.id, STOOD_DOWN)
        elif last.version != _version(case, person):
            await text_rescue(context, [person], case)


@on_logged("case.overdue")
async def rescue_unanswered(context: Context, line: LogLine) -> None:
    """While no crew has taken it, the unit and the desk. While its crew waits for support, the desk."""
    if SMS not in context.services.channels or not rescue.is_under_way(case := await case_of(context, line)):
        return
    if "take" in line.facts["step"] or not case.unit:
        await text_rescue(context, [*await _crew(context, case.units[:1]), *await desk(context)], case)
    elif {"support", "settle"} & {*line.facts["step"]}:
        await text_rescue(context, [p for p in await desk(context) if p.unit not in case.units], case)


@on_logged("unconfirmed.raised")
async def watch_possible_danger(context: Context, line: LogLine) -> None:
    if SMS in context.services.channels and line.facts["danger"]:
        await _look_again(context)


@on_logged("unconfirmed.grew")
async def keep_texted_danger_current(context: Context, line: LogLine) -> None:
    """The address often comes after the cry."""
    item = await Telling.get(context.db, line.facts["item_id"])
    for person in await desk(context) if SMS in context.services.channels and item.danger else []:
        if await TextedAlarm.last_delivered(context.db, person.id, "unconfirmed", [item.id]):
            await _text_item(context, person, item)


@deadline(_DANGER)
async def danger_unanswered(context: Context, _: Deadline) -> None:
    pressing = await emic_rows.pressing_dangers(context)
    dangers = [item for item in await unconfirmed.late(context) if item.danger]
    late = [item for item in dangers if item.origin != "emic" or item.id in pressing]
    for person in await desk(context) if late else []:
        await _text_a_danger(context, person, late)
    if any(item.danger for item in await Telling.waiting(context.db)):
        await _look_again(context)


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
            await text(context, person, "call", calls[person.id].id)


async def _crew(context: Context, units: list[str]) -> list[Person]:
    """Leaders first: a modem takes seconds over each text, and the day's texts may run out."""
    return sorted(await Person.in_units(context.db, units), key=lambda person: person.role != Role.LEADER)


async def desk(context: Context) -> list[Person]:
    return [*await Person.with_roles(context.db, COMMAND_ROLES), *await staffing.duty_officers(context)]


async def _look_again(context: Context) -> None:
    if not await Deadline.of(context.db, _DANGER, ""):
        wait = context.township.config.deadlines.limit("decide", rescue=True)
        await Deadline.arm(context.db, _DANGER, "", context.now + wait)


async def _text_a_danger(context: Context, person: Person, items: list[Telling]) -> None:
    """The first that they have not had, unless they have just had another."""
    last = await TextedAlarm.last_delivered(context.db, person.id, "unconfirmed")
    if last and context.now - last.texted_at < _BETWEEN_DANGERS:
        return
    for item in items:
        if not await TextedAlarm.last_delivered(context.db, person.id, "unconfirmed", [item.id]):
            await _text_item(context, person, item)
            return


async def _text_item(context: Context, person: Person, item: Telling) -> None:
    version = f"{zlib.crc32(item.words.encode(errors='replace')):08x}"
    await text(context, person, "unconfirmed", item.id, version)


async def text_rescue(context: Context, people: Iterable[Person], case: Case) -> None:
    """Each person gets a rescue in full once, and again only if it changes."""
    for person in people if rescue.is_under_way(case) else []:
        last = await TextedAlarm.last_delivered(context.db, person.id, "rescue", [case.id])
        if not (last and last.version == _version(case, person)):
            await text(context, person, "rescue", case.id, _version(case, person))
        elif context.now - last.texted_at >= _SAME_TEXT_AFTER:
            await _repeat(context, person, last)


async def _repeat(context: Context, person: Person, alarm: TextedAlarm) -> None:
    """One text an hour to a phone lists all that still wait."""
    alarm.texted_at = context.now  # so that it can still be answered
    await alarm.save(context.db)
    chat = f"{SMS}:{person.phone}"
    if await rate_limits.allows(context.db, STILL_WAITING, chat, context.now, 1, _SAME_TEXT_AFTER):
        await context.send(chat, Card(STILL_WAITING, person.id), Priority.UNANSWERED)


def _version(case: Case, person: Person) -> str:
    """A new place, head count or unit is worth another text, and to the desk so is a call for support."""
    facts = repr((case.address, case.latitude, case.longitude, case.people, case.unit))
    support = "+" if case.support_asked_at and person.unit not in case.units else ""
    return f"{zlib.crc32(facts.encode()):08x}{support}"


async def text(context: Context, person: Person, kind: AlarmKind, subject: int, version: str = "") -> None:
    if SMS not in context.services.channels or person.removed or not is_mobile(person.phone or ""):
        return
    alarm = TextedAlarm(
        person_id=person.id, kind=kind, subject=subject, version=version, texted_at=context.now
    )
    earlier = await alarm.repeats(context.db, context.now - _SAME_TEXT_AFTER)
    if earlier and earlier[0].version == version and not earlier[0].lost:
        return
    if kind == "unconfirmed" and len(earlier) >= _MOST_ON_ONE_DANGER:
        return
    if sum(each.lost for each in earlier) < _MOST_TRIES:
        await alarm.add(context.db)
        priority = _PRIORITIES.get(kind, Priority.RESCUE)
        await context.send(f"{SMS}:{person.phone}", Card(VIEW, alarm.id), priority)
