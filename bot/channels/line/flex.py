"""A message as a Flex bubble. Its buttons work on a PC too, and do not vanish as quick replies do."""

import itertools
import json
import math
import unicodedata
from typing import NamedTuple

from bot.channels.line.actions import LONGEST_TEXT, Json, action, cut, opens, tap
from bot.chat import Button, Message, clip, rows

BLUE, RED, PALE = "#1F4E79", "#B71C1C", "#DDE8F3"
_LINK = "#0B57D0"
_BUBBLE_BYTES, _BUBBLES = 29_000, 12
_ROW_WIDTH, _BUTTON_PADDING = 42, 4  # in Latin letters, on a small phone


class FlexImage(NamedTuple):
    card: str
    preview: str


def card(message: Message, pictures: list[FlexImage]) -> Json:
    """Over LINE's size it first loses its tappable lines, and then the end of its text."""
    text = cut(message.text, LONGEST_TEXT)
    bubble = _bubble(message, _paragraphs(text), pictures)
    while text and len(json.dumps(bubble)) > _BUBBLE_BYTES:
        bubble = _bubble(message, [_text(text)], pictures)
        text = clip(text, len(text) - 100) if len(text) > 100 else ""
    return bubble


def gallery(message: Message, pictures: list[FlexImage]) -> Json:
    """Pages to swipe through, with the words on the first."""
    each = math.ceil(len(pictures) / _BUBBLES)
    pages = [{"hero": _whole(pictures[n : n + each])} for n in range(0, len(pictures), each)]
    bubbles = [{"type": "bubble"} | page for page in pages]
    bubbles[0] = card(message, []) | bubbles[0]
    if len(bubbles) == 1:
        return bubbles[0]
    return {"type": "carousel", "contents": [bubble | {"size": "mega"} for bubble in bubbles]}


def _bubble(message: Message, paragraphs: list[Json], pictures: list[FlexImage]) -> Json:
    bubble: Json = {"type": "bubble", "size": "giga"}
    if message.title.strip():
        title = _text(clip(message.title, 200), weight="bold", color="#FFFFFF")
        colour = RED if message.urgent else BLUE
        bubble["header"] = _box("vertical", [title], backgroundColor=colour, paddingAll="lg")
    if body := [*paragraphs, *_tiles(pictures)]:
        bubble["body"] = _box("vertical", body, paddingAll="lg")
    if buttons := _button_rows([*message.buttons, *message.menu]):
        bubble["footer"] = _box("vertical", buttons, spacing="md")
    return bubble


def _paragraphs(text: str) -> list[Json]:
    """A line with a link or a phone number stands alone, so that a tap on it opens that."""
    parts: list[Json] = []
    for paragraph in text.split("\n\n"):
        margin = "lg" if parts else "none"
        for target, run in itertools.groupby(filter(str.strip, paragraph.splitlines()), tap):
            style = {"action": target, "color": _LINK} if target else {}
            parts.append(_text("\n".join(run), margin=margin, **style))
            margin = "none"
    return parts


def _tiles(pictures: list[FlexImage]) -> list[Json]:
    tiles = [_image(p.preview if len(pictures) > 1 else p.card, p, "cover") for p in pictures[:4]]
    return [_box("horizontal", tiles[n : n + 2], spacing="sm", margin="md") for n in range(0, len(tiles), 2)]


def _whole(pictures: list[FlexImage]) -> Json:
    return _box("vertical", [_image(each.card, each, "fit") | {"aspectRatio": "1:1"} for each in pictures])


def _image(url: str, picture: FlexImage, mode: str) -> Json:
    shape = {"size": "full", "aspectRatio": "4:3", "aspectMode": mode}
    return {"type": "image", "url": url, "action": opens(picture.card)} | shape


def _button_rows(buttons: list[list[Button]]) -> list[Json]:
    """LINE does not wrap a label, so a row of long ones is split."""
    boxes = []
    for row in buttons:
        if shown := [button for button in row if action(button)]:
            widest = max(_width(button.label) for button in shown) + _BUTTON_PADDING
            boxes += [[*map(_button, part)] for part in rows(shown, max(1, _ROW_WIDTH // widest))]
    return [_box("horizontal", box, spacing="md") for box in boxes]


def _button(button: Button) -> Json:
    style = {"style": "secondary", "color": PALE, "adjustMode": "shrink-to-fit"}
    return {"type": "button", "action": action(button)} | style


def _width(label: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in label)


def _text(text: str, **style: object) -> Json:
    """`scaling` follows the font size that the reader chose in LINE."""
    return {"type": "text", "text": text, "wrap": True, "size": "lg", "scaling": True} | style


def _box(layout: str, contents: list[Json], **style: object) -> Json:
    return {"type": "box", "layout": layout, "contents": contents} | style
