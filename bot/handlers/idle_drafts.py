"""A draft left idle gets one nudge. One that tells of life at risk goes to the EOC by itself."""

from bot.chat import Message, clip, lines, press
from bot.eoc import staffing
from bot.flows.sheet import Sheet
from bot.handlers import forms
from bot.handlers.cases import describing
from bot.handlers.routes import deadline
from bot.handlers.scene import Scene, Turn
from storage.attachments import Attachment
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
        await _pass_on_recordings(turn, sheet)
    await draft.save(scene.db)


async def _pass_on_recordings(turn: Turn, sheet: Sheet) -> None:
    """The bot cannot hear whether a voice note is a cry for help, so somebody must."""
    attached = await Attachment.among(
        turn.db, sheet.answers.get("photos", []) if sheet.form.understand else []
    )
    text = turn.t("report.unheard_recording", who=describing.person(turn.person))
    for recording in [item for item in attached if item.kind != "photo"][:3]:
        message = Message(text=text, file=recording.file and f"photos/{recording.file}")
        await turn.tell(await staffing.duty_officers(turn), message, Priority.CARD)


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
