"""Sample photos for a trainee who has none at hand: one street, drawn in five states."""

import io
import random
from collections.abc import Callable
from functools import cache

from PIL import Image, ImageDraw, ImageOps

Pen = ImageDraw.ImageDraw
_WIDTH, _HEIGHT, _KERB = 1600, 1200, 800
_STORMY, _CLEAR = ("#2f3d52", "#b4c2cc"), ("#58a9e6", "#fdf3d8")
_HOUSES = (  # left, width, storeys, colour
    (-40, 330, 3, "#c9b8a3"),
    (290, 300, 2, "#b9705a"),
    (590, 340, 3, "#d9d4c7"),
    (930, 310, 2, "#8fa8a6"),
    (1240, 400, 3, "#c7a27c"),
)
_STOREY = 190
_LEAVES = ("#24543a", "#2f6b43", "#3f8350", "#5a9c5c")
_BARK = "#5b4030"


def _street(pen: Pen) -> None:
    for left, width, storeys, colour in _HOUSES:
        roof, right = _KERB - storeys * _STOREY, left + width
        pen.rectangle((left, roof, right, _KERB), colour)
        pen.rectangle((left - 8, roof - 18, right + 8, roof), "#55504c")
        pen.rounded_rectangle((right - 110, roof - 88, right - 45, roof - 18), 14, "#cfd6db")  # a water tank
        pen.rectangle((left + 40, _KERB - 150, right - 40, _KERB), "#737d85")
        for slat in range(_KERB - 135, _KERB, 18):
            pen.line((left + 40, slat, right - 40, slat), "#5d666d", 4)
        for top in range(roof + 45, _KERB - _STOREY, _STOREY):
            for side in (left + 45, right - 135):
                pen.rectangle((side, top, side + 90, top + 100), "#3d5266", "#eee9df", 7)
    pen.rectangle((0, _KERB, _WIDTH, _KERB + 45), "#a3a5a3")
    pen.rectangle((0, _KERB + 45, _WIDTH, _HEIGHT), "#474c54")
    for dash in range(40, _WIDTH, 280):
        pen.rectangle((dash, 1020, dash + 160, 1036), "#e9c64a")


def _foliage(pen: Pen, x: int, y: int, spread: int) -> None:
    chance = random.Random(x)
    for shade, colour in enumerate(_LEAVES):
        for _ in range(22):
            centre = (
                x + chance.uniform(-spread, spread),
                y + chance.uniform(-spread, spread) * 0.6 - shade * 14,
            )
            pen.circle(centre, spread * chance.uniform(0.2, 0.42) * (1 - shade / 6), colour)


def _water(pen: Pen, level: int) -> None:
    pen.rectangle((0, level, _WIDTH, _HEIGHT), (134, 116, 84, 240))
    chance = random.Random(level)
    for _ in range(90):
        x, y = chance.uniform(-100, _WIDTH), chance.uniform(level, _HEIGHT)
        pen.arc((x, y, x + chance.uniform(80, 220), y + 22), 10, 170, (226, 215, 186, 255), 4)


def _fallen_tree(pen: Pen) -> None:
    pen.ellipse((130, 770, 330, 960), "#3f2e22")
    pen.polygon([(240, 810), (1100, 900), (1100, 965), (220, 930)], _BARK)
    pen.line((640, 890, 900, 720), _BARK, 34)
    pen.line((700, 920, 960, 1060), _BARK, 28)
    _foliage(pen, 1130, 880, 270)


def _fallen_sign(pen: Pen) -> None:
    pen.line((610, 330, 720, 360, 690, 470), "#2c2f33", 12)
    pen.line((690, 470, 760, 640), "#2c2f33", 5)
    pen.polygon([(640, 600), (1220, 900), (1110, 1090), (530, 790)], "#c8372d", "#f6e7c1", 14)
    for n in range(4):
        pen.circle((675 + n * 133, 742 + n * 69), 52, None, "#f6e7c1", 16)
    for x, y in ((420, 980), (560, 1080), (1300, 1090)):
        pen.polygon([(x, y), (x + 70, y + 12), (x + 24, y + 44)], "#c8372d")


def _flood(pen: Pen) -> None:
    _water(pen, 750)
    pen.polygon([(560, 850), (650, 720), (960, 720), (1070, 850)], "#e8edf0")
    pen.polygon([(605, 840), (668, 742), (945, 742), (1022, 840)], "#34495c")
    pen.line((805, 735, 805, 845), "#e8edf0", 16)
    pen.rounded_rectangle((440, 840, 1220, 980), 50, "#e8edf0")
    _water(pen, 905)


def _trapped(pen: Pen) -> None:
    _water(pen, 680)
    roof = _KERB - 2 * _STOREY - 18
    for x, coat in ((345, "#f2b632"), (430, "#e2574c")):
        pen.line((x - 20, roof - 100, x - 52, roof - 175), coat, 18)
        pen.rounded_rectangle((x - 28, roof - 115, x + 28, roof), 20, coat)
        pen.circle((x, roof - 140), 26, "#f0c9a0")


def _cleared(pen: Pen) -> None:
    pen.rectangle((200, 760, 290, 840), _BARK)
    pen.ellipse((200, 742, 290, 778), "#dcb98a")
    for x, y in ((400, 805), (480, 805), (560, 805), (440, 738), (520, 738)):
        pen.circle((x, y), 40, "#dcb98a", _BARK, 9)
    for x in (700, 1000, 1300):
        pen.polygon([(x, 790), (x + 48, 930), (x - 48, 930)], "#f2711c")
        pen.polygon([(x - 17, 840), (x + 17, 840), (x + 28, 872), (x - 28, 872)], "white")
        pen.rectangle((x - 64, 930, x + 64, 944), "#c9560f")


def _rain(pen: Pen) -> None:
    chance = random.Random(0)
    for _ in range(420):
        x, y = chance.uniform(0, _WIDTH + 40), chance.uniform(-60, _HEIGHT)
        pen.line((x, y, x - 26, y + 70), (235, 243, 250, 80), 3)


# The sky, then what is drawn over the street. `demo.page.scene.<name>` in locales names each.
SCENES: dict[str, tuple[tuple[str, str], list[Callable[[Pen], None]]]] = {
    "tree": (_STORMY, [_fallen_tree, _rain]),
    "signboard": (_STORMY, [_fallen_sign, _rain]),
    "flood": (_STORMY, [_flood, _rain]),
    "trapped": (_STORMY, [_trapped, _rain]),
    "cleared": (_CLEAR, [_cleared]),
}


@cache
def drawn(name: str) -> bytes:
    sky, layers = SCENES[name]
    image = ImageOps.colorize(Image.linear_gradient("L"), *sky).resize((_WIDTH, _HEIGHT))
    pen = ImageDraw.Draw(image, "RGBA")
    for layer in (_street, *layers):
        layer(pen)
    image.reduce(2).save(content := io.BytesIO(), "JPEG", quality=88)  # halving it smooths the edges
    return content.getvalue()
