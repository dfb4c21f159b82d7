"""The village round as a chief answers it: with one press, in words, or with news that makes a report."""

from datetime import timedelta

from bot.chat import Button, Message, lines, press
from bot.flows.form import Answers
from bot.flows.forms.intake import REPORT
from bot.flows.forms.schedules import VILLAGE_STATUS
from bot.handlers.core import drafts, forms
from bot.handlers.core.commands import offer
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, on_message
from bot.handlers.intake.reporting import new_report
from bot.handlers.schedules import filing
from bot.handlers.schedules.kinds import Kind
from bot.problem import Problem
from bot.reading.reports.replies import read_reply
from storage.cases import Case
from storage.categories import Category
from storage.drafts import Draft
from storage.entries import Entry
from storage.owed import Owed

_FORM = VILLAGE_STATUS.name
_ALL_SAFE = {"life_at_risk": False}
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
    entry, origin = await Entry.get(turn.db, entry_id), f"notes:{entry_id}"
    if (entry.form, entry.author_id) != (_FORM, turn.person.id):
        raise Problem("chat.old_button")
    if begun := await Draft.about(turn.db, turn.chat, REPORT.name, origin):
        await drafts.pressed(turn, begun.id, "resume")
    else:
        await drafts.feed(turn, await new_report(turn, REPORT, origin), entry.answers.get("notes", ""))


@on_message
async def more_than_the_form_takes(turn: Turn) -> bool:
    """The round's form has no room for a pin, a photo or a voice note. They go to a report."""
    update = turn.update
    draft = await Draft.active(turn.db, turn.chat) if update.private and turn.person.id else None
    if not draft or draft.form != _FORM:
        return False
    session = forms.open_session(turn, draft)
    if says_all_safe(turn) and session.values in ({}, _ALL_SAFE):
        await filing.hand_in(turn, await filing.theirs(turn, int(draft.subject)), _ALL_SAFE)
        return True
    if not (update.pin or update.media):
        return False
    if session.life_at_risk:
        await forms.submit(turn, session)
        return False  # the rescue's own draft is now the active one, and takes it
    await drafts.feed(turn, await new_report(turn, REPORT), lines(session.answers.get("notes"), update.text))
    return True


@on_message
async def typed_all_safe(turn: Turn) -> bool:
    if not turn.person.village or not says_all_safe(turn):
        return False
    for owed in await Owed.still_open(turn.db):
        if owed.form == _FORM and owed.is_awaited and owed.subject == turn.person.village:
            await filing.nothing_to_report(turn, owed.id)
            return True
    return False


def says_all_safe(turn: Turn) -> bool:
    """And nothing else: anything more may be news, and is taken as a report."""
    update = turn.update
    reply = read_reply(update.text.replace(turn.person.village or "", ""))
    is_plain = update.private and not (update.media or update.edited or reply.has_more)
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
    subject, words = f"round:{owed.id}", entry.answers.get("notes", "")
    if not words and (begun := await _just_begun(turn, subject)):
        await forms.show(turn, forms.open_session(turn, begun))
        return
    session = await new_report(turn, REPORT, subject)
    session.answers.update(category=Category.TRAPPED.value, village=owed.owers.village)
    if words and REPORT.understand:
        session.draft.focus = "description"  # so that the words are kept, and not taken for the place
        REPORT.understand(session, words)
    session.answers.setdefault("description", words or turn.t("round.rescue_words", village=owed.heading))
    if pass_on := forms.FORM_HOOKS[REPORT.name].unfinished:
        await pass_on(turn, session)
    await forms.show(turn, session)


async def _just_begun(turn: Turn, subject: str) -> Draft | None:
    """A press that comes much later, or after that case has ended, tells of someone else."""
    for draft in await Draft.open_of(turn.db, turn.chat):
        if draft.subject == subject and turn.sent_at - draft.started_at < _SAME_ALARM:
            case = await Case.find(turn.db, draft.case_id)
            if case and case.is_open:
                return draft
    return None


filing.scheduled(
    Kind(
        VILLAGE_STATUS, nothing=_ALL_SAFE, carry=_lasting_troubles, shortcut=_danger_button, receipt=_receipt
    )
)
