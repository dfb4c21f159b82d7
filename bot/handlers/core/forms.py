"""Starting a form, showing it, and handing it in. `drafts` feeds it what people send."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Literal

from bot.chat import Message
from bot.eoc.rights import ROSTER, Right, require
from bot.flows.form import Form
from bot.flows.screen import corrections, screen
from bot.flows.session import FormSession
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import Handler, registering
from storage.deadlines import Deadline
from storage.drafts import Draft

Hook = Callable[[Turn, FormSession], Awaitable[None]]
MovesOn = Callable[[Turn, FormSession], Awaitable[FormSession]]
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
    hurried: bool
    moves_on: MovesOn | None


FORM_HOOKS: dict[str, FormHooks] = {}


def submitted(
    form: Form,
    may: Right = ROSTER,
    *,
    annotate: Annotate | None = None,
    unfinished: Hook | None = None,
    hurried: bool = False,
    moves_on: MovesOn | None = None,
) -> Callable[[Handler], Handler]:
    """`(turn, session)`, on 送出. It replies, or raises a Problem and so keeps the draft.

    `annotate(turn, session, message)` adds to its screen. `unfinished` is called once its owner has gone
    quiet, or has paused if it is `hurried`. Without it, only a draft with life at risk is submitted as it is.
    `moves_on` sees each message first, and returns the session that is to take it, which may be a new one.
    """
    return registering(
        FORM_HOOKS,
        form.name,
        lambda submit: FormHooks(form, may, submit, annotate, unfinished, hurried, moves_on),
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
    only_required: bool = False,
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
    if correcting or only_required:
        session.draft.skipped = [field.key for field in form.fields]
    if correcting:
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
    await (turn.redraw if in_place else turn.reply)(await drawn(turn, session, remark, page))


async def drawn(turn: Turn, session: FormSession, remark: str = "", page: int = 0) -> Message:
    hooks = FORM_HOOKS[session.form.name]
    message = screen(session, remark, page)
    if session.answers.get("real"):
        message.drill = False
    if hooks.annotate:
        await hooks.annotate(turn, session, message)
    return message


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
    await draft.save(turn.db)
    await watch(turn, session)


async def watch(context: Context, session: FormSession) -> None:
    if due_at := idle_at(context, session):
        await Deadline.arm(context.db, "draft", session.draft.id, due_at)
    else:
        await Deadline.disarm(context.db, "draft", session.draft.id)


def idle_at(context: Context, session: FormSession) -> datetime | None:
    """When the draft goes on without 送出, or else when its owner is nudged."""
    draft, limits, times = session.draft, context.township.config.deadlines, []
    if draft.alarmed_at and not draft.case_id:
        times.append(min(context.now + RESCUE_IDLE, draft.alarmed_at + RESCUE_LONGEST))
    if not FORM_HOOKS[draft.form].unfinished:
        times += [] if draft.nudged else [context.now + limits.limit("draft_nudge", rescue=False)]
    elif draft.passed is None and not draft.case_id:
        quiet = RESCUE_IDLE if FORM_HOOKS[draft.form].hurried else limits.limit("quiet", rescue=False)
        times.append(context.now + quiet)
    return min(times, default=None)


async def submit(turn: Turn, session: FormSession) -> None:
    session.check()
    await end(turn, session.draft, "submitted")
    await FORM_HOOKS[session.form.name].submit(turn, session)
    await session.draft.save(turn.db)


async def end(context: Context, draft: Draft, state: Literal["submitted", "cancelled"]) -> None:
    """The row stays for a while, so that its old buttons can say what became of it."""
    draft.state, draft.touched_at, draft.focus = state, context.sent_at, None
    await draft.save(context.db)
    await Deadline.disarm(context.db, "draft", draft.id)
