"""Reporting: guided from /report, or opened by a sentence, a photo or a pin."""

from datetime import datetime, timedelta
from typing import Any

from bot.chat import Message, lines, press
from bot.eoc import duplicates, intake
from bot.eoc.rights import STAFF
from bot.flows.form import Form
from bot.flows.forms.report import RELAYED, REPORT
from bot.flows.sheet import Sheet
from bot.handlers import attachments, drafts, forms
from bot.handlers.cases import describing
from bot.handlers.commands import offer
from bot.handlers.routes import button, command, unprompted
from bot.handlers.scene import Scene, Turn
from bot.problem import Problem
from bot.reading.addresses import address_key
from storage.attachments import Attachment
from storage.cases import Case, Report
from storage.categories import EMIC_TYPES, Category
from storage.drafts import Draft
from storage.people import Role

_JUST_REPORTED = timedelta(minutes=15)


@command("report", section="report", order=0, pinned=True)
async def start_report(turn: Turn, words: str = "") -> None:
    await _start(turn, REPORT, words)


@command("phone", STAFF, section="report", order=1)
async def start_relayed(turn: Turn, words: str = "") -> None:
    await _start(turn, RELAYED, words)


@unprompted(20)
async def rest_of_album(turn: Turn) -> bool:
    """Photos that were still uploading when 送出 was pressed go where the first one went."""
    first, media = await attachments.is_rest_of_album(turn), turn.update.media
    if not (first and first.case_id and media and turn.person.id):
        return False
    draft = await Draft.holding(turn.db, first.sender, "attachment_id", first.id)
    if draft and draft.is_open:
        return False
    await Attachment.attach(
        turn.db, [(await attachments.receive(turn, media)).id], first.case_id, first.stage
    )
    return not turn.update.text


@unprompted(90)
async def one_message_report(turn: Turn) -> bool:
    update = turn.update
    if turn.person.role == Role.STRANGER or not await is_for_the_bot(turn):
        return False
    reading = turn.read(update.text)
    if update.edited and not reading.life_at_risk:
        return True
    turn.chat = update.chat
    if (
        update.pin
        or (update.media and update.media.kind != "file")
        or (update.text.strip() and not reading.chatter)
    ):
        await drafts.feed(turn, await _new_report(turn, REPORT))
    elif update.private or update.mentions_bot:
        text = turn.t("file.not_media" if update.media else "report.greeting")
        await turn.reply(Message(text=text, buttons=[[offer(turn.t, "report"), offer(turn.t, "menu")]]))
    return True


async def is_for_the_bot(turn: Turn) -> bool:
    """In the EOC's chat people answer cards while talking to each other, so only a mention counts there."""
    update = turn.update
    return (
        update.private
        or update.mentions_bot
        or (update.replies_to_bot and not await turn.is_eoc(update.chat))
    )


@button("rescue_from")
async def rescue_from_other_form(turn: Turn, draft_id: int, index: int) -> None:
    draft = await Draft.get(turn.db, draft_id)
    if draft.owner != turn.update.sender or not 0 <= index < len(draft.said):
        raise Problem("chat.old_button")
    await drafts.feed(turn, await _new_report(turn, REPORT), draft.said[index].text)


@button("add_to")
async def add_to_case(turn: Turn, draft_id: int, case_id: int) -> None:
    """Only to a case that the draft was offered, so that a forged press reaches no other."""
    draft = await Draft.get(turn.db, draft_id)
    if draft.owner != turn.update.sender or not draft.is_open or draft.case_id:
        raise Problem("chat.old_button")
    turn.chat, sheet = turn.update.chat, forms.open_sheet(turn, draft)
    case = await _same_as(turn, sheet)
    if not case or case.id != case_id:
        await forms.show(turn, sheet, turn.t("report.no_longer_same"))
        return
    left_out = {"category", "description", "photos"}
    details = [
        turn.t("flow.line", label=sheet.label(f), answer=sheet.shown(f.key))
        for f in sheet.fields
        if f.key in sheet.values.keys() - left_out
    ]
    words = lines(sheet.answers.get("description"), *details)
    placeless = "place" in sheet.answers and case.latitude is None
    place = report_of(sheet).model_dump(include=intake.PLACE, exclude_defaults=True) if placeless else None
    case = await intake.follow_up(
        turn, turn.person, case, words, sheet.answers.get("photos", []), place=place
    )
    draft.case_id = case.id
    await forms.end(turn, draft, "submitted")
    await turn.reply(_receipt(turn, case, "report.added"))


async def _annotate(turn: Turn, sheet: Sheet, message: Message) -> None:
    """Offers, and never asks: 送出 always files a new case at once."""
    t, draft = turn.t, sheet.draft
    if not (sheet.life_at_risk or sheet.missing or draft.focus):  # for what the reader failed to hear
        alarm = press(t("report.raise_alarm"), "f", draft.id, "choose", "life_at_risk", "yes")
        message.buttons.insert(len(message.buttons) - 1, [alarm])
    if case := await Case.find(turn.db, draft.case_id):
        message.title += " " + case.number
        message.text += "\n\n" + t("report.already_passed_on", number=case.number)
    elif case := await _same_as(turn, sheet):
        key = "report.looks_like" if "category" in sheet.answers else "report.just_reported"
        message.text += "\n\n" + t(key, case=describing.one_line(turn, case))
        row = [press(t("report.add_to", number=case.number), "add_to", draft.id, case.id)]
        message.buttons.insert(max(0, len(message.buttons) - 1), row)


