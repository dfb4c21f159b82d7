"""Telegram's updates, as ours. They are read as plain dicts, so one odd update cannot spoil its batch."""

import re
from datetime import UTC, datetime

from bot.channels.telegram.content import SERVICE, Json, name_of, read_content
from bot.chat import ChatEvent, Forwarded, Press, Quoted, Update

WANTED = ["message", "edited_message", "channel_post", "callback_query", "my_chat_member"]
_PLACEHOLDERS = {
    777000,
    136817688,
    1087968824,
}  # who "sent" a forward, a channel's post, an anonymous admin's


def address(chat_id: int | str, topic: int | None = None) -> str:
    return f"telegram:{chat_id}/{topic}" if topic else f"telegram:{chat_id}"


def read_update(raw: Json, bot_id: int, username: str, now: datetime) -> list[Update]:
    """None for what is of no concern to us, and several for a message that holds several files."""
    key = f"telegram:{bot_id}:{raw['update_id']}"
    if query := raw.get("callback_query"):
        return [_press(key, query, now)]
    if change := raw.get("my_chat_member"):
        return [update] if (update := _membership(key, change, now)) else []
    if message := raw.get("message") or raw.get("channel_post"):
        return _message(key, message, bot_id, username)
    if message := raw.get("edited_message"):
        updates = _message(key, message, bot_id, username)
        return [update.model_copy(update={"edited": True}) for update in updates[:1]]
    return []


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


def _message(key: str, message: Json, bot_id: int, username: str) -> list[Update]:
    chat, sent_at = _chat(message), datetime.fromtimestamp(message.get("edit_date") or message["date"], UTC)
    if new := message.get("migrate_to_chat_id"):
        return [
            Update(key=key, chat=chat, sent_at=sent_at, news=ChatEvent(kind="moved", detail=address(new)))
        ]
    if old := message.get("migrate_from_chat_id"):
        return [
            Update(key=key, chat=address(old), sent_at=sent_at, news=ChatEvent(kind="moved", detail=chat))
        ]
    if message.keys() & SERVICE:
        return []
    content = read_content(message)
    mention = rf"@{re.escape(username)}(?![A-Za-z0-9_])"
    text, mentions = re.subn(mention, "", content.text, flags=re.IGNORECASE)
    if re.match(r"/\w+@\w", text) or ("edit_date" in message and "location" in message):
        return []  # another bot's command; or a live location that walks on while the incident stays put
    answered, origin = message.get("reply_to_message") or {}, message.get("forward_origin")
    if "forum_topic_created" in answered:  # every message in a topic replies to that one
        answered = {}
    envelope = Update(
        key=key,
        chat=chat,
        **_sender(None if "sender_chat" in message else message.get("from")),
        sent_at=sent_at,
        message_id=str(message["message_id"]),
        mentions_bot=mentions > 0,
        replies_to_bot=answered.get("from", {}).get("id") == bot_id,
        quotes=str(answered["message_id"]) if "message_id" in answered else None,
        forwarded=Forwarded(author=_author(origin), at=_date(origin) or sent_at) if origin else None,
    )
    first: Json = {
        "quoted": _quoted(message, answered, bot_id),
        "text": text.strip() if mentions else text,
        "pin": content.pin,
        "media": next(iter(content.media), None),
        "phone": content.phone,
        "contact_name": content.contact_name,
        "unreadable": content.unreadable,
    }
    others: list[Json] = [
        {"key": f"{key}:{n}", "media": media} for n, media in enumerate(content.media[1:], 1)
    ]
    return [envelope.model_copy(update=fields) for fields in (first, *others)]


def _quoted(message: Json, answered: Json, bot_id: int) -> Quoted | None:
    """Of a message in another chat, Telegram sends only the words in `quote`."""
    original, part = answered or message.get("external_reply") or {}, message.get("quote", {}).get("text")
    origin = original.get("origin") or original.get("forward_origin") or original
    writers = (original.get("from", {}), origin.get("sender_user", {}))
    if not (original or part) or original.keys() & SERVICE or any(w.get("id") == bot_id for w in writers):
        return None
    content = read_content(original)
    return Quoted(text=part or content.text, pin=content.pin, author=_author(origin), at=_date(origin))


def _author(origin: Json) -> str:
    """Of a message, or of a MessageOrigin."""
    if "sender_chat" not in origin and (user := origin.get("sender_user") or origin.get("from")):
        return name_of(user)
    chat = origin.get("sender_chat") or origin.get("chat") or {}
    names = (origin.get("sender_user_name"), chat.get("title"), origin.get("author_signature"))
    return " ".join(filter(None, names))


def _date(origin: Json) -> datetime | None:
    """A message that the bot may not see has the date 0."""
    return datetime.fromtimestamp(origin["date"], UTC) if origin.get("date") else None


def _chat(message: Json) -> str:
    topic = message.get("message_thread_id") if message.get("is_topic_message") else None
    return address(message["chat"]["id"], topic if message["chat"]["id"] < 0 else None)


def _sender(user: Json | None) -> Json:
    if not user or user["id"] in _PLACEHOLDERS:
        return {}
    return {"sender": address(user["id"]), "sender_name": name_of(user)}
