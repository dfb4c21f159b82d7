"""National ID and resident certificate numbers: checking them, and hiding them."""

import re
import unicodedata

_LETTERS = "ABCDEFGHJKLMNPQRSTUVXYWZIO"  # in the order of their values, from 10
_WEIGHTS = (1, 9, 8, 7, 6, 5, 4, 3, 2, 1, 1)
# The second place is 1 or 2 for citizens; 8 or 9, or A to D before 2021, for residents.
_SHAPE = re.compile(r"[A-Z][1289A-D][0-9]{8}")
_IN_TEXT = re.compile(
    r"(?<![A-Za-z0-9])([A-Za-zＡ-Ｚａ-ｚ])[ -]?([1289１２８９A-Da-dＡ-Ｄａ-ｄ])"
    r"(?:[ -]?\d){6}[ -]?(\d\d)(?![A-Za-z\d])"
)


def read_id_number(text: str) -> str | None:
    """None unless the shape and the check digit are right."""
    number = re.sub(r"[\s-]", "", unicodedata.normalize("NFKC", text)).upper()
    if not _SHAPE.fullmatch(number):
        return None
    second = number[1] if number[1].isdigit() else str(_LETTERS.index(number[1]))
    digits = f"{_LETTERS.index(number[0]) + 10}{second}{number[2:]}"
    total = sum(int(digit) * weight for digit, weight in zip(digits, _WEIGHTS, strict=True))
    return number if total % 10 == 0 else None


def mask_id_numbers(text: str) -> str:
    """Whatever has the shape is hidden, because a mistyped number gives nearly as much away."""
    return _IN_TEXT.sub(r"\1\2******\3", text)
