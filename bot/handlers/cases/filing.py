"""A report's draft becomes a case: on 送出, or without it when life is at risk."""

from bot.chat import Message, lines, press
from bot.eoc import intake
from bot.eoc.rights import STAFF
from bot.flows.forms.report import RELAYED, REPORT
from bot.flows.reports import report_of
from bot.flows.sheet import Sheet
from bot.handlers import forms
from bot.handlers.cases import repeats
from bot.handlers.cases.receipts import dispatch_news, receipt
from bot.handlers.scene import Turn
from storage.cases import Case
from storage.drafts import Draft


async def _annotate(turn: Turn, sheet: Sheet, message: Message) -> None:
    t, draft = turn.t, sheet.draft
    if not (sheet.life_at_risk or sheet.missing or draft.focus):  # for what the reader failed to hear
        alarm = press(t("report.raise_alarm"), "f", draft.id, "choose", "life_at_risk", "yes")
        message.buttons.insert(len(message.buttons) - 1, [alarm])
    if sheet.life_at_risk and sheet.answers.get("place", {}).get("vague"):
        message.text += "\n" + t("report.vague_place")
    if draft.chat != draft.owner:
        message.text += "\n" + t("report.in_a_group")
    if case := await Case.find(turn.db, draft.case_id):
        message.title += " " + case.number
        message.text += "\n\n" + t("report.already_passed_on", number=case.number)
    else:
        await repeats.offer_case(turn, sheet, message)


async def _pass_on(turn: Turn, sheet: Sheet) -> None:
    draft, first_time = sheet.draft, sheet.draft.case_id is None
    case = await _file(turn, sheet, incomplete=True)
    if not first_time:
        return
    draft.history.clear()  # what the crew already has cannot be gone back over
    if placeless := "place" not in sheet.answers:  # the place that we now ask for must come to this draft
        await Draft.park_others(turn.db, draft.owner, draft.id)
        draft.state = "active"
    ask = turn.t("report.still_need_place" if placeless else "report.add_more")
    moves = {"flow.resume": "resume"} if sheet.missing else {"flow.send": "send", "flow.resume": "resume"}
    await turn.reply(
        Message(
            title=turn.t("report.passed_on", number=case.number),
            text=lines(await dispatch_news(turn, case), turn.t("flow.call_119"), ask),
            buttons=[[press(turn.t(label), "f", draft.id, move) for label, move in moves.items()]],
            urgent=True,
            drill=case.drill,
        )
    )


async def _withdraw(turn: Turn, sheet: Sheet) -> None:
    case = await Case.get(turn.db, sheet.draft.case_id or 0)
    await turn.log("case.withdrawn", turn.person, case)
    await turn.reply(Message(text=turn.t("report.withdrawn", number=case.number), drill=case.drill))


@forms.submitted(REPORT, annotate=_annotate, unfinished=_pass_on, cancelled=_withdraw)
@forms.submitted(RELAYED, STAFF, annotate=_annotate, unfinished=_pass_on, cancelled=_withdraw)
async def submit(turn: Turn, sheet: Sheet) -> None:
    message = await receipt(turn, await _file(turn, sheet, incomplete=False), "report.received")
    if waiting := await _unsent_reports(turn):
        message.text += "\n\n" + turn.t("report.another_waits")
        message.buttons.append([press(turn.t("report.resume_other"), "f", waiting[-1].id, "resume")])
    await turn.reply(message)


async def _file(turn: Turn, sheet: Sheet, *, incomplete: bool) -> Case:
    if "real" in sheet.draft.guessed and not await turn.in_drill():
        sheet.answers.pop("real", None)  # the drill has ended since, and nobody said that this was part of it
    report, photos = report_of(sheet, incomplete=incomplete), sheet.answers.get("photos", [])
    if case := await Case.find(turn.db, sheet.draft.case_id):
        await intake.amend(turn, turn.person, case, report, photos)
    else:
        case = await intake.file_case(turn, turn.person, report, photos)
        sheet.draft.case_id = case.id
    return case


async def _unsent_reports(turn: Turn) -> list[Draft]:
    unsent = await Draft.open_of(turn.db, turn.update.sender or "")
    return [
        each for each in unsent if each.form in (REPORT.name, RELAYED.name) and each.said and not each.case_id
    ]
