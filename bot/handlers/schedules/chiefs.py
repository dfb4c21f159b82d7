"""The village round as a chief answers it: with one press, in words, or with news that makes a report."""

from datetime import timedelta

from bot.chat import Button, Message, lines, press
from bot.eoc.intake.situation import Awaited, Begun
from bot.eoc.schedules import obligations
from bot.flows.form import Answers
from bot.flows.forms.schedules import VILLAGE_STATUS
from bot.handlers.core import forms
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button
from bot.handlers.intake import messages, receipts, replies, telling_parts
from bot.handlers.intake.awaited import answers
from bot.handlers.schedules import filing
from bot.handlers.schedules.kinds import Kind
from bot.problem import Problem
from bot.reading.reports.replies import read_reply
from storage.cases import Case
from storage.categories import Category
from storage.entries import Entry
from storage.owed import Owed
from storage.tellings import Origin, Part, Telling

_FORM = VILLAGE_STATUS.name
_ALL_SAFE = {"life_at_risk": False}
_TROUBLES = {Category.FLOOD: "flood", Category.ROAD: "road", Category.LANDSLIDE: "road"}
_SAME_ALARM = timedelta(minutes=15)


@button("round_danger")
async def danger(turn: Turn, owed_id: int) -> None:
    """Taken however old the round is."""
    owed = await filing.theirs(turn, owed_id)
    if owed.form != _FORM:
        raise Problem("chat.old_button")
    await filing.hand_in(turn, owed, {"life_at_risk": True})


@button("round_report")
async def report_the_notes(turn: Turn, entry_id: int) -> None:
    """What they wrote for the round starts the report, so that nobody types it twice."""
    entry = await Entry.get(turn.db, entry_id)
    if (entry.form, entry.author_id) != (_FORM, turn.person.id):
        raise Problem("chat.old_button")
    notes = entry.answers.get("notes", "")
    if any(
        notes in each.words for each in await Telling.recent(turn.db, turn.chat, entry.made_at - _SAME_ALARM)
    ):
        raise Problem("flow.already_submitted")
    await messages.hear(turn, notes, Begun.REPORT)


async def _round_answered(turn: Turn) -> Owed | None:
    """By an all-clear or by news. With the round's form open, by what that form has no room for."""
    update, village = turn.update, turn.person.village
    if not (village and update.private):
        return None
    reading, session = turn.read(update.text), await messages.open_form(turn)
    if session and session.form is VILLAGE_STATUS:
        is_all_safe = says_all_safe(turn) and session.values in ({}, _ALL_SAFE)
        is_a_report = reading.danger == "possible" or (
            reading.sure and reading.address and not reading.danger
        )
        is_more = update.pin or update.media or is_a_report
        return await Owed.find(turn.db, int(session.draft.subject)) if is_all_safe or is_more else None
    if session or not (reading.category or reading.danger or reading.all_clear or says_all_safe(turn)):
        return None
    asked = [each for each in await Owed.still_open(turn.db) if each.form == _FORM and each.is_awaited]
    return next((each for each in asked if each.subject == village), None)


async def _answers_the_round(turn: Turn) -> bool:
    return await _round_answered(turn) is not None


@answers(Awaited.VILLAGE_ROUND, _answers_the_round)
async def take_the_answer(turn: Turn) -> bool:
    """A chief who answers with news has answered, and has made a report."""
    text, session = turn.update.text, await messages.open_form(turn)
    reading, so_far = turn.read(text), session.values if session else {}
    if not (owed := await _round_answered(turn)):
        return True
    if says_all_safe(turn) or (reading.all_clear and not session):
        await filing.hand_in(turn, owed, _ALL_SAFE | ({} if says_all_safe(turn) else {"notes": text}))
        return False
    if session and session.life_at_risk:
        await forms.submit(turn, session)
        return True
    trouble = _TROUBLES.get(reading.category) if reading.category else None
    given = ({"troubles": [trouble]} if trouble else {}) | so_far | {"life_at_risk": reading.life_at_risk}
    notes = lines(so_far.get("notes"), text)
    await obligations.submit(turn, turn.person, owed, given | ({"notes": notes} if notes else {}))
    if session:
        await forms.end(turn, session.draft, "cancelled")
    if so_far.get("notes") and not text:
        await messages.hear(turn, notes, Begun.REPORT)
        return False
    return True


def says_all_safe(turn: Turn) -> bool:
    """And nothing else: anything more may be news, and is taken as a report."""
    update = turn.update
    reply = read_reply(update.text.replace(turn.person.village or "", ""))
    is_plain = update.private and not (update.media or reply.has_more)
    return is_plain and reply.says - {"acknowledged"} == {"safe"}


def _lasting_troubles(last: Answers) -> Answers:
    """Danger is never repeated by itself, for each word of it sends a crew."""
    return {} if last.get("life_at_risk") or last == _ALL_SAFE else dict(last)


def _danger_button(context: Context, owed: Owed) -> Button:
    return press(context.t("round.danger"), "round_danger", owed.id)


async def _receipt(turn: Turn, owed: Owed, entry: Entry) -> None:
    t = turn.t
    if entry.answers.get("life_at_risk"):
        await _report_rescue(turn, owed, entry)
        return
    text = t("round.thanks" if entry.answers == _ALL_SAFE else "round.thanks_troubled", village=owed.heading)
    report = offer(t, "report")
    if "notes" in entry.answers:
        report = press(report.label, "round_report", entry.id)
    await turn.reply(Message(text=text, buttons=[[report], [press(t("owed.extra"), "owed_extra", owed.id)]]))


async def _report_rescue(turn: Turn, owed: Owed, entry: Entry) -> None:
    """It is a case at once, and the chief is then asked where. A doubled press makes one case."""
    await turn.go_private()
    words = entry.answers.get("notes") or turn.t("round.rescue_words", village=owed.heading)
    recent = await Telling.recent(turn.db, turn.chat, turn.sent_at - _SAME_ALARM)
    cases = await Case.among(
        turn.db, [each.case_id for each in recent if each.case_id and words in each.words]
    )
    if case := next((each for each in cases if each.is_open), None):
        await turn.reply(await receipts.receipt(turn, case))
        return
    telling = await telling_parts.begin(turn, Origin.REPORT)
    pressed = {"category": Category.TRAPPED.value, "village": owed.owers.village}
    telling.chat, telling.parts = (
        turn.chat,
        [Part(at=turn.sent_at, text=words), Part(at=turn.sent_at, answers=pressed)],
    )
    told = await telling_parts.go_on(turn, telling, due=True)
    await turn.reply(await replies.draw(turn, replies.Heard(telling, told)))


filing.scheduled(
    Kind(
        VILLAGE_STATUS, nothing=_ALL_SAFE, carry=_lasting_troubles, shortcut=_danger_button, receipt=_receipt
    )
)
