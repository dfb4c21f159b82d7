"""What one Telegram message holds. See https://core.telegram.org/bots/api#message."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from bot.chat import Media, Pin, lines

Json = dict[str, Any]
_IMAGE_ENDINGS = (".jpg", ".jpeg", ".png", ".heic", ".heif", ".webp")

# Every field of a message is read below or is in one of these sets. A new one makes a message unreadable
# only if it has nothing else to read.
_ABOUT_THE_MESSAGE = """
    message_id message_thread_id direct_messages_topic from sender_chat sender_boost_count sender_business_bot
    sender_tag date guest_query_id business_connection_id chat forward_origin is_topic_message
    is_automatic_forward reply_to_message external_reply quote reply_to_story reply_to_checklist_task_id
    reply_to_poll_option_id via_bot guest_bot_caller_user guest_bot_caller_chat edit_date
    has_protected_content is_from_offline is_paid_post media_group_id author_signature paid_star_count
    entities link_preview_options suggested_post_info effect_id caption_entities show_caption_above_media
    has_media_spoiler reply_markup
"""
_SERVICE = """
    new_chat_members new_chat_member new_chat_participant left_chat_member left_chat_participant
    chat_owner_left chat_owner_changed new_chat_title new_chat_photo delete_chat_photo group_chat_created
    supergroup_chat_created channel_chat_created message_auto_delete_timer_changed pinned_message
    successful_payment refunded_payment users_shared chat_shared gift unique_gift gift_upgrade_sent
    connected_website write_access_allowed proximity_alert_triggered boost_added chat_background_set
    checklist_tasks_done checklist_tasks_added direct_message_price_changed forum_topic_created
    forum_topic_edited forum_topic_closed forum_topic_reopened general_forum_topic_hidden
    general_forum_topic_unhidden giveaway_created giveaway_winners giveaway_completed managed_bot_created
    paid_message_price_changed poll_option_added poll_option_deleted suggested_post_approved
    suggested_post_approval_failed suggested_post_declined suggested_post_paid suggested_post_refunded
    video_chat_scheduled video_chat_started video_chat_ended video_chat_participants_invited
"""
SERVICE = set(_SERVICE.split())
_ENVELOPE = set(_ABOUT_THE_MESSAGE.split())
_SMALL_TALK = {"sticker", "dice"}
_UNREADABLE = ("paid_media", "story", "game", "poll", "invoice", "giveaway", "passport_data", "web_app_data")


@dataclass
class Content:
    text: str = ""
    pin: Pin | None = None
    media: list[Media] = field(default_factory=list)  # only a rich message has several
    phone: str | None = None
    contact_name: str = ""
    unreadable: str = ""


def read_content(message: Json) -> Content:
    """Empty only for small talk, such as a sticker."""
    kind = next((name for name in message if name not in _ENVELOPE), "unknown")
    try:
        content = _read(message)
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError):  # its shape has changed
        caption = message.get("caption")
        return Content(text=caption if isinstance(caption, str) else "", unreadable=kind)
    if content == Content() and not message.keys() & _SMALL_TALK:
        content.unreadable = kind
    return content


def name_of(person: Json) -> str:
    first, last = person.get("first_name", ""), person.get("last_name", "")
    return f"{first} {last}".strip() if (first + last).isascii() else last + first


def _read(message: Json) -> Content:
    rich, checklist, contact = (message.get(name) or {} for name in ("rich_message", "checklist", "contact"))
    holders = [message, *_blocks(rich.get("blocks", []))]
    text = message.get("text") or lines(
        message.get("caption"),
        _block_text(rich),
        checklist.get("title"),
        *(task["text"] for task in checklist.get("tasks", [])),
    )
    files = list(filter(None, map(_file, holders)))
    album = message.get("media_group_id") or (f"rich{message['message_id']}" if len(files) > 1 else None)
    first_position = message.get("message_id", 0)
    return Content(
        text=text,
        pin=next(filter(None, map(_pin, holders)), None),
        media=[_media(*file, album, position) for position, file in enumerate(files, first_position)],
        phone=contact.get("phone_number"),
        contact_name=name_of(contact),
        unreadable=next((name for name in _UNREADABLE if name in message), ""),
    )


def _blocks(blocks: list[Json]) -> Iterator[Json]:
    """With those inside them, in reading order."""
    for block in blocks:
        yield block
        yield from _blocks([*block.get("items", []), *block.get("blocks", [])])


def _block_text(block: Json) -> str:
    """By its fields and not its type, so that a new type of block is read too."""
    return lines(
        _rich_text(block.get("summary")),
        _rich_text(block),
        *map(_block_text, [*block.get("items", []), *block.get("blocks", [])]),
        *(" ".join(filter(None, map(_rich_text, row))) for row in block.get("cells", [])),
        _block_text(caption) if isinstance(caption := block.get("caption"), dict) else _rich_text(caption),
        _rich_text(block.get("credit")),
    )


def _rich_text(text: str | list[Any] | Json | None) -> str:
    if isinstance(text, list):
        return "".join(map(_rich_text, text))
    if isinstance(text, dict):
        words = _rich_text(text.get("text") or text.get("alternative_text") or text.get("expression"))
        link = text.get("url", "")  # it may be to a map
        return words if link in words else f"{words} {link} "
    return text or ""


def _pin(holder: Json) -> Pin | None:
    venue = holder.get("venue", {})
    if not (location := holder.get("location") or venue.get("location")):
        return None
    label = " ".join(filter(None, [venue.get("title"), venue.get("address")]))
    return Pin(latitude=location["latitude"], longitude=location["longitude"], label=label)


def _file(holder: Json) -> tuple[str, Json] | None:
    """A video that is sent without its sound arrives as an animation."""
    if sizes := holder.get("photo") or holder.get("live_photo", {}).get("photo"):
        return "photo", max(sizes, key=lambda size: size["width"] * size["height"])
    for name in ("voice", "voice_note", "audio"):
        if name in holder:
            return "voice", holder[name]
    for name in ("video", "video_note", "animation", "live_photo"):
        if name in holder:
            return "video", holder[name]
    if file := holder.get("document"):
        named_as_image = file.get("file_name", "").lower().endswith(_IMAGE_ENDINGS)
        return "photo" if named_as_image or file.get("mime_type", "").startswith("image/") else "file", file
    return None


def _media(kind: str, file: Json, album: str | None, position: int) -> Media:
    return Media.model_validate(
        {
            "kind": kind,
            "reference": file["file_id"],
            "name": file.get("file_name", ""),
            "size": file.get("file_size"),
            "album": album,
            "position": position,
        }
    )
