"""How long a monthly quota will last, in words, for /status and the doctor."""

from calendar import monthrange
from datetime import datetime, timedelta

from bot.township.township import Township


def quota_forecast(township: Township, now: datetime, left: int, limit: int, paid_a_day: float) -> str:
    """Empty when nothing has been paid for lately, or nothing is left."""
    if paid_a_day <= 0 or left <= 0:
        return ""

    def lasts(messages: float) -> str:
        return township.span(now, now + timedelta(days=messages / paid_a_day))

    today, rate = township.local(now), round(paid_a_day)
    routine = left - limit * township.config.line.reserve_percent / 100
    if routine / paid_a_day > monthrange(today.year, today.month)[1] - today.day + 1:
        return township.t("quota.outlasts", rate=rate)
    if routine <= 0:
        return township.t("quota.reserve_lasts", rate=rate, whole=lasts(left))
    return township.t("quota.lasts", rate=rate, span=lasts(routine), whole=lasts(left))
