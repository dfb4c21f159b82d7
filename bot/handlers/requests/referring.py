"""Passing a case to an outside body, and noting its EMIC number. Its unit is then asked about it daily."""

from bot.chat import Button, press
from bot.eoc.cases import lateness, lookup, working
from bot.eoc.rights import ROSTER
from bot.flows.forms.requests import REFERRAL
from bot.flows.session import FormSession
from bot.handlers.cases.browsing import EXTRA_ACTIONS, open_case
from bot.handlers.cases.buttons import case_button
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.problem import Problem
from storage.cases import UNCOUNTED, Case

_BODIES = ("contractor", "power", "water", "telecom", "highway", "county")


def _on_a_case(turn: Turn, case: Case) -> list[Button]:
    allowed = working.leads(turn.person, case) and case.status not in UNCOUNTED
    return [press(turn.t("referral.button"), "refer", case.id)] if allowed else []


EXTRA_ACTIONS.append(_on_a_case)


def _check_leads(turn: Turn, case: Case) -> None:
    if not working.leads(turn.person, case):
        raise Problem("referral.not_yours")


@case_button("refer", ROSTER)
async def begin(turn: Turn, case: Case) -> None:
    _check_leads(turn, case)
    body = {"id": "", "name": case.passed_to} if case.passed_to else None
    await forms.begin(
        turn,
        REFERRAL,
        subject=case.id,
        heading=case.number,
        answers={"body": body, "emic_number": case.emic_number},
        picks={"body": [(key, turn.t(f"referral.body.{key}")) for key in _BODIES]},
    )


@forms.submitted(REFERRAL)
async def refer(turn: Turn, session: FormSession) -> None:
    case = await lookup.survivor(turn, await Case.get(turn.db, int(session.draft.subject)))
    _check_leads(turn, case)
    body, emic_number = session.shown("body"), session.shown("emic_number")
    if handed := body != case.passed_to:
        case.passed_to = body
        await turn.log("case.passed_out" if body else "case.taken_back", turn.person, case, words=body)
    if emic_number != case.emic_number:
        case.emic_number = emic_number
        await turn.log("case.emic_noted", turn.person, case, words=emic_number)
    await lateness.save(turn, case, moved_on=handed)
    await open_case(turn, case)
