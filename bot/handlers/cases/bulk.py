"""Working many cases at once: from a list's buttons, or by typing `完成 2 3 7`."""

from bot.chat import Card, Message, lines, press, token
from bot.eoc.cases import bulk, search
from bot.eoc.cases.access import check_may_see
from bot.eoc.intake.router import COLD
from bot.eoc.rights import DECIDERS, DESK, ROSTER, Right
from bot.handlers.cases import correcting, deciding, holding, lists, numbers, working
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import CaseHandler
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button, command
from bot.handlers.rescues import dispatching
from bot.problem import NotACommand, Problem
from bot.reading.reports.remarks import read_remarks
from bot.township.township import Township
from storage.case_lists import State
from storage.cases import Case
from storage.drafts import Draft
from storage.people import Person

_NAMED = 12  # cases in an answer


def _works_cases(person: Person, township: Township) -> bool:
    return bool(person.id and (person.unit or person.team_id)) or DESK(person, township)


@button("bulk", ROSTER)
async def pressed(turn: Turn, name: str, bundle_id: int) -> None:
    if name not in bulk.ACTIONS:
        raise Problem("chat.old_button")
    cases, count = await bulk.unchanged(turn, bundle_id)
    cases = bulk.applicable(turn, turn.person, name, cases)
    if not cases:
        raise Problem("bulk.none_left")
    left = turn.t("decide.already_decided", count=count - len(cases)) if count > len(cases) else ""
    if name == "dispatch":
        await dispatching.ask_which_team(turn, cases)
    else:
        await turn.redraw(await _do(turn, name, cases, "", left))


def _typed(name: str, may: Right, state: State, order: int) -> None:
    @command(name, may, section="cases", order=order, public=True)
    async def act_on_numbers(turn: Turn, words: str = "") -> None:
        """Acts on the cases named, or else the one quoted or the only one that fits, or offers a list."""
        cases, note = await numbers.named(turn, words)
        if name == "finish" and read_remarks(note).not_done:
            raise NotACommand("bulk.usage", keyword=turn.t(f"command.{name}.keyword"))
        if cases:
            await _act_on(turn, name, cases, note)
        elif words or await _is_answering_a_form(turn):
            raise NotACommand("bulk.usage", keyword=turn.t(f"command.{name}.keyword"))
        else:
            await _choose(turn, name, state)


_typed("approve", DECIDERS, "pending", 10)
_typed("accept", _works_cases, "assigned", 11)
_typed("finish", _works_cases, "open", 12)
_typed("hold", _works_cases, "open", 13)
_typed("close", DESK, "done", 14)


def _singly(name: str, may: Right, begin: CaseHandler, order: int) -> None:
    @command(name, may, section="cases", order=order, public=True)
    async def act_on_each(turn: Turn, words: str = "") -> None:
        """Does what each case's button of that name does. Several are redirected together."""
        cases, _ = await numbers.named(turn, words)
        if not cases:
            raise (NotACommand if words else Problem)(
                "bulk.usage_one", keyword=turn.t(f"command.{name}.keyword")
            )
        if len(cases) == 1:
            await begin(turn, cases[0])
        elif name == "redirect":
            await deciding.offer_units_for_all(turn, cases)
        else:
            raise Problem("bulk.one_at_a_time", keyword=turn.t(f"command.{name}.keyword"))


_singly("redirect", DECIDERS, deciding.offer_units, 15)
_singly("reject", DECIDERS, deciding.offer_reasons, 16)
_singly("norescue", DESK, correcting.ask_to_confirm, 17)


async def _is_answering_a_form(turn: Turn) -> bool:
    draft = await Draft.active(turn.db, turn.update.sender or "")
    return bool(draft and turn.now - draft.touched_at < COLD)


async def _choose(turn: Turn, name: str, state: State) -> None:
    unit = None if DESK(turn.person, turn.township) else turn.person.unit
    listed = await lists.new(turn, state=state, unit=unit)
    ids = await listed.case_ids(turn.db, search.viewer(turn.person, turn.township))
    if name == "finish" and turn.person.team_id:
        await turn.reply(Card("team", turn.person.team_id))
        return
    cases = await Case.among(turn.db, ids[:2])
    rescues = [case for case in cases if case.life_at_risk] if name == "accept" else []
    if unit and len(chosen := rescues or cases) == 1:
        await _act_on(turn, name, chosen, "")
    else:
        await turn.reply(await lists.draw(turn, listed, ticking=len(ids) > 1))


async def _act_on(turn: Turn, name: str, cases: list[Case], note: str) -> None:
    for case in cases:
        await check_may_see(turn, turn.person, case)
    if len(cases) == 1 and name == "finish" and cases[0].life_at_risk:
        await working.start_finish(turn, cases[0], token(cases[0].unit or ""), note)
        return
    if len(cases) == 1 and name == "accept" and turn.person.unit in cases[0].units:
        await working.take(turn, cases[0])
        return
    able = bulk.applicable(turn, turn.person, name, cases)
    unable = [_why_not(turn, name, case) for case in cases if case not in able][:_NAMED]
    await turn.reply(
        await _do(turn, name, able, note, lines(*unable)) if able else Message(text=lines(*unable))
    )


def _why_not(turn: Turn, name: str, case: Case) -> str:
    if case.life_at_risk and case.is_open and name in ("finish", "hold"):
        return turn.t(f"bulk.not_a_rescue.{name}", number=case.number)
    return turn.t("bulk.unchanged", number=case.number, state=case_text.state(turn, case))


async def _do(turn: Turn, name: str, cases: list[Case], note: str, left: str) -> Message:
    t, buttons = turn.t, []
    if name == "hold":
        return await holding.reasons(turn, cases, left)
    if name == "merge":
        original = await bulk.merge(turn, turn.person, cases)
        title = t("bulk.merged", count=len(cases), number=original.number)
    else:
        await bulk.act(turn, turn.person, name, cases, note)
        title = t("bulk.done", action=t(f"bulk.action.{name}"), count=len(cases))
    if name == "finish":
        buttons = [[press(t("order.button.undo"), "take_again_all", (await bulk.bundle_of(turn, cases)).id)]]
    named = [case_text.one_line(turn, case, 20) for case in cases[:_NAMED]]
    text = lines(*named, "…" if len(cases) > _NAMED else "", left)
    return Message(title=title, text=text, buttons=buttons, drill=all(case.drill for case in cases))
