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
from bot.flows.sheet import Sheet
from bot.handlers.routes import Handler, registering
from bot.handlers.scene import Scene, Turn
from storage.deadlines import Deadline
from storage.drafts import Draft

Hook = Callable[[Turn, Sheet], Awaitable[None]]
Annotate = Callable[[Turn, Sheet, Message], Awaitable[None]]

# How long a draft that tells of life at risk may wait for 送出.
RESCUE_IDLE, RESCUE_LONGEST = timedelta(seconds=30), timedelta(minutes=2)


@dataclass(frozen=True)
class Filing:
    """What happens to a form's answers."""

    form: Form
    may: Right
    submit: Hook
    annotate: Annotate | None
    unfinished: Hook | None
    cancelled: Hook | None


FILINGS: dict[str, Filing] = {}


def submitted(
    form: Form,
    may: Right = ROSTER,
    *,
    annotate: Annotate | None = None,
    unfinished: Hook | None = None,
    cancelled: Hook | None = None,
) -> Callable[[Handler], Handler]:
    """`(turn, sheet)`, on 送出. It replies, or raises a Problem and so keeps the draft.

    `annotate` may add to each of the form's messages. When a draft tells of life at risk and 送出 does
    not come, it is submitted as it is; or, with `unfinished`, that is called then and after each later input.
    """
    return registering(
        FILINGS, form.name, lambda submit: Filing(form, may, submit, annotate, unfinished, cancelled)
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
            await show(turn, open_sheet(turn, draft))
            return
    sheet = await new_sheet(turn, form, subject=str(subject), heading=heading)
    sheet.answers.update(
        {key: value for key, value in (answers or {}).items() if value not in (None, "", [])}
    )
    sheet.picks.update({key: list(options) for key, options in (picks or {}).items()})
    if correcting:
        sheet.draft.skipped = [field.key for field in form.fields]
        await show_corrections(turn, sheet)
    else:
        await show(turn, sheet, remark)


async def new_sheet(turn: Turn, form: Form, *, subject: str = "", heading: str = "") -> Sheet:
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
    return open_sheet(turn, draft)


def open_sheet(turn: Turn, draft: Draft) -> Sheet:
    filing = FILINGS[draft.form]
    require(filing.may, turn.person, turn.township)
    return Sheet(filing.form, draft, turn.township, turn.now)


async def show(turn: Turn, sheet: Sheet, remark: str = "", *, page: int = 0, in_place: bool = False) -> None:
    await keep(turn, sheet)
    message = screen(sheet, remark, page)
    if sheet.answers.get("real"):
        message.drill = False
    if annotate := FILINGS[sheet.form.name].annotate:
        await annotate(turn, sheet, message)
    await (turn.redraw if in_place else turn.reply)(message)


async def show_corrections(turn: Turn, sheet: Sheet) -> None:
    await keep(turn, sheet)
    await turn.reply(corrections(sheet))


async def keep(turn: Turn, sheet: Sheet) -> None:
    """Saves the draft as its owner's active one, and sets the clock that watches it."""
    draft = sheet.draft
    if draft.state != "active":
        await Draft.park_others(turn.db, draft.owner, draft.id)
    draft.state, draft.chat, draft.touched_at = "active", turn.chat, turn.sent_at
    draft.alarmed_at = (draft.alarmed_at or turn.now) if sheet.life_at_risk else None
    if draft.case_id and (unfinished := FILINGS[draft.form].unfinished):
        await unfinished(turn, sheet)
    await draft.save(turn.db)
    await watch(turn, sheet)


async def watch(scene: Scene, sheet: Sheet) -> None:
    draft = sheet.draft
    if draft.alarmed_at and not draft.case_id:
        placeless = any(isinstance(field, Place) for field in sheet.missing)
        latest = draft.alarmed_at + RESCUE_LONGEST  # however long they keep typing
        await Deadline.arm(
            scene.db, "draft", draft.id, latest if placeless else min(scene.now + RESCUE_IDLE, latest)
        )
    elif not draft.nudged:
        idle = scene.township.config.deadlines.limit("draft_nudge", rescue=False)
        await Deadline.arm(scene.db, "draft", draft.id, scene.now + idle)


async def submit(turn: Turn, sheet: Sheet) -> None:
    sheet.check()
    await end(turn, sheet.draft, "submitted")
    await FILINGS[sheet.form.name].submit(turn, sheet)
    await sheet.draft.save(turn.db)


async def end(scene: Scene, draft: Draft, state: Literal["submitted", "cancelled"]) -> None:
    """The row stays for a while, so that its old buttons can say what became of it."""
    draft.state, draft.touched_at, draft.focus = state, scene.now, None
    await draft.save(scene.db)
    await Deadline.disarm(scene.db, "draft", draft.id)
