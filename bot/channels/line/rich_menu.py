"""The menu under the keyboard: one large tile for the first button, and a column for the rest."""

import io
import re
from collections.abc import Sequence

from noto_cjk_sans_otc import FONT_PATH
from PIL import Image, ImageDraw, ImageFont

from bot.channels.line.actions import SHORT_LABEL, Json, action
from bot.channels.line.api import Api
from bot.channels.line.flex import BLUE, PALE, RED
from bot.chat import Button, clip

NAME = "eocbot"  # tells our menus from any that the township made itself
_WIDTH, _HEIGHT, _GAP = 2500, 1100, 14
_TRADITIONAL_CHINESE = 3  # the face within the font collection
Tile = tuple[int, int, int, int]  # x, y, width, height


async def install(api: Api, buttons: Sequence[Button], bar_text: str) -> None:
    """A menu's picture cannot be replaced, so the new one goes up and then the old ones go."""
    old = await api.menus(NAME)
    await api.show_menu(_layout(buttons, bar_text), picture(buttons))
    for menu_id in old:
        await api.delete_menu(menu_id)


def picture(buttons: Sequence[Button]) -> bytes:
    image = Image.new("RGB", (_WIDTH, _HEIGHT), "white")
    pen = ImageDraw.Draw(image)
    for n, (button, (x, y, width, height)) in enumerate(zip(buttons, _tiles(len(buttons)), strict=True)):
        ground, ink, size = (PALE, BLUE, 150) if n else (RED, "white", 250)
        pen.rounded_rectangle((x + _GAP, y + _GAP, x + width - _GAP, y + height - _GAP), 40, ground)
        words = re.sub(r"^\W+", "", button.label)  # the font has no emoji
        font = _fitting(words, size, width * 0.85)
        pen.text((x + width / 2, y + height / 2), words, ink, font, anchor="mm", stroke_width=size // 70)
    image.save(png := io.BytesIO(), "PNG")
    return png.getvalue()


def _layout(buttons: Sequence[Button], bar_text: str) -> Json:
    areas = [
        {
            "bounds": dict(zip(("x", "y", "width", "height"), tile, strict=True)),
            "action": action(button, SHORT_LABEL),
        }
        for button, tile in zip(buttons, _tiles(len(buttons)), strict=True)
    ]
    size = {"width": _WIDTH, "height": _HEIGHT}
    return {"name": NAME, "size": size, "selected": True, "chatBarText": clip(bar_text, 14), "areas": areas}


def _tiles(count: int) -> list[Tile]:
    half, height = _WIDTH // 2, _HEIGHT // (count - 1)
    return [(0, 0, half, _HEIGHT), *((half, n * height, half, height) for n in range(count - 1))]


def _fitting(words: str, size: int, room: float) -> ImageFont.FreeTypeFont:
    font = ImageFont.truetype(str(FONT_PATH), size, index=_TRADITIONAL_CHINESE)
    return font.font_variant(size=int(size * min(1, room / font.getlength(words))))
