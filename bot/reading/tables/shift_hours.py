"""A shift as a rota writes it: by its hours, its number or its name."""

import re
import unicodedata
from datetime import timedelta
from typing import NamedTuple

from bot.reading.numbers import read_number
from bot.reading.synonyms import plain, synonyms
from bot.reading.times import hour_of_day

SHIFT_NAMES = ("late", "middle", "evening", "night", "day", "whole")  # 大夜班 is tried before 夜班
DATE = re.compile(
    r"(?<![\d:/])(?:(?:\d{2,4} ?[/年] ?)?\d{1,2} ?[/月] ?\d{1,2}(?![\d/月])(?: ?日)?"
    r"|\d{3,4}[-.]\d{1,2}[-.]\d{1,2}(?!\d)t?)"
)
_NEXT_DAY = "[翌次隔明][日天]?|next day"
_PERIOD = "凌晨|清晨|早上|上午|中午|下午|傍晚|晚上|晚間|夜間|半夜|深夜|早|晚|[ap]m"
_NUMERAL = "[零一二兩三四五六七八九十]{1,3}"
_CLOCK = (
    rf"(?:\(?({_NEXT_DAY})\)? ?)?(?:({_PERIOD}) ?)?(?<![\d:])([01]?\d|2[0-4]|{_NUMERAL}(?=[時點]))"
    r"(?: ?[:時點]? ?([0-5]\d|半)(?::00)?)?(?!\d)[時點分整 ]*(?:([ap]m)\b ?)?"
)
_HOURS = re.compile(rf"{_CLOCK}起?(?:[-~–—−─〜至到]+|to)\D*?{_CLOCK}")
_NUMBER = re.compile(r"^\W*(?:第|shift|班)?\s*(\d|[一二三四五六])\s*(?:班|梯次?|$)")
_DAY = timedelta(days=1)
_SMALL_HOURS = timedelta(hours=6)
_LONGEST_UNSAID = timedelta(hours=16)  # 8-5 is not a shift of 21 hours


class Hours(NamedTuple):
    """From the midnight that begins the rota's date."""

    start: timedelta
    end: timedelta


class _Clock(NamedTuple):
    next_day: str
    period: str
    hour: str
    minute: str
    suffix: str

    @property
    def half_of_day(self) -> str:
        return self.period or self.suffix

    @property
    def number(self) -> int:
        return int(read_number(self.hour) or 0)

    @property
    def may_be_afternoon(self) -> bool:
        return 1 <= self.number <= 12 and not self.hour.startswith("0")

    def at(self, hour: int) -> timedelta:
        return timedelta(hours=hour, minutes=30 if self.minute == "半" else int(self.minute or 0))

    def as_written(self) -> timedelta:
        is_relative = self.half_of_day and 1 <= self.number <= 12
        return self.at(hour_of_day(self.number, self.half_of_day) if is_relative else self.number)


def tidied(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text[:200]).lower().replace(".m.", "m").split())


def read_hours(text: str) -> Hours | None:
    """None unless the text holds just one span, of a day at most, that can be read only one way."""
    text = DATE.sub(" ", tidied(text))
    if len(spans := _HOURS.findall(text)) != 1:
        return None
    first, last = _Clock(*spans[0][:5]), _Clock(*spans[0][5:])
    start = first.as_written()
    if first.number == 12 and first.period == "上午" and last.period in ("上午", "早上"):
        start -= _DAY / 2  # as Excel writes midnight
    if last.suffix == "pm" and not first.half_of_day and start + _DAY / 2 < last.as_written():
        start += _DAY / 2  # 4-8pm
    length = min((end - start) % _DAY or _DAY for end in _ends(first, last))
    if all(clock.may_be_afternoon and clock.number < 8 and not clock.half_of_day for clock in (first, last)):
        return None  # 1:30-5:30
    if last.may_be_afternoon and not last.half_of_day and _LONGEST_UNSAID < length < _DAY:
        return None
    if re.search(_NEXT_DAY, text) and start + length < _DAY:
        if not first.next_day and start >= _SMALL_HOURS:
            return None  # longer than a day
        start += _DAY
    return Hours(start, start + length)


def _ends(first: _Clock, last: _Clock) -> list[timedelta]:
    """The end may lean on the start, as in 下午4:00-8:00. Noon and midnight are both written 12."""
    leans = first.half_of_day and not last.half_of_day and last.may_be_afternoon and not last.next_day
    is_loose = last.period == "夜間" or (last.number == 12 and last.period in ("上午", "下午"))
    end = last.as_written()
    return [end, end + _DAY / 2] if leans or (is_loose and last.number <= 12) else [end]


def read_shift_number(text: str) -> int | None:
    return int(read_number(found[1]) or 0) if (found := _NUMBER.match(tidied(text))) else None


def read_shift_name(text: str) -> str | None:
    """One of `SHIFT_NAMES`. A single character, such as the 日 of a grid, must stand alone."""
    written = plain(text[:200])
    for name in SHIFT_NAMES:
        if any(
            word in written if len(word) > 1 else word == written for word in synonyms(f"shift_name.{name}")
        ):
            return name
    return None
