"""Finds a township's streets in a text. A street is a road, or a hamlet that numbers its houses."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from bot.reading.folding import fold
from bot.reading.lexicon import any_of
from bot.reading.places.english import in_chinese
from bot.reading.places.house_numbers import MISSING, DoorNumber, door_at, tidy
from bot.reading.places.sounds import sound_alike, sounds_of

_ROAD = re.compile(r"(?:路|街|大道|段|巷|弄|衖)$")
_SECTION = re.compile(r"[0-9]+段")
_ROAD_AND_HAMLET = re.compile(r"(.{2,}?(?:路|街|大道)(?:[0-9]+段)?)(?![0-9路街])(.{2,})")
_NEIGHBOURHOOD = re.compile(r"(?<![0-9])([0-9]{1,3})鄰(?!近)")
_NAMESAKE = re.compile(rf"[東西南北中0-9]?(?:{any_of('place.namesakes')}|[村里])")
_JOINS = ("", "與", "和", "跟", "及", "、", "/", "&")
_ROADSIDE = re.compile("[樹燈標牌人面基況]")
_BEFORE_THE_DOOR = re.compile("(?P<section>[0-9]+段)|莊|社區|聚落|部落")
_OLD_VILLAGE = re.compile("[村里](?=[0-9])")  # a village since merged lives on as a hamlet's name
_CORNER_SHOP = re.compile("(?<![0-9之])7(?:-?11(?![0-9]|[號巷弄])|-?eleven)")
_NUMBER = re.compile(r"(?<![0-9之巷弄])[臨建特]?[0-9]+(?:之[0-9]+)*[巷號]")
_QUALIFIERS = set("東西南北新舊頂上下內外")
_OTHER_WORD = str.maketrans("路街", "街路")


class Fit(IntEnum):
    """How the words stand for a street, best first."""

    WHOLE = 0
    PART = 1  # without its section, or only the road or the hamlet of a street that has both
    STEM = 2  # without 路 or 街
    RESPELT = 3  # a character of the same sound, or 路 for 街: someone must be asked


class Mention(NamedTuple):
    streets: tuple[str, ...]  # several where the words fit several, as a road's sections
    fit: Fit
    door: DoorNumber
    start: int
    end: int  # of the door


class Address(NamedTuple):
    """All that a text says of where."""

    text: str  # tidy, and without the 鄰
    mentions: list[Mention]
    village: str | None
    is_village_respelt: bool
    neighbourhood: int
    loose_door: DoorNumber | None  # a number that follows no street we know
    before_loose_door: str  # the words that it follows, back to the village or the township


class _Match(NamedTuple):
    start: int
    end: int
    fit: Fit
    streets: tuple[str, ...]  # none for the name of a village, the township or the county
    village: str | None


def is_road(street: str) -> bool:
    """A road's numbers run in order along it. A hamlet's were given out as its houses were built."""
    return bool(_ROAD.search(street))


class StreetReader:
    def __init__(self, streets: Iterable[str], villages: Sequence[str], surroundings: Sequence[str]) -> None:
        """`streets` are tidy. `surroundings` are the county and the township."""
        self._villages = {tidy(name)[:-1] + word: name for name in villages for word in "村里"}
        spellings: defaultdict[str, defaultdict[Fit, list[str]]] = defaultdict(lambda: defaultdict(list))
        self._streets = list(streets)
        for street in self._streets:
            for spelling, fit in _spellings(street):
                spellings[spelling][fit].append(street)
        self._meanings = {
            spelling: (min(fits), tuple(dict.fromkeys(fits[min(fits)])))
            for spelling, fits in spellings.items()
            if len(spelling.replace(MISSING, "")) >= 2 - (MISSING in spelling)
        }
        self._meanings |= dict.fromkeys([*self._villages, *map(tidy, surroundings)], (Fit.WHOLE, ()))
        self._by_first_sound, self._by_second = defaultdict(list), defaultdict(list)
        for spelling in self._meanings:
            for sound in sounds_of(spelling[0]):
                self._by_first_sound[sound].append(spelling)
            self._by_second[spelling[1:2]].append(spelling)

    def read(self, written: str) -> Address:
        text = _CORNER_SHOP.sub("超商", fold(written))  # 中山路7-11 is no house number
        text = tidy(in_chinese(text, self._streets))
        neighbourhood = _NEIGHBOURHOOD.search(text)
        text = _NEIGHBOURHOOD.sub("", text)
        matches = _without_overlaps(self._matches(text))
        names = [match for match in matches if not match.streets]
        mentions: list[Mention] = []
        for match in matches:
            is_free = not mentions or match.start >= mentions[-1].end  # no 三號路 in 中山路3號路樹倒
            if match.streets and is_free and (mention := _mention(text, match, matches)):
                mentions.append(mention)
        door, words = _loose_door(text, mentions, names)
        villages = [(name.fit, name.village) for name in names if name.village]
        if by_its_stem := self._villages.get(words + "村"):  # 海埔253號
            villages, words = [*villages, (Fit.WHOLE, by_its_stem)], ""
        fit, village = min(villages, key=lambda each: each[0], default=(Fit.WHOLE, None))
        return Address(
            text,
            mentions,
            village,
            fit == Fit.RESPELT,
            int(neighbourhood[1]) if neighbourhood else 0,
            door,
            words,
        )

    def _matches(self, text: str) -> Iterator[_Match]:
        for start, first in enumerate(text):
            if first.isdigit() and text[start - 1 : start].isdigit():
                continue
            for spelling in self._beginning_like(text[start : start + 2]):
                (fit, streets), village = self._meanings[spelling], self._villages.get(spelling)
                words = text[start : start + len(spelling)]
                if words != spelling:
                    may_differ = fit < Fit.STEM if streets else village and words[2:].endswith(spelling[-1])
                    if not may_differ or (wrong := _wrong_characters(words, spelling)) is None:
                        continue
                    fit = Fit.RESPELT if wrong else fit
                yield _Match(start, start + len(spelling), fit, streets, village)

    def _beginning_like(self, pair: str) -> Iterable[str]:
        if pair[0] == MISSING:
            return self._by_second.get(pair[1:], ())
        sounds = (*sounds_of(pair[0]), MISSING)
        return dict.fromkeys(each for sound in sounds for each in self._by_first_sound.get(sound, ()))


def _spellings(street: str) -> Iterator[tuple[str, Fit]]:
    yield street, Fit.WHOLE
    names = [street]
    if both := _ROAD_AND_HAMLET.fullmatch(street):
        names += [both[2] + both[1], both[2], both[1]]
    for name in dict.fromkeys([*names, *(_SECTION.sub("", name) for name in names)]):
        yield name, Fit.PART
        if road := re.fullmatch(r"(.{2,})([路街])([0-9]+段)?", name):
            yield road[1] + (road[3] or ""), Fit.STEM
            yield road[1] + road[2].translate(_OTHER_WORD) + (road[3] or ""), Fit.RESPELT


def _wrong_characters(words: str, spelling: str) -> int | None:
    """None unless they sound the same. A rare character may be lost from the plate, or from the report."""
    if len(words) != len(spelling) or words[-1].isdigit():
        return None
    wrong = 0
    for typed, right in zip(words, spelling, strict=True):
        if typed == right or (right == MISSING and typed.isalpha()):
            continue
        if not (sound_alike(typed, right) or (typed == MISSING and right.isalpha())):
            return None
        wrong += 1
    return wrong


def _without_overlaps(matches: Iterable[_Match]) -> list[_Match]:
    """The longest wins, and then the best fit. Streets that fit the same words equally well stay together."""
    chosen: list[_Match] = []
    for match in sorted(matches, key=lambda each: (each.start - each.end, each.fit, each.start)):
        rival = next((each for each in chosen if each.start < match.end and match.start < each.end), None)
        if not rival:
            chosen.append(match)
        elif rival[:3] == match[:3] and rival.streets:
            chosen[chosen.index(rival)] = rival._replace(streets=rival.streets + match.streets)
    return sorted(chosen)


def _mention(text: str, match: _Match, matches: list[_Match]) -> Mention | None:
    """None where the words are more likely to mean something else."""
    names = [each for each in matches if not each.streets]
    after = next((name.end for name in names if name.start == match.end), match.end)  # 中山路七星里5號
    if filler := _BEFORE_THE_DOOR.match(text, after):
        if filler["section"] and any(_SECTION.search(street) for street in match.streets):
            return None  # that section lies in another township
        after = filler.end()
    elif _OLD_VILLAGE.match(text, after) and not any(map(is_road, match.streets)):
        after += 1
    door, end = door_at(text, after)
    if not any(door):
        is_meant = _is_meant_without_a_door(text, match, matches)
        return Mention(match.streets, match.fit, door, match.start, match.end) if is_meant else None
    # 新中華路 may be our 中華路, or a road that we do not know. So may 四草大道 be, beside our 大道路.
    since = max((name.end for name in names if name.end <= match.start), default=0)
    lead = text[since : match.start]
    doubtful = lead in _QUALIFIERS or (match.fit == Fit.STEM and lead[-1:].isalpha())
    return Mention(match.streets, Fit.RESPELT if doubtful else match.fit, door, match.start, end)


def _is_meant_without_a_door(text: str, match: _Match, matches: list[_Match]) -> bool:
    if match.fit == Fit.STEM:  # only in a junction, as in 博愛與大統路口
        following = (each for each in matches if each.streets and each.start >= match.end)
        return any(text[match.end : each.start] in _JOINS for each in following)
    if is_road(text[match.start : match.end]):
        return match.fit != Fit.RESPELT or not _ROADSIDE.match(text, match.end)  # 大型路標 is no 大新路
    return match.fit != Fit.RESPELT and not _NAMESAKE.match(text, match.end)


def _loose_door(text: str, mentions: list[Mention], names: list[_Match]) -> tuple[DoorNumber | None, str]:
    for found in _NUMBER.finditer(text):
        if not any(mention.start <= found.start() < mention.end for mention in mentions):
            since = max((name.end for name in names if name.end <= found.start()), default=0)
            return door_at(text, found.start())[0], text[since : found.start()].strip(",、-:")
    return None, ""
