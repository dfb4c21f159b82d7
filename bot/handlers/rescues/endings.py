"""完成 for a rescue: what came of it, and the desk's word on whoever is not accounted for."""

from typing import cast, get_args

from bot.chat import Button, Card, Message, lines, press
from bot.eoc.cases import working
from bot.eoc.cases.access import Overtaken
from bot.eoc.people import staffing
from bot.eoc.rescues import endings
from bot.eoc.rescues.endings import Decision, Details, Visit
from bot.eoc.rights import DESK
from bot.flows.forms.rescues import AFTER_A_RESCUE, ENDING, guess_from
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button
from bot.handlers.cases.notifications import case_of
from bot.handlers.core import forms, idle_drafts
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, on_logged, view
from bot.handlers.rescues import buttons, text
from bot.problem import Problem
from storage.cases import Case, Ending
from storage.drafts import Draft
from storage.log import LogLine
from storage.outbox import Priority


async def begin(turn: Turn, case: Case, note: str) -> None:
    await drop_drafts(turn, case)
    answers = {"waiting": case.remaining, "words": note, **guess_from(note, case.remaining)}
    remark = turn.t("ending.for", place=case_text.place(turn, case, 30), count=case.remaining)
    await forms.begin(turn, ENDING, subject=case.id, heading=case.number, answers=answers, remark=remark)


async def drop_drafts(turn: Turn, case: Case) -> None:
    """One that was left from an earlier visit would count those people twice."""
    for draft in await Draft.open_of(turn.db, turn.update.sender or ""):
        if draft.form in (ENDING.name, AFTER_A_RESCUE.name) and draft.subject == str(case.id):
            await forms.end(turn, draft, "cancelled")


async def pass_on_as_progress(turn: Turn, session: FormSession) -> None:
    """Notes an unsent 完成 as progress and reminds its writer, since only a person finishes a case."""
    if session.draft.history or session.form is ENDING:
        case, photos = await _case_of(turn, session), session.answers.get("photos", [])
        unsent = (
            turn.t("ending.not_applied", ending=session.shown("ending"))
            if "ending" in session.answers
            else ""
        )
        words = lines(session.answers.get("words"), unsent)
        if (words or photos) and await working.may_note(turn, turn.person, case):
            await working.note_progress(turn, turn.person, case, words, photos)
        session.draft.passed = dict(session.values)
        if case.is_open:
            await idle_drafts.nudge(turn, session)


async def _annotate(turn: Turn, session: FormSession, message: Message) -> None:
    """Warns of too high a count, and makes 全部救出 send the form too."""
    counted, waiting = (
        session.values.get("rescued", 0) + session.values.get("dead", 0),
        session.answers["waiting"],
    )
    if counted > waiting:
        message.text = lines(turn.t("ending.more_than_waiting", count=waiting), message.text)
    label = turn.t(f"ending.button.{Ending.RESCUED}")
    message.buttons = [
        [press(label, "all_out", session.draft.id) if each.label == label else each for each in row]
        for row in message.buttons
    ]


@button("all_out")
async def all_out(turn: Turn, draft_id: int) -> None:
    draft = await Draft.get(turn.db, draft_id)
    if (draft.owner, draft.form) != (turn.update.sender, ENDING.name):
        raise Problem("flow.not_yours")
    if not draft.is_open:
        raise Problem(f"flow.already_{draft.state}")
    session = forms.open_session(turn, draft)
    session.answers["ending"] = Ending.RESCUED
    await forms.submit(turn, session)


@forms.submitted(ENDING, annotate=_annotate, unfinished=pass_on_as_progress)
async def report(turn: Turn, session: FormSession) -> None:
    t, case, answers = turn.t, await _case_of(turn, session), session.values
    session.draft.case_id, photos = case.id, answers.get("photos", [])
    visit = Visit(
        Ending(answers["ending"]),
        answers.get("rescued", 0),
        answers.get("dead", 0),
        lines(answers.get("words"), _taken_to(session)),
        (*photos,),
    )
    if visit.ending is Ending.RESCUED and "rescued" in session.draft.guessed:  # the words may tell of more
        visit = visit._replace(rescued=session.answers["rescued"])
    if (
        not (case.life_at_risk and working.is_in_hand(turn.person, case))
        or case.remaining != session.answers["waiting"]
    ):
        await working.note_progress(
            turn,
            turn.person,
            case,
            lines(visit.words, t("ending.not_applied", ending=session.shown("ending"))),
            photos,
        )
        await turn.reply(
            Message(text=_too_late(turn, case), buttons=[[_to_the_order(turn, case)]], drill=case.drill)
        )
        return
    await endings.report(turn, turn.person, case, visit)
    if case.is_open:
        said = t("ending.left", number=case.number, count=case.remaining)
    else:
        said = lines(t("order.finished", number=case.number), case.outcome)
    if visit.ending is Ending.RESCUED and "taken_to" not in answers:
        await forms.begin(turn, AFTER_A_RESCUE, subject=case.id, heading=case.number, remark=said)
    else:
        await turn.reply(Message(text=said, buttons=_ways_on(turn, case), drill=case.drill))


