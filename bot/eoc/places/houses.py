"""Placing a house number: on its own plate, or failing that among its neighbours."""

from collections.abc import Iterable
from dataclasses import replace

from bot.eoc.places.located import SAME_PLACE_METRES, Located, at_plate
from bot.reading.places.house_numbers import DoorNumber, tidy
from bot.reading.places.streets import Address, Mention, is_road
from bot.township.distances import metres_between
from storage import plates
from storage.database import Db
from storage.plates import Plate, Stretch

# How far a neighbour's number may be from the one wanted. docs/places.md has what these give.
_ALONG_A_ROAD, _IN_A_HAMLET = 60, 6
_ACROSS_THE_ROAD = 12  # the two sides drift apart, so the other side counts as this many numbers further
_BETWEEN_METRES = 400  # two neighbours further apart than this say nothing of what lies between them


async def exact(db: Db, address: Address, mention: Mention) -> list[Located]:
    door = mention.door
    same_number = await plates.numbered(db, Stretch(mention.streets, *door[:2]), door.number, door.number)
    found = _told_apart([plate for plate in same_number if _is_at(plate, door)], address)
    if found and address.village not in (None, found[0].village) and not is_road(mention.streets[0]):
        # That village may have a hamlet of the same name, where this number has no plate.
        ours = await plates.positions(db, Stretch(mention.streets, village=address.village))
        if ours and min(metres_between(each, found[0].position) for each in ours) > _BETWEEN_METRES:
            return []
    return found


async def by_village(db: Db, address: Address, village: str | None) -> list[Located]:
    """A number as country people give it, 海埔里108號, or after a hamlet's name that is not on its plate."""
    door, other_name = address.loose_door, address.before_loose_door
    if mention := next((each for each in address.mentions if each.door.number), None):
        door, other_name = mention.door, mention.streets[0]
    if not door or not door.number or not village or is_road(other_name):
        return []
    in_village = await plates.numbered_in_village(db, village, door.number)
    same_number = [plate for plate in in_village if (plate.lane, plate.alley) == door[:2]]
    same_number = [each for each in same_number if each.neighbourhood == address.neighbourhood] or same_number
    rural = [plate for plate in same_number if not is_road(plate.street) and not (mention and plate.street)]
    if found := [plate for plate in rural if _is_at(plate, door)]:
        likeliest = _likeliest(found, other_name or tidy(village)[:-1])
        has_hamlet = any(plate.street for plate in likeliest)
        in_doubt, is_a_guess = has_hamlet and bool(other_name), has_hamlet and likeliest != found
        return [
            replace(each, approximate=in_doubt, respelt=is_a_guess)
            for each in _told_apart(likeliest, address)
        ]
    if rural or other_name:
        return [at_plate(plate, door) for plate in rural]
    on_roads = [at_plate(plate, door) for plate in same_number if _is_at(plate, door)]
    return await beside(db, [""], door, village) or on_roads


def _likeliest(found: list[Plate], name: str) -> list[Plate]:
    """Of a village's houses with one number, those in no hamlet, or else in the one most like that name."""
    without = [plate for plate in found if not plate.street]
    alike = [plate for plate in found if plate.street and (name in plate.street or plate.street in name)]
    same = [plate for plate in alike if plate.street == name]
    return without or same or alike or found


async def beside(db: Db, streets: Iterable[str], door: DoorNumber, village: str | None) -> list[Located]:
    """Where a number that has no plate would be: on those of the streets that have the closest numbers."""
    found = [each for street in streets for each in await _on_street(db, street, door, village)]
    closest = min((gap for gap, _ in found), default=0)
    return [located for gap, located in sorted(found, key=lambda each: each[0]) if gap <= 2 * closest]


async def _on_street(db: Db, street: str, door: DoorNumber, village: str | None) -> list[tuple[int, Located]]:
    """Lane 228 leaves its road at number 228, so lanes and houses are each other's neighbours."""
    if is_road(street) or (street and not await plates.positions(db, Stretch([street], village=village))):
        village = None  # it narrows only a hamlet that it has
    levels = [
        (Stretch([street], door.lane, door.alley), door.number),
        (Stretch([street], door.lane), door.alley),
        (Stretch([street]), door.lane),
    ]
    for stretch, wanted in levels:
        if not wanted:
            continue
        reach = _ALONG_A_ROAD if is_road(street) or stretch.lane else _IN_A_HAMLET
        span = (wanted - reach, wanted + reach)
        marks = [(plate.number, plate) for plate in await plates.numbered(db, stretch, *span)]
        if not stretch.alley:
            turnings = await plates.turnings(db, stretch, *span)
            marks += [(plate.alley or plate.lane, plate) for plate in turnings]
        if found := [_among(row, wanted, door) for row in _rows_of_houses(marks, street, village)]:
            return found
    return []


def _rows_of_houses(
    marks: list[tuple[int, Plate]], street: str, village: str | None
) -> list[list[tuple[int, Plate]]]:
    """A road is one row of numbers. Each village may number a hamlet's name afresh."""
    if is_road(street):
        return [marks] if marks else []
    chosen = [village] if village else sorted({plate.village for _, plate in marks})
    return [row for name in chosen if (row := [mark for mark in marks if mark[1].village == name])]


def _among(marks: list[tuple[int, Plate]], wanted: int, door: DoorNumber) -> tuple[int, Located]:
    """With how many numbers away the nearest neighbour is."""
    has_sides = is_road(marks[0][1].street)

    def gap(mark: tuple[int, Plate]) -> tuple[int, int]:
        number, plate = mark
        across = _ACROSS_THE_ROAD if has_sides and (number - wanted) % 2 else 0
        return abs(number - wanted) + across, abs(_part(plate.suffix) - _part(door.suffix))

    number, plate = nearest = min(marks, key=gap)
    located = at_plate(plate, door)
    beyond = [mark for mark in marks if (mark[0] - wanted) * (number - wanted) < 0]
    if has_sides and beyond:
        other_number, other = min(beyond, key=gap)
        if metres_between(plate.position, other.position) <= _BETWEEN_METRES:
            share = (wanted - number) / (other_number - number)
            located = replace(
                located,
                latitude=round(plate.latitude + share * (other.latitude - plate.latitude), 6),
                longitude=round(plate.longitude + share * (other.longitude - plate.longitude), 6),
            )
    return gap(nearest)[0], located


def _told_apart(found: list[Plate], address: Address) -> list[Located]:
    """Some villages number each 鄰 afresh, and then only the 鄰 tells two plates apart."""
    found = [plate for plate in found if plate.village == address.village] or found
    found = [plate for plate in found if plate.neighbourhood == address.neighbourhood] or found
    return [_with_neighbourhood(plate, found) for plate in found]


def _with_neighbourhood(plate: Plate, others: list[Plate]) -> Located:
    twins = (each for each in others if (each.street, each.village) == (plate.street, plate.village))
    if plate.neighbourhood and any(
        metres_between(each.position, plate.position) > SAME_PLACE_METRES for each in twins
    ):
        plate = plate._replace(street_name=f"{plate.neighbourhood}鄰{plate.street_name}")
    return at_plate(plate)


def _is_at(plate: Plate, door: DoorNumber) -> bool:
    return (plate.prefix, plate.suffix) == (door.prefix, door.suffix)


def _part(suffix: str) -> int:
    """9 for 之9."""
    return int(suffix.split("之")[1]) if suffix else 0
