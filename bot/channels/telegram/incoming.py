"""Telegram's updates, as ours. They are read as plain dicts, so one odd update cannot spoil its batch."""

import re
from datetime import UTC, datetime
from typing import Any

from bot.chat import ChatEvent, Media, Pin, Press, Update

Json = dict[str, Any]
WANTED = ["message", "edited_message", "channel_post", "callback_query", "my_chat_member"]
_PLACEHOLDERS = {
    777000,
    136817688,
    1087968824,
}  # who "sent" a forward, a channel's post, an anonymous admin's
_IMAGE_ENDINGS = (".jpg", ".jpeg", ".png", ".heic", ".heif", ".webp")


def address(chat_id: int | str, topic: int | None = None) -> str:
    return f"telegram:{chat_id}/{topic}" if topic else f"telegram:{chat_id}"


def read_update(raw: Json, bot_id: int, username: str, now: datetime) -> Update | None:
    """None for what is of no concern to us."""
    key = f"telegram:{bot_id}:{raw['update_id']}"
    if query := raw.get("callback_query"):
        return _press(key, query, now)
    if change := raw.get("my_chat_member"):
        return _membership(key, change, now)
    if message := raw.get("message") or raw.get("channel_post") or raw.get("edited_message"):
        update = _message(key, message, bot_id, username)
        return update and update.model_copy(update={"edited": "edited_message" in raw})
    return None


def _press(key: str, query: Json, now: datetime) -> Update:
    message = query.get("message")
    return Update(
        key=key,
        chat=_chat(message) if message else address(query["from"]["id"]),
        **_sender(query["from"]),
        sent_at=now,
        press=Press(
            data=query.get("data") or "",
            message_id=str(message["message_id"]) if message else None,
            query_id=query["id"],
        ),
    )


def _membership(key: str, change: Json, now: datetime) -> Update | None:
    was, still = (
        change[side]["status"] not in ("left", "kicked") for side in ("old_chat_member", "new_chat_member")
    )
    if was and still:
        return None
    if change["chat"]["type"] == "private":
        news = ChatEvent(kind="followed" if still else "blocked")
    else:
        news = ChatEvent(kind="added" if still else "removed")
    return Update(
        key=key, chat=address(change["chat"]["id"]), **_sender(change["from"]), sent_at=now, news=news
    )


def _message(key: str, message: Json, bot_id: int, username: str) -> Update | None:
    chat, sent_at = _chat(message), datetime.fromtimestamp(message.get("edit_date") or message["date"], UTC)
    if new := message.get("migrate_to_chat_id"):
        return Update(key=key, chat=chat, sent_at=sent_at, news=ChatEvent(kind="moved", detail=address(new)))
    if old := message.get("migrate_from_chat_id"):
        return Update(key=key, chat=address(old), sent_at=sent_at, news=ChatEvent(kind="moved", detail=chat))
    written = message.get("text") or message.get("caption") or ""
    text, mentions = re.subn(rf"@{re.escape(username)}(?![A-Za-z0-9_])", "", written, flags=re.IGNORECASE)
    if re.match(r"/\w+@\w", text) or ("edit_date" in message and "location" in message):
        return None  # another bot's command; or a live location that walks on while the incident stays put
    answered, contact = message.get("reply_to_message") or {}, message.get("contact", {})
    if "forum_topic_created" in answered:  # every message in a topic replies to that one
        answered = {}
    return Update(
        key=key,
        chat=chat,
        **_sender(None if "sender_chat" in message else message.get("from")),
        sent_at=sent_at,
        message_id=str(message["message_id"]),
        mentions_bot=mentions > 0,
        replies_to_bot=answered.get("from", {}).get("id") == bot_id,
        quotes=str(answered["message_id"]) if "message_id" in answered else None,
        text=text.strip() if mentions else text,
        pin=_pin(message),
        media=_media(message),
        phone=contact.get("phone_number"),
        contact_name=_name(contact),
    )


def _chat(message: Json) -> str:
    topic = message.get("message_thread_id") if message.get("is_topic_message") else None
    return address(message["chat"]["id"], topic if message["chat"]["id"] < 0 else None)


def _sender(user: Json | None) -> Json:
    if not user or user["id"] in _PLACEHOLDERS:
        return {}
    return {"sender": address(user["id"]), "sender_name": _name(user)}


def _name(person: Json) -> str:
    first, last = person.get("first_name", ""), person.get("last_name", "")
    return f"{first} {last}".strip() if (first + last).isascii() else last + first


def _pin(message: Json) -> Pin | None:
    venue = message.get("venue", {})
    if not (location := message.get("location") or venue.get("location")):
        return None
    label = " ".join(filter(None, [venue.get("title"), venue.get("address")]))
    return Pin(latitude=location["latitude"], longitude=location["longitude"], label=label)


def _media(message: Json) -> Media | None:
    if sizes := message.get("photo"):
        kind, file = "photo", max(sizes, key=lambda size: size["width"] * size["height"])
    elif file := message.get("voice") or message.get("audio"):
        kind = "voice"
    elif file := message.get("video") or message.get("video_note"):
        kind = "video"
    elif (file := message.get("document")) and "animation" not in message:
        named_as_image = file.get("file_name", "").lower().endswith(_IMAGE_ENDINGS)
        kind = "photo" if named_as_image or file.get("mime_type", "").startswith("image/") else "file"
    else:
        return None
    return Media.model_validate(
        {
            "kind": kind,
            "reference": file["file_id"],
            "name": file.get("file_name", ""),
            "size": file.get("file_size"),
            "album": message.get("media_group_id"),
            "position": message["message_id"],
        }
    )
