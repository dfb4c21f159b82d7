"""核准, 改派, 退回, 批示 and assisting units."""

from bot.chat import Button, Card, Message, lines, press, rows, token
from bot.eoc.cases import bulk, deciding
from bot.eoc.people import staffing
from bot.eoc.rights import DECIDERS, DESK
from bot.flows.forms.cases import ASSISTANCE, INSTRUCTION, REJECTION
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button, how_it_stands
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.core.routes import button
from bot.handlers.losses.deaths import offer_to_merge_instead
from bot.problem import Problem
from storage.cases import Case
from storage.outbox import Posting, Priority
from storage.people import Person

_NAMED = 12  # cases in an answer
_REASONS = ("duplicate", "outside", "not_found", "not_a_disaster")


@case_button("approve", DECIDERS)
async def approve(turn: Turn, case: Case, seen: int) -> None:
    await deciding.approve(turn, turn.person, case, seen)
    await turn.confirm(turn.t("decide.approved", number=case.number, unit=case.unit))
    await turn.redraw(Card("case", case.id))


@button("approve_all", DECIDERS)
async def approve_all(turn: Turn, bundle_id: int) -> None:
    """Approves a digest's cases, except those that have changed hands since it was drawn."""
    cases, count = await bulk.unchanged(turn, bundle_id)
    approved = await bulk.act(turn, turn.person, "approve", cases)
    left = count - len(approved)
    done = turn.t("decide.approved_all", count=len(approved)) if approved else ""
    await turn.notice(lines(done, turn.t("decide.already_decided", count=left) if left else ""))
    if turn.update.press and (pressed := turn.update.press.message_id):
        for posting in (await Posting.at(turn.db, turn.update.chat, pressed))[:1]:
            await posting.edit(Priority.REPLY, turn.now).queue(turn.db)


@case_button("redirect", DECIDERS)
async def offer_units(turn: Turn, case: Case) -> None:
    deciding.check_open(turn, turn.person, case)
    buttons, note = await _unit_buttons(turn, "assign", case.id, case.round)
    text = lines(case_text.one_line(turn, case), note)
    await _ask(turn, case, turn.t("decide.which_unit", number=case.number), text, buttons)


async def offer_units_for_all(turn: Turn, cases: list[Case]) -> None:
    buttons, note = await _unit_buttons(turn, "assign_all", (await bulk.bundle_of(turn, cases)).id)
    title = turn.t("decide.which_unit", number=turn.t("bulk.these", count=len(cases)))
    await turn.reply(Message(title=title, text=lines(_listed(turn, cases), note), buttons=buttons))


@button("assign_all", DECIDERS)
async def assign_all(turn: Turn, bundle_id: int, unit_token: str) -> None:
    (cases, count), unit = await bulk.unchanged(turn, bundle_id), _unit(turn, unit_token)
    moved = await bulk.redirect(turn, turn.person, cases, unit)
    left = turn.t("decide.already_decided", count=count - len(moved)) if count > len(moved) else ""
    title = turn.t(
        "decide.redirected", number=turn.t("bulk.these", count=len(moved)), unit=unit, name=turn.person.name
    )
    await turn.redraw(Message(title=title if moved else "", text=lines(_listed(turn, moved), left)))


async def _unit_buttons(turn: Turn, action: str, *arguments: int) -> tuple[list[list[Button]], str]:
    """Those with someone to reach come first. The note says what marks the others."""
    t, units = turn.t, turn.township.config.units
    staffed = {
        person.unit for person in await staffing.reachable(turn, await Person.in_units(turn.db, units))
    }
    buttons = [
        press(unit if unit in staffed else t("decide.unstaffed", unit=unit), action, *arguments, token(unit))
        for unit in sorted(units, key=lambda unit: unit not in staffed)
    ]
    return rows(buttons, 3), "" if staffed >= set(units) else t("decide.unstaffed_means")


def _unit(turn: Turn, unit_token: str) -> str:
    if unit := next((unit for unit in turn.township.config.units if token(unit) == unit_token), None):
        return unit
    raise Problem("chat.old_button")


def _listed(turn: Turn, cases: list[Case]) -> str:
    return lines(
        *(case_text.one_line(turn, case, 20) for case in cases[:_NAMED]), "…" * (len(cases) > _NAMED)
    )


