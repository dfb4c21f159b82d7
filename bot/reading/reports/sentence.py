"""What a reporter's sentence says."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from bot.reading.area_codes import find_local_phones
from bot.reading.folding import Span, blank, cut_out, fold
from bot.reading.lexicon import Lexicon, Word, any_of, words
from bot.reading.places.addresses import AddressKind, AddressReader, WrittenPlace, bare_numbers
from bot.reading.places.other_townships import OtherTownships
from bot.reading.places.positions import LINK, Middle, find_position
from bot.reading.places.twd97 import zone_of
from bot.reading.places.villages import Villages
from bot.reading.reports.corrections import hesitations, on_second_thought
from bot.reading.reports.counts import count_people
from bot.reading.reports.danger import Danger, DangerReader
from bot.reading.reports.depth import find_depth
from bot.reading.reports.incidents import (
    Guess,
    IncidentReader,
    Sense,
    WordRole,
    guess,
    is_a_happening,
    is_denied,
    says_what,
)
from bot.reading.reports.labels import Label, Labelled, find_labels, settle_questions
from bot.reading.reports.scene import address_of, find_scene, house_on, is_a_correction, is_harmed
from bot.reading.reports.splitting import MessageOutline, split, split_places
from bot.reading.reports.voices import find_caller, find_voices
from bot.reading.reports.weights import second_opinion
from bot.reading.times import find_time
from storage.categories import EMIC_TYPES, Category

VOCABULARY_KEYS = (*(category.value for category in Category), "life_at_risk", "places")
_PLEADS, _ANOTHER = re.compile(any_of("chatter.pleas")), re.compile(any_of("chatter.another"))
_ALL_CLEAR = re.compile(any_of("incident.all_clear"))
_RESERVATION = re.compile(r"但|可是|不過|只是|除了|嗎|\?|[^沒]有\W*\Z")
_ONLY_A_NUMBER = re.compile(r"[\W\d零一二兩三四五六七八九十百是在號之樓啦]+")


@dataclass(frozen=True)
class Reading:
    category: Category | None = None  # the best guess; None when the text tells of no incident
    sure: bool = False  # if not, the guess becomes a question
    emic_type: str | None = None
    danger: Literal["certain", "possible"] | None = None  # said outright, or inferred
    hunch: bool = False  # the danger is a weak sign, such as a learnt guess or a memory: it never dispatches
    trapped: bool = False  # as opposed to only hurt
    people: int | None = None
    depth_cm: int | None = None
    village: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    address: str | None = None  # the words that say where the incident is, as written
    address_kind: AddressKind | None = None
    elsewhere: bool = False  # it names another township as the scene
    writer_away: bool = False  # so their pin is not the scene
    caller: str | None = None
    phone: str | None = None
    all_clear: bool = False  # it only says that nothing is wrong
    happened_at: datetime | None = None
    chatter: bool = False  # a greeting, thanks or the like, and nothing more
    corrects: bool = False  # it takes back something said before
    adds_another: bool = False  # it says "there is also", of somewhere else perhaps
    pleads: bool = False  # it urges or stalls, as people do when asked where

    @property
    def life_at_risk(self) -> bool:
        return self.danger == "certain"


@dataclass(frozen=True)
class _Message:
    """A folded text, taken apart. Positions are the same in every version of it."""

    said: str  # without labels, the caller and phones
    scene: str  # also without those who write, relay or are asked
    labels: list[Labelled]
    telling: list[Word[Sense]]  # words of things and of harm
    happenings: list[Span]  # harm or danger that is told, and not denied
    places: list[WrittenPlace]
    caller: Span | None
    phone: str | None
    writer_away: bool
    corrects: bool

    @property
    def where(self) -> WrittenPlace | None:
        return find_scene(self.scene, self.places, self.labels, self.happenings, corrects=self.corrects)


class Reader:
    def __init__(
        self,
        villages: Sequence[str],
        vocabulary: Mapping[str, Sequence[str]],
        county: str = "",
        town: str = "",
        townships: Iterable[tuple[str, str]] = (),
        middle: Middle | None = None,
    ) -> None:
        """`vocabulary` is the township's own words, under `VOCABULARY_KEYS`.

        `townships` are the nation's, each as its county and town.
        """
        own = {key: [fold(word) for word in vocabulary.get(key, [])] for key in VOCABULARY_KEYS}
        names = [*own["places"], *map(fold, [county, town, *villages])]
        causes = {key: listed for key, listed in own.items() if key != Category.TRAPPED}
        self._incidents = IncidentReader(causes, names)
        self._danger = DangerReader(trapped=own[Category.TRAPPED], harmed=own["life_at_risk"])
        self._addresses = AddressReader(own["places"])
        self._villages = Villages(villages, town)
        self._others = OtherTownships(county, town, townships)
        self._chatter = Lexicon({"chatter": words("chatter.words")})
        self._zone, self._middle = zone_of(county), middle
        self._county, self._town = county, town

    def read(self, text: str, now: datetime) -> Reading:
        """`now` is in the township's zone."""
        folded = fold(text)
        position = find_position(folded, self._zone, self._middle)
        message = self._take_apart(blank(folded, position.start, position.end) if position else folded)
        said, cause = message.said, guess(message.said, message.telling)
        where = message.where
        address, address_kind = _address(where, message, text) if where else (None, None)
        elsewhere = self._is_elsewhere(message, where)
        danger = self._danger.read(said, _span_of(where), cause.category if cause.sure else None)
        if cause.category and not cause.sure and not _is_plainly_other(cause, message.telling, danger):
            what = blank(said, *_span_of(where))
            cause = Guess(second_opinion(what, cause.category), sure=False)
        all_clear = not danger and _is_all_clear(message)
        category, sure = Guess(None, sure=False) if all_clear else _with_danger(cause, danger)
        return Reading(
            category=category,
            sure=sure,
            emic_type=EMIC_TYPES[cause.category or category] if category else None,
            danger="certain" if danger > Danger.POSSIBLE else "possible" if danger else None,
            hunch=danger == Danger.HUNCH,
            trapped=danger == Danger.TRAPPED,
            people=count_people(said, at_risk=bool(danger)),
            depth_cm=find_depth(said),
            village=None if elsewhere else self._village_of(message, where),
            latitude=position.latitude if position else None,
            longitude=position.longitude if position else None,
            address=address,
            address_kind=address_kind,
            elsewhere=elsewhere,
            writer_away=message.writer_away,
            caller=text[slice(*message.caller)] if message.caller else None,
            phone=message.phone,
            all_clear=all_clear,
            happened_at=find_time(said, now),
            chatter=not category and self._is_chatter(folded),
            corrects=message.corrects,
            adds_another=bool(_ANOTHER.search(said)),
            pleads=bool(_PLEADS.search(said)),
        )

    def split(self, text: str) -> list[str]:
        """One piece for each incident, in the writer's words; `[text]` if there is only one."""
        outline = self._outline(text)
        if outline is None:
            return [text]
        pieces = split(outline)
        outlines = [outline] if len(pieces) == 1 else [self._outline(piece) for piece in pieces]
        return [
            each
            for piece, outline in zip(pieces, outlines, strict=True)
            for each in (split_places(outline) if outline else [piece])
        ]

    def _outline(self, text: str) -> MessageOutline | None:
        """None for a correction, whose two places are one incident's."""
        message = self._take_apart(folded := fold(text))
        villages = [
            WrittenPlace(start, end, "landmark")
            for start, end in self._villages.in_full(message.scene)
            if any(0 <= word.start - end <= 2 for word in message.telling)  # 七星里淹水, with no address
            and not any(place.start <= end + 4 and start <= place.end + 1 for place in message.places)
        ]
        places = sorted([*message.places, *(villages if len(villages) > 1 else [])])
        return (
            None
            if message.corrects
            else MessageOutline(text, folded, message.labels, places, message.happenings)
        )

    def _take_apart(self, folded: str) -> _Message:
        text = settle_questions(LINK.sub(lambda link: " " * len(link[0]), folded))
        labels, phones = find_labels(text), find_local_phones(text, self._county, self._town)
        caller = find_caller(text, labels, [(start, end) for start, end, _ in phones])
        hidden = [(each.start, each.value) for each in labels] + [(start, end) for start, end, _ in phones]
        hidden += (dropped := hesitations(text))
        said = cut_out(text, [*hidden, caller] if caller else hidden)
        telling, dangers = self._incidents.words_in(said), self._danger.happenings(said)
        happenings = sorted([*((w.start, w.end) for w in telling if is_a_happening(w, said)), *dangers])
        whats = [*((word.start, word.end) for word in telling if says_what(word)), *dangers]

        away = list(self._others.writers_place(said))
        sources = [(each.value, each.end) for each in labels if each.label in (Label.SOURCE, Label.CALLER)]
        scene = cut_out(said, [*find_voices(text, {start for start, _ in whats}), *away, *sources])
        places, corrects = self._addresses.find(scene, whats), is_a_correction(said)
        places = [each for each in places if not any(0 <= at - each.end <= 1 for at, _ in dropped)]
        houses = [place.start for place in places if place.kind == "house"]
        knows_the_road = 0 if corrects or _ONLY_A_NUMBER.fullmatch(scene) else min(houses, default=len(text))
        places = sorted(
            [*places, *(each for each in bare_numbers(scene, places) if each.start >= knows_the_road)]
        )
        places = places or self._addresses.hamlets(scene)
        for home in [
            each for each in labels if each.label == Label.PLACE and "址" in text[each.start : each.value]
        ]:
            others = [place for place in places if not home.value <= place.start < home.end]
            is_the_callers = any(each.label == Label.CALLER and each.start < home.start for each in labels)
            if is_the_callers and any(p.kind == "house" and is_harmed(scene, p, happenings) for p in others):
                labels, places = [each for each in labels if each != home], others
        phone = phones[0][2] if phones else None
        return _Message(said, scene, labels, telling, happenings, places, caller, phone, bool(away), corrects)

    def _is_elsewhere(self, message: _Message, where: WrittenPlace | None) -> bool:
        """An address that stands apart from the other township's name is taken to be here."""
        other = self._others.find(message.scene)
        return other is not None and (
            where is None or where.kind != "house" or -6 <= other[1] - where.start <= 8
        )

    def _village_of(self, message: _Message, where: WrittenPlace | None) -> str | None:
        within = self._villages.find(message.scene[where.start : where.end]) if where else None
        return within or self._villages.find(re.sub(r"不是\w\w[里村]", " ", message.scene))

    def masked(self, text: str) -> str:
        """What the hunch of danger is learnt from."""
        message = self._take_apart(fold(text))
        return self._danger.masked(blank(message.said, *_span_of(message.where)))

    def vocabularys_guess(self, text: str) -> Guess:
        """Before any second opinion, which is learnt from it."""
        return guess(said := fold(text), self._incidents.words_in(said))

    def _is_chatter(self, text: str) -> bool:
        polite = sum(len(re.findall(r"\w", text[word.start : word.end])) for word in self._chatter.find(text))
        return bool(text.strip()) and polite == len(re.findall(r"\w", text))


