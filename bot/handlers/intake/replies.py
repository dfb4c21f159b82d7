"""What a sender is told: 收到, what was just understood, what happens next, and at most one question."""

import zlib
from dataclasses import dataclass, field
from datetime import timedelta

from bot.chat import Button, Card, Message, clip, lines, press, rows
from bot.eoc.cases import lookup, rescue
from bot.eoc.intake import news, tellings
from bot.eoc.intake.situation import Known, Setting
from bot.eoc.intake.understanding import Understood
from bot.flows.screen import move_button
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.core import attachments
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.intake import offers, questions, receipts
from bot.problem import Problem
from bot.reading.reports.remarks import read_remarks
from storage import facts as stored
from storage import rate_limits
from storage.cases import Case
from storage.categories import Category
from storage.tellings import Act, Facts, Part, Telling, Tie

_MOST_TEXTS_A_DAY = 20  # to one number, which may be forged, or a machine that answers back
_UNSHOWN = ("description", "photos", "life_at_risk", "real", "source", "village")


@dataclass
class Heard:
    """A telling after one message or press."""

    telling: Telling
    told: Understood
    before: Facts = field(default_factory=Facts)
    part: Part | None = None
    refusals: list[Problem] = field(default_factory=list)


async def to_message(turn: Turn, heard: list[Heard], setting: Setting) -> None:
    """In a group the bot speaks only to someone who addressed it, or whose words are sending rescuers."""
    first, update = heard[0], turn.update
    if not turn.person.id:
        await _to_a_stranger(turn, first, setting)
    elif update.forgeable:
        await text_back(turn, _for_sms(turn, first))
    elif await _is_rest_of_album(turn, first) and not (first.refusals or update.text):
        return
    elif setting is Setting.DIRECT or any(_is_answered_in_a_group(each) for each in heard):
        turn.chat = update.chat
        if first.part and read_remarks(first.part.text).takes and first.telling.case_id and update.private:
            await turn.reply(Card("order", first.telling.case_id))
        else:
            await say(turn, await (draw(turn, first) if len(heard) == 1 else several(turn, heard)))


async def to_small_talk(turn: Turn, setting: Setting, about: tuple[Known, ...]) -> None:
    if turn.update.forgeable or setting is not Setting.DIRECT:
        return
    turn.chat = turn.update.chat
    if not turn.person.id:
        await (
            say(turn, receipts.for_strangers(turn))
            if turn.update.private
            else turn.notice(turn.t("join.stranger_pressed"))
        )
    elif about and (case := await Case.find(turn.db, about[0].case_id)):
        await say(turn, await receipts.receipt(turn, case))
    else:
        buttons = [[offer(turn.t, "report"), offer(turn.t, "menu")]]
        await say(turn, Message(text=turn.t("report.greeting"), buttons=buttons))


async def say(turn: Turn, message: Message) -> None:
    """Never the same reply twice running."""
    key, checksum = f"replied:{turn.chat}", str(zlib.crc32(message.plain.encode(errors="replace")))
    if is_a_repeat := await stored.recall(turn.db, key) == checksum:
        message = message.model_copy(update={"title": "", "text": turn.t("report.received_too")})
    await stored.remember(turn.db, key, "" if is_a_repeat else checksum)
    await turn.reply(message)


async def text_back(turn: Turn, text: str) -> None:
    if await rate_limits.allows(
        turn.db, "sms_reply", turn.chat, turn.now, _MOST_TEXTS_A_DAY, timedelta(days=1)
    ):
        await turn.reply(Message(text=text, for_sms=True, drill=False))


async def draw(context: Context, heard: Heard, page: int = 0) -> Message:
    t, telling, told = context.t, heard.telling, heard.told
    case = await Case.find(context.db, telling.case_id)
    case = await lookup.survivor(context, case) if case else None
    session = questions.as_a_form(context, telling, told)
    ask, answers = await questions.question(context, telling, told, page)
    refusals = [t("flow.refused", cause=each.worded(t)) for each in heard.refusals]
    in_danger = (
        questions.asks_about_danger(telling)
        or told.is_new_danger
        or (not telling.is_news and told.facts.life_at_risk)
    )
    next_step = lines(await _what_next(context, heard, case), t("flow.call_119") if in_danger else "")
    if telling.is_news:
        ask_which, buttons = await offers.for_the_sender(context, telling, case)
        ask, buttons = (
            lines(ask, ask_which),
            [*answers, *buttons, *await _news_buttons(context, heard, case, session)],
        )
    else:
        buttons = [*await offers.buttons(context, telling), *_buttons(heard, session, answers)]
    understood = _just_understood(context, heard, session, whole=not ask and telling.guided)
    return Message(
        title=_title(context, telling, case, session),
        text="\n\n".join(filter(None, [lines(*refusals, understood), next_step, ask])),
        buttons=buttons,
        urgent=bool(told.facts.life_at_risk),
        drill=case.drill if case else False if told.facts.real else None,
    )


