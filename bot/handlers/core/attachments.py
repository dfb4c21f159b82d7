"""Photos, voice notes and videos. A row is made at once and the download follows, holding nothing up."""

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from pathlib import Path

from bot import limits
from bot.channels.base import TooLarge
from bot.chat import Card, Media, Pin, channel_of
from bot.eoc.intake.tellings import RECORDING_WAIT
from bot.flows.fields import Place
from bot.flows.session import FormSession
from bot.handlers.core import forms
from bot.handlers.core.context import Context, Services, Turn
from bot.handlers.core.routes import job
from bot.problem import Problem
from bot.reading.photos import read_photo
from storage.attachments import Attachment
from storage.cases import Case
from storage.deadlines import Deadline
from storage.drafts import Draft, Said
from storage.folder import write_private
from storage.outbox import Priority

_ENDINGS = {"photo": ".jpg", "voice": ".m4a", "video": ".mp4"}
TOO_LARGE = Problem("file.too_large", most=limits.FILE_BYTES // 2**20)


WhenStored = Callable[[Context, Attachment, Pin | None], Awaitable[None]]
_WHEN_STORED: list[WhenStored] = []


def when_stored(handler: WhenStored) -> WhenStored:
    """`(context, attachment, position)`, once a download has ended, well or not."""
    _WHEN_STORED.append(handler)
    return handler


def check(media: Media) -> tuple[Problem | None, bool]:
    """What is wrong with it, if anything, and whether it is kept. A recording that is too large is noted."""
    if media.kind == "file":
        return Problem("file.not_media"), False
    return (TOO_LARGE, media.kind != "photo") if (media.size or 0) > limits.FILE_BYTES else (None, True)


async def take(turn: Turn, session: FormSession, media: Media, said: Said) -> list[Problem]:
    """Returns why it was refused, if it was."""
    refusal, is_kept = check(media)
    if refusal and not is_kept:
        return [refusal]
    attachment = await receive(turn, media)
    try:
        session.take_attachment(attachment.id)
    except Problem as problem:
        attachment.state = "erased"
        await attachment.save(turn.db)
        return [problem]
    said.attachment_id = attachment.id
    if media.kind != "photo":
        await Deadline.arm(turn.db, "recording", attachment.id, turn.now + RECORDING_WAIT)
    return [refusal] if refusal else []


async def receive(turn: Turn, media: Media, *, fetch: bool = True) -> Attachment:
    too_large = (media.size or 0) > limits.FILE_BYTES
    attachment = await Attachment(
        kind=media.kind,
        channel=channel_of(turn.update.chat),
        reference=media.reference,
        original_name=media.name,
        album=media.album,
        position=media.position,
        sender=turn.update.sender or turn.update.chat,
        received_at=turn.now,
        state="failed" if too_large else "waiting",
    ).add(turn.db)
    if fetch and not too_large:
        await turn.later("fetch", attachment_id=attachment.id)
    return attachment


async def is_rest_of_album(turn: Turn) -> Attachment | None:
    """The album's first part, if this message is a later one."""
    media = turn.update.media
    if not (media and media.album):
        return None
    return await Attachment.first_in_album(turn.db, turn.update.sender or "", media.album)


async def erase(context: Context, attachment_id: int | None) -> None:
    if attachment := await Attachment.find(context.db, attachment_id):
        if attachment.file:
            (context.services.folder.photos / attachment.file).unlink(missing_ok=True)
        attachment.state, attachment.file = "erased", None
        await attachment.save(context.db)


async def refresh_case(context: Context, case: Case | None) -> None:
    for case_id in filter(None, [case.id, case.merged_into] if case else []):
        await context.refresh(Card("case", case_id))
        await context.refresh(Card("order", case_id))


async def _refresh_holder(context: Context, attachment: Attachment, position: Pin | None = None) -> None:
    await refresh_case(context, await Case.find(context.db, attachment.case_id))
    for handler in _WHEN_STORED:
        await handler(context, attachment, position)


async def _give_up(context: Context, error: Exception, attachment_id: int) -> None:
    attachment = await Attachment.get(context.db, attachment_id)
    if attachment.state != "waiting":
        return
    attachment.state = "failed"
    await attachment.save(context.db)
    problem = TOO_LARGE if isinstance(error, TooLarge) else error
    cause = problem.worded(context.t) if isinstance(problem, Problem) else context.t("file.not_fetched")
    await context.send(attachment.sender, context.t("file.lost", cause=cause), Priority.CARD)
    await _refresh_holder(context, attachment)


@job("fetch", failed=_give_up)
async def fetch(services: Services, attachment_id: int) -> None:
    async with services.context() as context:
        attachment = await Attachment.get(context.db, attachment_id)
    if attachment.state != "waiting":
        return
    content = await services.channels[attachment.channel].fetch(attachment.reference, limits.FILE_BYTES)
    file, position = await asyncio.to_thread(_store, services.folder.photos, attachment, content)
    async with services.context() as context:
        attachment = await Attachment.get(context.db, attachment_id)  # it may have joined a case meanwhile
        erased, attachment.file = attachment.state == "erased", file
        attachment.state = "stored"
        await attachment.save(context.db)
        if erased:
            await erase(context, attachment_id)
        pin = Pin(latitude=position[0], longitude=position[1]) if position and not erased else None
        await _refresh_holder(context, attachment, pin)
        if attachment.kind == "voice" and services.settings.speech_url:
            await context.later("transcribe", attachment_id=attachment_id)
        if position and pin:
            await _offer_position(context, attachment, position)


def _store(photos: Path, attachment: Attachment, content: bytes) -> tuple[str, tuple[float, float] | None]:
    """The name is ours alone: nothing that a user wrote reaches the file system."""
    position, ending = None, ".ogg" if content.startswith(b"OggS") else _ENDINGS[attachment.kind]
    if attachment.kind == "photo":
        photo = read_photo(content)
        content, position, ending = photo.jpeg, photo.position, ".jpg"
    file = f"{attachment.received_at:%Y-%m}/{attachment.id}-{secrets.token_hex(4)}{ending}"
    write_private(photos / file, content)
    return file, position


async def _offer_position(context: Context, attachment: Attachment, position: tuple[float, float]) -> None:
    """A photo sent as a file knows where it was taken. A pin from the reporter counts for more."""
    draft = await Draft.holding(context.db, attachment.sender, "attachment_id", attachment.id)
    if not draft or draft.state != "active" or "latitude" in draft.answers.get("place", {}):
        return
    if not context.township.area.village_at(*position) and "place" in draft.answers:
        return
    turn = await context.turn_for(draft.owner)
    turn.chat, session = draft.chat, forms.open_session(turn, draft)
    if any(isinstance(field, Place) and field.required for field in session.fields):
        before = session.snapshot()
        session.take_pin(Pin(latitude=position[0], longitude=position[1]))
        draft.guessed.append("place")
        session.remember(before)
        await forms.show(turn, session, context.t("file.position_found"))
