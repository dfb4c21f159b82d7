"""Whether a message tells of the incident that its sender last told of, or of another.

Wrongly splitting one incident makes a duplicate, which the desk can merge. Wrongly joining two sends a
crew to the wrong place. So in doubt the answer is UNSURE: the sender is asked, and the two stay apart.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum, auto

from bot.reading.numbers import value_of
from bot.reading.reports.remarks import Remarks
from bot.reading.reports.sentence import Reading
from bot.township.distances import metres_between
from storage.categories import EMIC_TYPES, Category

SAME_BREATH, COLD, FORGOTTEN = timedelta(minutes=2), timedelta(minutes=30), timedelta(hours=3)
_STILL_THEIRS = timedelta(days=1)  # for words that can only be about an earlier report
_SAME_SPOT_METRES, _SAME_STREET_METRES = 100, 500
_ROAD = re.compile(r"\D+?[路街道]")
_PIN_FOLLOWS = timedelta(minutes=10)
_ORDINAL = re.compile(r"第([1-9一二三四五六七八九])[件個通處筆項]")
_BARE_NUMBER = re.compile(r"[\d之-]+號.*")


class Relation(Enum):
    SAME = auto()
    UNSURE = auto()
    NEW = auto()


@dataclass(frozen=True)
class Earlier:
    """The sender's last incident: a draft, or a case."""

    gap: timedelta  # since they last spoke of it
    begun: tuple[datetime, int] | None = None  # when they first told of it, and then its place in a list
    category: Category | None = None
    cause: str | None = None  # EMIC's type
    people: int | None = None
    rescue: bool = False
    described: bool = False  # in words, and not only by a pin, a photo or presses
    address: str = ""  # as `address_key` spells it
    position: tuple[float, float] | None = None
    pinned: bool = False  # the position is a pin's, and not the address's
    just_pinned: bool = False  # their last message was that pin
    filed: bool = False  # it is a case
    sent: bool = False  # they have pressed 送出, so had finished telling it
    ended: bool = False
    caller: tuple[str, ...] = ()  # their name and phone, if staff took the report

    @property
    def has_place(self) -> bool:
        return bool(self.address or self.position)

    @property
    def in_full_flow(self) -> bool:
        return not self.sent and self.gap <= SAME_BREATH


@dataclass(frozen=True)
class Told:
    """The new message."""

    reading: Reading
    remarks: Remarks
    address: str = ""  # as `address_key` spells it
    pin: tuple[float, float] | None = None
    words: str = ""  # folded

    @property
    def tells_of_incident(self) -> bool:
        return self.reading.sure or bool(self.reading.danger)

    @property
    def is_afterthought(self) -> bool:
        """It can only be about something told before."""
        return (
            self.reading.corrects or self.remarks.freed or self.remarks.asks_status or self.remarks.withdraws
        )


def meant(recent: Sequence[Earlier], told: Told) -> int:
    """Which of the sender's incidents, the latest first, a message is to be weighed against.

    One that it picks out by order, caller, number, road, kind or head count; for a bare address, a rescue
    that lacks one; for news of people, their open rescue; or the latest.
    """
    if (nth := _counted(recent, told)) is not None:
        return nth
    mentions = [_mentions(each, told) if each.gap <= _STILL_THEIRS else 0 for each in recent]
    if any(mentions):
        return mentions.index(max(mentions))
    if _is_a_spare_address(recent[0], told):
        placeless = (
            each.rescue and not (each.has_place or each.ended) and each.gap <= COLD for each in recent
        )
        return next((n for n, awaited in enumerate(placeless) if awaited), 0)
    of_people = told.remarks.freed or told.remarks.rescuing or (told.reading.danger and not told.address)
    if of_people and (recent[0].described or recent[0].filed) and not (told.remarks.refers_back or told.pin):
        rescues = (
            n for n, each in enumerate(recent) if each.rescue and not each.ended and each.gap <= FORGOTTEN
        )
        return next(rescues, 0)
    return 0


def relation(earlier: Earlier, told: Told) -> Relation:
    if _is_afterthought_to(earlier, told):
        return Relation.SAME
    if earlier.gap > FORGOTTEN:
        return Relation.NEW
    if told.pin:
        return _of_a_pin(earlier, told.pin)
    if told.address and not _BARE_NUMBER.fullmatch(told.address):
        return _of_an_address(earlier, told)
    if told.reading.danger:
        return _of_danger(earlier, told)
    return _of_an_incident(earlier, told) if told.reading.sure else _of_a_remark(earlier, told)


def is_elsewhere(earlier: Earlier, told: Told) -> bool:
    """For a message that names its case: it tells of danger at another house, and corrects nothing."""
    house = told.reading.address_kind == "house" and not _BARE_NUMBER.fullmatch(told.address)
    if not (house and told.reading.life_at_risk and earlier.has_place) or told.reading.corrects:
        return False
    return not may_be_one(earlier.address, told.address) and ("號" in earlier.address or not earlier.rescue)


