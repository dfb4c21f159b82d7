"""Taipower's grid code, which is painted on every pole: `G7825 FB24`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from bot.reading.folding import fold
from bot.reading.places.twd97 import from_twd97

# Sheets of 80 by 50 km, as they lie on the main island. The outlying islands have other origins.
_SHEETS = (" abc", " def", " gh", "jkl", "mno", "pqr", " tu", " vw")
_CORNERS = {
    letter: (90_000 + 80_000 * column, 2_750_000 - 50_000 * row)
    for row, letters in enumerate(_SHEETS)
    for column, letter in enumerate(letters)
    if letter != " "
}
_TWD67_TO_TWD97 = (828, -207)
_CODE = re.compile(
    rf"(?<![a-z])([{''.join(_CORNERS)}]) ?([0-9]{{2}})([0-9]{{2}})[ ,、-]{{0,3}}"
    r"([a-h])([a-e]) ?([0-9])([0-9])(?:([0-9])([0-9]))?(?![0-9])"
)


class Pole(NamedTuple):
    code: str
    latitude: float
    longitude: float


def find_poles(text: str) -> Iterator[Pole]:
    """One wrong character moves a pole by kilometres, so check where it lands."""
    for found in _CODE.finditer(fold(text)):
        sheet, column, row, east, north, *digits = found.groups("")
        tens_east, tens_north, ones_east, ones_north = (int(digit or 0) for digit in digits)
        x, y = _CORNERS[sheet]
        x += 800 * int(column) + 100 * "abcdefgh".index(east) + 10 * tens_east + ones_east
        y += 500 * int(row) + 100 * "abcde".index(north) + 10 * tens_north + ones_north
        code = f"{sheet}{column}{row} {east}{north}{''.join(digits)}".upper()
        yield Pole(code, *from_twd97(x + _TWD67_TO_TWD97[0], y + _TWD67_TO_TWD97[1], 121))
