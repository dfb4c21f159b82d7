"""Posts or edits one message."""

import asyncio
from contextlib import suppress
from pathlib import Path
from typing import Any

from telegram import Bot, InputMediaPhoto, LinkPreviewOptions
from telegram.error import BadRequest, TelegramError

from bot.channels.previews import collage, shrunk
from bot.channels.telegram import markup
from bot.chat import Message

_NO_PREVIEW = LinkPreviewOptions(is_disabled=True)
_UPLOAD: dict[str, Any] = {"write_timeout": 120, "read_timeout": 60}
_ALBUM = 10


class Sender:
    def __init__(self, bot: Bot, folder: Path, chat: str, *, silent: bool = False) -> None:
        chat_id, _, topic = chat.removeprefix("telegram:").partition("/")
        self._bot, self._folder = bot, folder
        self._to: dict[str, Any] = {
            "chat_id": int(chat_id),
            "message_thread_id": int(topic) if topic else None,
            "disable_notification": silent or None,
        }

    async def post(self, message: Message) -> int:
        message_id = await self._post_in_topic(message)
        if message.pinned:
            with suppress(TelegramError):  # only an admin may pin, and the message has arrived
                await self._bot.pin_chat_message(self._to["chat_id"], message_id, disable_notification=True)
        return message_id

    async def _post_in_topic(self, message: Message) -> int:
        try:
            return await self._post(message)
        except BadRequest as error:
            topic_gone = any(phrase in error.message.lower() for phrase in ("thread not found", "topic_"))
            if not (topic_gone and self._to["message_thread_id"]):
                raise
        self._to["message_thread_id"] = None  # the general topic is better than nowhere
        return await self._post(message)

    async def edit(self, message_id: int, message: Message) -> int:
        """Posts it anew if the old one is gone. Returns the id that it now has."""
        try:
            await self._edit(message_id, message)
        except BadRequest as error:
            cause = error.message.lower()
            if "to edit not found" in cause or "can't be edited" in cause or "message_id_invalid" in cause:
                return await self.post(message)
            if "not modified" not in cause:
                raise
        if message.pinned is False:
            with suppress(TelegramError):
                await self._bot.unpin_chat_message(self._to["chat_id"], message_id)
        return message_id

    async def _post(self, message: Message) -> int:
        keyboard = markup.keyboard(message)
        caption, entities = markup.body(message, markup.CAPTION_LIMIT)
        captioned: dict[str, Any] = {
            "caption": caption,
            "caption_entities": entities,
            "reply_markup": keyboard,
        }
        if message.file:
            path = self._folder / message.file
            content = await asyncio.to_thread(path.read_bytes)
            sent = await self._bot.send_document(
                document=content, filename=path.name, **self._to, **captioned, **_UPLOAD
            )
            return sent.message_id
        if message.gallery and len(message.photos) > 1:
            await self._post_albums(message.photos)
        elif len(message.plain) <= markup.CAPTION_LIMIT and (preview := await self._preview(message)):
            try:
                return (await self._bot.send_photo(photo=preview, **self._to, **captioned)).message_id
            except BadRequest:
                pass  # the group may forbid photos, and the words matter more
        text, entities = markup.body(message, markup.TEXT_LIMIT)
        sent = await self._bot.send_message(
            text=text, entities=entities, reply_markup=keyboard, link_preview_options=_NO_PREVIEW, **self._to
        )
        return sent.message_id

    async def _post_albums(self, photos: list[str]) -> None:
        for start in range(0, len(photos), _ALBUM):
            paths = [self._folder / photo for photo in photos[start : start + _ALBUM]]
            album = [image for path in paths if (image := await asyncio.to_thread(shrunk, path))]
            if len(album) > 1:
                await self._bot.send_media_group(media=[*map(InputMediaPhoto, album)], **self._to, **_UPLOAD)
            elif album:
                await self._bot.send_photo(photo=album[0], **self._to)

    async def _edit(self, message_id: int, message: Message) -> None:
        which: dict[str, Any] = {
            "chat_id": self._to["chat_id"],
            "message_id": message_id,
            "reply_markup": markup.inline_keyboard(message),
        }
        caption, caption_entities = markup.body(message, markup.CAPTION_LIMIT)
        if preview := await self._preview(message):
            try:
                media = InputMediaPhoto(preview, caption=caption, caption_entities=caption_entities)
                await self._bot.edit_message_media(media, **which)
                return
            except BadRequest as error:
                if "not modified" in error.message.lower():
                    raise
        text, entities = markup.body(message, markup.TEXT_LIMIT)
        try:
            await self._bot.edit_message_text(
                text, entities=entities, link_preview_options=_NO_PREVIEW, **which
            )
        except BadRequest as error:
            if "no text in the message" not in error.message.lower():
                raise
            await self._bot.edit_message_caption(caption=caption, caption_entities=caption_entities, **which)

    async def _preview(self, message: Message) -> bytes | None:
        """Photos share the card's one message, because a group allows only twenty a minute."""
        if not message.photos:
            return None
        return await asyncio.to_thread(collage, tuple(self._folder / photo for photo in message.photos))
