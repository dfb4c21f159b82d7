"""A report as its writer sees it: whether the EOC has it, what was understood, and one question."""

from bot.chat import Button, Message, clip, lines, press, rows
from bot.flows.screen import answer_rows, move_button, question_for
from bot.flows.session import FormSession
from bot.flows.understanding import danger_unsettled
from bot.handlers.core.context import Turn
from bot.handlers.intake import receipts, similar, which_place
from locales import Wording
from storage.cases import Case
from storage.unconfirmed import Unconfirmed

_MOST_BUTTONS = 6  # beside the choices that answer the question
_UNDERSTOOD = ("category", "place", "people", "depth_cm", "caller", "caller_phone", "contact", "photos")


async def draw(turn: Turn, session: FormSession, remark: str, page: int) -> Message:
    t, case = turn.t, await Case.find(turn.db, session.draft.case_id)
    question, answers = await _question(turn, session, page)
    rescue = await receipts.dispatch_news(turn, case) if case and case.life_at_risk and case.is_open else ""
    is_news = case and turn.update.message_id and session.draft.said[1:]
    rescue = t("report.crew_told", unit=t.join(case.units)) if case and case.units and is_news else rescue
    alarm = lines(rescue, t("flow.call_119") if session.life_at_risk else "")
    return Message(
        title=await _whether_the_eoc_has_it(turn, session, case),
        text="\n\n".join(filter(None, [lines(alarm, remark), _understood(session), question])),
        buttons=_buttons(session, answers),
        urgent=session.life_at_risk,
        drill=case.drill if case else None,
    )


def several(turn: Turn, sessions: list[FormSession], current: FormSession) -> Message:
    t, entries = turn.t, []
    for n, session in enumerate(sessions, 1):
        mark = f"{t('category_icon.trapped')} " if session.life_at_risk else ""
        kind = session.shown("category") or t("report.kind_unknown")
        entries.append(f"{n}. {mark}{kind}｜{clip(session.shown('place'), 40) or t('case.no_place')}")
    rescue = any(session.life_at_risk for session in sessions)
    ask = question_for(current, current.missing[0]) if current.missing else ""
    which = t("report.of_number", n=sessions.index(current) + 1) if ask else ""
    opening = [
        move_button(each, t("report.change_number", n=n), "resume") for n, each in enumerate(sessions, 1)
    ]
    return Message(
        title=t("report.unsent_several", count=len(sessions)),
        text="\n\n".join(
            filter(None, [t("flow.call_119") if rescue else "", lines(*entries), lines(which, ask)])
        ),
        buttons=[[move_button(current, t("report.send_all"), "send")], *rows(opening, 3)],
        urgent=rescue,
    )


def danger_buttons(turn: Turn, draft_id: int) -> list[Button]:
    return [press(turn.t("report.raise_alarm"), "danger", draft_id, 1), _denial(turn.t, draft_id)]


def _denial(t: Wording, draft_id: int) -> Button:
    return press(t("field.life_at_risk.deny"), "danger", draft_id, 0)


async def _whether_the_eoc_has_it(turn: Turn, session: FormSession, case: Case | None) -> str:
    if case:
        return turn.t("report.received", number=case.number)
    if await Unconfirmed.open(turn.db, session.draft.id):
        return turn.t("report.at_the_desk")
    if session.life_at_risk:
        return turn.t("report.unsent_rescue")
    if not session.values.keys() - {"real"}:
        return turn.t("report.unsent_empty", title=session.title)
    if any(said.recorded_at for said in session.draft.said):
        return turn.t("report.unsent_rescue")
    return turn.t("report.unsent", minutes=f"{turn.township.config.deadlines.quiet_minutes:g}")


def _understood(session: FormSession) -> str:
    """Their own words are on their screen already."""
    t, shown = session.township.t, [each for each in session.fields if each.key in _UNDERSTOOD]
    answered = [(session.label(each), clip(session.shown(each.key), 100)) for each in shown]
    return lines(*(t("flow.line", label=label, answer=answer) for label, answer in answered if answer))


async def _question(turn: Turn, session: FormSession, page: int) -> tuple[str, list[list[Button]]]:
    """The most pressing one, with the buttons that answer it."""
    t, draft, asking = turn.t, session.draft, session.asking
    if not draft.focus:
        if danger_unsettled(session.answers):
            ask = t("flow.question", ask=t("field.life_at_risk.ask"))
            return lines(ask, t("flow.call_119")), [danger_buttons(turn, draft.id)]
        if doubt := await which_place.question(turn, session) or await similar.question(turn, session):
            return doubt
        if session.answers.get("no_incident"):
            return t("report.will_be_answered"), []
    vague = t("report.vague_place") if session.answers.get("place", {}).get("vague") else ""
    in_a_group = t("report.in_a_group") if draft.chat != draft.owner and session.missing else ""
    if not asking:
        return lines(vague, t("report.add_more" if draft.case_id else "flow.review")), []
    return lines(vague, question_for(session, asking), in_a_group), answer_rows(session, asking, page)


def _buttons(session: FormSession, answers: list[list[Button]]) -> list[list[Button]]:
    """Whatever does not fit is under 修改, and 取消 and 上一步 can be typed."""
    t, draft = session.township.t, session.draft
    has_begun = bool(session.values.keys() - {"real"})
    send = [] if session.missing else [move_button(session, t("flow.send"), "send")]
    correct = [move_button(session, t("flow.correct"), "fields")] if has_begun and not draft.focus else []
    wanted = [*_toggles(session, has_begun), *_steering(session), *_kind_guessed(session)]
    taken = len([*send, *correct]) + sum(_is_no_choice(key) for row in answers for key in row)
    extras = wanted[: max(0, _MOST_BUTTONS - taken)]
    toggles, steering = [key for key in extras if key not in _steering(session)], [*correct]
    steering += [key for key in extras if key in _steering(session)]
    first = [send, *answers] if session.life_at_risk else [*answers, send]
    buttons = [row for row in (*first, toggles, steering) if row]
    pressable = [key for row in buttons for key in row if key.data]
    return buttons if len(pressable) > 1 or correct else [row for row in first if row]  # 取消 is never first


def _toggles(session: FormSession, has_begun: bool) -> list[Button]:
    """The guesses that matter most are one press from being overruled."""
    t, draft, toggles = session.township.t, session.draft, []
    if draft.focus:
        return []
    if session.answers.get("real") is False:
        toggles.append(move_button(session, t("field.real.deny"), "choose", "real", "yes"))
    if session.life_at_risk and {"life_at_risk", "category"} & set(draft.guessed):
        toggles.append(_denial(t, draft.id))
    elif has_begun and not (session.life_at_risk or danger_unsettled(session.answers)):
        toggles.append(press(t("report.raise_alarm"), "danger", draft.id, 1))
    return toggles


def _kind_guessed(session: FormSession) -> list[Button]:
    label = session.township.t("flow.correct_one", label=session.label(session.form["category"]))
    guessed = (
        "category" in session.draft.guessed and "category" in session.answers and not session.draft.focus
    )
    return [move_button(session, label, "correct", "category")] if guessed else []


def _steering(session: FormSession) -> list[Button]:
    t, draft = session.township.t, session.draft
    back = (
        [move_button(session, t("flow.back"), "back", draft.step)] if draft.focus or not draft.words else []
    )
    return [*(back if draft.history or draft.focus else []), move_button(session, t("flow.cancel"), "cancel")]


def _is_no_choice(key: Button) -> bool:
    return not (":choose:" in (key.data or "") or (key.data or "").startswith("which_place"))
