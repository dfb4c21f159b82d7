"""`[callouts]` and `[shifts]`."""

from datetime import timedelta
from typing import Literal, Self

from pydantic import Field, model_validator

from bot.problem import Problem
from bot.township.section import Minutes, Section, UnitName

_LEVEL_TWO = ("民政組", "總務組", "農經組", "工務組", "社會組", "環保組")


class Callouts(Section):
    level_one_units: list[UnitName] | None = None
    level_two_units: list[UnitName] | None = None
    repeat_minutes: Minutes = 5
    substitute_minutes: Minutes = 10
    phone_minutes: Minutes = 15
    arrive_minutes: Minutes = 60
    arrive_minutes_by_unit: dict[UnitName, Minutes] = {}

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.repeat_minutes <= self.substitute_minutes <= self.phone_minutes:
            raise ValueError(Problem("callout.steps_out_of_order"))
        return self

    def units_at(self, level: int, every_unit: list[str]) -> list[str]:
        """A township with none of the usual 二級 units calls them all, rather than nobody."""
        chosen = self.level_one_units if level == 1 else self.level_two_units
        if chosen is not None:
            return [unit for unit in every_unit if unit in chosen]
        usual = [unit for unit in every_unit if level == 2 and unit in _LEVEL_TWO]
        return usual or list(every_unit)

    def time_to_arrive(self, unit: str | None) -> timedelta:
        return timedelta(minutes=self.arrive_minutes_by_unit.get(unit or "", self.arrive_minutes))

    def unit_references(self) -> dict[str, str]:
        lists = {"level_one_units": self.level_one_units, "level_two_units": self.level_two_units}
        listed = {f"{key}.{n}": unit for key, units in lists.items() for n, unit in enumerate(units or [])}
        return listed | {f"arrive_minutes_by_unit.{unit}": unit for unit in self.arrive_minutes_by_unit}


class Shifts(Section):
    hours: Literal[4, 8, 12] = 4
    first_hour: int = Field(8, ge=0, le=23, strict=True)
    remind_minutes: Minutes = Field(15, le=180)
    handover_minutes: Minutes = Field(15, le=180)
    level_one_strength: int = Field(4, ge=0, le=99, strict=True)
    level_two_strength: int = Field(2, ge=0, le=99, strict=True)
    needs_leader: bool = True

    @property
    def notice(self) -> timedelta:
        return timedelta(minutes=self.remind_minutes)

    @property
    def handover_time(self) -> timedelta:
        return timedelta(minutes=self.handover_minutes)