@case_button("assign", DECIDERS)
async def assign(turn: Turn, case: Case, seen: int, unit_token: str) -> None:
    unit = _unit(turn, unit_token)
    await deciding.redirect(turn, turn.person, case, seen, unit)
    more = [press(turn.t(f"case.button.{name}"), name, case.id) for name in ("assist", "instruct")]
    text = turn.t("decide.redirected", number=case.number, unit=unit, name=turn.person.name)
    await turn.redraw(Message(text=text, buttons=[more], drill=case.drill))


@case_button("reject", DECIDERS)
async def offer_reasons(turn: Turn, case: Case) -> None:
    deciding.check_open(turn, turn.person, case)
    if await offer_to_merge_instead(turn, case):
        return
    t = turn.t
    buttons = [
        press(t(f"decide.reason.{key}"), "reject_as", case.id, case.round, key)
        for key in (*_REASONS, "other")
    ]
    text = lines(case_text.one_line(turn, case), t("decide.rejecting_a_rescue") if case.life_at_risk else "")
    await _ask(turn, case, t("decide.why", number=case.number), text, rows(buttons, 2))


@case_button("reject_as", DECIDERS)
async def reject(turn: Turn, case: Case, seen: int, key: str) -> None:
    deciding.check_open(turn, turn.person, case, seen)
    if key not in _REASONS:
        await forms.begin(turn, REJECTION, subject=f"{case.id}/{seen}", heading=case.number)
        return
    await deciding.reject(turn, turn.person, case, seen, turn.t(f"decide.reason.{key}"))
    await turn.redraw(_rejected(turn, case))


@forms.submitted(REJECTION, DECIDERS)
async def reject_in_own_words(turn: Turn, session: FormSession) -> None:
    case_id, seen = map(int, session.draft.subject.split("/"))
    case = await Case.get(turn.db, case_id)
    await deciding.reject(turn, turn.person, case, seen, session.answers["words"])
    await turn.reply(_rejected(turn, case))


@case_button("leave", DESK)
async def leave_as_it_is(turn: Turn, case: Case) -> None:
    await turn.redraw(Message(text=await how_it_stands(turn, case), drill=case.drill))


@case_button("instruct", DECIDERS)
async def start_instruction(turn: Turn, case: Case) -> None:
    await forms.begin(
        turn, INSTRUCTION, subject=case.id, heading=case.number, remark=case_text.one_line(turn, case)
    )


@forms.submitted(INSTRUCTION, DECIDERS)
async def instruct(turn: Turn, session: FormSession) -> None:
    case = await Case.get(turn.db, int(session.draft.subject))
    await deciding.instruct(turn, turn.person, case, session.answers["words"])
    await turn.reply(Message(text=turn.t("decide.instructed", number=case.number), drill=case.drill))


@case_button("assist", DECIDERS)
async def start_assistance(turn: Turn, case: Case) -> None:
    deciding.check_open(turn, turn.person, case)
    await forms.begin(
        turn, ASSISTANCE, subject=case.id, heading=case.number, answers={"units": case.assisting}
    )


@forms.submitted(ASSISTANCE, DECIDERS)
async def assist(turn: Turn, session: FormSession) -> None:
    case = await Case.get(turn.db, int(session.draft.subject))
    await deciding.set_assisting(turn, turn.person, case, session.answers.get("units", []))
    key = "decide.assisted" if case.assisting else "decide.unassisted"
    await turn.reply(
        Message(text=turn.t(key, number=case.number, units=turn.t.join(case.assisting)), drill=case.drill)
    )


async def _ask(turn: Turn, case: Case, title: str, text: str, buttons: list[list[Button]]) -> None:
    """Asks in a new message, so that the card stays pressable if the question is never answered."""
    buttons.append([press(turn.t("decide.leave"), "leave", case.id)])
    await turn.reply(Message(title=title, text=text, buttons=buttons, drill=case.drill))


def _rejected(turn: Turn, case: Case) -> Message:
    text = turn.t("decide.rejected", number=case.number, reason=case.outcome, name=turn.person.name)
    return Message(text=text, drill=case.drill)
