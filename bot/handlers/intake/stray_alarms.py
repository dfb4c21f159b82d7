"""A cry for help typed into another form. One press makes it a report; failing that, the desk reads it."""

from bot.chat import Message, clip
from bot.eoc.people import staffing
from bot.flows.fields import Place
from bot.flows.forms.intake import REPORT
from bot.handlers.cases import text as case_text
from bot.handlers.core import drafts, forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, deadline, on_message
from bot.handlers.intake.reporting import new_report
from bot.problem import Problem
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.outbox import Priority
from storage.people import Person


@button("rescue_from")
async def report_it(turn: Turn, draft_id: int, index: int) -> None:
    draft, origin = await Draft.get(turn.db, draft_id), f"{draft_id}/{index}"
    if draft.owner != turn.update.sender or not 0 <= index < len(draft.said):
        raise Problem("chat.old_button")
    if await Draft.about(turn.db, draft.owner, REPORT.name, origin):
        raise Problem("report.already_a_rescue")
    await Deadline.disarm(turn.db, drafts.STRAY_ALARM, origin)
    await drafts.feed(turn, await new_report(turn, REPORT, origin), draft.said[index].text)


@on_message
async def pin_follows(turn: Turn) -> bool:
    """A pin straight after such words says as much as the press would."""
    draft = await Draft.active(turn.db, turn.chat) if turn.update.pin and turn.update.private else None
    if not draft or not await Deadline.of(turn.db, drafts.STRAY_ALARM, f"{draft.id}/{len(draft.said) - 1}"):
        return False
    if any(isinstance(field, Place) for field in forms.FORM_HOOKS[draft.form].form.fields):
        return False
    await report_it(turn, draft.id, len(draft.said) - 1)
    return True


@deadline(drafts.STRAY_ALARM)
async def tell_the_desk(context: Context, due: Deadline) -> None:
    draft_id, index = map(int, due.subject.split("/"))
    draft = await Draft.get(context.db, draft_id)
    if not (person := await Person.at(context.db, draft.owner)) or index >= len(draft.said):
        return
    form = context.t(f"form.{draft.form}.title") + (f" {draft.heading}" if draft.heading else "")
    words = clip(draft.said[index].text, 500)
    text = context.t("report.stray_alarm", who=case_text.person(person), form=form, words=words)
    message = Message(title=context.t("report.stray_alarm_title"), text=text, urgent=True)
    others = [officer for officer in await staffing.duty_officers(context) if officer.id != person.id]
    await context.tell(others, message, Priority.CALLOUT)
