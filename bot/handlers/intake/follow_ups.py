"""A message about a case that is already filed. It reaches the crews and the desk with no further press."""

import copy

from bot.chat import Message, lines, press, room_of
from bot.eoc.cases import corrections, lookup
from bot.eoc.cases.access import check_may_see
from bot.eoc.intake import filing, unconfirmed
from bot.eoc.rights import DESK, ROSTER
from bot.flows.forms.cases import FOLLOW_UP
from bot.flows.forms.intake import RELAYED, REPORT
from bot.flows.reports import answers_of, changes_since, place_of
from bot.flows.session import FormSession
from bot.flows.understanding import danger_unsettled
from bot.handlers.cases import crew_replies
from bot.handlers.cases import text as case_text
from bot.handlers.cases.buttons import case_button
from bot.handlers.core import attachments, drafts, forms
from bot.handlers.core.context import Turn
from bot.handlers.intake import screen
from bot.handlers.intake.filing import withdraw_case
from bot.problem import Problem
from bot.reading.reports.remarks import read_remarks
from storage import case_messages
from storage.cases import Case, Changes
from storage.drafts import Draft

REPORT_FORMS = (REPORT.name, RELAYED.name)
NEWS = "news"  # the subject of the draft that records one such message


async def take(
    turn: Turn, case: Case, text: str, *, guessed: bool = False, form: Draft | None = None
) -> None:
    """`guessed`: they did not name the case. `form` is the 續報 that they have open, if any."""
    case, remarks = await lookup.survivor(turn, case), read_remarks(text)
    if message_id := turn.update.message_id:
        await case_messages.note(turn.db, room_of(turn.update.chat), message_id, case)
    if await crew_replies.take_order(turn, case, remarks):
        return
    if remarks.withdraws and turn.person.id in await case.reporter_ids(turn.db):
        await withdraw_case(turn, case)
        return
    if turn.read(text).chatter or remarks.confirms:
        if turn.update.private:
            await turn.reply(how_it_stands(turn, case))
        return
    if remarks.asks_status and (case.life_at_risk or not turn.read(text).danger):
        await answer_how_it_stands(turn, case, text)
        return
    answered = await attachments.is_rest_of_album(turn)
    session, refusals, remark = await _deliver(turn, case, text)
    if not (answered and not refusals) and not await turn.is_eoc(turn.chat):
        case = await Case.get(turn.db, case.id)
        message = _receipt(turn, case, session, lines(drafts.remark_on(turn, refusals), remark))
        if (
            DESK(turn.person, turn.township) or turn.person.unit in case.units
        ):  # they may have meant to act on it
            message.buttons.append([press(turn.t("report.open_case", number=case.number), "open", case.id)])
        if form:
            message.buttons.insert(0, [press(turn.t("report.finished_telling"), "f", form.id, "send")])
        elif guessed:
            message.buttons.append([press(turn.t("report.not_this_case"), "not_this_case", session.draft.id)])
        await turn.reply(message)


async def answer_how_it_stands(turn: Turn, case: Case, text: str) -> None:
    """The desk hears that they asked."""
    await turn.log("case.asked_after", turn.person, case, words=text)
    await turn.reply(how_it_stands(turn, case, turn.t("report.desk_told_you_asked")))


def how_it_stands(turn: Turn, case: Case, remark: str = "") -> Message:
    state = turn.t("case.line.state", state=case_text.state(turn, case))
    call_119 = turn.t("flow.call_119") if case.life_at_risk and case.is_open else ""
    text = lines(state, remark, call_119)
    return Message(title=turn.t("report.received", number=case.number), text=text, drill=case.drill)


@case_button("follow_up", ROSTER)
async def start_follow_up(turn: Turn, case: Case) -> None:
    await check_may_see(turn, turn.person, case)
    await forms.begin(turn, FOLLOW_UP, subject=case.id, heading=case.number)


