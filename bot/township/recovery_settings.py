"""The settings for the days after the rescues."""

from typing import Annotated

from pydantic import Field, field_validator

from bot.problem import Problem
from bot.township.section import Section, UnitName
from storage.loss_kinds import NEEDS

_HOURS = {"water_food": 6, "medicine": 4, "transport": 4, "power": 1}


class Needs(Section):
    """Both are by the kind of need."""

    units: dict[str, UnitName] = {}
    hours: dict[str, Annotated[float, Field(gt=0, le=7 * 24)]] = {}

    @field_validator("units", "hours")
    @classmethod
    def _of_known_kinds(cls, by_kind: dict[str, object]) -> dict[str, object]:
        if unknown := by_kind.keys() - {*NEEDS}:
            raise ValueError(Problem("need.no_such_kind", kind=min(unknown), kinds=", ".join(NEEDS)))
        return by_kind

    def hours_for(self, kind: str) -> float:
        return self.hours.get(kind, _HOURS[kind])

    def unit_references(self) -> dict[str, str]:
        return {f"units.{kind}": unit for kind, unit in self.units.items()}


class Prices(Section):
    """For one hour, one machine and one load."""

    hours: int | None = Field(None, ge=0)
    machines: int | None = Field(None, ge=0)
    loads: int | None = Field(None, ge=0)


class Contractors(Section):
    prices: dict[str, Prices] = {}  # by the team's name


class FloodRelief(Section):
    depth_cm: int = Field(ge=1)  # or deeper
    amount: int = Field(ge=1)


class Relief(Section):
    """There is no default, since each county sets its own."""

    flood: list[FloodRelief] = []

    def amount_for(self, depth_cm: float) -> int | None:
        reached = [tier for tier in self.flood if depth_cm >= tier.depth_cm]
        return max(reached, key=lambda tier: tier.depth_cm).amount if reached else None
