"""A cry for help typed into another form. One press makes it a report; failing that, the desk reads it."""

from bot.chat import Message, clip
from bot.eoc import staffing
from bot.flows.fields import Place
from bot.flows.forms.report import REPORT
from bot.handlers import drafts, forms
from bot.handlers.cases import describing
from bot.handlers.cases.reporting import new_report
from bot.handlers.routes import button, deadline, unprompted
from bot.handlers.scene import Scene, Turn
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


@unprompted(28)
async def pin_follows(turn: Turn) -> bool:
    """A pin straight after such words says as much as the press would."""
    draft = await Draft.active(turn.db, turn.chat) if turn.update.pin and turn.update.private else None
    if not draft or not await Deadline.of(turn.db, drafts.STRAY_ALARM, f"{draft.id}/{len(draft.said) - 1}"):
        return False
    if any(isinstance(field, Place) for field in forms.FILINGS[draft.form].form.fields):
        return False
    await report_it(turn, draft.id, len(draft.said) - 1)
    return True


@deadline(drafts.STRAY_ALARM)
async def tell_the_desk(scene: Scene, due: Deadline) -> None:
    draft_id, index = map(int, due.subject.split("/"))
    draft = await Draft.get(scene.db, draft_id)
    if not (person := await Person.at(scene.db, draft.owner)) or index >= len(draft.said):
        return
    form = scene.t(f"form.{draft.form}.title") + (f" {draft.heading}" if draft.heading else "")
    words = clip(draft.said[index].text, 500)
    text = scene.t("report.stray_alarm", who=describing.person(person), form=form, words=words)
    message = Message(title=scene.t("report.stray_alarm_title"), text=text, urgent=True)
    others = [officer for officer in await staffing.duty_officers(scene) if officer.id != person.id]
    await scene.tell(others, message, Priority.CALLOUT)
