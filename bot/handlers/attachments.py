"""Photos, voice notes and videos. A row is made at once and the download follows, holding nothing up."""

import asyncio
import secrets
from pathlib import Path

from bot import limits
from bot.channels.base import TooLarge
from bot.chat import Card, Media, Pin, channel_of
from bot.flows.fields import Place
from bot.flows.sheet import Sheet
from bot.handlers import forms
from bot.handlers.routes import job
from bot.handlers.scene import Office, Scene, Turn
from bot.problem import Problem
from bot.reading.photos import read_photo
from storage.attachments import Attachment
from storage.cases import Case
from storage.drafts import Draft
from storage.folder import write_private
from storage.outbox import Priority

_ENDINGS = {"photo": ".jpg", "voice": ".m4a", "video": ".mp4"}
TOO_LARGE = Problem("file.too_large", most=limits.FILE_BYTES // 2**20)


async def take(turn: Turn, sheet: Sheet, media: Media) -> int:
    if media.kind == "file":
        raise Problem("file.not_media")
    attachment = await receive(turn, media)
    try:
        sheet.take_attachment(attachment.id)
    except Problem:
        attachment.state = "erased"
        await attachment.save(turn.db)
        raise
    return attachment.id


async def receive(turn: Turn, media: Media) -> Attachment:
    if (media.size or 0) > limits.FILE_BYTES:
        raise Problem(TOO_LARGE.key, **TOO_LARGE.values)
    attachment = await Attachment(
        kind=media.kind,
        channel=channel_of(turn.update.chat),
        reference=media.reference,
        original_name=media.name,
        album=media.album,
        position=media.position,
        sender=turn.update.sender or "",
        received_at=turn.now,
    ).add(turn.db)
    await turn.later("fetch", attachment_id=attachment.id)
    return attachment


async def is_rest_of_album(turn: Turn) -> Attachment | None:
    """The album's first part, if this message is a later one."""
    media = turn.update.media
    if not (media and media.album):
        return None
    return await Attachment.first_in_album(turn.db, turn.update.sender or "", media.album)


async def erase(scene: Scene, attachment_id: int | None) -> None:
    if attachment := await Attachment.find(scene.db, attachment_id):
        if attachment.file:
            (scene.office.folder.photos / attachment.file).unlink(missing_ok=True)
        attachment.state, attachment.file = "erased", None
        await attachment.save(scene.db)


async def refresh_case(scene: Scene, case: Case | None) -> None:
    for case_id in filter(None, [case.id, case.merged_into] if case else []):
        await scene.refresh(Card("case", case_id))
        await scene.refresh(Card("order", case_id))


async def _give_up(scene: Scene, error: Exception, attachment_id: int) -> None:
    attachment = await Attachment.get(scene.db, attachment_id)
    if attachment.state != "waiting":
        return
    attachment.state = "failed"
    await attachment.save(scene.db)
    problem = TOO_LARGE if isinstance(error, TooLarge) else error
    cause = problem.worded(scene.t) if isinstance(problem, Problem) else scene.t("file.not_fetched")
    await scene.send(attachment.sender, scene.t("file.lost", cause=cause), Priority.REMINDER)
    await refresh_case(scene, await Case.find(scene.db, attachment.case_id))


@job("fetch", failed=_give_up)
async def fetch(office: Office, attachment_id: int) -> None:
    async with office.scene() as scene:
        attachment = await Attachment.get(scene.db, attachment_id)
    if attachment.state != "waiting":
        return
    content = await office.channels[attachment.channel].fetch(attachment.reference, limits.FILE_BYTES)
    file, position = await asyncio.to_thread(_store, office.folder.photos, attachment, content)
    async with office.scene() as scene:
        attachment = await Attachment.get(scene.db, attachment_id)  # it may have joined a case meanwhile
        erased, attachment.file = attachment.state == "erased", file
        attachment.state = "stored"
        await attachment.save(scene.db)
        if erased:
            await erase(scene, attachment_id)
        await refresh_case(scene, await Case.find(scene.db, attachment.case_id))
        if position and not erased:
            await _offer_position(scene, attachment, position)


def _store(photos: Path, attachment: Attachment, content: bytes) -> tuple[str, tuple[float, float] | None]:
    """The name is ours alone: nothing that a user wrote reaches the file system."""
    position, ending = None, ".ogg" if content.startswith(b"OggS") else _ENDINGS[attachment.kind]
    if attachment.kind == "photo":
        photo = read_photo(content)
        content, position, ending = photo.jpeg, photo.position, ".jpg"
    file = f"{attachment.received_at:%Y-%m}/{attachment.id}-{secrets.token_hex(4)}{ending}"
    write_private(photos / file, content)
    return file, position


async def _offer_position(scene: Scene, attachment: Attachment, position: tuple[float, float]) -> None:
    """A photo sent as a file knows where it was taken. A pin from the reporter counts for more."""
    draft = await Draft.holding(scene.db, attachment.sender, "attachment_id", attachment.id)
    if not draft or draft.state != "active" or "latitude" in draft.answers.get("place", {}):
        return
    turn = await scene.turn_for(draft.owner)
    turn.chat, sheet = draft.chat, forms.open_sheet(turn, draft)
    if any(isinstance(field, Place) and field.required for field in sheet.fields):
        before = sheet.snapshot()
        sheet.take_pin(Pin(latitude=position[0], longitude=position[1]))
        draft.guessed.append("place")
        sheet.remember(before)
        await forms.show(turn, sheet, scene.t("file.position_found"))
