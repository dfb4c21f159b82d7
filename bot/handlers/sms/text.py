"""An alarm in the length of a text. The channel cuts from the end, so what matters most comes first."""

from datetime import timedelta

from bot.chat import Button, Message, clip, lines, shortened
from bot.eoc import journal
from bot.eoc.cases import rescue
from bot.eoc.intake.understanding import read_telling
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context
from bot.handlers.core.routes import view
from bot.handlers.duty import text as duty_text
from bot.handlers.intake.unconfirmed_cards import who
from bot.handlers.sms import kept_share
from bot.handlers.sms.alarms import STILL_WAITING, VIEW
from bot.handlers.sms.gist import gist
from bot.handlers.sms.news import cases_of
from storage.callouts import Call, Callout
from storage.cases import Case, Status
from storage.events import Event
from storage.kinds import LogKind
from storage.log import LogLine
from storage.outbox import Outgoing
from storage.people import Person
from storage.tellings import Telling
from storage.texted_alarms import OUTDATED, STOOD_DOWN, TextedAlarm

ANSWERABLE_FOR = timedelta(hours=12)
_MOST_LISTED = 4  # rescues; no more fit


@view(VIEW)
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    """None once it has been dealt with."""
    db, alarm, is_kept_for = context.db, await TextedAlarm.get(context.db, int(subjects[0])), False
    match alarm.kind:
        case "rescue":
            person, case = await Person.get(db, alarm.person_id), await Case.get(db, alarm.subject)
            message = await _about_a_rescue(context, alarm, case, person)
            is_kept_for = await kept_share.may_spend_it(context, alarm, case, person)
        case "call":
            message = await _call(context, await Call.get(db, alarm.subject))
        case "news":
            message = await _news(context, await LogLine.get(db, alarm.subject))
        case "unconfirmed":
            message = await _danger(context, await Telling.get(db, alarm.subject))
        case "message":
            message = await _as_the_chat_has_it(context, await Outgoing.find(db, alarm.subject))
        case "set_aside":
            drawn = await context.services.routes.views[alarm.kind].draw(context, [str(alarm.subject)], chat)
            message = _bare(drawn) if drawn and drawn.urgent else None
            is_kept_for = True  # it would have been a new rescue
    marks = {"for_sms": True, "spares_the_reserve": not is_kept_for}
    return message.model_copy(update=marks) if message else None


@view(STILL_WAITING)
async def still_waiting(context: Context, subjects: list[str], chat: str) -> Message | None:
    """The rescues that they were texted and that nobody has answered, worst first."""
    t, person = context.t, await Person.get(context.db, int(subjects[0]))
    texted = await TextedAlarm.to_phone(
        context.db, person.phone or "", context.now - ANSWERABLE_FOR, context.now
    )
    newest = {alarm.subject: alarm for alarm in reversed(texted) if alarm.kind == "rescue"}
    unanswered = [a.subject for a in newest.values() if not (a.answered or a.version == STOOD_DOWN)]
    cases = [case for case in await Case.among(context.db, unanswered) if _waits_for(person, case)]
    if not (cases := sorted(cases, key=lambda case: case.rank)):
        return None
    may_take = any(is_asked(person, case) for case in cases)
    return Message(
        title=t("sms.still_waiting", count=len(cases)),
        text=lines(*(_named(context, case, 16) for case in cases[:_MOST_LISTED])),
        buttons=[[Button(label=t("sms.reply_with_number"))]] if may_take else [],
        for_sms=True,
        drill=all(case.drill for case in cases),
    )


def is_asked(person: Person, case: Case) -> bool:
    """Whether 1 or 2 from them says if they go. From the desk it would be a decision."""
    return rescue.is_under_way(case) and person.unit in case.units


async def call_title(context: Context, callout: Callout) -> str:
    title = duty_text.callout_title(context, callout, await Event.find(context.db, callout.event_id))
    return clip(title, 30)


def _waits_for(person: Person, case: Case) -> bool:
    wants_support = bool(case.support_asked_at) and not is_asked(person, case)
    return rescue.is_under_way(case) and (case.status != Status.ACCEPTED or wants_support)


def _named(context: Context, case: Case, most: int) -> str:
    return f"{case.number} {case_text.place(context, case, most)}"


async def _about_a_rescue(context: Context, alarm: TextedAlarm, case: Case, person: Person) -> Message | None:
    if alarm.version == STOOD_DOWN:
        return _stand_down(context, case, person)
    if rescue.is_under_way(case) and case.support_asked_at and not is_asked(person, case):
        return await _support(context, case)
    return await _rescue(context, case, person, await _corrects_another(context, alarm))


async def _news(context: Context, line: LogLine) -> Message:
    t, cases, actor = context.t, await cases_of(context, line), await Person.find(context.db, line.actor_id)
    if line.case_id:
        title, where = f"{cases[0].number} {journal.tell(line, t)}", case_text.place(context, cases[0], 24)
    else:
        title, where = t("sms.in_doubt", numbers=t.join([case.number for case in cases[:3]])), ""
    return Message(
        title=title,
        text=lines(where, shortened(" ".join(line.words.split()), 60), _caller(actor)),
        urgent=True,
        drill=all(case.drill for case in cases),
    )


