"""Asks the desk to register the dead and badly hurt whom a case tells of."""

from datetime import timedelta
from typing import Final

from bot.chat import Card, Message, lines, press
from bot.eoc import reminding
from bot.eoc.cases import lookup
from bot.eoc.losses import deaths
from bot.eoc.people import staffing
from bot.eoc.requests import county
from bot.eoc.rights import DESK
from bot.flows.forms.losses import CASUALTY
from bot.handlers.cases import text as case_text
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, on_logged, view
from bot.problem import Problem
from storage.cases import Case
from storage.deadlines import Deadline
from storage.log import LogLine

_DEADLINE: Final = "casualty_mentioned"  # handled by `chasing.chase_the_desk`
_TIME_TO_REGISTER = timedelta(minutes=30)


async def offer_to_merge_instead(turn: Turn, case: Case) -> bool:
    """For 退回. If the case has a registered death, answers with what can be done instead, and says so."""
    try:
        await deaths.check_may_reject(turn.db, case)
    except Problem as refusal:
        buttons = [
            press(turn.t("case.button.merge"), "merge", case.id),
            press(turn.t("form.casualty.title"), "entries", CASUALTY.name, case.id, 0),
        ]
        await turn.reply(Message(text=refusal.worded(turn.t), buttons=[buttons], drill=case.drill))
        return True
    return False


@on_logged("case.*")
async def read_the_words(context: Context, line: LogLine) -> None:
    if not (line.words or line.kind == "case.reported"):
        return
    case = await lookup.survivor(context, await Case.get(context.db, line.case_id or 0))
    if line.kind == "case.absorbed":  # its words were read already, and their question moves to this case
        ask = bool(await deaths.unregistered(context.db, case))
    else:
        ask = await deaths.note_words(context, case, line.words or case.description)
    if ask:
        await context.tell(await staffing.duty_officers(context), Card("casualty_mentioned", case.id))
        await Deadline.arm(context.db, _DEADLINE, case.id, context.now + _TIME_TO_REGISTER)


async def still_to_register(context: Context, case: Case) -> str:
    """Empty when the register has everyone whom the case's words tell of."""
    gaps = await deaths.unregistered(context.db, case)
    return lines(
        *(
            context.t("mention.gap", what=context.t(f"loss.{state}"), told=told, registered=registered)
            for state, (told, registered) in gaps.items()
        )
    )


@view("casualty_mentioned")
async def draw(context: Context, subjects: list[str], chat: str) -> Message | None:
    t, case = context.t, await Case.get(context.db, int(subjects[0]))
    gaps = await still_to_register(context, case)
    if not gaps or await reminding.drill_is_over(context, case.event_id):
        return None
    stage = county.next_stage(case, await county.reports_on(context.db, case))
    return Message(
        title=t("mention.title", number=case.number),
        text=lines(
            case_text.one_line(context, case), gaps, t("ending.dead_counted" if case.dead else "mention.ask")
        ),
        buttons=[
            [press(t("mention.register"), "entry_add", CASUALTY.name, case.id)],
            [press(t("county.draft", stage=t(f"report_stage.{stage}")), "entry_add", county.REPORT, case.id)],
            [press(t("mention.dismiss"), "casualty_dismiss", case.id)],
        ],
        drill=case.drill,
    )


@button("casualty_dismiss", DESK)
async def dismiss(turn: Turn, case_id: int) -> None:
    case = await lookup.survivor(turn, await Case.get(turn.db, case_id))
    await deaths.dismiss(turn, turn.person, case)
    await turn.redraw(
        Message(
            text=turn.t("mention.dismissed", number=case.number, name=turn.person.name),
            buttons=[[press(turn.t("mention.register"), "entry_add", CASUALTY.name, case.id)]],
            drill=case.drill,
        )
    )
