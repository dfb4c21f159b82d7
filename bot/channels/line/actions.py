"""Our buttons as LINE's actions, and text cut to LINE's measure."""

import re
from typing import Any
from urllib.parse import quote

from bot.chat import Button, clip

Json = dict[str, Any]
FLEX_LABEL, SHORT_LABEL, LONGEST_TEXT = 40, 20, 5000
_MAP_PICKER = "https://line.me/R/nv/location/"
_LONGEST_URI = 1000
_ASKS = {"location": "location", "camera": "camera", "album": "cameraRoll"}
_URL = re.compile(r"https?://[A-Za-z0-9][!#-;=?-~]*")
_PHONE = re.compile(r"(?<![\d.-])0(?:9\d\d-?\d{3}-?\d{3}|[2-8]\d?[ -]?\d{3,4}[ -]?\d{4})(?![\d-])")


def action(button: Button, longest_label: int = FLEX_LABEL) -> Json | None:
    """None for what only a quick reply can do."""
    label = {"label": clip(button.label, longest_label)}
    if button.data:
        return {"type": "postback", "data": button.data, "displayText": clip(button.label, 300)} | label
    if button.url or button.asks == "location":
        opening = opens(button.url or _MAP_PICKER)
        return opening and opening | label
    return None if button.asks else {"type": "message", "text": button.label} | label


def quick_reply(button: Button) -> Json | None:
    if button.asks:
        return {"type": _ASKS[button.asks], "label": clip(button.label, SHORT_LABEL)}
    return action(button, SHORT_LABEL)


def opens(url: str) -> Json | None:
    """None for an address so long that LINE would refuse the whole message."""
    uri = quote(url, safe="%/:?#@!$&'()*+,;=")
    return {"type": "uri", "uri": uri} if len(uri) <= _LONGEST_URI else None


def tap(line: str) -> Json | None:
    """LINE finds links and phone numbers in a text message, but not in a Flex one."""
    if url := _URL.search(line):
        return opens(url[0])
    phones = _PHONE.findall(line)
    return opens("tel:" + re.sub(r"\D", "", phones[0])) if len(phones) == 1 else None


def cut(text: str, most: int) -> str:
    """Like `clip`, but in UTF-16 units: an emoji counts twice."""
    units = text.encode("utf-16-le")
    if len(units) <= 2 * most:
        return text
    return units[: 2 * (most - 1)].decode("utf-16-le", errors="ignore") + "…"
