"""A cry for help typed into another form. One press makes it a report; failing that, the desk is asked."""

from bot.eoc.intake import unconfirmed
from bot.eoc.people import staffing
from bot.flows.fields import Place
from bot.flows.forms.intake import REPORT
from bot.flows.understanding import doubt_danger, settle_danger
from bot.handlers.core import drafts, forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import button, deadline, on_message
from bot.handlers.intake.filing import pressed_danger, session_of
from bot.handlers.intake.reporting import new_report
from bot.problem import Problem
from storage.deadlines import Deadline
from storage.drafts import Draft, Said
from storage.people import Person
from storage.unconfirmed import Unconfirmed


@button("rescue_from")
async def report_it(turn: Turn, draft_id: int, index: int) -> None:
    draft, origin = await Draft.get(turn.db, draft_id), f"{draft_id}/{index}"
    if draft.owner != turn.update.sender or not 0 <= index < len(draft.said):
        raise Problem("chat.old_button")
    if begun := await Draft.about(turn.db, draft.owner, REPORT.name, origin):
        if not await Unconfirmed.open(turn.db, begun.id):
            raise Problem("report.already_a_rescue")
        await pressed_danger(turn, begun.id, 1)
        return
    await Deadline.disarm(turn.db, drafts.STRAY_ALARM, origin)
    session = await new_report(turn, REPORT, origin)
    refusals = await drafts.absorb(turn, session, draft.said[index].text)
    settle_danger(session, at_risk=True)
    await forms.show(turn, session, drafts.remark_on(turn, refusals))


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
async def ask_the_desk(context: Context, due: Deadline) -> None:
    """Nobody is dispatched unasked, since some forms speak of trapped people all the time."""
    draft_id, index = map(int, due.subject.split("/"))
    form = await Draft.get(context.db, draft_id)
    person = await Person.at(context.db, form.owner)
    if not person or index >= len(form.said) or await staffing.duty_officers(context) == [person]:
        return
    said = form.said[index]
    draft = Draft(
        owner=form.owner,
        chat=form.owner,
        form=REPORT.name,
        subject=due.subject,
        state="parked",
        said=[Said(message_id="", text=said.text)],
        started_at=form.touched_at,
        touched_at=form.started_at,
    )
    session = session_of(context, await draft.add(context.db))
    session.guess("real", False if await context.in_drill() else None)
    session.take_text(said.text)
    doubt_danger(session)
    await draft.save(context.db)
    await unconfirmed.put_to_the_desk(context, draft, "form", danger=True)
