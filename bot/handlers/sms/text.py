"""An alarm in the length of a text. The channel cuts from the end, so what matters most comes first."""

from datetime import timedelta

from bot.chat import Button, Message, clip, lines
from bot.eoc.cases import rescue
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context
from bot.handlers.core.routes import view
from bot.handlers.duty import text as duty_text
from bot.handlers.sms.alarms import VIEW
from storage.callouts import Call, Callout
from storage.cases import Case, Status
from storage.events import Event
from storage.kinds import LogKind
from storage.log import LogLine
from storage.people import Person
from storage.texted_alarms import STOOD_DOWN, TextedAlarm


@view(VIEW)
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    """None once it has been dealt with."""
    alarm = await TextedAlarm.get(context.db, int(subjects[0]))
    if alarm.kind == "rescue":
        person, case = (
            await Person.get(context.db, alarm.person_id),
            await Case.get(context.db, alarm.subject),
        )
        if alarm.version == STOOD_DOWN:
            message = _stand_down(context, case, person)
        elif rescue.is_under_way(case) and case.support_asked_at and not is_asked(person, case):
            message = await _support(context, case)
        else:
            message = await _rescue(context, case, person, await _corrects_another(context, alarm))
    elif alarm.kind == "call":
        message = await _call(context, await Call.get(context.db, alarm.subject))
    else:  # as the chat has it, which begins with the words of danger
        drawn = await context.services.routes.views[alarm.kind].draw(context, [str(alarm.subject)], chat)
        message = drawn.model_copy(update={"buttons": [], "photos": []}) if drawn and drawn.urgent else None
    return message.model_copy(update={"for_sms": True}) if message else None


def is_asked(person: Person, case: Case) -> bool:
    """Whether 1 or 2 from them says if they go. From the desk it would be a decision."""
    return rescue.is_under_way(case) and person.unit in case.units


async def call_title(context: Context, callout: Callout) -> str:
    title = duty_text.callout_title(context, callout, await Event.find(context.db, callout.event_id))
    return clip(title, 30)


async def _corrects_another(context: Context, alarm: TextedAlarm) -> bool:
    texted = await alarm.repeats(context.db, alarm.texted_at - timedelta(days=1))
    earlier = [each.version for each in texted if each.id < alarm.id and not each.lost]
    return bool(earlier) and earlier[0] not in (alarm.version, STOOD_DOWN)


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
    words = " ".join(case.description.replace(case.address or "\n", " ").split())
    ours, taken = is_asked(person, case), case.status == Status.ACCEPTED
    title = ("corrected" if corrects else "order") if ours else "taken" if taken else "untaken"
    return Message(
        title=t(f"sms.rescue.{title}", number=case.number),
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