async def _danger(context: Context, item: Telling) -> Message | None:
    if item.outcome or not item.danger:
        return None
    t, facts = context.t, read_telling(item, context.township).facts
    case, spot = await Case.find(context.db, item.case_id), facts.place
    place = spot.address + (t("case.presumed") if spot.presumed else "") if spot else ""
    pin = f"{spot.latitude:.5f},{spot.longitude:.5f}" if spot and spot.latitude is not None else ""
    words = gist(context, item.words or facts.description or "", spot.address if spot else "")
    return Message(
        title=" ".join(filter(None, [t("sms.danger"), case.number if case else ""])),
        text=lines(clip(place, 30) or pin, shortened(words, 50), await who(context, item)),
        urgent=True,
        drill=case.drill if case else facts.real is False,
    )


async def _as_the_chat_has_it(context: Context, row: Outgoing | None) -> Message | None:
    if not row or row.state in ("sent", "dropped"):
        return None
    if not row.view:
        return _bare(Message.model_validate(row.message))
    drawn = await context.services.routes.views[row.view].draw(context, [row.subject], row.chat)
    return _bare(drawn) if drawn else None


def _bare(message: Message) -> Message:
    return Message(title=message.title, text=message.text, urgent=True, drill=message.drill)


def _caller(person: Person | None) -> str:
    return f"{clip(person.name, 10)} {person.phone or ''}".strip() if person else ""


async def _corrects_another(context: Context, alarm: TextedAlarm) -> bool:
    texted = await alarm.repeats(context.db, alarm.texted_at - timedelta(days=1))
    earlier = [each.version for each in texted if each.id < alarm.id and not each.lost]
    return bool(earlier) and earlier[0] not in (alarm.version, STOOD_DOWN, OUTDATED)


def _stand_down(context: Context, case: Case, person: Person) -> Message | None:
    if is_asked(person, case):  # it is theirs again
        return None
    title = context.t("sms.rescue.stood_down", number=case.number, unit=person.unit)
    return Message(title=title, text=case_text.place(context, case, 40), drill=case.drill)


async def _support(context: Context, case: Case) -> Message:
    asked = await _last_logged(context, case, "case.support_asked")
    asker = await Person.find(context.db, asked.actor_id if asked else None)
    return Message(
        title=context.t("sms.rescue.support", number=case.number),
        text=lines(
            case_text.place(context, case, 40),
            clip(" ".join(asked.words.split()), 36) if asked else "",
            case_text.person(asker) if asker else "",
        ),
        urgent=True,
        drill=case.drill,
    )


async def _last_logged(context: Context, case: Case, kind: LogKind) -> LogLine | None:
    log = await LogLine.of_cases(context.db, [case.id])
    return next((line for line in reversed(log) if line.kind == kind), None)


async def _rescue(context: Context, case: Case, person: Person, corrects: bool) -> Message | None:
    if not rescue.is_under_way(case):
        return None
    t, reporter = context.t, await Person.get(context.db, case.reporter_id)
    name, phone = (case.caller, case.caller_phone) if case.caller_phone else (reporter.name, reporter.phone)
    only_a_pin = case.latitude is not None and not case.address
    doubt = None if case.has_place else await _last_logged(context, case, "case.maybe_same")
    where = [
        case_text.place(context, case, 40),
        t("sms.maybe_at", place=clip(doubt.words, 24)) if doubt else "",
        f"{case.latitude:.5f},{case.longitude:.5f}" if only_a_pin else "",
        t("sms.people", count=case.people) if case.people else "",
    ]
    words = gist(context, case.description, case.address)
    ours, taken = is_asked(person, case), case.status == Status.ACCEPTED
    title = ("corrected" if corrects else "order") if ours else "taken" if taken else "untaken"
    refused_by = "" if case.unit else next(reversed(case.declined_by), "")
    return Message(
        title=t(f"sms.rescue.{'declined' if refused_by else title}", number=case.number, unit=refused_by),
        text=lines(
            " ".join(filter(None, where)),
            clip(words, 36) or case_text.kind(context, case),
            t("sms.reporter", name=clip(name, 10), phone=phone) if phone else "",
        ),
        buttons=_one_or_two(context) if ours and (not taken or person.unit in case.assisting) else [],
        urgent=True,
        drill=case.drill,
    )


async def _call(context: Context, call: Call) -> Message | None:
    t, callout = context.t, await Callout.get(context.db, call.callout_id)
    if callout.ended_at or call.released_at or call.answer:
        return None
    event = await Event.find(context.db, callout.event_id)
    absent = await Person.among(context.db, [each.person_id for each in await call.covered(context.db)])
    venue = (event and event.venue) or t("callout.the_centre")
    return Message(
        title=await call_title(context, callout),
        text=lines(
            t("callout.come", time=context.time(call.arrive_by), venue=venue) if call.arrive_by else "",
            callout.words,
            t("callout.stand_in", names=t.join([person.name for person in absent])) if absent else "",
        ),
        buttons=_one_or_two(context),
        drill=callout.drill,
    )


def _one_or_two(context: Context) -> list[list[Button]]:
    return [[Button(label=context.t("sms.reply_1")), Button(label=context.t("sms.reply_2"))]]
