"""A draft left idle gets one nudge. One that tells of life at risk goes to the EOC by itself."""

from bot.chat import Message, clip, lines, press
from bot.flows.sheet import Sheet
from bot.handlers import forms
from bot.handlers.routes import deadline
from bot.handlers.scene import Scene
from storage.deadlines import Deadline
from storage.drafts import Draft
from storage.outbox import Priority


@deadline("draft")
async def idle(scene: Scene, due: Deadline) -> None:
    draft = await Draft.find(scene.db, int(due.subject))
    if not draft or not draft.is_open:
        return
    turn, filing = await scene.turn_for(draft.owner), forms.FILINGS[draft.form]
    if not filing.may(turn.person, turn.township):
        return
    sheet = forms.open_sheet(turn, draft)
    if draft.alarmed_at and not draft.case_id:
        draft.nudged = True  # they hear that it went, and that is their nudge
        await (filing.unfinished or forms.submit)(turn, sheet)
    elif not draft.nudged and draft.history:
        draft.nudged = True
        await scene.send(draft.owner, _nudge(sheet), Priority.REMINDER)
    await draft.save(scene.db)


def _nudge(sheet: Sheet) -> Message:
    t, draft = sheet.township.t, sheet.draft
    moves = {"flow.resume": "resume", "flow.cancel": "cancel"}
    if not sheet.missing:
        moves = {"flow.send": "send"} | moves
    return Message(
        title=t("flow.nudge", title=" ".join(filter(None, [sheet.title, draft.heading]))),
        text=lines(*(clip(line, 200) for line in sheet.summary())),
        buttons=[[press(t(label), "f", draft.id, move) for label, move in moves.items()]],
    )