def may_be_one(one: str, other: str) -> bool:
    """As 中山路 and 中山路12號 may, or 12號 and 中山路12號, but not 12號 and 中山路112號."""
    shorter, longer = sorted((one, other), key=len)
    return bool(shorter and re.search(rf"(?<![\d之-]){re.escape(shorter)}", longer))


def names_its_road(address: str, told: Told) -> bool:
    road = _ROAD.match(address)
    return bool(road and road[0] in told.words)


def _counted(recent: Sequence[Earlier], told: Told) -> int | None:
    """第一件 counts within their last list, or else among the reports of the last half hour."""
    found = _ORDINAL.search(told.words)
    if not found or not (told.is_afterthought or told.remarks.points):
        return None
    lately = sorted((each.begun, n) for n, each in enumerate(recent) if each.begun and each.gap <= COLD)
    listed = [n for begun, n in lately if begun[0] == lately[-1][0][0]]
    in_order, nth = listed if len(listed) > 1 else [n for _, n in lately], int(value_of(found[1]) or 0)
    return in_order[nth - 1] if 0 < nth <= len(in_order) else None


def _is_a_spare_address(latest: Earlier, told: Told) -> bool:
    """Only a house, and not the latest incident's."""
    only_a_house = told.reading.address_kind == "house" and not (
        told.tells_of_incident or told.is_afterthought
    )
    return only_a_house and "號" in latest.address and not may_be_one(latest.address, told.address)


def _mentions(earlier: Earlier, told: Told) -> int:
    """A new incident's own address mentions nothing, unless it is that very house."""
    if any(each in told.words for each in earlier.caller):
        return 4
    if "號" in told.address and told.address == earlier.address:
        return 3
    if told.tells_of_incident and not (told.is_afterthought or told.remarks.points):
        return 0
    number = re.search(r"\d+(?=號)", earlier.address)
    by_number = number and re.search(rf"不是 ?{number[0]}(?!\d)|(?<![\d是]){number[0]}號(?!才對)", told.words)
    return 2 * bool(by_number) + (names_its_road(earlier.address, told) or _describes(earlier, told))


def _describes(earlier: Earlier, told: Told) -> bool:
    """As 受困那件 and 3個人那件 do."""
    reading = told.reading
    if not told.remarks.points or earlier.gap > FORGOTTEN:
        return False
    if reading.people and not reading.corrects:
        return reading.people == earlier.people
    return (
        earlier.rescue if reading.danger else bool(reading.category) and reading.category == earlier.category
    )


def _is_afterthought_to(earlier: Earlier, told: Told) -> bool:
    if earlier.gap > _STILL_THEIRS or told.reading.adds_another:
        return False
    if _is_about_the_work(earlier, told):
        return True
    if not told.is_afterthought:
        return False
    if told.reading.corrects:
        return not (earlier.ended and told.reading.danger)
    elsewhere = told.reading.address_kind == "house" and not may_be_one(earlier.address, told.address)
    new_danger = told.reading.danger and (not earlier.rescue or told.remarks.introduces)
    return not (new_danger or (elsewhere and earlier.has_place))


def _is_about_the_work(earlier: Earlier, told: Told) -> bool:
    """Directions, how a rescue is going, or news of "that one", whatever other places it names."""
    remarks, outright = told.remarks, told.reading.life_at_risk
    if remarks.points and _mentions(earlier, told) and not (outright and remarks.introduces and told.address):
        return True
    if not earlier.filed or earlier.gap > FORGOTTEN or (outright and told.reading.address_kind == "house"):
        return False
    if earlier.rescue:
        return remarks.rescuing or (remarks.aside and not outright)
    return remarks.aside and not told.tells_of_incident and earlier.gap <= COLD


def _of_a_pin(earlier: Earlier, pin: tuple[float, float]) -> Relation:
    if earlier.ended:
        return Relation.NEW
    if not earlier.position:
        awaited = earlier.rescue and not earlier.address
        return (
            Relation.SAME
            if awaited or earlier.gap <= (_PIN_FOLLOWS if earlier.filed else COLD)
            else Relation.UNSURE
        )
    near = _SAME_SPOT_METRES if earlier.pinned else _SAME_STREET_METRES
    if metres_between(earlier.position, pin) <= near:
        return Relation.SAME
    corrects_it = not earlier.filed and (earlier.just_pinned or not earlier.pinned or not earlier.described)
    if corrects_it and earlier.in_full_flow:
        return Relation.SAME
    return Relation.UNSURE if earlier.gap <= COLD else Relation.NEW


def _of_an_address(earlier: Earlier, told: Told) -> Relation:
    if may_be_one(earlier.address, told.address):
        return _at_the_same_address(earlier, told)
    if earlier.ended:
        return Relation.NEW if told.tells_of_incident else _of_a_remark(earlier, told)
    if not earlier.has_place:
        return _placing_it(earlier, told)
    two_houses = told.reading.address_kind == "house" and "號" in earlier.address
    if not (earlier.described or earlier.filed) and earlier.gap <= COLD:
        return Relation.NEW if two_houses and told.reading.danger else Relation.SAME
    if not (told.tells_of_incident or (told.reading.category and two_houses)):
        return Relation.UNSURE if two_houses else _of_a_remark(earlier, told)
    if two_houses or told.reading.adds_another or _is_another_kind(earlier, told) or earlier.gap > COLD:
        return Relation.NEW
    names_the_pin = not earlier.address and earlier.in_full_flow and not told.reading.danger
    return Relation.SAME if names_the_pin else Relation.UNSURE


