"""What a reporter's sentence says."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from storage.categories import EMIC_TYPES, Category

VOCABULARY_KEYS = (*(category.value for category in Category), "life_at_risk", "places")
_WORDS = {Category.TRAPPED: "受困", Category.TREE: "樹", Category.SIGNBOARD: "招牌", Category.FLOOD: "淹水"}


@dataclass(frozen=True)
class Reading:
    category: Category | None = None  # the best guess; None when the text tells of no incident
    sure: bool = False  # if not, the guess becomes a question
    emic_type: str | None = None
    life_at_risk: bool = False
    people: int | None = None
    depth_cm: int | None = None
    village: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    address: str | None = None  # the words that say where, as written
    happened_at: datetime | None = None
    chatter: bool = False  # a greeting, thanks or the like, and nothing more


class Reader:
    def __init__(self, villages: Sequence[str], vocabulary: Mapping[str, Sequence[str]]) -> None:
        self._villages, self._vocabulary = villages, vocabulary

    def read(self, text: str, now: datetime) -> Reading:
        """`now` is in the township's zone."""
        said = re.sub("[無沒]有?人(受傷)?受困", "", text)
        category = next((kind for kind, word in _WORDS.items() if word in said), None)
        return Reading(
            category=category,
            sure=category is not None,
            emic_type=EMIC_TYPES[category] if category else None,
            life_at_risk=category == Category.TRAPPED,
            village=next((name for name in self._villages if name in text), None),
        )
