"""The fictional people and shelters. To add a person: a line in CAST, and `demo.cast.<key>` in locales."""

from dataclasses import dataclass
from typing import Literal

from bot.channels.practice.channel import GROUP, Speaker
from bot.eoc.shelters.standing import middle_of
from bot.township.township import Township
from storage.people import Person, Role
from storage.shelters import Shelter

Phone = Literal["field", "group", "office", "crew"]  # as they stand on the page


@dataclass(frozen=True)
class Character:
    key: str
    phone: Phone
    icon: str
    role: Role
    unit: str | None = None
    village: int | None = None  # the nth of the township's, whichever township it is
    in_group: bool = False

    @property
    def address(self) -> str:
        return f"practice:{self.key}"

    @property
    def mobile(self) -> str:
        return fictional_phone(CAST.index(self))

    def name(self, township: Township) -> str:
        """A title follows the kind of place: a 鄉 has a 鄉長 and 村長, and a 鎮 has a 鎮長 and 里長."""
        t, town = township.t, township.area.town[-1]
        village = "村" if town == "鄉" else "里"
        return t(f"demo.cast.{self.key}", mayor=t(f"demo.head_of.{town}"), chief=t(f"demo.head_of.{village}"))

    def village_name(self, township: Township) -> str | None:
        names = township.area.village_names
        return None if self.village is None else names[self.village % len(names)]

    def person(self, township: Township) -> Person:
        return Person(
            name=self.name(township),
            role=self.role,
            unit=self.unit,
            village=self.village_name(township),
            phone=self.mobile,
        )

    def speaker(self, township: Township, *, in_group: bool = False) -> Speaker:
        return Speaker(self.address, self.name(township), GROUP if in_group else self.address)


CAST = (
    Character("chief", "field", "👴", Role.REPORTER, village=0),
    Character("neighbour", "field", "👵", Role.REPORTER, village=1),
    Character("stranger", "field", "🚶", Role.STRANGER),
    Character("commander", "office", "👩‍💼", Role.COMMANDER, in_group=True),
    Character("deputy", "office", "👨‍💼", Role.DEPUTY, in_group=True),
    Character("duty", "office", "🧑‍💻", Role.DUTY, unit="民政組", in_group=True),
    Character("cleaner", "crew", "🧹", Role.LEADER, unit="環保組", in_group=True),
    Character("builder", "crew", "👷", Role.LEADER, unit="工務組"),
    Character("rescuer", "crew", "🚒", Role.LEADER, unit="防救組"),
    Character("warden", "crew", "🏠", Role.LEADER, unit="社會組"),
)
PARTS = {part.key: part for part in CAST}


def shelters(township: Township) -> list[Shelter]:
    """In the middle of two villages, whichever township it is."""
    names, made = township.area.village_names, []
    for key, village, capacity in (("school", names[0], 120), ("hall", names[-1], 40)):
        latitude, longitude = middle_of(township.area, village) or (None, None)
        name = township.t(f"demo.shelter.{key}")
        made.append(
            Shelter(name=name, village=village, capacity=capacity, latitude=latitude, longitude=longitude)
        )
    return made


def fictional_phone(n: int) -> str:
    return f"0900000{n:03}"
