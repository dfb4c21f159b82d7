"""A message that changes after it was sent: edited, taken back, transcribed, or found to hold a position."""

from bot.chat import Card, ChatEvent, Pin
from bot.eoc.intake.situation import Setting
from bot.eoc.intake.understanding import read_telling, spot_of
from bot.handlers.core import attachments, drafts
from bot.handlers.core.commands import without_keyword
from bot.handlers.core.context import Context, Turn
from bot.handlers.core.routes import on_chat_event
from bot.handlers.intake import messages, replies, telling_parts
from bot.handlers.intake.replies import Heard
from storage.attachments import Attachment
from storage.cases import Case
from storage.drafts import Draft
from storage.tellings import Telling


async def edited(turn: Turn) -> None:
    """Telegram also sends an edit when someone reacts to a message. Its words are then unchanged."""
    update, checksum = turn.update, drafts.checksum(turn.update.text)
    held = await Telling.with_message(turn.db, update.chat, update.message_id or "")
    parts = [next(part for part in each.parts if part.message_id == update.message_id) for each in held]
    draft = await Draft.holding(turn.db, update.sender or "", "message_id", update.message_id)
    known = [part.checksum for part in parts] + [said.whole for said in (draft.said if draft else [])]
    text = without_keyword(update.text)
    if not text.strip() or checksum in known or [part.text for part in parts] == [text]:
        return
    pieces, heard = turn.township.reader.split(text), []
    for piece, telling, part in zip(pieces, held, parts, strict=False):
        before, is_changed = read_telling(telling, turn.township).facts, piece.strip() != part.text.strip()
        part.text, part.checksum, part.passed_on = piece, checksum, part.passed_on and not is_changed
        part.opinion = None if is_changed else part.opinion
        if is_changed and telling.state != "cancelled":
            heard.append(Heard(telling, await telling_parts.go_on(turn, telling), before, part))
        await telling.save(turn.db)
    if heard:
        await replies.to_message(turn, heard, Setting.DIRECT if update.private else Setting.GROUP)
    for piece in pieces[len(held) :]:
        if held or turn.read(piece).danger or (turn.read(piece).sure and not draft):
            await messages.hear(turn.words_only(), piece)


@on_chat_event("unsent")
async def unsent(turn: Turn, happening: ChatEvent) -> None:
    """Before it is a case it is erased. After, it is part of an official record, which notes this."""
    for telling in await Telling.with_message(turn.db, turn.update.chat, happening.detail):
        if case := await Case.find(turn.db, telling.case_id):
            await turn.log("case.unsent", turn.person if turn.person.id else None, case)
            continue
        for part in [each for each in telling.parts if each.message_id == happening.detail]:
            telling.parts.remove(part)
            await attachments.erase(turn, part.attachment_id)
        await (telling_parts.go_on(turn, telling) if telling.state == "open" else telling.save(turn.db))
        await turn.refresh(Card("unconfirmed", telling.id))


async def transcribed(context: Context, recording: Attachment, words: str) -> None:
    """The words are routed as if they had been typed then. The recording follows them to their incident."""
    held = await Telling.with_attachment(context.db, recording.sender, recording.id)
    if held and held.state == "cancelled" and not held.case_id:
        return
    turn = await context.turn_for(recording.sender)
    part = next(each for each in held.parts if each.attachment_id == recording.id) if held else None
    written = {"chat": held.chat, "sent_at": part.at, "message_id": part.message_id} if held and part else {}
    turn.update = turn.update.model_copy(update={"text": words, "transcribed": True, **written})
    if held and held.state == "sent":  # 送出 was pressed before the words were known
        held.state = "open"
        await held.save(turn.db)
    await messages.hear(turn, words)
    taken = await Telling.with_message(turn.db, turn.update.chat, turn.update.message_id or "-")
    heard_in = [
        each
        for each in taken
        if any(p.transcribed and p.message_id == turn.update.message_id for p in each.parts)
    ]
    if held and part and heard_in and held.id not in [each.id for each in heard_in]:
        held, target = await Telling.get(turn.db, held.id), heard_in[0]
        held.parts = [each for each in held.parts if each.attachment_id != recording.id]
        await held.save(turn.db)
        await Attachment.attach(turn.db, [recording.id], None, "before")
        target.parts.insert(0, part.model_copy(update={"passed_on": False}))
        await telling_parts.go_on(turn, target)


@attachments.when_stored
async def stored(context: Context, attachment: Attachment, position: Pin | None) -> None:
    """A photo sent as a file knows where it was taken. A pin from the reporter counts for more."""
    if not (telling := await Telling.with_attachment(context.db, attachment.sender, attachment.id)):
        return
    await context.refresh(Card("unconfirmed", telling.id))
    before, pin = (
        read_telling(telling, context.township).facts,
        position and spot_of(position, context.township),
    )
    if not pin or telling.state != "open" or telling.is_news:
        return
    if not (
        before.place and not before.place.presumed and (before.place.latitude is not None or pin.outside)
    ):
        next(each for each in telling.parts if each.attachment_id == attachment.id).pin = pin
        heard, turn = (
            Heard(telling, await telling_parts.go_on(context, telling), before),
            await context.turn_for(telling.owner),
        )
        if turn.person.id and telling.chat == telling.owner:
            message = await replies.draw(turn, heard)
            await turn.reply(
                message.model_copy(update={"text": f"{turn.t('file.position_found')}\n{message.text}"})
            )
