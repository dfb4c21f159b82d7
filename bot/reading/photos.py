"""A photo as a phone sends it, made into an upright JPEG. Call this in a thread."""

import io
import math
import threading
from dataclasses import dataclass

from PIL import ExifTags, Image, ImageOps

from bot import limits
from bot.problem import Problem

_LONG_SIDE = 2560  # prints sharply at half a page
_FORMATS = ("JPEG", "PNG", "WEBP", "GIF", "BMP", "TIFF")
_MOST_PIXELS = {"HEIF": 50_000_000, "WEBP": 16_000_000}  # an iPhone takes 48 million
_ONE_AT_A_TIME = threading.Lock()  # an album of large photos must not multiply the memory
Image.MAX_IMAGE_PIXELS = None  # our own limit is checked before anything is decoded


@dataclass(frozen=True)
class Photo:
    jpeg: bytes  # without EXIF
    position: tuple[float, float] | None  # latitude and longitude


def read_photo(content: bytes) -> Photo:
    try:
        with _ONE_AT_A_TIME, Image.open(io.BytesIO(content), formats=_formats(content)) as image:
            if image.width * image.height > (most := _most_pixels(image)):
                raise Problem("file.too_many_pixels", most=most // 10**6)
            position = _position(image.getexif())
            image.thumbnail(
                (_LONG_SIDE, _LONG_SIDE), reducing_gap=1
            )  # so a JPEG is decoded at its least size
            ImageOps.exif_transpose(image, in_place=True)
            _opaque(image).save(jpeg := io.BytesIO(), "JPEG", quality=85)
            image.close()  # frees the pixels before the next photo's turn
    except (OSError, ValueError, SyntaxError, EOFError, RuntimeError) as error:
        raise Problem("file.not_a_photo") from error
    return Photo(jpeg.getvalue(), position)


def _formats(content: bytes) -> tuple[str, ...]:
    """HEIF's decoder is loaded only for a file that may be one: the platforms turn most photos into JPEG."""
    if content[4:8] != b"ftyp":
        return _FORMATS
    import pi_heif

    pi_heif.register_heif_opener()
    return (*_FORMATS, "HEIF")


def _most_pixels(image: Image.Image) -> int:
    """Only a plain JPEG can be shrunk as it is decoded. The rest must fit in memory whole, some twice."""
    if image.format in ("JPEG", "MPO") and not image.info.get("progressive"):
        return limits.PHOTO_PIXELS
    return _MOST_PIXELS.get(image.format or "", 25_000_000)


def _opaque(image: Image.Image) -> Image.Image:
    if not image.has_transparency_data:
        return image if image.mode == "RGB" else image.convert("RGB")  # converting always copies
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")


def _position(exif: Image.Exif) -> tuple[float, float] | None:
    gps, tags = exif.get_ifd(ExifTags.IFD.GPSInfo), ExifTags.GPS
    try:
        latitude = _degrees(gps[tags.GPSLatitude]) * (-1 if gps.get(tags.GPSLatitudeRef) == "S" else 1)
        longitude = _degrees(gps[tags.GPSLongitude]) * (-1 if gps.get(tags.GPSLongitudeRef) == "W" else 1)
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return None
    # A phone without a fix writes zeros, or zero over zero.
    fixed = math.isfinite(latitude + longitude) and 0 < abs(latitude) <= 90 and abs(longitude) <= 180
    return (round(latitude, 6), round(longitude, 6)) if fixed else None


def _degrees(parts: tuple[float, float, float]) -> float:
    degrees, minutes, seconds = map(float, parts)
    return degrees + minutes / 60 + seconds / 3600
