"""LINE's message objects: the limits that they must keep, and how they look on a phone."""

import json
import re
from dataclasses import dataclass, field
from urllib.parse import unquote

from tests.support.screen import Button, Shown


@dataclass(eq=False)
class ShownOnLine(Shown):
    notification: str = ""
    images: list[str] = field(default_factory=list)
    quick_replies: list[str] = field(default_factory=list)  # the type of each
    source: str = ""  # where `content` comes from


def shown(number, message):
    parts = list(_parts(message.get("contents", message)))
    text = "".join(_gap(part) + part["text"] for part in parts if part.get("type") == "text").lstrip("\n")
    seen = ShownOnLine(number, text, notification=message.get("altText", text))
    for part in parts:
        if part.get("type") in ("postback", "message"):
            seen.buttons.append(Button(part["label"], part.get("data"), seen))
    seen.links = [part["uri"] for part in parts if part.get("type") == "uri"]
    seen.images = [part["url"] for part in parts if part.get("type") == "image"]
    seen.quick_replies = [item["action"]["type"] for item in message.get("quickReply", {}).get("items", [])]
    if download := re.search(r"https://\S+/download/\S*/([^/?\s]+)\S*", text):
        seen.kind, seen.source, seen.filename = "document", download[0], unquote(download[1])
    elif seen.images:
        seen.kind, seen.source = "photo", seen.images[0]
    return seen


def flaws(messages):
    if not 1 <= len(messages) <= 5:
        yield "1 to 5 messages a request"
    for message in messages:
        quick = message.get("quickReply", {}).get("items", [])
        if len(quick) > 13 or any(len(item["action"]["label"]) > 20 for item in quick):
            yield "at most 13 quick replies, with labels of 20"
        if message["type"] == "flex" and not 1 <= _units(message["altText"]) <= 1500:
            yield "altText of 1 to 1,500"
    for part in _parts(messages):
        if (rule := _RULES.get(part.get("type"))) and not rule(part):
            yield f"a bad {part['type']}"


_RULES = {
    "text": lambda part: 1 <= _units(part["text"]) <= 5000,
    "postback": lambda part: 1 <= len(part["data"]) <= 300,
    "button": lambda part: 1 <= len(part["action"]["label"]) <= 40,
    "uri": lambda part: re.fullmatch(r"(https?://|tel:)[!-~]+", part["uri"]) and len(part["uri"]) <= 1000,
    "image": lambda part: part["url"].startswith("https://") and len(part["url"]) <= 2000,
    "box": lambda part: part["contents"],
    "bubble": lambda part: {"header", "hero", "body", "footer"} & set(part) and _bytes(part) <= 30_000,
    "carousel": lambda part: len(part["contents"]) <= 12 and _bytes(part) <= 50_000,
}


def _parts(node):
    if isinstance(node, dict):
        yield node
        node = list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from _parts(child)


def _gap(text):
    return "\n\n" if text.get("margin") == "lg" else "\n"


def _units(text):
    return len(text.encode("utf-16-le")) // 2


def _bytes(part):
    return len(json.dumps(part, ensure_ascii=False).encode())