def _address(where: WrittenPlace, message: _Message, text: str) -> tuple[str, AddressKind]:
    house = house_on(where, message.places, text, corrects=message.corrects)
    written = house or address_of(where, message.places, text)
    return on_second_thought(written, text), "house" if house else where.kind


def _span_of(place: WrittenPlace | None) -> Span:
    return (place.start, place.end) if place else (0, 0)


def _is_all_clear(message: _Message) -> bool:
    """An incident is denied or all is called well, and nothing else is told."""
    said = message.said
    clear = [found.span() for found in _ALL_CLEAR.finditer(said)]
    rest = [word for word in message.telling if not any(start <= word.start < end for start, end in clear)]
    denied = [word for word in rest if word.meaning.role == WordRole.SAYS and is_denied(word, said)]
    told = [word for word in rest if word not in denied and says_what(word)]
    return bool(clear or denied) and not told and not _RESERVATION.search(said)


def _is_plainly_other(cause: Guess, telling: Sequence[Word[Sense]], danger: Danger) -> bool:
    """The weights know no 其他災情, so they would invent a cause for a rescue or a call for supplies."""
    asks_for_help = any(word.meaning == Sense(WordRole.HINT, Category.OTHER) for word in telling)
    return cause.category == Category.OTHER and (asks_for_help or danger != Danger.NONE)


def _with_danger(cause: Guess, danger: Danger) -> Guess:
    """Someone hurt by a tree is a tree case with a life at risk. With no clear cause, it is a rescue."""
    if danger == Danger.TRAPPED or (danger == Danger.HARMED and not cause.sure):
        return Guess(Category.TRAPPED, sure=True)
    return cause
