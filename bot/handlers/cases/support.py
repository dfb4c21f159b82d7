"""請求支援: a crew asks, the commanders are rung, and it is chased until one of them answers."""

from bot.chat import Card, Message, lines, press
from bot.eoc.cases import working
from bot.eoc.people import staffing
from bot.eoc.rights import DECIDERS, ROSTER
from bot.flows.forms.cases import SUPPORT
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button
from bot.handlers.cases.notifications import case_of, news_urgency
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import on_logged, view
from storage.cases import Case
from storage.kinds import LogKind
from storage.log import LogLine
from storage.outbox import Priority

_ANSWERS: tuple[LogKind, ...] = (
    "case.support_answered",
    "case.assisted",
    "case.instructed",
    "case.redirected",
)
# The case ended or was given back, so the request lapses unanswered.
_LAPSES: tuple[LogKind, ...] = (
    "case.finished",
    "case.rejected",
    "case.cancelled",
    "case.merged",
    "case.declined",
    "case.ended_with_drill",
)


@case_button("support", ROSTER, "order")
async def ask(turn: Turn, case: Case) -> None:
    """Asks the commanders at once, and only then asks the crew what it needs."""
    await working.check_may_note(turn, turn.person, case)
    if not case.support_asked_at:
        await working.ask_for_support(turn, turn.person, case, "")
    await forms.begin(
        turn, SUPPORT, subject=case.id, heading=case.number, remark=turn.t("order.support_asked")
    )


async def _pass_on_what_is_needed(turn: Turn, session: FormSession) -> None:
    case = await Case.get(turn.db, int(session.draft.subject))
    if session.values and session.draft.is_open and await working.may_note(turn, turn.person, case):
        await forms.submit(turn, session)


@forms.submitted(SUPPORT, unfinished=_pass_on_what_is_needed, hurried=True)
async def say_what_is_needed(turn: Turn, session: FormSession) -> None:
    case, words = await Case.get(turn.db, int(session.draft.subject)), session.answers.get("words", "")
    if words and case.is_open and case.unit and working.is_on(turn.person, case):
        await working.ask_for_support(turn, turn.person, case, words)
    elif words:
        await working.note_progress(turn, turn.person, case, words, [])
    await turn.reply(Message(text=turn.t("order.support_asked"), drill=case.drill))


@on_logged("case.support_asked", essential=True)
async def ring_the_commanders(context: Context, line: LogLine) -> None:
    case = await case_of(context, line)
    card, priority = Card("support", case.id), news_urgency(case, Priority.DESK)
    commanders = await (staffing.commanders if case.life_at_risk else staffing.commanders_awake)(context)
    await context.announce(card, priority, to_act=commanders)
    await context.tell(commanders, card, priority)


@on_logged(*_ANSWERS, *_LAPSES)
async def keep_current(context: Context, line: LogLine) -> None:
    await context.refresh(Card("support", line.case_id or 0))


@view("support", live=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message:
    t, case = context.t, await Case.get(context.db, int(subjects[0]))
    log = await LogLine.of_cases(context.db, [case.id])
    asked = [line for line in log if line.kind == "case.support_asked"]
    ending = next(
        (line.kind for line in log if line.id > asked[-1].id and line.kind in _ANSWERS + _LAPSES), None
    )
    over = "order.support_answered" if ending in _ANSWERS else "order.support_lapsed"
    waiting = bool(case.support_asked_at and case.is_open)
    answers = [
        press(t(f"case.button.{name}"), name, case.id) for name in ("assist", "instruct", "no_support")
    ]
    return Message(
        title=t("order.support_title" if waiting else over, number=case.number),
        text=lines(case_text.one_line(context, case), case_text.log_line(context, asked[-1], 300)),
        buttons=[answers[:1], answers[1:]] if waiting else [],
        urgent=waiting and case.life_at_risk,
        drill=case.drill,
    )


@case_button("no_support", DECIDERS)
async def refuse(turn: Turn, case: Case) -> None:
    await working.refuse_support(turn, turn.person, case)
    await turn.redraw(Card("support", case.id))
