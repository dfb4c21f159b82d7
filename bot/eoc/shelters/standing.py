"""How each shelter stands, for /status, the map, the board and whoever is looking for room."""

import math
from dataclasses import dataclass

from bot.eoc.centre import Centre
from bot.eoc.shelters.occupancy import Heads, Occupancy, occupancy_of
from bot.township.atlas import Area
from bot.township.distances import Position, metres_between
from storage.database import Db
from storage.shelters import Crowding, Opening, Shelter, State

NEARLY_FULL_PERCENT = 80


@dataclass(frozen=True)
class Standing:
    shelter: Shelter
    opening: Opening | None
    occupancy: Occupancy

    @property
    def state(self) -> State:
        return self.opening.state if self.opening else "closed"

    @property
    def people(self) -> int:
        return self.occupancy.present.total

    @property
    def room(self) -> int | None:
        """None where the capacity is not known."""
        return max(0, self.shelter.capacity - self.people) if self.shelter.capacity else None

    @property
    def crowding(self) -> Crowding:
        if self.room == 0:
            return Crowding.FULL
        capacity = self.shelter.capacity
        nearly = capacity and 100 * self.people >= NEARLY_FULL_PERCENT * capacity
        return Crowding.NEARLY_FULL if nearly else Crowding.ROOMY


async def standings(db: Db, *, drill: bool = False) -> list[Standing]:
    """Every shelter as it is now: in reality, or else in the drill."""
    running = {each.shelter_id: each for each in await Opening.running(db) if each.drill == drill}
    return [
        Standing(shelter, opening, await occupancy_of(db, opening) if opening else Occupancy())
        for shelter in await Shelter.in_use(db)
        for opening in [running.get(shelter.id)]
    ]


async def standing_of(db: Db, opening: Opening) -> Standing:
    return Standing(await Shelter.get(db, opening.shelter_id), opening, await occupancy_of(db, opening))


def heads_in(shelters: list[Standing]) -> Heads:
    return Heads(*map(sum, zip(*(each.occupancy.present for each in shelters), strict=True)))


async def nearest_with_room(
    centre: Centre, origin: Position, *, drill: bool
) -> list[tuple[float | None, Standing]]:
    """With the distance in km. One with no trusted position is taken to be in the middle of its village."""
    found = []
    for each in await standings(centre.db, drill=drill):
        if each.state == "open" and each.crowding != Crowding.FULL:
            position = each.shelter.position or middle_of(centre.township.area, each.shelter.village)
            found.append((metres_between(origin, position) / 1000 if position else None, each))
    return sorted(found, key=lambda pair: math.inf if pair[0] is None else pair[0])


def middle_of(area: Area, village: str | None) -> Position | None:
    for each in area.villages:
        if each.name == village:
            return each.shape.centroid.y, each.shape.centroid.x
    return None