async def _pass_on(turn: Turn, sheet: Sheet) -> None:
    first_time = sheet.draft.case_id is None
    case = await _file(turn, sheet, incomplete=True)
    if first_time:
        ask = turn.t("report.still_need_place") if "place" not in sheet.answers else turn.t("report.add_more")
        moves = {"flow.resume": "resume"} if sheet.missing else {"flow.send": "send", "flow.resume": "resume"}
        await turn.reply(
            Message(
                title=turn.t("report.passed_on", number=case.number),
                text=lines(turn.t("flow.call_119"), ask),
                buttons=[[press(turn.t(label), "f", sheet.draft.id, move) for label, move in moves.items()]],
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
    case = await _file(turn, sheet, incomplete=False)
    message = _receipt(turn, case, "report.received")
    if waiting := await _other_drafts(turn, sheet.draft.id):
        message.text += "\n\n" + turn.t("report.another_waits")
        message.buttons.append([press(turn.t("report.resume_other"), "f", waiting[-1].id, "resume")])
    await turn.reply(message)


def report_of(sheet: Sheet, *, incomplete: bool = False) -> Report:
    values = sheet.values
    category = Category(values.get("category", Category.TRAPPED))  # only a rescue is filed without one
    cause = sheet.answers.get("cause") if category == Category.TRAPPED else None
    when = values.get("reported_at")
    return Report(
        category=category,
        emic_type=cause or EMIC_TYPES[category],
        life_at_risk=sheet.life_at_risk,
        incomplete=incomplete,
        drill=values.get("real") is False,
        description=values.get("description", ""),
        **place_of(sheet, sheet.answers.get("village")),
        people=values.get("people"),
        depth_cm=values.get("depth_cm"),
        answers=values,
        caller=values.get("caller", ""),
        caller_phone=values.get("caller_phone"),
        source=values.get("source", "phone") if sheet.form is RELAYED else None,
        reported_at=datetime.fromisoformat(when) if when else sheet.draft.started_at,
    )


def place_of(sheet: Sheet, village: str | None = None) -> dict[str, Any]:
    """The columns of a case that its place fills."""
    place, area = dict(sheet.answers.get("place", {})), sheet.township.area
    if village and not place.get("village") and not place.get("outside"):
        place["village"] = village
    if "address" in place:
        place["address_key"] = address_key(place["address"], [area.county, area.town, *area.village_names])
    return place


async def _start(turn: Turn, form: Form, words: str) -> None:
    """/report after a pin or a photo goes on with that draft, rather than asking for them again."""
    draft = await Draft.active(turn.db, turn.update.sender or "")
    fresh = draft and draft.form == form.name and turn.now - draft.touched_at < _JUST_REPORTED
    if draft and fresh and "category" not in draft.answers:
        sheet = forms.open_sheet(turn, draft)
    else:
        sheet = await _new_report(turn, form)
    if words or turn.update.media:
        await drafts.feed(turn, sheet, words)
    else:
        await forms.show(turn, sheet)


async def _new_report(turn: Turn, form: Form) -> Sheet:
    sheet = await forms.new_sheet(turn, form)
    if (event := await turn.event()) and event.drill:
        sheet.guess("real", False)
    return sheet


async def _file(turn: Turn, sheet: Sheet, *, incomplete: bool) -> Case:
    if "real" in sheet.draft.guessed and not ((event := await turn.event()) and event.drill):
        sheet.answers.pop("real", None)  # the drill has ended since, and nobody said that this was part of it
    report, photos = report_of(sheet, incomplete=incomplete), sheet.answers.get("photos", [])
    if case := await Case.find(turn.db, sheet.draft.case_id):
        await intake.amend(turn, turn.person, case, report, photos)
    else:
        case = await intake.file_case(turn, turn.person, report, photos)
        sheet.draft.case_id = case.id
    return case


async def _same_as(turn: Turn, sheet: Sheet) -> Case | None:
    """An open case nearby; or, for a stray photo or word, the one that this person has just reported."""
    if sheet.life_at_risk:
        return None
    if "category" in sheet.answers:
        return await duplicates.likely_original(turn, report_of(sheet)) if "place" in sheet.answers else None
    if not sheet.draft.said:
        return None
    latest = await Case.reported_by(turn.db, turn.person.id, 1)
    return next(
        (case for case in latest if case.is_open and turn.now - case.received_at < _JUST_REPORTED), None
    )


async def _other_drafts(turn: Turn, besides: int) -> list[Draft]:
    unsent = await Draft.open_of(turn.db, turn.update.sender or "")
    return [
        d
        for d in unsent
        if d.id != besides and d.form in (REPORT.name, RELAYED.name) and d.said and not d.case_id
    ]


def _receipt(scene: Scene, case: Case, title: str) -> Message:
    t = scene.t
    if case.life_at_risk:
        what_next = lines(t("report.rescue_sent", unit=case.unit or ""), t("flow.call_119"))
    else:
        what_next = t("report.what_next")
    return Message(
        title=t(title, number=case.number),
        text=lines(f"{describing.kind(scene, case)}｜{describing.place(scene, case)}", what_next),
        buttons=[[press(t("case.button.follow_up"), "follow_up", case.id), offer(t, "report")]],
        urgent=case.life_at_risk,
        drill=case.drill,
    )
