"""A surface to draw the map on: smooth edges, the marks, and a memory of which parts are taken."""

import io
import math
from collections.abc import Iterator, Sequence
from functools import cache

from noto_cjk_sans_otc import FONT_PATH
from PIL import Image, ImageDraw, ImageFont

from storage.cases import Urgency

XY = tuple[float, float]
Box = tuple[float, float, float, float]

INK, GREY, NAVY = "#17212e", "#56616e", "#12263f"
RED, AMBER, TEAL = "#d50f1f", "#ffb300", "#00796b"
# As in the chat: 🔴, 🟠 and 🟢.
BY_URGENCY = {Urgency.CRITICAL: RED, Urgency.URGENT: "#e06c00", Urgency.CAN_WAIT: "#3f7d20"}
_FINER = 2  # pillow draws jagged edges, so it draws this much larger and shrinks the result
_TRADITIONAL_CHINESE = 3
_HOUSE = ((0, -1.15), (1.2, -0.1), (0.9, -0.1), (0.9, 0.95), (-0.9, 0.95), (-0.9, -0.1), (-1.2, -0.1))


class Canvas:
    def __init__(self, width: int, height: int, colour: str) -> None:
        self._image = Image.new("RGB", (width * _FINER, height * _FINER), colour)
        self._draw = ImageDraw.Draw(self._image)

    def finished(self) -> Image.Image:
        return self._image.reduce(_FINER)

    def polygon(self, points: Sequence[XY], fill: str) -> None:
        self._draw.polygon(_finer(points), fill)

    def line(self, points: Sequence[XY], colour: str, width: float) -> None:
        self._draw.line(_finer(points), colour, round(width * _FINER))

    def disc(self, at: XY, radius: float, fill: str) -> None:
        self._draw.circle(_finer([at])[0], radius * _FINER, fill)

    def specks(self, points: Sequence[XY], side: float, fill: str) -> None:
        half = side * _FINER / 2
        for x, y in _finer(points):
            self._draw.rectangle((x - half, y - half, x + half - 1, y + half - 1), fill)

    def doubt(self, at: XY, radius: float) -> None:
        """A dashed ring round a mark whose position is only approximate."""
        box = [side * _FINER for side in _around(at, 2 * radius, 2 * radius)]
        for start in range(0, 360, 36):
            self._draw.arc(box, start, start + 22, INK, round(max(1.5, radius / 11) * _FINER))

    def text(self, at: XY, words: str, size: int, colour: str = INK, *, anchor: str = "mm") -> None:
        """The font has one weight, so a thin stroke stands in for bold."""
        self._draw.text(_finer([at])[0], words, colour, _font(size), anchor, stroke_width=size / 50)

    def label(self, at: XY, words: str, size: int, colour: str = INK, *, plate: bool) -> None:
        """Set off from what lies beneath by a halo, or by a plate where that is busy."""
        if plate:
            box = _around(at, width_of(words, size) + 6, size + 4)
            self._draw.rounded_rectangle([side * _FINER for side in box], 5 * _FINER, "white")
        else:
            self._draw.text(_finer([at])[0], words, "white", _font(size), "mm", stroke_width=3 * _FINER)
        self.text(at, words, size, colour)

    def case(self, at: XY, radius: float, colour: str, glyph: str = "", *, late: bool = False) -> None:
        """A late one differs in shape as well as in colour."""
        rim = max(1, radius / 9)
        if late:
            for reach, fill in ((1.3 * radius + 3 * rim, INK), (1.3 * radius + 2 * rim, AMBER)):
                self.polygon(_star(at, [reach] * 4), fill)
            self.polygon(_star(at, [1.15 * radius] * 4), colour)
        else:
            self.disc(at, radius + rim, "white")
            self.disc(at, radius, colour)
        if glyph:
            self.text((at[0], at[1] - 1), glyph, round(radius * 1.15), "white")

    def rescue(self, at: XY, radius: float, count: int = 1, rank: Urgency = Urgency.URGENT) -> None:
        for reach, fill in ((radius + 6, "white"), (radius + 2, INK), (radius - 1, BY_URGENCY[rank])):
            self.polygon(_star(at, [reach, reach - radius * 0.27] * 10), fill)
        if count == 1:
            self.text((at[0], at[1] - 1), "SOS", round(radius * 0.65), "white")
        else:
            self.text((at[0], at[1] - 0.4 * radius), "SOS", round(radius * 0.45), "white")
            self.text((at[0], at[1] + 0.2 * radius), str(count), round(radius * 0.8), "white")

    def house(self, at: XY, radius: float, glyph: str) -> None:
        for reach, fill in ((radius + 3, "white"), (radius, TEAL)):
            self.polygon([(at[0] + x * reach, at[1] + y * reach) for x, y in _HOUSE], fill)
        self.text((at[0], at[1] + radius * 0.15), glyph, round(radius * 1.1), "white")


class Space:
    """Hands out room inside a frame, so that nothing covers anything else."""

    def __init__(self, frame: Box) -> None:
        self._frame = frame
        self._taken: list[Box] = []

    def take(self, at: XY, width: float, height: float) -> None:
        self._taken.append(_around(at, width, height))

    def find(self, near: XY, width: float, height: float, reach: float) -> XY | None:
        """Takes the nearest free place, if there is one within reach."""
        vicinity = _around(near, width + 2 * reach, height + 2 * reach)
        taken = [box for box in self._taken if _overlap(box, vicinity)]
        left, top, right, bottom = self._frame
        for at in _spiral(near, reach):
            box = _around(at, width, height)
            inside = left <= box[0] and top <= box[1] and box[2] <= right and box[3] <= bottom
            if inside and not any(_overlap(box, other) for other in taken):
                self.take(at, width, height)
                return at
        return None


def stacked(canvases: list[Canvas]) -> bytes:
    """A PNG of them all, from the top down."""
    images = [canvas.finished() for canvas in canvases]
    sheet, top = Image.new("RGB", (images[0].width, sum(image.height for image in images))), 0
    for image in images:
        sheet.paste(image, (0, top))
        top += image.height
    sheet.save(content := io.BytesIO(), "PNG", compress_level=3)
    return content.getvalue()


def width_of(words: str, size: int) -> float:
    return _font(size).getlength(words) / _FINER


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(str(FONT_PATH), size * _FINER, index=_TRADITIONAL_CHINESE)


def _finer(points: Sequence[XY]) -> list[XY]:
    return [(x * _FINER, y * _FINER) for x, y in points]


def _star(at: XY, reaches: Sequence[float]) -> list[XY]:
    """Points at even angles round a centre, starting straight below it."""
    step = math.tau / len(reaches)
    return [(at[0] + r * math.sin(n * step), at[1] + r * math.cos(n * step)) for n, r in enumerate(reaches)]


def _spiral(centre: XY, reach: float) -> Iterator[XY]:
    yield centre
    for radius in range(8, int(reach) + 1, 8):
        yield from _star(centre, [radius] * 16)


def _around(at: XY, width: float, height: float) -> Box:
    return at[0] - width / 2, at[1] - height / 2, at[0] + width / 2, at[1] + height / 2


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
