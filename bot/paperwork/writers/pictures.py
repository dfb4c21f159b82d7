"""Photos and QR codes, at the size that a form prints them."""

import io
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from PIL import Image

from bot.paperwork.page import Page, Picture

_LONG_SIDE = 640  # about 190 dpi at half a page's width, and a size that JPEG can decode to directly


class Print(NamedTuple):
    content: bytes
    ending: str
    pixels: tuple[int, int]

    def fitted(self, width: float, height: float) -> tuple[float, float]:
        scale = min(width / self.pixels[0], height / self.pixels[1])
        return self.pixels[0] * scale, self.pixels[1] * scale


Prints = dict[Picture, Print]


def develop(pages: Iterable[Page]) -> Prints:
    """A photo whose file is gone or damaged is left out."""
    pictures = list({picture for page in pages for picture in page.pictures()})
    with ThreadPoolExecutor(2) as pool:  # Pillow decodes without the GIL
        made = pool.map(
            lambda each: _qr_code(each.source) if each.kind == "qr" else _photo(each.source), pictures
        )
        return {picture: found for picture, found in zip(pictures, made, strict=True) if found}


def _photo(path: str) -> Print | None:
    try:
        with Image.open(path) as image:
            image.thumbnail((_LONG_SIDE, _LONG_SIDE), reducing_gap=1)
            image.convert("RGB").save(content := io.BytesIO(), "JPEG", quality=75)
            return Print(content.getvalue(), "jpg", image.size)
    except OSError:
        return None


def _qr_code(words: str) -> Print:
    import segno

    segno.make(words, micro=False).save(content := io.BytesIO(), kind="png", scale=8)
    with Image.open(content) as image:
        return Print(content.getvalue(), "png", image.size)
