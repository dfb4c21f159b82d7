"""What a reporter's sentence says."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from bot.reading.addresses import AddressReader
from bot.reading.counts import count_people
from bot.reading.danger import Danger, DangerReader
from bot.reading.depth import find_depth
from bot.reading.folding import blank, fold
from bot.reading.incidents import Guess, IncidentReader, Sense, WordRole, guess, says_what
from bot.reading.lexicon import Lexicon, Word, any_of, words
from bot.reading.positions import LINK, find_position
from bot.reading.times import find_time
from bot.reading.twd97 import zone_of
from bot.reading.villages import Villages
from bot.reading.weights import second_opinion
from storage.categories import EMIC_TYPES, Category

VOCABULARY_KEYS = (*(category.value for category in Category), "life_at_risk", "places")
_CORRECTS, _PLEADS = re.compile(any_of("chatter.corrections")), re.compile(any_of("chatter.pleas"))
_ANOTHER = re.compile(any_of("chatter.another"))
_MENACES = (Category.FLOOD, Category.LANDSLIDE, Category.FIRE)


@dataclass(frozen=True)
class Reading:
    category: Category | None = None  # the best guess; None when the text tells of no incident
    sure: bool = False  # if not, the guess becomes a question
    emic_type: str | None = None
    life_at_risk: bool = False
    trapped: bool = False  # as opposed to only hurt
    people: int | None = None
    depth_cm: int | None = None
    village: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    address: str | None = None  # the words that say where, as written
    happened_at: datetime | None = None
    chatter: bool = False  # a greeting, thanks or the like, and nothing more
    corrects: bool = False  # it takes back something said before
    adds_another: bool = False  # it says "there is also", of somewhere else perhaps
    pleads: bool = False  # it urges or stalls, as people do when asked where


class Reader:
    def __init__(
        self,
        villages: Sequence[str],
        vocabulary: Mapping[str, Sequence[str]],
        county: str = "",
        town: str = "",
    ) -> None:
        """`vocabulary` is the township's own words, under `VOCABULARY_KEYS`."""
        own = {key: [fold(word) for word in vocabulary.get(key, [])] for key in VOCABULARY_KEYS}
        names = [*own["places"], *map(fold, [county, town, *villages])]
        causes = {key: listed for key, listed in own.items() if key != Category.TRAPPED}
        self._incidents = IncidentReader(causes, names)
        self._danger = DangerReader(trapped=own[Category.TRAPPED], harmed=own["life_at_risk"])
        self._addresses = AddressReader(own["places"])
        self._villages = Villages(villages, town)
        self._chatter = Lexicon({"chatter": words("chatter.words")})
        self._zone = zone_of(county)

    def read(self, text: str, now: datetime) -> Reading:
        """`now` is in the township's zone."""
        said = fold(text)
        position = find_position(said, self._zone)
        if position:
            said = blank(said, position.start, position.end)
        said = LINK.sub(lambda link: " " * len(link[0]), said)
        telling = self._incidents.words_in(said)
        cause, depth_cm = guess(said, telling), find_depth(said)
        danger = self._danger.read(said, menaced=cause.category in _MENACES)
        where = self._addresses.find(said, (word[:2] for word in telling if says_what(word)))
        if cause.category and not cause.sure and not _is_plainly_other(cause, telling, danger):
            what = blank(said, where.start, where.stop) if where else said
            cause = Guess(second_opinion(what, cause.category), sure=False)
        category, sure = _with_danger(cause, danger)
        return Reading(
            category=category,
            sure=sure,
            emic_type=EMIC_TYPES[cause.category or category] if category else None,
            life_at_risk=danger != Danger.NONE,
            trapped=danger == Danger.TRAPPED,
            people=count_people(said),
            depth_cm=depth_cm,
            village=self._villages.find(said),
            latitude=position.latitude if position else None,
            longitude=position.longitude if position else None,
            address=text[where].strip(" 　、-") if where else None,
            happened_at=find_time(said, now),
            chatter=not category and self._is_chatter(fold(text)),
            corrects=bool(_CORRECTS.search(said)),
            adds_another=bool(_ANOTHER.search(said)),
            pleads=bool(_PLEADS.search(said)),
        )

    def vocabularys_guess(self, text: str) -> Guess:
        """Before any second opinion, which is learnt from it."""
        return guess(said := fold(text), self._incidents.words_in(said))

    def _is_chatter(self, text: str) -> bool:
        polite = sum(len(re.findall(r"\w", text[word.start : word.end])) for word in self._chatter.find(text))
        return bool(text.strip()) and polite == len(re.findall(r"\w", text))


def _is_plainly_other(cause: Guess, telling: Sequence[Word[Sense]], danger: Danger) -> bool:
    """The weights know no 其他災情, so they would invent a cause for a rescue or a call for supplies."""
    asks_for_help = any(word.meaning == Sense(WordRole.HINT, Category.OTHER) for word in telling)
    return cause.category == Category.OTHER and (asks_for_help or danger != Danger.NONE)


def _with_danger(cause: Guess, danger: Danger) -> Guess:
    """Someone hurt by a tree is a tree case with a life at risk. With no clear cause, it is a rescue."""
    if danger == Danger.TRAPPED or (danger == Danger.HARMED and not cause.sure):
        return Guess(Category.TRAPPED, sure=True)
    return cause
