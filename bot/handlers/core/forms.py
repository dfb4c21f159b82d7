"""Starting a form, showing it, and handing it in. `drafts` feeds it what people send."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Literal

from bot.chat import Message
from bot.eoc.rights import ROSTER, Right, require
from bot.flows.fields import Place
from bot.flows.form import Form
from bot.flows.screen import corrections, screen
from bot.flows.session import FormSession
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import Handler, registering
from storage.deadlines import Deadline
from storage.drafts import Draft

Hook = Callable[[Turn, FormSession], Awaitable[None]]
Annotate = Callable[[Turn, FormSession, Message], Awaitable[None]]

# How long a draft that tells of life at risk may wait for 送出.
RESCUE_IDLE, RESCUE_LONGEST = timedelta(seconds=30), timedelta(minutes=2)


@dataclass(frozen=True)
class FormHooks:
    """What happens to a form's answers."""

    form: Form
    may: Right
    submit: Hook
    annotate: Annotate | None
    unfinished: Hook | None
    cancelled: Hook | None


FORM_HOOKS: dict[str, FormHooks] = {}


def submitted(
    form: Form,
    may: Right = ROSTER,
    *,
    annotate: Annotate | None = None,
    unfinished: Hook | None = None,
    cancelled: Hook | None = None,
) -> Callable[[Handler], Handler]:
    """`(turn, session)`, on 送出. It replies, or raises a Problem and so keeps the draft.

    `annotate` may add to each of the form's messages. When a draft tells of life at risk and 送出 does
    not come, it is submitted as it is; or, with `unfinished`, that is called then and after each later input.
    """
    return registering(
        FORM_HOOKS, form.name, lambda submit: FormHooks(form, may, submit, annotate, unfinished, cancelled)
    )


async def begin(
    turn: Turn,
    form: Form,
    *,
    subject: int | str = "",
    heading: str = "",
    answers: Mapping[str, Any] | None = None,
    picks: Mapping[str, Sequence[tuple[str, str]]] | None = None,
    remark: str = "",
    correcting: bool = False,
) -> None:
    """Opens the form in the person's private chat. A second press takes up the draft that the first began."""
    await turn.go_private()
    for draft in await Draft.open_of(turn.db, turn.update.sender or ""):
        if subject and (draft.form, draft.subject) == (form.name, str(subject)):
            await show(turn, open_session(turn, draft))
            return
    session = await new_session(turn, form, subject=str(subject), heading=heading)
    session.answers.update(
        {key: value for key, value in (answers or {}).items() if value not in (None, "", [])}
    )
    session.picks.update({key: list(options) for key, options in (picks or {}).items()})
    if correcting:
        session.draft.skipped = [field.key for field in form.fields]
        await show_corrections(turn, session)
    else:
        await show(turn, session, remark)


async def new_session(turn: Turn, form: Form, *, subject: str = "", heading: str = "") -> FormSession:
    draft = Draft(
        owner=turn.update.sender or "",
        chat=turn.chat,
        form=form.name,
        subject=subject,
        heading=heading,
        started_at=turn.sent_at,
        touched_at=turn.sent_at,
    )
    await draft.add(turn.db)
    await Draft.park_others(turn.db, draft.owner, draft.id)
    return open_session(turn, draft)


def open_session(turn: Turn, draft: Draft) -> FormSession:
    hooks = FORM_HOOKS[draft.form]
    require(hooks.may, turn.person, turn.township)
    return FormSession(hooks.form, draft, turn.township, turn.now)


async def show(
    turn: Turn, session: FormSession, remark: str = "", *, page: int = 0, in_place: bool = False
) -> None:
    await keep(turn, session)
    message = screen(session, remark, page)
    if session.answers.get("real"):
        message.drill = False
    if annotate := FORM_HOOKS[session.form.name].annotate:
        await annotate(turn, session, message)
    await (turn.redraw if in_place else turn.reply)(message)


async def show_corrections(turn: Turn, session: FormSession) -> None:
    await keep(turn, session)
    await turn.reply(corrections(session))


async def keep(turn: Turn, session: FormSession) -> None:
    """Saves the draft as its owner's active one, and sets the clock that watches it."""
    draft = session.draft
    if draft.state != "active":
        await Draft.park_others(turn.db, draft.owner, draft.id)
    draft.state, draft.chat, draft.touched_at = "active", turn.chat, turn.sent_at
    draft.alarmed_at = (draft.alarmed_at or turn.now) if session.life_at_risk else None
    if draft.case_id and (unfinished := FORM_HOOKS[draft.form].unfinished):
        await unfinished(turn, session)
    await draft.save(turn.db)
    await watch(turn, session)


async def watch(context: Context, session: FormSession) -> None:
    draft = session.draft
    if draft.alarmed_at and not draft.case_id:
        placeless = any(isinstance(field, Place) for field in session.missing)
        latest = draft.alarmed_at + RESCUE_LONGEST  # however long they keep typing
        await Deadline.arm(
            context.db, "draft", draft.id, latest if placeless else min(context.now + RESCUE_IDLE, latest)
        )
    elif not draft.nudged:
        idle = context.township.config.deadlines.limit("draft_nudge", rescue=False)
        await Deadline.arm(context.db, "draft", draft.id, context.now + idle)


async def submit(turn: Turn, session: FormSession) -> None:
    session.check()
    await end(turn, session.draft, "submitted")
    await FORM_HOOKS[session.form.name].submit(turn, session)
    await session.draft.save(turn.db)


async def end(context: Context, draft: Draft, state: Literal["submitted", "cancelled"]) -> None:
    """The row stays for a while, so that its old buttons can say what became of it."""
    draft.state, draft.touched_at, draft.focus = state, context.now, None
    await draft.save(context.db)
    await Deadline.disarm(context.db, "draft", draft.id)
