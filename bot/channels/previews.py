"""Photos as they are shown in a chat: small, and without EXIF. Call these in a thread."""

import io
import threading
from contextlib import closing
from functools import lru_cache
from pathlib import Path

from PIL import Image, ImageOps

_LONG_SIDE, _TILE, _GAP = 1280, (480, 360), 6
_ONE_AT_A_TIME = threading.Lock()  # a decoded photo takes 5 MB or more, and many cards go at once


def shrunk(path: Path, long_side: int = _LONG_SIDE) -> bytes | None:
    """None if the file is gone."""
    with _ONE_AT_A_TIME:
        if not (image := _opened(path, (long_side, long_side))):
            return None
        with closing(image):
            image.thumbnail((long_side, long_side))
            return _jpeg(image)


@lru_cache(maxsize=12)  # a card is drawn for several chats, and again at each edit
def collage(paths: tuple[Path, ...]) -> bytes | None:
    """The first four in one picture."""
    if len(paths) == 1:
        return shrunk(paths[0])
    images = [image for path in paths[:4] if (image := _opened(path, _TILE))]
    if not images:
        return None
    width, height = _TILE
    sheet = Image.new("RGB", (2 * width + _GAP, height if len(images) < 3 else 2 * height + _GAP), "white")
    for n, image in enumerate(images):
        alone_in_row = n == len(images) - 1 and n % 2 == 0
        tile = ImageOps.fit(image, (sheet.width if alone_in_row else width, height))
        sheet.paste(tile, (n % 2 * (width + _GAP), n // 2 * (height + _GAP)))
    return _jpeg(sheet)


def _opened(path: Path, at_least: tuple[int, int]) -> Image.Image | None:
    try:
        with Image.open(path) as image:
            image.draft("RGB", at_least)  # lets a large JPEG decode at a fraction of its size
            image.load()
            return image if image.mode == "RGB" else image.convert("RGB")  # converting always copies
    except OSError:
        return None


def _jpeg(image: Image.Image) -> bytes:
    image.save(content := io.BytesIO(), "JPEG", quality=80)
    return content.getvalue()
