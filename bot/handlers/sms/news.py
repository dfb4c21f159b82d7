"""What is said of a rescue, or of a death, goes on by text to those whom the chat has not told."""

from datetime import timedelta
from typing import Final

from bot.chat import Card
from bot.eoc.cases import rescue
from bot.eoc.people import staffing
from bot.eoc.rescues.surge import BETWEEN_RINGS
from bot.eoc.rights import DESK
from bot.handlers.core.context import Context
from bot.handlers.core.routes import deadline, on_logged
from bot.handlers.sms import alarms
from bot.reading.phones import is_mobile
from bot.reading.reports.casualty_words import mentions
from bot.reading.reports.remarks import read_remarks
from storage import rescues
from storage.cases import Case
from storage.deadlines import Deadline
from storage.kinds import LogKind
from storage.log import LogLine
from storage.outbox import Outgoing
from storage.people import SMS, Person
from storage.texted_alarms import STOOD_DOWN, TextedAlarm

_DEADLINE: Final = "sms_news"
_CHATS_TURN = timedelta(seconds=20)
_ONLY_WITH_WORDS: tuple[LogKind, ...] = ("case.progressed", "case.amended")
_FOR_COMMANDERS: tuple[LogKind, ...] = (
    "case.support_asked",
    "case.declined",
    "case.finished",
    "case.unaccounted",
)
_FOR_BOTH: tuple[LogKind, ...] = (
    *_ONLY_WITH_WORDS,
    "case.followed_up",
    "case.support_asked",
    "case.withdrawn",
    "case.risk_denied",
    "case.disowned",
    "case.taken_again",
    "case.worsened",
    "intake.in_doubt",
)
_FOR_THE_DESK = (*_FOR_BOTH, *_FOR_COMMANDERS, *alarms.CHANGES, "case.excused", "case.returned")
_FOR_CREWS = (*_FOR_BOTH, "case.instructed", "case.support_answered", "case.assisted", "case.absorbed")
_STAND_DOWNS: tuple[LogKind, ...] = (
    "case.redirected",
    "case.rejected",
    "case.relieved",
    "case.merged",
    "case.downgraded",
)


@on_logged(*_FOR_THE_DESK, *_FOR_CREWS, *_STAND_DOWNS)
async def give_the_chat_its_turn(context: Context, line: LogLine) -> None:
    if SMS not in context.services.channels or line.facts.get("only_refiled"):
        return
    if line.kind in _ONLY_WITH_WORDS and not line.words:
        return
    is_of_a_rescue = any(case.life_at_risk for case in await cases_of(context, line))
    if is_of_a_rescue or line.kind == "case.downgraded" or _is_grave(line):
        await Deadline.arm(context.db, _DEADLINE, line.id, context.now + _CHATS_TURN)


@deadline(_DEADLINE)
async def text_the_untold(context: Context, due: Deadline) -> None:
    line = await LogLine.get(context.db, int(due.subject))
    rows = await Outgoing.of_card(context.db, *_card(line), since=line.at)
    if await rescues.is_surge(context.db):  # it may have gone with the other waiting rescues
        gathered = await Outgoing.of_card(
            context.db, "waiting", str(line.case_id), since=line.at - BETWEEN_RINGS
        )
        rows += [row for row in gathered if not row.settled_at or row.settled_at >= line.at]
    ready_at = max((row.not_before for row in rows if row.state == "waiting"), default=line.at)
    if context.now < ready_at + _CHATS_TURN:  # the chat is gathering it
        await Deadline.arm(context.db, _DEADLINE, line.id, ready_at + _CHATS_TURN)
        return
    told = {row.chat for row in rows if row.state in ("sent", "dropped")}
    cases, actor = await cases_of(context, line), await Person.find(context.db, line.actor_id)
    if line.kind in _FOR_THE_DESK and not (actor and DESK(actor, context.township)):
        await _text_the_desk(context, line, cases[0], told)
    for case in cases:
        await _text_its_crews(context, line, case, actor, told)


async def cases_of(context: Context, line: LogLine) -> list[Case]:
    """Several, if nobody knows which the words are about."""
    return await Case.among(context.db, [line.case_id] if line.case_id else line.facts["cases"])


def _card(line: LogLine) -> tuple[str, str]:
    """What the chat was given for this line."""
    card = {
        "intake.in_doubt": Card("maybe_related", line.id),
        "case.support_asked": Card("support", line.case_id or 0),
        "case.unaccounted": Card("unaccounted", line.case_id or 0),
        "case.declined": Card("case", line.case_id or 0),
    }.get(line.kind, Card("case_news", line.id))
    return card.view, str(card.subject)


def _is_grave(line: LogLine) -> bool:
    return bool(line.words and (mentions(line.words) or read_remarks(line.words).grave))


async def _text_the_desk(context: Context, line: LogLine, case: Case, told: set[str]) -> None:
    """The duty officers get all of it, and the commanders what they must decide or know."""
    desk = await alarms.desk(context)
    if told & {*(await staffing.addresses(context, desk)).values(), *await staffing.eoc_chats(context)}:
        return
    officers = [each for each in await staffing.duty_officers(context) if is_mobile(each.phone or "")]
    said = read_remarks(line.words)
    is_for_all = line.kind in _FOR_COMMANDERS or _is_grave(line) or said.needs_support or said.refuses
    for person in desk if is_for_all or not officers else officers:
        if line.kind == "case.declined":
            await alarms.text_rescue(context, [person], case)
        else:
            await alarms.text(context, person, "news", line.id)


async def _text_its_crews(
    context: Context, line: LogLine, case: Case, actor: Person | None, told: set[str]
) -> None:
    """Of a unit that has taken it, only the taker. One who took it by text may have no data."""
    relieved = line.facts.get("relieved", [])
    hears = line.kind in _FOR_CREWS and rescue.is_under_way(case)
    skipped = [*line.facts.get("added", []), actor and not DESK(actor, context.township) and actor.unit]
    units = [*relieved, *(case.units if hears else [])]
    people = await Person.in_units(context.db, [unit for unit in units if unit not in skipped])
    chats = await staffing.addresses(context, people)
    if line.kind == "case.support_asked":  # other units are given it as news
        rows = await Outgoing.of_card(context.db, "case_news", str(line.id), since=line.at)
        told = {row.chat for row in rows if row.state == "sent"}
    for person in people:
        last = await TextedAlarm.last_delivered(context.db, person.id, "rescue", [case.id])
        if person.id == line.actor_id or (chats.get(person.id) in told and not (last and last.answered)):
            continue
        if person.unit in relieved:
            if last or person.id in chats:
                await alarms.text(context, person, "rescue", case.id, STOOD_DOWN)
        elif person.unit != case.unit or (
            case.taker_id in (None, person.id) and case.team_id in (None, person.team_id)
        ):
            await alarms.text(context, person, "news", line.id)
