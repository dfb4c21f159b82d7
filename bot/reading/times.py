"""Times and dates as people write them."""

import re
from datetime import date, datetime, time, timedelta

from bot.reading.folding import fold
from bot.reading.numbers import NUMERAL, value_of

_ROC_EPOCH = 1911
_LONGEST = 60
_NOW = ("現在", "剛剛", "剛才", "目前", "馬上", "立刻", "立即", "這馬", "now", "just now")
_DAYS = {"前": -2, "昨": -1, "今": 0, "明": 1, "後": 2, "yesterday": -1, "today": 0, "tomorrow": 1}
# The first hour that each part of the day can mean; it covers the twelve from there.
_PERIODS = {
    **dict.fromkeys(("凌晨", "清晨", "透早", "am"), 0),
    **dict.fromkeys(("早上", "上午", "早"), 1),
    "中午": 10,
    **dict.fromkeys(("下午", "午後", "下晡", "傍晚", "pm"), 12),
    **dict.fromkeys(("晚上", "晚間", "暗時", "夜間", "半夜", "深夜", "晚", "夜"), 17),
}

_DATE = re.compile(
    rf"(?:中華)?(?:民國|西元|民)? ?({NUMERAL}) ?[/.年 -] ?({NUMERAL}) ?[/.月 -] ?({NUMERAL}) ?[日號]?生?"
)
_PACKED_DATE = re.compile(r"(?:民國)?([0-9]{2,4})([0-9]{2})([0-9]{2})")
_SPAN = (
    rf"(?=[0-9a-z半一二兩三四五六七八九十])(?:(?P<days>{NUMERAL}|半) ?(?:天|days?) ?)?"
    rf"(?:(?P<hours>[0-9]{{1,2}}\.[0-9]|{NUMERAL}|半|half an|an) ?個?(?P<and_half>半)?多?"
    r"(?:小時|鐘頭|點鐘(?=[前後])|hours?|hrs?|h)(?P<half>半)? ?)?"
    rf"(?:(?P<minutes>{NUMERAL}) ?多?(?:分鐘?|minutes?|mins?) ?)?(?<=[^0-9])"
)
_RELATIVE = re.compile(
    rf"(?P<within>in |再)?{_SPAN}(?:左右)?(?:[以之]?(?:(?P<ago>前|ago)|(?P<later>後|內|later)))?"
)
_AGO = re.compile(rf"(?<![0-9.點]){_SPAN}[以之]?(?:前|ago)")
_CLOCK = (
    rf"(?:(?:(?P<year>[0-9]{{2,4}}) ?[/.年-] ?)?(?P<month>{NUMERAL}) ?[/.月-] ?(?P<day>{NUMERAL}) ?[日號t]?"
    rf"|(?P<named_day>{'|'.join(_DAYS)})(?:天|日|仔日|(?=[早晚夜 ])))? ?"
    rf"(?P<period>{'|'.join(_PERIODS)})? ?(?P<hour>{NUMERAL}) ?"
    r"(?::(?P<minute>[0-5][0-9])(?::[0-5][0-9])?(?![0-9])"
    rf"|(?P<spoken>[點時]鐘?) ?(?:(?P<half>半)|(?P<spoken_minute>{NUMERAL}) ?分?)?|(?=[ap]m\b))"
    r"(?: ?(?P<suffix>[ap]m)\b)?"
)
_MOMENT = re.compile(_CLOCK)
_HEDGES = re.compile(r"^(?:大約|大概|預計|約|about |at )|(?:左右|整|多|許)$")
_NOT_PAST_BEFORE = re.compile("預計|預定|將[於在]|要在|會在|[有第]$")
_NOT_PAST_AFTER = re.compile("[以之]?前|點|公[尺里頃]|米")


def read_time(text: str, now: datetime, *, future: bool = False) -> datetime | None:
    """The whole text as the nearest such moment before `now`, or after it. `now` is in the local zone."""
    written = _HEDGES.sub("", _tidied(text)).strip()
    if written in _NOW:
        return now
    if (found := _RELATIVE.fullmatch(written)) and (span := _span(found)):
        ahead = found["later"] or found["within"] or (future and not found["ago"])
        return now + span if ahead else now - span
    written = re.sub(r"(^| )([0-9]{1,2})([0-9]{2})$", r"\1\2:\3", written)  # 1430
    found = _MOMENT.fullmatch(written.removesuffix("前") if future else written)
    return _moment(found, now, future) if found else None