async def _offer_the_undo(turn: Turn, session: FormSession, message: Message) -> None:
    """In place of 取消, which would read as taking the rescue back."""
    kept = [[each for each in row if not (each.data or "").endswith(":cancel")] for row in message.buttons]
    message.buttons = [*filter(None, kept), *_ways_on(turn, await _case_of(turn, session))]


async def _keep_what_there_is(turn: Turn, session: FormSession) -> None:
    await forms.end(turn, session.draft, "submitted")
    if await working.may_note(turn, turn.person, await _case_of(turn, session)):
        await _add_details(turn, session)


@forms.submitted(AFTER_A_RESCUE, annotate=_offer_the_undo, unfinished=_keep_what_there_is)
async def add_details(turn: Turn, session: FormSession) -> None:
    case = await _add_details(turn, session)
    text = turn.t("order.finished" if case.done_at else "order.noted", number=case.number)
    await turn.reply(Message(text=text, buttons=_ways_on(turn, case), drill=case.drill))


@on_logged("case.unaccounted", essential=True)
async def ask_the_desk(context: Context, line: LogLine) -> None:
    card = Card("unaccounted", line.case_id or 0)
    await context.announce(card, Priority.URGENT, to_act=await staffing.duty_officers(context))


@on_logged("case.*")
async def keep_current(context: Context, line: LogLine) -> None:
    if (case := await case_of(context, line)).ending or line.kind == "case.taken_again":
        await context.refresh(Card("unaccounted", case.id))


@view("unaccounted", live=True)
async def draw(context: Context, subjects: list[str], chat: str) -> Message:
    t, case = context.t, await Case.get(context.db, int(subjects[0]))
    if not (case.unsettled and case.is_open):
        return Message(
            text=t("case.stands", number=case.number, state=case_text.state(context, case)), drill=case.drill
        )
    return Message(
        title=t(
            "ending.unaccounted",
            number=case.number,
            ending=t(f"ending.name.{case.ending}"),
            count=case.remaining,
        ),
        text=lines(
            *await text.rows(context, [case]),
            t("case.line.reporter", who=await case_text.reporter(context, case)),
            t("ending.decide"),
        ),
        buttons=await buttons.directing(context, case, None),
        urgent=True,
        drill=case.drill,
    )


@case_button("settle", DESK)
async def settle(turn: Turn, case: Case, decision: str) -> None:
    if decision not in get_args(Decision):
        raise Overtaken
    await endings.settle(turn, turn.person, case, cast(Decision, decision))
    await turn.confirm(turn.t(f"settle.{decision}"))
    undo = [] if case.is_open else [[press(turn.t("order.button.undo"), "take_again", case.id)]]
    said = lines(f"{case.number} {turn.t(f'settle.{decision}')}", case.outcome)
    await turn.reply(Message(text=said, buttons=undo, drill=case.drill))


async def _add_details(turn: Turn, session: FormSession) -> Case:
    case, answers = await _case_of(turn, session), session.answers
    crew, words, photos = (
        (answers.get("crew_size"), answers.get("vehicles")),
        answers.get("words", ""),
        answers.get("photos", []),
    )
    await endings.add_details(turn, turn.person, case, Details(_taken_to(session), *crew, words, (*photos,)))
    return case


async def _case_of(context: Context, session: FormSession) -> Case:
    return await Case.get(context.db, int(session.draft.subject))


def _taken_to(session: FormSession) -> str:
    return (
        session.township.t("ending.went", place=session.shown("taken_to"))
        if "taken_to" in session.values
        else ""
    )


def _too_late(turn: Turn, case: Case) -> str:
    if case.life_at_risk and working.is_in_hand(turn.person, case):
        return turn.t("ending.count_changed", number=case.number, count=case.remaining)
    return turn.t("order.finished_too_late", number=case.number, state=case_text.state(turn, case))


def _to_the_order(turn: Turn, case: Case) -> Button:
    return press(turn.t("order.button.back"), "order", case.id)


def _ways_on(turn: Turn, case: Case) -> list[list[Button]]:
    team_id = turn.person.team_id or case.team_id
    team = [press(turn.t("teams.button.open"), "team", team_id)] if team_id else []
    return [[*team, press(turn.t("order.button.undo"), "take_again", case.id)]]
