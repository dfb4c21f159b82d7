"""A draft left idle goes on without 送出 if its form allows, or if life is at risk. Others get one nudge."""

from bot.chat import Message, clip, lines, press
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Context
from bot.handlers.core.routes import deadline
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.outbox import Priority


@deadline("draft")
async def idle(context: Context, due: Deadline) -> None:
    draft = await Draft.find(context.db, int(due.subject))
    if not draft or not draft.is_open:
        return
    turn, hooks = await context.turn_for(draft.owner), forms.FORM_HOOKS[draft.form]
    session = FormSession(hooks.form, draft, turn.township, turn.now)
    if hooks.unfinished:
        await hooks.unfinished(turn, session)
    elif not hooks.may(turn.person, turn.township):
        return
    elif draft.alarmed_at and not draft.case_id and session.values != draft.passed:
        await forms.submit(turn, session)
    elif draft.history:
        await nudge(context, session)
    await draft.save(context.db)


async def nudge(context: Context, session: FormSession) -> None:
    """Once for each draft."""
    t, draft = context.t, session.draft
    if draft.nudged:
        return
    moves = {"flow.resume": "resume", "flow.cancel": "cancel"}
    if not session.missing:
        moves = {"flow.send": "send"} | moves
    draft.nudged = True
    message = Message(
        title=t("flow.nudge", title=" ".join(filter(None, [session.title, draft.heading]))),
        text=lines(*(clip(line, 200) for line in session.summary())),
        buttons=[[press(t(label), "f", draft.id, move) for label, move in moves.items()]],
    )
    await context.send(draft.owner, message, Priority.CARD)
