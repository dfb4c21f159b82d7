"""Our messages, in Telegram's terms. Formatting goes as entities, so no text is ever parsed as markup."""

from telegram import (
    InlineKeyboardButton,
    InlineKeyboardMarkup,
    KeyboardButton,
    MessageEntity,
    ReplyKeyboardMarkup,
)

from bot.chat import Message, clip

TEXT_LIMIT, CAPTION_LIMIT = 4096, 1024


def body(message: Message, limit: int) -> tuple[str, list[MessageEntity]]:
    text = clip(message.plain, limit)
    title_units = len(text[: len(message.title)].encode("utf-16-le")) // 2
    return text, [MessageEntity(MessageEntity.BOLD, 0, title_units)] if title_units else []


def inline_keyboard(message: Message) -> InlineKeyboardMarkup | None:
    rows = [
        [InlineKeyboardButton(b.label, callback_data=b.data, url=b.url) for b in row if b.data or b.url]
        for row in message.buttons
    ]
    return InlineKeyboardMarkup([row for row in rows if row]) if any(rows) else None


def keyboard(message: Message) -> InlineKeyboardMarkup | ReplyKeyboardMarkup | None:
    if not message.menu:
        return inline_keyboard(message)
    rows = [
        [KeyboardButton(b.label, request_location=b.asks == "location" or None) for b in row]
        for row in message.menu
    ]
    return ReplyKeyboardMarkup(rows, resize_keyboard=True, is_persistent=True)
