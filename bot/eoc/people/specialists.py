"""Which units are the police, medical and welfare units. Their names differ, so it goes by words."""

from typing import Literal

from bot.eoc.rights import DESK, STAFF
from bot.township.township import Township
from locales import in_every_language
from storage.people import Person


def units_of(trade: Literal["police", "medical", "welfare"], township: Township) -> list[str]:
    words = " ".join(in_every_language(f"trade_words.{trade}")).split()
    return [unit for unit in township.config.units if any(word in unit.casefold() for word in words)]


def is_medical(person: Person, township: Township) -> bool:
    """The desk too. Where no unit is medical, any of the staff."""
    units = units_of("medical", township)
    return DESK(person, township) or (STAFF(person, township) and (not units or person.unit in units))
