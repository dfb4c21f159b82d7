"""What the situation picture shows. Two that are equal need not both be drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from bot.eoc.cases import lateness
from bot.eoc.centre import Centre
from bot.eoc.shelters.standing import standings
from storage import plates
from storage.cases import Case, Urgency
from storage.categories import Category
from storage.shelters import Crowding
from storage.situation import OpenCases

_MOST_BADGES = 40

Position = tuple[float, float]  # latitude, longitude


class Marker(NamedTuple):
    """An open case."""

    category: Category
    urgency: Literal["rescue", "late", "routine"]
    position: Position | None
    village: str | None
    outside: bool = False
    approximate: bool = False
    rank: Urgency = Urgency.URGENT  # of a rescue


class Refuge(NamedTuple):
    """An open shelter."""

    name: str
    position: Position | None
    people: int
    full: bool = False


@dataclass(frozen=True)
class Situation:
    spots: list[Marker]
    refuges: list[Refuge]
    event: str = ""
    drill: bool = False
    real_cases: int = 0  # open during a drill, and so not on its map
    plates: Sequence[tuple[float, float]] = ()  # longitude and latitude

    @property
    def routine(self) -> list[Marker]:
        return [spot for spot in self.spots if spot.urgency != "rescue"]

    @property
    def crowded(self) -> bool:
        """Then cases are dots, with a count beside each village's name."""
        return len(self.spots) > _MOST_BADGES


async def situation_of(centre: Centre, open_cases: OpenCases) -> Situation:
    event, cases = await centre.event(), await open_cases.read(centre.db)
    drill = bool(event and event.drill)
    return Situation(
        spots=[_spot(centre, case) for case in cases if case.drill == drill],
        refuges=[
            Refuge(each.shelter.name, each.shelter.position, each.people, each.crowding == Crowding.FULL)
            for each in await standings(centre.db, drill=drill)
            if each.state in ("open", "closing")
        ],
        event=event.name if event else "",
        drill=drill,
        real_cases=sum(drill and not case.drill for case in cases),
        plates=await plates.dots(centre.db),
    )


def _spot(centre: Centre, case: Case) -> Marker:
    late = lateness.late_steps(case, centre.township, centre.now)
    return Marker(
        case.category,
        "rescue" if case.life_at_risk else "late" if late else "routine",
        None if case.latitude is None or case.longitude is None else (case.latitude, case.longitude),
        case.village,
        case.outside,
        case.position_source == "approximate",
        case.urgency,
    )
