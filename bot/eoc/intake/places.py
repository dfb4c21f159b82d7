"""Whether two places are one, and how a later word about a place joins an earlier one."""

import re
from dataclasses import dataclass

from bot.reading.places.addresses import road_of, tidied
from bot.reading.reports.corrections import corrected_address
from bot.township.distances import Position, metres_between
from bot.township.township import Township
from storage.tellings import Spot

_ROAD = re.compile(r"([^\W\d與跟及和近×]{2,4}?\d?[路街道])(\d段)?")
_HOUSE = re.compile(r"(?P<street>.*?)(?P<number>\d+(?:之\d+)?)號")
_NO_STREET = re.compile(r"(?:巷[底內口尾子]|隔壁|對面)?(?:\d+[巷弄])*")
_FLOOR = re.compile(r"號(\d+)[樓f]")
_LONGEST_JOINED = 40  # characters of two rough places that are shown as one


@dataclass(frozen=True)
class Where:
    """A place in the form that is compared. It is false when nothing says where."""

    key: str = ""
    position: Position | None = None
    metres: int = 100  # how far from the position it may be
    floor: str = ""

    def __bool__(self) -> bool:
        return bool(self.key or self.position)

    @property
    def number(self) -> str:
        return found["number"] if (found := _HOUSE.match(self.key)) else ""

    @property
    def is_bare(self) -> bool:
        """A house number with no street."""
        return bool((found := _HOUSE.match(self.key)) and _NO_STREET.fullmatch(found["street"]))

    @property
    def roads(self) -> dict[str, str]:
        """Each road's section, or an empty string."""
        return dict(_ROAD.findall(self.key))


def where(spot: Spot | None, township: Township) -> Where:
    if not spot or spot.vague:
        return Where()
    written = tidied(spot.address)
    key = township.address_key(spot.address) or (written if re.search("[路街道線號]", written) else "")
    pinned = spot.latitude is not None and spot.longitude is not None and not spot.outside
    position = (spot.latitude or 0, spot.longitude or 0) if pinned else None
    return Where(key, position, floor=found[1] if (found := _FLOOR.search(written)) else "")


def share_a_road(one: Where, other: Where) -> bool:
    return any(
        section == other.roads[road] or not (section and other.roads[road])
        for road, section in one.roads.items()
        if road in other.roads
    )


def same_house(one: Where, other: Where) -> bool:
    if (
        not one.number
        or one.number != other.number
        or (one.floor and other.floor and one.floor != other.floor)
    ):
        return False
    lanes = [re.findall(r"\d+[巷弄]", each.key) for each in (one, other)]
    on_one_street = share_a_road(one, other) and lanes[0] == lanes[1]
    return one.is_bare or other.is_bare or on_one_street or one.key == other.key


def overlap(one: Where, other: Where) -> bool:
    """Something says that they are one place."""
    if one.number and other.number:
        return same_house(one, other)
    if one.position and other.position:
        return metres_between(one.position, other.position) <= max(one.metres, other.metres)
    if not (one.key and other.key):
        return False
    return (
        one.is_bare
        or other.is_bare
        or share_a_road(one, other)
        or one.key in other.key
        or other.key in one.key
    )


def differ(one: Where, other: Where) -> bool:
    """Something says that they are two. A pin beside an address with no position says neither."""
    return bool((one.key and other.key) or (one.position and other.position)) and not overlap(one, other)


def with_pin(old: Spot | None, pin: Spot) -> Spot:
    """A pin outside the township does not outweigh an address, since relatives report from far away."""
    if not old or old.presumed or not old.address or old.outside:
        return pin
    if pin.outside and not old.vague:
        return old
    venue = pin.address if old.latitude is None else ""
    return pin.model_copy(update={"address": f"{old.address} {venue}".strip()})


def with_address(old: Spot | None, new: Spot, township: Township) -> Spot:
    """A place only gains detail. A bare house number takes the road that was known."""
    before, after = where(old, township), where(new, township)
    if not old or old.vague or old.outside:
        return new
    address = new.address
    if after.is_bare and before.key:
        street = road_of(old.address) if before.number else old.address
        address = street + address[len(road_of(address)) :] if before.roads else f"{street} {address}"
    if old.presumed:
        return new.model_copy(update={"address": address.strip()})
    if before.number:
        address = address if same_house(before, after) and after.floor > before.floor else old.address
    elif before.key and not after.number and before.key not in after.key:
        is_more = after.key and after.key not in before.key and len(old.address + address) <= _LONGEST_JOINED
        address = f"{old.address} {address}" if is_more else old.address
    elif old.address and not after.key:
        address = old.address
    village = old.village if old.latitude is not None else new.village or old.village
    return old.model_copy(update={"address": address, "village": village})


def corrected(old: Spot, new: Spot | None, text: str, township: Township) -> Spot:
    """A pin outlasts a slip in the house number, and goes with any other wrong place."""
    said = where(new, township)
    if new and not (said.number or said.roads) and where(old, township).number:
        return old
    address = corrected_address(old.address, new.address if new else None, text)
    if not address or address == old.address:
        return old
    if road_of(address) and road_of(address) == road_of(old.address) and not old.presumed:
        return old.model_copy(update={"address": address})
    return Spot(address=address, village=new.village if new else None)
