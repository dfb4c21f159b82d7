"""Times and dates as people write them."""

import re
from datetime import date, datetime, timedelta


def read_time(text: str, now: datetime, *, future: bool = False) -> datetime | None:
    """The whole text as the nearest such moment before `now`, or after it. `now` is in the local zone."""
    found = re.fullmatch(r"([01]?\d|2[0-3])[:：]([0-5]\d)", text.strip())
    if not found:
        return None
    moment = now.replace(hour=int(found[1]), minute=int(found[2]), second=0, microsecond=0)
    if future:
        return moment if moment >= now else moment + timedelta(days=1)
    return moment if moment <= now else moment - timedelta(days=1)


def read_date(text: str) -> date | None:
    """The whole text as a date, in ROC or Western years."""
    found = re.fullmatch(r"(\d{1,4})[/.年-](\d{1,2})[/.月-](\d{1,2})日?", text.strip())
    if not found:
        return None
    year, month, day = map(int, found.groups())
    try:
        return date(year + 1911 if year < 1000 else year, month, day)
    except ValueError:
        return None
