"""接案, progress, 完成, and the desk's review."""

from bot.chat import Button, Card, Message, press, token
from bot.eoc.cases import bulk, working
from bot.eoc.cases.access import Overtaken, is_in_its_team
from bot.eoc.contractors.work import is_unrecorded
from bot.eoc.rights import DESK, ROSTER
from bot.flows.forms.cases import FINISH, REOPENING
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button, how_it_stands
from bot.handlers.contractors import work as contractors
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button
from bot.handlers.intake.commands import await_news
from bot.handlers.rescues import endings
from bot.problem import Problem
from storage.attachments import Attachment
from storage.cases import Case


@case_button("order", ROSTER, "order")
async def show_order(turn: Turn, case: Case) -> None:
    await turn.go_private()
    await working.check_may_note(turn, turn.person, case)
    await turn.reply(Card("order", case.id))


@case_button("accept", ROSTER, "order")
async def accept(turn: Turn, case: Case, unit_token: str) -> None:
    await working.accept(turn, turn.person, case, _unit(turn, case, unit_token))
    await turn.confirm(turn.t("order.accepted", number=case.number))
    await turn.redraw(Card("order", case.id))


async def take(turn: Turn, case: Case) -> None:
    """接案, typed."""
    try:
        await working.accept(turn, turn.person, case)
    except Overtaken:
        await turn.reply(await how_it_stands(turn, case))
    else:
        await turn.reply(Card("order", case.id) if turn.update.private else await how_it_stands(turn, case))


@case_button("decline", ROSTER, "order")
async def decline(turn: Turn, case: Case, unit_token: str) -> None:
    """Declines at once, and asks why afterwards, so that a missing reason delays nothing."""
    was_their_teams = is_in_its_team(turn.person, case)
    for_the_unit = await working.decline(turn, turn.person, case, _unit(turn, case, unit_token))
    text = turn.t(
        "order.declined" if for_the_unit else "teams.handed_back" if was_their_teams else "order.excused",
        number=case.number,
    )
    why = press(turn.t("order.button.why"), "progress", case.id)
    undo = [press(turn.t("order.button.undo"), "take_again", case.id)] if for_the_unit else []
    if case.life_at_risk and turn.update.private:  # whatever they type next is why
        await await_news(turn, case)
    await turn.reply(Message(text=text, buttons=[[why, *undo]], drill=case.drill))


@case_button("arrive", ROSTER, "order")
async def arrive(turn: Turn, case: Case) -> None:
    await working.arrive(turn, turn.person, case)
    await turn.confirm(turn.t("order.arrived"))
    await turn.redraw(Card("order", case.id))


@case_button("take_again", ROSTER, "order")
async def take_again(turn: Turn, case: Case) -> None:
    await working.take_again(turn, turn.person, case)
    await endings.drop_drafts(turn, case)
    await turn.redraw(Card("order", case.id))


@button("take_again_all")
async def take_all_again(turn: Turn, bundle_id: int) -> None:
    cases, _ = await bulk.unchanged(turn, bundle_id)
    cases = await bulk.take_again(turn, turn.person, cases)
    await turn.redraw(turn.t("order.taken_again", count=len(cases)))


@case_button("finish", ROSTER, "order")
async def pressed_finish(turn: Turn, case: Case, unit_token: str) -> None:
    await start_finish(turn, case, unit_token)


async def start_finish(turn: Turn, case: Case, unit_token: str, note: str = "") -> None:
    working.check_in_hand(turn.person, case, _unit(turn, case, unit_token))
    if case.life_at_risk:
        await endings.begin(turn, case, note)
    elif is_in_its_team(turn.person, case) and await is_unrecorded(turn, case):
        await contractors.begin(turn, case, note)
    else:
        await forms.begin(turn, FINISH, subject=case.id, heading=case.number, answers={"words": note})


@forms.submitted(FINISH, unfinished=endings.pass_on_as_progress)
async def finish(turn: Turn, session: FormSession) -> None:
    case, answers = await Case.get(turn.db, int(session.draft.subject)), session.answers
    session.draft.case_id = case.id
    if case.life_at_risk and working.is_in_hand(turn.person, case):  # it has become a rescue since
        await Attachment.attach(turn.db, answers.get("photos", []), case.id, "after")
        await endings.begin(turn, case, answers.get("words", ""))
        return
    try:
        working.check_in_hand(turn.person, case)
    except Problem:
        await working.note_progress(
            turn, turn.person, case, answers.get("words", ""), answers.get("photos", [])
        )
        undo: list[list[Button]] = []
        text = turn.t("order.finished_too_late", number=case.number, state=case_text.state(turn, case))
    else:
        used = {name: answers.get(name) for name in ("crew_size", "vehicles")}
        await working.finish(
            turn, turn.person, case, answers.get("words", ""), answers.get("photos", []), **used
        )
        text = turn.t("order.finished", number=case.number)
        undo = [[press(turn.t("order.button.undo"), "take_again", case.id)]]
    await turn.reply(Message(text=text, buttons=undo, drill=case.drill))


@case_button("close", DESK)
async def close(turn: Turn, case: Case) -> None:
    await working.close(turn, turn.person, case)
    await turn.confirm(turn.t("review.closed", number=case.number))
    await turn.redraw(Card("case", case.id))


@case_button("reopen", DESK)
async def start_reopening(turn: Turn, case: Case) -> None:
    working.check_reopenable(turn, turn.person, case)
    await forms.begin(turn, REOPENING, subject=case.id, heading=case.number)


@forms.submitted(REOPENING, DESK)
async def reopen(turn: Turn, session: FormSession) -> None:
    case = await Case.get(turn.db, int(session.draft.subject))
    await working.reopen(turn, turn.person, case, session.answers.get("words", ""))
    text = turn.t("review.reopened", number=case.number, state=case_text.state(turn, case))
    await turn.reply(Message(text=text, drill=case.drill))


def _unit(turn: Turn, case: Case, unit_token: str) -> str:
    """The unit that a button names. Empty if there is no longer such a unit."""
    return next(
        (each for each in (*case.units, *turn.township.config.units) if token(each) == unit_token), ""
    )
