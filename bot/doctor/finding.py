"""What one check found."""

from dataclasses import dataclass
from datetime import datetime
from email.utils import parsedate_to_datetime
from typing import Literal

from bot.problem import Problem
from locales import Wording

_CLOCK_WARNING, _CLOCK_FAULT = 30, 300  # seconds; a rescue is overdue after 120


@dataclass(frozen=True)
class Finding:
    """`doctor.<key>` in locales words it. Unless all is well, `doctor.<key>_fix` says what to do."""

    level: Literal["ok", "warning", "fault"]  # a fault: reports would be lost, late or seen by nobody
    key: str
    values: dict[str, object]

    def text(self, t: Wording) -> str:
        return Problem(f"doctor.{self.key}", **self.values).worded(t)

    def worded(self, t: Wording) -> str:
        line = t(f"doctor.level.{self.level}", text=self.text(t))
        if self.level == "ok":
            return line
        return line + "\n" + t("doctor.fix", text=t(f"doctor.{self.key}_fix", **self.values))


def ok(key: str, /, **values: object) -> Finding:
    return Finding("ok", key, values)


def warning(key: str, /, **values: object) -> Finding:
    return Finding("warning", key, values)


def fault(key: str, /, **values: object) -> Finding:
    return Finding("fault", key, values)


def clock_against(app: str, date_header: str | None, now: datetime) -> Finding:
    try:
        seconds = round(abs((now - parsedate_to_datetime(date_header or "")).total_seconds()))
    except (TypeError, ValueError):
        return warning("clock.unknown", app=app)
    if seconds <= _CLOCK_WARNING:
        return ok("clock.right", app=app)
    return (fault if seconds > _CLOCK_FAULT else warning)("clock.wrong", app=app, seconds=seconds)
