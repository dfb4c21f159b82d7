"""Merging a case into the one that it repeats, and undoing that."""

from bot.chat import Message, lines, press
from bot.eoc.cases import duplicates, lookup
from bot.eoc.rights import DESK
from bot.flows.forms.cases import MERGER
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import command
from bot.problem import Problem
from storage.cases import Case


@command("merge", DESK, section="cases", order=5, public=True)
async def merge_by_number(turn: Turn, words: str = "") -> None:
    if len(numbers := words.split()) != 2:
        raise Problem("merge.usage")
    await _merge(turn, *[await lookup.case_numbered(turn, number) for number in numbers])


@case_button("merge", DESK)
async def start_merger(turn: Turn, case: Case) -> None:
    likely = await duplicates.likely_original(turn, case, besides=case.id)
    remark = turn.t("merge.likely", case=case_text.one_line(turn, likely)) if likely else ""
    answers = {"number": likely and likely.number}
    await forms.begin(turn, MERGER, subject=case.id, heading=case.number, answers=answers, remark=remark)


@forms.submitted(MERGER, DESK)
async def merge(turn: Turn, session: FormSession) -> None:
    duplicate = await Case.get(turn.db, int(session.draft.subject))
    await _merge(turn, duplicate, await lookup.case_numbered(turn, session.answers["number"]))


@case_button("unmerge", DESK)
async def unmerge(turn: Turn, case: Case) -> None:
    await duplicates.unmerge(turn, turn.person, case)
    text = turn.t("merge.undone", number=case.number, state=case_text.state(turn, case))
    await turn.reply(Message(text=text, drill=case.drill))


@case_button("merge_anyway", DESK)
async def merge_anyway(turn: Turn, case: Case, original_id: int) -> None:
    await _merge(turn, case, await Case.get(turn.db, original_id), sure=True)


async def _merge(turn: Turn, duplicate: Case, original: Case, *, sure: bool = False) -> None:
    """Merges, or first asks whether they are sure if that would end a rescue at another house."""
    both = lines(*(case_text.one_line(turn, each) for each in (duplicate, original)))
    try:
        await duplicates.merge(turn, turn.person, duplicate, original, sure=sure)
    except duplicates.RescueElsewhere as doubt:
        answers = [
            press(turn.t("merge.anyway"), "merge_anyway", duplicate.id, original.id),
            press(turn.t("decide.leave"), "leave", duplicate.id),
        ]
        title = doubt.worded(turn.t)
        await turn.reply(Message(title=title, text=both, buttons=[answers], drill=duplicate.drill))
        return
    original = await lookup.survivor(turn, duplicate)
    undo = press(turn.t("case.button.unmerge"), "unmerge", duplicate.id)
    text = turn.t("merge.done", number=duplicate.number, into=original.number)
    await turn.reply(Message(text=lines(text, both), buttons=[[undo]], drill=duplicate.drill))
