"""What `township.toml` may say. Keys are only ever added, each with a default."""

from datetime import datetime, timedelta
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import Field, StringConstraints, field_validator

from bot.township.centre_settings import CentreContact
from bot.township.duty_settings import Callouts, Shifts
from bot.township.recovery_settings import Contractors, Needs, Relief
from bot.township.schedule_settings import Alerts, Reports, Schedule
from bot.township.section import Minutes, Section, UnitName
from bot.township.sms_settings import Sms
from locales import Language
from storage.categories import Category


class Deadlines(Section):
    decide_minutes: Minutes = 10
    take_minutes: Minutes = 10
    progress_minutes: Minutes = 60
    rescue_decide_minutes: Minutes = 2
    rescue_take_minutes: Minutes = 2
    rescue_progress_minutes: Minutes = 15
    draft_nudge_minutes: Minutes = 5
    quiet_minutes: Minutes = 3
    possible_danger_minutes: Minutes = 5
    support_minutes: Minutes = 10
    rescue_support_minutes: Minutes = 2

    def limit(self, step: str, *, rescue: bool) -> timedelta:
        return timedelta(minutes=getattr(self, f"{'rescue_' if rescue else ''}{step}_minutes"))


class Rescues(Section):
    surge_above: int = Field(12, ge=1)  # waiting rescues
    call_back_minutes: Minutes = 120
    team_silent_minutes: Minutes = 30


class Line(Section):
    reserve_percent: int = Field(20, ge=0, le=100)
    digest_minutes: Minutes = 5
    small_group: int = Field(5, ge=1)  # members; a larger one is pushed only alarms


class Night(Section):
    """From one hour to another, only alarms ring the group and the commander. Equal hours mean never."""

    from_hour: int = Field(23, ge=0, le=23)
    until_hour: int = Field(6, ge=0, le=23)

    def ends_after(self, local: datetime) -> datetime | None:
        """None by day."""
        if (local.hour - self.from_hour) % 24 >= (self.until_hour - self.from_hour) % 24:
            return None
        hours_left = (self.until_hour - local.hour) % 24
        return local.replace(minute=0, second=0, microsecond=0) + timedelta(hours=hours_left)


class Backup(Section):
    every_hours: float = Field(24, ge=0, le=24 * 31)  # 0 turns it off
    keep: int = Field(7, ge=1)
    folder: str | None = None


class Board(Section):
    street_tiles: bool = False


class Config(Section):
    township: str
    language: Language = "zh-TW"
    timezone: ZoneInfo = ZoneInfo("Asia/Taipei")
    boundaries: str | None = None
    duty_officers_decide: bool = False
    units: list[UnitName] = Field(min_length=1, max_length=60)
    routing: dict[Category, UnitName]
    centre: CentreContact = CentreContact()
    deadlines: Deadlines = Deadlines()
    rescues: Rescues = Rescues()
    vocabulary: dict[str, list[Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]]] = {}
    callouts: Callouts = Callouts()
    shifts: Shifts = Shifts()
    reports: Reports = Reports()
    schedules: list[Schedule] = []
    alerts: Alerts = Alerts()
    board: Board = Board()
    needs: Needs = Needs()
    contractors: Contractors = Contractors()
    relief: Relief = Relief()
    night: Night = Night()
    line: Line = Line()
    sms: Sms = Sms()
    backup: Backup = Backup()

    @field_validator("units")
    @classmethod
    def _each_once(cls, units: list[str]) -> list[str]:
        return list(dict.fromkeys(units))

    def unit_references(self) -> dict[str, str]:
        sections = {name: value for name, value in self if isinstance(value, Section)}
        sections |= {f"schedules.{n}": schedule for n, schedule in enumerate(self.schedules)}
        return {f"routing.{category}": unit for category, unit in self.routing.items()} | {
            f"{name}.{key}": unit
            for name, section in sections.items()
            for key, unit in section.unit_references().items()
        }
