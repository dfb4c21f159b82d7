"""轉交 in the chat: passing a case to an outside body, and noting its EMIC number."""

from bot.chat import Button, press
from bot.eoc.cases import lookup, referring
from bot.eoc.rights import ROSTER
from bot.flows.forms.requests import REFERRAL
from bot.flows.session import FormSession
from bot.handlers.cases.browsing import EXTRA_ACTIONS, open_case
from bot.handlers.cases.buttons import case_button
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from storage.cases import Case

_BODIES = ("contractor", "power", "water", "telecom", "highway", "county")


def _on_a_case(turn: Turn, case: Case) -> list[Button]:
    allowed = referring.may_refer(turn.person, case)
    return [press(turn.t("referral.button"), "refer", case.id)] if allowed else []


EXTRA_ACTIONS.append(_on_a_case)


@case_button("refer", ROSTER)
async def begin(turn: Turn, case: Case) -> None:
    referring.check_may_refer(turn.person, case)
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
    await referring.refer(turn, turn.person, case, session.shown("body"))
    await referring.note_emic_number(turn, turn.person, case, session.shown("emic_number"))
    await open_case(turn, case)
