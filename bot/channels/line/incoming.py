"""LINE's events, as our updates. They are read as plain dicts: the SDK drops one that lacks any field."""

import re
from collections.abc import Container
from datetime import UTC, datetime

from bot.channels.line.actions import Json
from bot.chat import ChatEvent, Media, Pin, Press, Update

_NEWS = {"follow": "followed", "unfollow": "blocked", "join": "added", "leave": "removed", "unsend": "unsent"}
_MEDIA = {"image": "photo", "audio": "voice", "video": "video", "file": "file"}
_IMAGE_ENDINGS = (".jpg", ".jpeg", ".png", ".heic", ".heif", ".webp")


def address(line_id: str) -> str:
    return f"line:{line_id}"


def id_of(chat: str) -> str:
    return chat.removeprefix("line:")


def read_event(event: Json, ours: Container[str], name: str = "") -> Update | None:
    """None for what is of no concern to us. `ours` has the ids of our messages, and `name` is the bot's."""
    standby = event.get("mode") == "standby"  # another program is answering this chat
    content = _content(event, ours, name)
    if not content or (standby and "news" not in content):
        return None
    source = event["source"]
    user = source.get("userId")
    return Update(
        key=f"line:{event['webhookEventId']}",
        chat=address(source.get("groupId") or source.get("roomId") or source["userId"]),
        sender=address(user) if user else None,
        sent_at=datetime.fromtimestamp(event["timestamp"] / 1000, UTC),
        reply_token=None if standby else event.get("replyToken"),
        **content,
    )


def _content(event: Json, ours: Container[str], name: str) -> Json | None:
    match event["type"]:
        case "message" | "messageEdited" as kind:
            return _message(event["message"], ours, name) | {"edited": kind == "messageEdited"}
        case "postback":
            return {"press": Press(data=event["postback"]["data"])}
        case kind if kind in _NEWS:
            detail = event["unsend"]["messageId"] if kind == "unsend" else ""
            return {"news": ChatEvent.model_validate({"kind": _NEWS[kind], "detail": detail})}
    return None


def _message(message: Json, ours: Container[str], name: str) -> Json:
    quotes = message.get("quotedMessageId")  # LINE never sends what the quoted message says
    envelope = {"message_id": message["id"], "replies_to_bot": quotes in ours, "quotes": quotes}
    try:
        content = _held(message, name)
    except (LookupError, TypeError, ValueError, AttributeError):  # its shape has changed
        content = None
    return envelope | ({"unreadable": message.get("type") or "unknown"} if content is None else content)


def _held(message: Json, name: str) -> Json | None:
    """None if it cannot be read. A sticker with no words of the sender's own is small talk, and is empty."""
    match message["type"]:
        case "text":
            mentions = _mentions(message, name)
            return {"text": _without(mentions, message["text"]), "mentions_bot": bool(mentions)}
        case "sticker":
            return {"text": message.get("text") or ""}
        case "location":
            return {"pin": _pin(message)}
        case kind if kind in _MEDIA and message.get("contentProvider", {}).get("type", "line") == "line":
            return {"media": _media(message)}  # any other is on someone else's server
    return None


def _mentions(message: Json, name: str) -> list[Json]:
    """Of the bot. Only recent phones mark one: from a PC, or typed out, `@name` is plain text."""
    marked, text = (message.get("mention") or {}).get("mentionees", []), message["text"]
    spelt = r"\s*".join(map(re.escape, name.split()))
    ending = "(?![A-Za-z0-9_])" if name[-1:].isascii() else ""
    typed = [
        {"index": _units(text[: found.start()]), "length": _units(found[0])}
        for found in re.finditer(f"[@＠]{spelt}{ending}(?!\\.[a-z])", text, re.IGNORECASE)
        if spelt
    ]
    starts = {each["index"] for each in marked}  # someone else's name may begin with the bot's
    return [each for each in marked if each.get("isSelf")] + [m for m in typed if m["index"] not in starts]


def _units(text: str) -> int:
    return len(text.encode("utf-16-le")) // 2


def _without(mentions: list[Json], text: str) -> str:
    """LINE counts in UTF-16 units."""
    units = bytearray(text.encode("utf-16-le"))
    for mention in sorted(mentions, key=lambda each: -each["index"]):
        del units[2 * mention["index"] : 2 * (mention["index"] + mention["length"])]
    rest = units.decode("utf-16-le", errors="replace")
    return rest.strip() if mentions else rest


def _pin(message: Json) -> Pin:
    label = " ".join(dict.fromkeys(filter(None, [message.get("title"), message.get("address")])))
    return Pin(latitude=message["latitude"], longitude=message["longitude"], label=label)


def _media(message: Json) -> Media:
    name, image_set = message.get("fileName") or "", message.get("imageSet") or {}
    return Media.model_validate(
        {
            "kind": "photo" if name.lower().endswith(_IMAGE_ENDINGS) else _MEDIA[message["type"]],
            "reference": message["id"],
            "name": name,
            "size": message.get("fileSize"),
            "album": image_set.get("id"),
            "position": image_set.get("index") or 0,
        }
    )
