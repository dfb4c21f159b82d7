"""The one-time codes that sign a browser in to the board or the desk."""

import hashlib
import re
import secrets
import unicodedata
from datetime import timedelta

CODE_LIFE = timedelta(minutes=10)
_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ"  # twelve make 54 bits, and can still be typed at the wall screen


def make_code() -> str:
    return "-".join("".join(secrets.choice(_LETTERS) for _ in range(4)) for _ in range(3))


def plain(written: str) -> str:
    """However it was typed, or if the whole link was pasted."""
    return re.sub("[^A-Z]", "", unicodedata.normalize("NFKC", written).rpartition("#")[2].upper())


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="backslashreplace")).hexdigest()