async def several(context: Context, heard: list[Heard]) -> Message:
    """One reply for a message that listed incidents, or for a 送出 that sent more than one."""
    t, entries, opening = context.t, [], []
    for n, each in enumerate(heard, 1):
        session, case = (
            questions.as_a_form(context, each.telling, each.told),
            await Case.find(context.db, each.telling.case_id),
        )
        mark = f"{t('category_icon.trapped')} " if each.told.facts.life_at_risk else ""
        kind = (
            case_text.title(context, case)
            if case
            else mark + (session.shown("category") or t("report.kind_unknown"))
        )
        at_the_desk = t("report.at_the_desk_mark") if each.telling.is_waiting else ""
        entries.append(f"{n}. {kind}｜{clip(session.shown('place'), 40) or t('case.no_place')}{at_the_desk}")
        opening += (
            [] if each.telling.is_seen else [move_button(session, t("report.change_number", n=n), "resume")]
        )
    rescues = [each for each in heard if each.told.facts.life_at_risk]
    pressing = next(
        iter(
            [each for each in heard if not each.telling.is_seen and each in rescues] or rescues or heard[::-1]
        )
    )
    next_step = await _what_next(context, pressing, await Case.find(context.db, pressing.telling.case_id))
    send = [[press(t("report.send_all"), "f", heard[-1].telling.id, "send")]] if opening else []
    offered = [row for each in heard for row in await offers.buttons(context, each.telling)]
    return Message(
        title=t("report.received_several", count=len(heard)),
        text="\n\n".join([lines(*entries), lines(next_step, t("flow.call_119") if rescues else "")]),
        buttons=[*send, *rows(opening, 3), *offered],
        urgent=bool(rescues),
    )


def _title(context: Context, telling: Telling, case: Case | None, session: FormSession) -> str:
    if case:
        return context.t("report.added" if telling.is_news else "report.received", number=case.number)
    return context.t("report.got_it") if telling.parts else session.title


def _just_understood(context: Context, heard: Heard, session: FormSession, *, whole: bool) -> str:
    """The facts that changed. If none did, what was kept."""
    t, part, telling, before = context.t, heard.part, heard.telling, heard.before.answers
    was_applied = not telling.is_news or telling.tie in (Tie.CERTAIN, Tie.ONLY)
    given = (telling.given or Facts()).answers if telling.is_news else session.answers
    is_first = len(telling.parts) <= 1 and not telling.is_news
    shown = [
        t("flow.line", label=session.label(each), answer=clip(session.shown(each.key), 100))
        for each in session.fields
        if each.key in given and each.key not in _UNSHOWN and was_applied
        if whole or is_first or given[each.key] != before.get(each.key)
        if given[each.key] == session.answers.get(each.key)
    ]
    if part and part.transcribed:
        shown.insert(0, t("speech.heard", words=clip(part.text, 500)))
    elif part and part.attachment_id:
        shown.append(
            t("flow.recording_received")
            if part.recording
            else t("report.photos", count=len(telling.attachments))
        )
    elif part and part.text and not shown:
        shown.append(t("report.noted", words=clip(" ".join(part.text.split()), 30)))
    return lines(*shown)


async def _what_next(context: Context, heard: Heard, case: Case | None) -> str:
    t, telling, told = context.t, heard.telling, heard.told
    if telling.dispatch_at:
        return t("report.silence_dispatches", time=context.time(telling.dispatch_at))
    if (
        telling.at_risk_since
        and not (case and case.life_at_risk)
        and not (telling.is_waiting or telling.candidates)
    ):
        return t("report.rescue_soon")
    if case and (telling.is_news or (heard.part and heard.before.description)):
        return await _who_was_told(context, heard, case)
    if case:
        return await receipts.what_next(context, case)
    if telling.is_seen:
        return t("report.will_be_answered" if told.no_incident else "report.desk_told")
    minutes = f"{context.township.config.deadlines.quiet_minutes:g}"
    return t("report.goes_soon", minutes=minutes) if telling.parts else ""


async def _who_was_told(context: Context, heard: Heard, case: Case) -> str:
    t, sender = context.t, (await context.turn_for(heard.telling.owner)).person
    if rescue.is_under_way(case) and not heard.before.life_at_risk:
        return await receipts.what_next(context, case)
    has_a_crew = case.is_open and case.units and not news.is_crew(sender, case)
    told = t("report.crew_told", unit=t.join(case.units)) if has_a_crew else t("report.desk_told")
    is_a_guess = heard.telling.tie in (Tie.ONLY, Tie.PICKED)
    about = t(
        "report.taken_as", case=f"{case_text.kind(context, case)}｜{case_text.place(context, case, 40)}"
    )
    return lines(
        about if is_a_guess else "", told, t("case.line.state", state=case_text.state(context, case))
    )


