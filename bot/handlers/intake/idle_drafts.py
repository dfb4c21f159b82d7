"""A draft left idle gets one nudge. One that tells of life at risk goes to the EOC by itself."""

from bot.chat import Message, clip, lines, press
from bot.eoc.people import staffing
from bot.flows.session import FormSession
from bot.handlers.cases import text as case_text
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import deadline
from storage.attachments import Attachment
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.outbox import Priority


@deadline("draft")
async def idle(context: Context, due: Deadline) -> None:
    draft = await Draft.find(context.db, int(due.subject))
    if not draft or not draft.is_open:
        return
    turn, hooks = await context.turn_for(draft.owner), forms.FORM_HOOKS[draft.form]
    if not hooks.may(turn.person, turn.township):
        return
    session = forms.open_session(turn, draft)
    if draft.alarmed_at and not draft.case_id:
        draft.nudged = True  # they hear that it went, and that is their nudge
        await (hooks.unfinished or forms.submit)(turn, session)
    elif not draft.nudged and draft.history:
        draft.nudged = True
        await context.send(draft.owner, _nudge(session), Priority.REMINDER)
        await _pass_on_recordings(turn, session)
    await draft.save(context.db)


async def _pass_on_recordings(turn: Turn, session: FormSession) -> None:
    """The bot cannot hear whether a voice note is a cry for help, so somebody must."""
    attached = await Attachment.among(
        turn.db, session.answers.get("photos", []) if session.form.understand else []
    )
    text = turn.t("report.unheard_recording", who=case_text.person(turn.person))
    for recording in [item for item in attached if item.kind != "photo"][:3]:
        message = Message(text=text, file=recording.file and f"photos/{recording.file}")
        await turn.tell(await staffing.duty_officers(turn), message, Priority.CARD)


def _nudge(session: FormSession) -> Message:
    t, draft = session.township.t, session.draft
    moves = {"flow.resume": "resume", "flow.cancel": "cancel"}
    if not session.missing:
        moves = {"flow.send": "send"} | moves
    return Message(
        title=t("flow.nudge", title=" ".join(filter(None, [session.title, draft.heading]))),
        text=lines(*(clip(line, 200) for line in session.summary())),
        buttons=[[press(t(label), "f", draft.id, move) for label, move in moves.items()]],
    )
