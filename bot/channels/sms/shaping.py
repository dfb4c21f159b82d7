"""Makes a message fit a text: one or two parts, no link, and no phone number where carriers refuse one."""

import re
import unicodedata

from bot.channels.sms.transport import SmsTransport
from bot.chat import Message

_DOMAIN = r"(?<![a-z0-9-])(?:[a-z0-9-]+\.)+[a-z]{2,}(?![a-z0-9])"
_IP_ADDRESS = r"(?<![\d.])\d{1,3}(?:\.\d{1,3}){3}(?!\d)"
_LINK = re.compile(rf"[a-z]{{2,8}}[:：]//[!-~]*|(?:{_DOMAIN}|{_IP_ADDRESS})(?:[/:?][!-~]*)?", re.IGNORECASE)
# The first branch is what only looks like one: a case's number, or a coordinate.
_PHONE = re.compile(
    r"(?P<kept>(?<![\d-])1\d\d-\d{4,6}(?![\d-])|(?<![\d.])[12]\d{1,2}\.\d{3,7}(?![\d.]))"
    r"|[+(]?\d(?:[ ().‐-―−-]{0,2}\d){6,}(?:#\d+)?|[零〇一二三四五六七八九]{7,}"
)
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F) if chr(code) not in "，：；！？（）｜"}
_UNSHOWN = {"So", "Sk", "Cc", "Cf", "Cs", "Me"}  # emoji and their joiners, which an old phone shows as boxes
_MOST_READ = 1000  # characters


def shape(message: Message, transport: SmsTransport, sender: str) -> str:
    """The end is what gets cut, so a message says what matters first. Its buttons say how to answer."""
    labels = [button.label for row in message.buttons for button in row] if transport.takes_replies else []
    ending = "\n" + " ".join(labels) if labels else ""
    rows = (_cleaned(row, transport) for row in message.plain[:_MOST_READ].splitlines())
    body = sender + "\n".join(filter(None, rows))
    return _cut(body, transport.longest - length(ending)) + ending


def length(text: str) -> int:
    """As the network counts it: a rare character, as in some place names, takes two."""
    return len(text.encode("utf-16-le")) // 2


def _cleaned(row: str, transport: SmsTransport) -> str:
    row = " ".join(row.translate(_FULL_WIDTH).split())
    row = "".join(c for c in row if unicodedata.category(c) not in _UNSHOWN and c != "\ufe0f")
    row = _LINK.sub(" ", row)
    if not transport.carries_phone_numbers:
        row = _PHONE.sub(lambda found: found["kept"] or "…", row)
    return " ".join(row.split())


def _cut(text: str, most: int) -> str:
    """Never inside a number: half a house number or a phone number is another one."""
    if length(text) <= most:
        return text
    kept = text.encode("utf-16-le")[: 2 * (most - 1)].decode("utf-16-le", "ignore")
    return re.sub(r"[\s\d.,-]+$", "", kept) + "…"