def _at_the_same_address(earlier: Earlier, told: Told) -> Relation:
    """One house is one scene. One road is long."""
    if not told.tells_of_incident:
        return Relation.SAME
    one_house = "號" in earlier.address and "號" in told.address
    if one_house and not _is_another_kind(earlier, told):
        return Relation.SAME if earlier.rescue or not earlier.ended else Relation.UNSURE
    goes_on = earlier.in_full_flow and not (told.reading.adds_another or _is_another_kind(earlier, told))
    return Relation.SAME if goes_on else Relation.UNSURE


def _placing_it(earlier: Earlier, told: Told) -> Relation:
    """The earlier incident has no place, and was asked for one."""
    if not told.tells_of_incident:
        return Relation.SAME
    if earlier.gap > COLD:
        return Relation.NEW if _is_another_kind(earlier, told) else Relation.UNSURE
    unrelated_danger = (
        told.reading.danger and not earlier.rescue and earlier.category not in (None, Category.FLOOD)
    )
    doubtful = told.reading.adds_another or unrelated_danger or _is_another_kind(earlier, told)
    return Relation.UNSURE if doubtful and earlier.described else Relation.SAME


def _of_danger(earlier: Earlier, told: Told) -> Relation:
    """Danger with no place of its own takes the earlier one's only if it plainly goes on from it."""
    names_the_house = bool(told.address) and may_be_one(earlier.address, told.address)
    if earlier.ended:
        still_there = earlier.rescue and (names_the_house or not told.remarks.introduces)
        return (
            Relation.SAME if still_there or (earlier.rescue and told.remarks.refers_back) else Relation.UNSURE
        )
    if (told.reading.adds_another or told.remarks.next_door) and (earlier.described or earlier.filed):
        return Relation.UNSURE
    if earlier.gap > COLD:
        return Relation.SAME if names_the_house else Relation.UNSURE
    if (
        names_the_house
        or told.remarks.refers_back
        or not (earlier.filed or (earlier.described and earlier.category))
    ):
        return Relation.SAME
    if earlier.rescue:
        somebody_else = told.remarks.introduces or _is_another_harm(earlier, told)
        still_telling = earlier.in_full_flow and not earlier.filed
        return Relation.UNSURE if somebody_else and not still_telling else Relation.SAME
    if (
        earlier.category == Category.FLOOD
    ):  # water traps people where it stands, but sweeps them away anywhere
        by_its_cause = told.reading.trapped
    else:
        by_its_cause = told.reading.category == earlier.category
    return Relation.SAME if earlier.in_full_flow and by_its_cause else Relation.UNSURE


def _is_another_harm(earlier: Earlier, told: Told) -> bool:
    """People who are trapped at home may be reached by the water, but are not hit by a tree or swept away."""
    reading = told.reading
    if reading.emic_type == EMIC_TYPES[Category.FLOOD]:
        return reading.life_at_risk and not reading.trapped
    return reading.emic_type not in (None, EMIC_TYPES[Category.OTHER], earlier.cause)


def _of_an_incident(earlier: Earlier, told: Told) -> Relation:
    """A routine incident with no place of its own. On a patrol the next tree sounds just like the last."""
    if earlier.ended or earlier.gap > COLD:
        return Relation.NEW
    if not (earlier.described or earlier.sent):
        return Relation.SAME
    if told.reading.adds_another:
        return Relation.UNSURE
    if told.remarks.refers_back or (earlier.rescue and told.reading.category == Category.FLOOD):
        return Relation.SAME
    if earlier.in_full_flow:
        return Relation.SAME
    return Relation.NEW if _is_another_kind(earlier, told) else Relation.UNSURE


def _of_a_remark(earlier: Earlier, told: Told) -> Relation:
    """A photo, a recording, or words that tell of nothing new."""
    if (told.remarks.asks or told.reading.all_clear) and not (earlier.rescue and earlier.gap <= COLD):
        return Relation.SAME if told.remarks.refers_back else Relation.NEW
    if told.reading.adds_another and earlier.filed:
        return Relation.UNSURE
    if earlier.gap <= COLD or earlier.rescue:
        return Relation.SAME
    return Relation.NEW if earlier.ended else Relation.UNSURE


def _is_another_kind(earlier: Earlier, told: Told) -> bool:
    """Trapped people may be an incident's worst part, and water a rescue's cause."""
    kind = told.reading.category
    if told.reading.danger or not told.reading.sure or (earlier.rescue and kind == Category.FLOOD):
        return False
    return earlier.category not in (None, kind)
