"""`[[schedules]]`, `[reports]` and `[alerts]`."""

import re
import unicodedata
from datetime import date, time
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, StringConstraints, field_validator, model_validator

from bot.problem import Problem
from bot.township.section import Minutes, Section, UnitName
from locales import in_every_language, wording
from storage.events import Hazard
from storage.people import ROSTER_ROLES, Role

ALL = "all"  # stands for every unit, or every village


def _listed(written: object) -> object:
    return written if isinstance(written, list) else [written]


def _two_numbers(written: object, separators: str) -> tuple[int, int]:
    text = unicodedata.normalize("NFKC", str(written)).strip()
    if not (found := re.fullmatch(rf"(\d\d?)[{separators}](\d\d?)(?::00)?", text)):
        raise ValueError(text)
    return int(found[1]), int(found[2])


def _clock_time(written: object) -> time:
    try:
        return time(*_two_numbers(written, ":"))
    except ValueError:
        raise ValueError(Problem("settings.schedule.not_a_time", value=written)) from None


def _day_of_year(written: object) -> date:
    try:
        return date(2001, *_two_numbers(written, "/-"))  # no leap year, so the day comes every year
    except ValueError:
        raise ValueError(Problem("settings.schedule.not_a_day", value=written)) from None


def _role(written: object) -> Role:
    for role in ROSTER_ROLES:
        if written in (role, *in_every_language(f"role.{role}")):
            return role
    raise ValueError(Problem("settings.one_of", choices=", ".join(ROSTER_ROLES)))


_ONE_OR_MANY = BeforeValidator(_listed)
_Item = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=40)]


class Schedule(Section):
    """Each unit, role, village and person that it names owes a report of their own."""

    form: str
    units: Annotated[list[UnitName], _ONE_OR_MANY] = []
    roles: Annotated[list[Annotated[Role, BeforeValidator(_role)]], _ONE_OR_MANY] = []
    villages: Annotated[list[UnitName], _ONE_OR_MANY] = []
    people: Annotated[list[UnitName], _ONE_OR_MANY] = []
    at: Annotated[list[Annotated[time, BeforeValidator(_clock_time)]], _ONE_OR_MANY] = []
    every_hours: float | None = Field(None, ge=0.25, le=7 * 24, strict=True)
    after: str | None = None
    minutes: Minutes | None = None
    yearly: Annotated[date, BeforeValidator(_day_of_year)] | None = None
    hazards: Annotated[list[Hazard], _ONE_OR_MANY] = []
    prompt_minutes: Minutes | None = None

    @field_validator("form")
    @classmethod
    def _a_form(cls, form: str) -> str:
        if f"form.{form}.title" not in wording("en"):
            raise ValueError(Problem("settings.schedule.no_such_form", form=form))
        return form

    @field_validator("after")
    @classmethod
    def _a_happening(cls, kind: str) -> str:
        if f"log.{kind}" not in wording("en"):
            raise ValueError(Problem("settings.schedule.no_such_happening", kind=kind))
        return kind

    @model_validator(mode="after")
    def _who_and_when(self) -> Self:
        if not (self.units or self.roles or self.villages or self.people):
            raise ValueError(Problem("settings.schedule.who"))
        if sum(map(bool, [self.at or self.yearly, self.every_hours, self.after])) != 1:
            raise ValueError(Problem("settings.schedule.when"))
        if bool(self.after) != bool(self.minutes):
            raise ValueError(Problem("settings.schedule.after_needs_minutes"))
        if self.yearly and self.hazards:
            raise ValueError(Problem("settings.schedule.yearly_has_no_hazard"))
        return self

    def unit_references(self) -> dict[str, str]:
        return {f"units.{n}": unit for n, unit in enumerate(self.units) if unit != ALL}


class Reports(Section):
    prompt_minutes: Minutes = 15
    late_minutes: Minutes = 15
    yearly_prompt_days: int = Field(7, ge=1, le=60, strict=True)
    # By unit: what it checks for 防災整備檢查表, in place of the usual six.
    checklists: dict[UnitName, Annotated[list[_Item], Field(min_length=1, max_length=30)]] = {}

    def unit_references(self) -> dict[str, str]:
        return {f"checklists.{unit}": unit for unit in self.checklists}


class Alerts(Section):
    poll_minutes: float = Field(1, ge=0.5, le=60, strict=True)
    ignore: Annotated[list[str], _ONE_OR_MANY] = []  # kinds of alert, as the feed names them