async def _ask_for_news(turn: Turn, session: FormSession, remark: str, page: int) -> Message:
    t, draft = turn.t, session.draft
    done = press(t("report.finished_telling"), "f", draft.id, "send")
    text = lines(remark, t("flow.question", ask=t("form.follow_up.words.ask")))
    return Message(title=f"{session.title} {draft.heading}", text=text, buttons=[[done]])


@forms.submitted(FOLLOW_UP, draw=_ask_for_news)
async def end_follow_up(turn: Turn, session: FormSession) -> None:
    case, answers = await Case.get(turn.db, int(session.draft.subject)), session.answers
    if session.values:
        changes = Changes(place=place_of(session) or None, life_at_risk=session.life_at_risk or None)
        await filing.follow_up(
            turn, turn.person, case, answers.get("words", ""), answers.get("photos", []), changes
        )
    session.draft.case_id = case.id
    await turn.reply(how_it_stands(turn, await lookup.survivor(turn, await Case.get(turn.db, case.id))))


async def _deliver(turn: Turn, case: Case, text: str) -> tuple[FormSession, list[Problem], str]:
    """Lays the case out as a report form, and reads the message into it as if that were still open."""
    form, before = RELAYED if case.source else REPORT, answers_of(case)
    draft = await Draft(
        owner=turn.update.sender or "",
        chat=turn.chat,
        form=form.name,
        subject=NEWS,
        state="submitted",
        answers=copy.deepcopy(before),
        passed=before,
        skipped=[field.key for field in form.fields],
        started_at=turn.sent_at,
        touched_at=turn.sent_at,
        case_id=case.id,
    ).add(turn.db)
    session = FormSession(form, draft, turn.township, turn.now)
    refusals = await drafts.absorb(turn, session, text)
    await draft.save(turn.db)
    reading, remarks = turn.read(text), read_remarks(text)
    changes = (
        changes_since(session, before)
        if await corrections.may_correct(turn, turn.person, case)
        else Changes()
    )
    changes.life_at_risk = (reading.life_at_risk and not remarks.freed) or None
    for key in ("description", "photos"):
        changes.answers.pop(key, None)
    photos, rescue_was_over = session.answers.get("photos", []), case.life_at_risk and not case.is_open
    if turn.person.unit in case.units and turn.person.id != case.reporter_id:
        remark = await crew_replies.take_news(turn, case, text, photos, changes)
    else:
        await filing.follow_up(turn, turn.person, case, text.strip(), photos, changes)
        remark = ""
        if rescue_was_over and not (case.is_open or remarks.freed):
            await unconfirmed.put_to_the_desk(turn, draft, "finished", danger=True)
    if danger_unsettled(session.answers) and not case.life_at_risk:
        await unconfirmed.put_to_the_desk(turn, draft, "report", danger=True, dispatches=not remarks.supposes)
    return session, refusals, remark


def _receipt(turn: Turn, case: Case, session: FormSession, remark: str) -> Message:
    t, before, rescue = turn.t, session.draft.passed or {}, case.life_at_risk and case.is_open
    now = answers_of(case)
    changed = [key for key in ("category", "place", "people", "depth_cm") if now.get(key) != before.get(key)]
    facts = [
        t("flow.line", label=session.label(session.form[key]), answer=shown)
        for key in changed
        if (shown := session.shown(key))
    ]
    unsettled = danger_unsettled(session.answers) and not case.life_at_risk
    ask = t("flow.question", ask=t("field.life_at_risk.ask")) if unsettled else ""
    told = (
        t("report.crew_told", unit=t.join(case.units))
        if case.is_open and case.units
        else t("report.desk_told")
    )
    return Message(
        title=t("report.added", number=case.number),
        text=lines(
            remark,
            *facts,
            "" if turn.person.unit in case.units else told,
            t("flow.call_119") if rescue and not before["life_at_risk"] else "",
            ask,
        ),
        buttons=[screen.danger_buttons(turn, session.draft.id)] if unsettled else [],
        drill=case.drill,
    )