def find_time(text: str, now: datetime) -> datetime | None:
    """When a folded sentence says that something happened. In doubt None, since it backdates a report."""
    if "前" in text or "ago" in text:
        for found in _AGO.finditer(text):
            if span := _span(found):
                return now - span
    if not re.search("[點時:]|[ap]m", text):
        return None
    for found in _MOMENT.finditer(text):
        if _is_a_past_time(found, text) and (moment := _moment(found, now, future=False)):
            oldest = timedelta(days=7) if found["named_day"] or found["day"] else timedelta(hours=18)
            if now - oldest <= moment <= now:
                return moment
    return None


def read_date(text: str) -> date | None:
    """The whole text as a date, in ROC or Western years."""
    written = re.sub(r"[ t]00:00(:00)?$", "", _tidied(text))  # as a spreadsheet writes it
    found = _DATE.fullmatch(written) or _PACKED_DATE.fullmatch(written)
    return _date(*map(_whole, found.groups())) if found else None


def hour_of_day(hour: int, period: str) -> int:
    """下午4 is 16, and 晚上12 is 24."""
    first = _PERIODS[period]
    return first + (hour - first) % 12


def _tidied(text: str) -> str:
    return " ".join(fold(text).split()).rstrip("。.") if len(text) <= _LONGEST else ""


def _whole(numeral: str | None) -> int:
    """Out of every range if it is no number, and nothing if it is absent."""
    value = value_of(numeral) if numeral else 0
    return 99_999 if value is None else int(value)


def _date(year: int, month: int, day: int) -> date | None:
    if not (1 <= year <= 200 or 1880 <= year <= 2200):
        return None
    try:
        return date(year + _ROC_EPOCH if year <= 200 else year, month, day)
    except ValueError:
        return None


def _span(found: re.Match[str]) -> timedelta:
    days, hours, minutes = (value_of(found[unit] or "0") or 0 for unit in ("days", "hours", "minutes"))
    hours = {"an": 1, "half an": 0.5}.get(found["hours"], hours)
    half = 30 if found["half"] or found["and_half"] else 0
    return timedelta(days=days, hours=hours, minutes=minutes + half)


def _is_a_past_time(found: re.Match[str], text: str) -> bool:
    """Not 一點積水, nor 一點五公尺, nor 預計三點, nor 三點前."""
    before, after = text[max(0, found.start() - 4) : found.start()], text[found.end() : found.end() + 2]
    marks = ("period", "suffix", "named_day", "day", "minute", "half", "spoken_minute")
    plain = any(found[mark] for mark in marks) or found["hour"] not in ("一", "1", "兩")
    return plain and not _NOT_PAST_BEFORE.search(before) and not _NOT_PAST_AFTER.match(after)


def _moment(found: re.Match[str], now: datetime, future: bool) -> datetime | None:
    minute = 30 if found["half"] else _whole(found["minute"] or found["spoken_minute"])
    if minute > 59:
        return None
    moments = [
        datetime.combine(day, time(), now.tzinfo) + timedelta(hours=hour, minutes=minute)
        for day in _days(found, now.date())
        for hour in _hours(found)
    ]
    this_minute = now.replace(second=0, microsecond=0)
    on_its_side = [each for each in moments if (each >= this_minute if future else each <= now)]
    if found["day"]:  # a date just gone is a slip to point out, not one a year away
        on_its_side = [each for each in on_its_side if abs(each - now) < timedelta(days=183)]
    return min(on_its_side or moments, key=lambda each: abs(each - now), default=None)


def _days(found: re.Match[str], today: date) -> list[date]:
    if found["day"]:
        years = [int(found["year"])] if found["year"] else [today.year + step for step in (-1, 0, 1)]
        dates = (_date(year, _whole(found["month"]), _whole(found["day"])) for year in years)
        return [each for each in dates if each]
    steps = [_DAYS[found["named_day"]]] if found["named_day"] else [-2, -1, 0, 1]
    return [today + timedelta(days=step) for step in steps]


def _hours(found: re.Match[str]) -> list[int]:
    """Hours after midnight. 昨晚一點 is the 25th, and a bare 三點 is either the 3rd or the 15th."""
    hour, period = _whole(found["hour"]), found["period"] or found["suffix"]
    if hour > 12:
        return [hour] if hour <= 24 else []
    if period:
        return [hour_of_day(hour, period)]
    either_half = found["spoken"] and not found["day"] and not found["hour"].startswith(("0", "零"))
    return [hour, hour + 12] if either_half else [hour]
