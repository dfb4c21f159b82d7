"""Numbers as people write them."""

import re

from bot.reading.folding import fold
from bot.reading.lexicon import any_of, words

_DIGITS = {character: value for value, character in enumerate("零一二三四五六七八九")} | {"兩": 2}
_POWERS = {"十": 10, "百": 100, "千": 1000}
_FORMAL = str.maketrans("壹貳參叁肆伍陸柒捌玖拾佰仟", "一二三三四五六七八九十百千")
_ENGLISH = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")

# A whole number of a few digits within a folded sentence; `value_of` reads it.
NUMERAL = (
    r"(?:(?<![0-9])[0-9]{1,4}(?![0-9])|[零一二兩三四五六七八九十百]{1,5}"
    rf"|(?<![a-z])(?:{'|'.join(_ENGLISH)})(?![a-z]))"
)
_ARABIC = re.compile(r"((?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]+)?) ?([百千]?)")
_SCIENTIFIC = re.compile(r"[0-9](?:\.[0-9]+)?e[+-]0[0-9]")  # as a spreadsheet may save 1.20E+03
_DIGIT = "[一二兩三四五六七八九]"
_CHINESE = re.compile(
    f"(?:(?P<千>{_DIGIT}?)千)?(?:(?P<百>{_DIGIT}?)百)?(?P<gap>零)?(?:(?P<十>{_DIGIT}?)十)?(?P<last>{_DIGIT})?"
)
_AMOUNT = re.compile(
    rf"{any_of('number.before')}? ?(?P<number>.+?) ?(?:{any_of('number.measures')}(?P<half>半)?)?"
    rf"{any_of('number.after')}?"
)
_LONGEST = 40


def read_number(text: str) -> float | None:
    """The whole text as one number, perhaps with a measure word: `三人`, `1,200元`, `沒有`."""
    written = fold(text).strip().rstrip("。.!").translate(_FORMAL)
    found = _AMOUNT.fullmatch(written) if len(written) <= _LONGEST else None
    if not found:
        return None
    if found["number"] in words("number.none"):
        return 0.0
    number = value_of(found["number"])
    return None if number is None else float(number) + (0.5 if found["half"] else 0)


def value_of(numeral: str) -> float | None:
    """A folded numeral and nothing else, in any script."""
    if numeral in _ENGLISH:
        return _ENGLISH.index(numeral)
    if numeral == "半":
        return 0.5
    if _SCIENTIFIC.fullmatch(numeral):
        return float(numeral)
    if "萬" in numeral:
        return _with_myriads(*numeral.split("萬", 1))
    if found := _ARABIC.fullmatch(numeral):
        return round(float(found[1].replace(",", "")) * _POWERS.get(found[2], 1), 6)
    whole, point, fraction = numeral.partition("點")
    if not point:
        return _chinese(whole)
    units, decimals = _chinese(whole), _digit_by_digit(fraction)
    return float(f"{units}.{decimals}") if units is not None and decimals else None


def _with_myriads(myriads: str, rest: str) -> float | None:
    high, low = value_of(myriads), value_of(rest.removeprefix("零")) if rest else 0
    if high is None or low is None or low >= 10_000:
        return None
    return round(high * 10_000 + low * (1000 if len(rest) == 1 else 1), 6)  # 一萬五 is 15,000


def _chinese(numeral: str) -> int | None:
    if digits := _digit_by_digit(numeral):
        is_a_guess = len(digits) == 2 and int(digits[0]) + 1 == int(digits[1]) > 1  # 兩三 is two or three
        return None if is_a_guess else int(digits)
    found = _CHINESE.fullmatch(numeral)
    if not found or not numeral:
        return None
    places = [(name, power) for name, power in _POWERS.items() if found[name] is not None]
    total = sum(_DIGITS.get(found[name], 1) * power for name, power in places)
    last_place = places[0][1] // 10 if places and not found["gap"] else 1  # 一百五 is 150
    return total + _DIGITS.get(found["last"], 0) * last_place


def _digit_by_digit(numeral: str) -> str:
    if all(character in _DIGITS for character in numeral):
        return "".join(str(_DIGITS[character]) for character in numeral)
    return ""