def _buttons(heard: Heard, session: FormSession, answers: list[list[Button]]) -> list[list[Button]]:
    """The guesses that matter most are one press from being overruled. 取消 is never first."""
    t, telling, told = session.township.t, heard.telling, heard.told
    if telling.focus or not telling.parts:
        back = [[move_button(session, t("flow.back"), "back", session.draft.step)]] if telling.focus else []
        return (
            [*answers, *back, [move_button(session, t("flow.cancel"), "cancel")]] if answers or back else []
        )
    label = t("report.finished_telling" if telling.is_seen else "flow.send")
    send = [] if session.missing else [move_button(session, label, "send")]
    toggles = (
        [move_button(session, t("field.real.deny"), "choose", "real", "yes")]
        if told.facts.real is False
        else []
    )
    if not questions.asks_about_danger(telling) and not (
        told.facts.category == Category.TRAPPED and "category" in told.chosen
    ):
        at_risk = int(not told.facts.life_at_risk)
        toggles.append(press(t(f"report.danger_{at_risk}"), "danger", telling.id, at_risk))
    steering = [
        move_button(session, t("flow.correct"), "fields"),
        move_button(session, t("flow.cancel"), "cancel"),
    ]
    if telling.guided and not telling.case_id:
        steering.insert(0, move_button(session, t("flow.back"), "back", session.draft.step))
    first = [send, *answers] if told.facts.life_at_risk else [*answers, send]
    return [row for row in (*first, toggles, steering) if row]


async def _news_buttons(
    context: Context, heard: Heard, case: Case | None, session: FormSession
) -> list[list[Button]]:
    t, telling, sender = context.t, heard.telling, (await context.turn_for(heard.telling.owner)).person
    undo = (
        [] if telling.tie is Tie.CERTAIN else [press(t("report.not_this_case"), "not_this_case", telling.id)]
    )
    if (
        telling.given != telling.start
        and case
        and any(
            getattr(telling.given, name) != getattr(telling.start, name)
            for name in ("place", "people", "depth_cm", "category", "life_at_risk")
        )
    ):
        undo.append(press(t("report.undo"), "undo_news", telling.id))
    if case and news.is_crew(sender, case):
        return (
            [[press(t("order.button.back"), "order", case.id)], undo]
            if undo
            else [[press(t("order.button.back"), "order", case.id)]]
        )
    return [
        row
        for row in ([move_button(session, t("report.finished_telling"), "send")] if case else [], undo)
        if row
    ]


async def _is_rest_of_album(turn: Turn, heard: Heard) -> bool:
    first = await attachments.is_rest_of_album(turn)
    return bool(first and heard.part and first.id != heard.part.attachment_id)


def _is_answered_in_a_group(heard: Heard) -> bool:
    telling = heard.telling
    return not telling.is_news and (bool(heard.told.facts.life_at_risk) or not tellings.is_overheard(telling))


def _for_sms(turn: Turn, heard: Heard) -> str:
    """Says nothing of any case, since the number may be forged."""
    facts, t = heard.told.facts, turn.t
    placeless = not facts.place and not heard.telling.is_news and (facts.category or heard.told.sign)
    return (
        t("sms.passed_on")
        + (t("sms.where") if placeless else "")
        + (t("sms.to_finish") if Act.FINISH in heard.telling.offers else "")
        + (t("sms.call_119") if heard.told.sign else "")
    )


async def _to_a_stranger(turn: Turn, heard: Heard, setting: Setting) -> None:
    """One answer when it is held, and one when the desk has it. After that, only danger is answered."""
    telling, t = heard.telling, turn.t
    if turn.update.forgeable or setting is not Setting.DIRECT:
        return
    turn.chat = turn.update.chat
    if telling.case_id or telling.candidates:
        await say(turn, Message(text=t("join.passed_to_the_crew"), drill=False))
    elif not turn.update.private:
        await turn.notice(t("join.stranger_pressed"))
    elif await rate_limits.allows(
        turn.db, "stranger_answered", f"{telling.id}/{telling.is_seen}", turn.now, 1, timedelta(days=1)
    ):
        join = [[press(t("join.ask"), "ask_to_join")]]
        seen = "join.passed_on_placed" if heard.told.has_own_place else "join.passed_on"
        await turn.reply(Message(text=t(seen if telling.is_seen else "join.held"), buttons=join, drill=False))
    elif telling.is_waiting and telling.danger:
        await say(
            turn,
            Message(
                text=t("join.passed_on_placed" if heard.told.has_own_place else "join.passed_on"), drill=False
            ),
        )
