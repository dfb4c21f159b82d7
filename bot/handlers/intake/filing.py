"""A report's draft becomes a case: on 送出, or without it when life is at risk."""

from bot.chat import Message, lines, press
from bot.eoc.intake import filing
from bot.eoc.rights import STAFF
from bot.flows.forms.intake import RELAYED, REPORT
from bot.flows.reports import report_of
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Turn
from bot.handlers.intake import duplicates
from bot.handlers.intake.receipts import dispatch_news, receipt
from storage.cases import Case
from storage.drafts import Draft


async def _annotate(turn: Turn, session: FormSession, message: Message) -> None:
    t, draft = turn.t, session.draft
    if not (session.life_at_risk or session.missing or draft.focus):  # for what the reader failed to hear
        alarm = press(t("report.raise_alarm"), "f", draft.id, "choose", "life_at_risk", "yes")
        message.buttons.insert(len(message.buttons) - 1, [alarm])
    if session.life_at_risk and session.answers.get("place", {}).get("vague"):
        message.text += "\n" + t("report.vague_place")
    if draft.chat != draft.owner:
        message.text += "\n" + t("report.in_a_group")
    if case := await Case.find(turn.db, draft.case_id):
        message.title += " " + case.number
        message.text += "\n\n" + t("report.already_passed_on", number=case.number)
    else:
        await duplicates.offer_case(turn, session, message)


async def _pass_on(turn: Turn, session: FormSession) -> None:
    draft, first_time = session.draft, session.draft.case_id is None
    case = await _file(turn, session, incomplete=True)
    if not first_time:
        return
    draft.history.clear()  # what the crew already has cannot be gone back over
    if placeless := "place" not in session.answers:  # the place that we now ask for must come to this draft
        await Draft.park_others(turn.db, draft.owner, draft.id)
        draft.state = "active"
    ask = turn.t("report.still_need_place" if placeless else "report.add_more")
    moves = {"flow.resume": "resume"} if session.missing else {"flow.send": "send", "flow.resume": "resume"}
    await turn.reply(
        Message(
            title=turn.t("report.passed_on", number=case.number),
            text=lines(await dispatch_news(turn, case), turn.t("flow.call_119"), ask),
            buttons=[[press(turn.t(label), "f", draft.id, move) for label, move in moves.items()]],
            urgent=True,
            drill=case.drill,
        )
    )


async def _withdraw(turn: Turn, session: FormSession) -> None:
    case = await Case.get(turn.db, session.draft.case_id or 0)
    await turn.log("case.withdrawn", turn.person, case)
    await turn.reply(Message(text=turn.t("report.withdrawn", number=case.number), drill=case.drill))


@forms.submitted(REPORT, annotate=_annotate, unfinished=_pass_on, cancelled=_withdraw)
@forms.submitted(RELAYED, STAFF, annotate=_annotate, unfinished=_pass_on, cancelled=_withdraw)
async def submit(turn: Turn, session: FormSession) -> None:
    message = await receipt(turn, await _file(turn, session, incomplete=False), "report.received")
    if waiting := await _unsent_reports(turn):
        message.text += "\n\n" + turn.t("report.another_waits")
        message.buttons.append([press(turn.t("report.resume_other"), "f", waiting[-1].id, "resume")])
    await turn.reply(message)


async def _file(turn: Turn, session: FormSession, *, incomplete: bool) -> Case:
    if "real" in session.draft.guessed and not await turn.in_drill():
        session.answers.pop(
            "real", None
        )  # the drill has ended since, and nobody said that this was part of it
    report, photos = report_of(session, incomplete=incomplete), session.answers.get("photos", [])
    if case := await Case.find(turn.db, session.draft.case_id):
        await filing.amend(turn, turn.person, case, report, photos)
    else:
        case = await filing.file_case(turn, turn.person, report, photos)
        session.draft.case_id = case.id
    return case


async def _unsent_reports(turn: Turn) -> list[Draft]:
    unsent = await Draft.open_of(turn.db, turn.update.sender or "")
    return [
        each for each in unsent if each.form in (REPORT.name, RELAYED.name) and each.said and not each.case_id
    ]
