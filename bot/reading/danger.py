"""Whether a sentence says that a life is at risk (certain), or only gives reason to think so (possible)."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from enum import Enum, IntEnum

from bot.reading import hedges
from bot.reading.counts import head_counts
from bot.reading.folding import Span
from bot.reading.lexicon import Lexicon, Word, any_of, words
from bot.reading.numbers import NUMERAL
from bot.reading.persons import PARTICULAR, PERSONS, PRESENT, Subject, find_subjects


class Danger(IntEnum):
    NONE = 0
    POSSIBLE = 1
    HARMED = 2  # hurt, swept away, missing
    TRAPPED = 3  # or asking to be brought out


class _Cue(Enum):
    """Each is a list in the vocabulary's `[danger]`, which says what it means."""

    IDLE = "idle"
    RESCUED = "rescued"
    EXPOSED = "exposed"
    WORRYING = "worrying"
    HAZARD = "hazards"
    FIRE = "fires"
    LIFE_SUPPORT = "life_support"
    EVACUATION = "evacuation"
    BLOW = "blows"
    HARMED_IF_PERSON = "harmed_if_person"
    TRAPPED_IF_PERSON = "trapped_if_person"
    HARMED = "harmed"
    TRAPPED = "trapped"
    CRY = "cries"


_MENACE = re.compile(any_of("danger.menaces"))
_DISTRESS, _DISASTER = re.compile(any_of("danger.distress")), re.compile(any_of("danger.disasters"))
_INTO_WATER = re.compile(r"[入進到下了去]{0,2}(?:[河溪海圳谷橋]|大排|排水|水[裡中溝]|山[谷崖溝])|去")
_CAUSE_OR_PLACE = re.compile(r"(?:[被遭][^\W到住]{0,4}|在)$")
_ONLY_ASKS = re.compile(r"哪|請問|要不要|需不需要|[請籲](?:大家|各位|民眾|居民|住戶|[里村]民)|通知|廣播|勸")
_NO_POWER = re.compile(any_of("danger.no_power"))
_OUTDOOR_FIRE = re.compile(any_of("danger.burns_harmlessly"))
_BUILDING = re.compile(any_of("danger.burns_dangerously"))
_ALL_WELL = re.compile(rf"(?<![不沒無否我])(?<!我[很們還]){any_of('danger.all_well')}")
_ASKED_FOR = re.compile(rf"{any_of('danger.requests')}[^\W不已]{{0,8}}$")
_DONE = re.compile(r"(?:已經?|完成|預防性)[^\W需要請]{0,6}$")
_NOT_OF_PEOPLE = re.compile(
    r"[ ,:]?(?:交通|車[輛流潮]|完[畢成]|了(?![嗎沒])|路線|通知|名冊|人數|地區|計畫|嗎|處?所?(?:在哪|有開|幫忙|支援|值班|報到|送))"
)
_OBJECT = re.compile(
    rf"[了到]?(?:(?:{NUMERAL}|好?幾) ?[位名個]?)?(?:路過的|騎車的|機車|我|多[部輛台])?| (?:an? |the )?"
)
_ADVERBS = re.compile(rf"(?:{any_of('danger.adverbs')}|[1-9兩三四五]個| )*")
_AGENT = re.compile(
    rf"{_ADVERBS.pattern}(?:[被遭給讓從在因騎開去連碰][^\W的]{{0,8}}(?:的\w{{1,4}})?)?| \w+ (?:\w+ )?"
)
_SOME_REMAIN = re.compile(any_of("danger.some_remain"))
_ALL = re.compile(r"全[部數員都]|[都皆均]|\b(?:all|everyone)\b")
_A_PART = re.compile("[0-9一二兩三四五六七八九十] ?[人位名個]|部[分份]|其中")
_A_JOTTING = 24  # characters, such as 殘障老人1名
_HEAD_COUNT_ONLY = re.compile(r"[\W\d一二兩三四五六七八九十大小老男女人位名個共號歲]+")


class DangerReader:
    def __init__(self, trapped: Sequence[str], harmed: Sequence[str]) -> None:
        """Takes a township's own words for each, folded."""
        lists: dict[_Cue | Subject, list[str]] = {each: words(f"subject.{each.value}") for each in Subject}
        lists |= {cue: words(f"danger.{cue.value}") for cue in _Cue}
        lists[_Cue.TRAPPED] = [*lists[_Cue.TRAPPED], *trapped]
        lists[_Cue.HARMED] = [*lists[_Cue.HARMED], *harmed]
        self._lexicon = Lexicon(lists)

    def read(self, text: str, *, menaced: bool) -> Danger:
        """`text` is folded. `menaced` is by water, earth or fire, as its kind of incident says."""
        sentence = _Sentence(text, self._lexicon.find(text), menaced)
        danger = sentence.by_presence()
        harm = Danger.NONE  # which a rescue does not undo
        for cue in sentence.cues:
            if cue.meaning == _Cue.RESCUED:
                danger = harm if sentence.frees_everyone(cue) else danger
            else:
                danger = max(danger, told := sentence.danger_of(cue))
                harm = max(harm, told) if cue.meaning in (_Cue.HARMED, _Cue.FIRE) else harm
        return danger

    def happenings(self, text: str) -> list[Span]:
        """The words of a folded text that tell of danger."""
        sentence = _Sentence(text, self._lexicon.find(text), menaced=False)
        return [(cue.start, cue.end) for cue in sentence.cues if sentence.danger_of(cue)]


class _Sentence:
    def __init__(self, text: str, found: Sequence[Word[_Cue | Subject]], menaced: bool) -> None:
        self._text = text
        cues = [Word(start, end, meaning) for start, end, meaning in found if isinstance(meaning, _Cue)]
        named = [Word(start, end, meaning) for start, end, meaning in found if isinstance(meaning, Subject)]
        idle = {at for cue in cues if cue.meaning == _Cue.IDLE for at in range(cue.start, cue.end)}
        self.cues = [cue for cue in cues if cue.meaning != _Cue.IDLE]
        self._subjects = find_subjects(named, text, idle)
        self._starts = [subject.start for subject in self._subjects]
        self._menaced = menaced or any(
            not hedges.is_denied(text, *each.span()) for each in _MENACE.finditer(text)
        )
        self._in_distress, self._in_disaster = bool(_DISTRESS.search(text)), bool(_DISASTER.search(text))
        self._reassured = max((each.end() for each in _ALL_WELL.finditer(text)), default=0)
        self._has_no_power = bool(_NO_POWER.search(text))
        self._names_a_building = bool(_BUILDING.search(text))

    def by_presence(self) -> Danger:
        """Someone in particular amid a menace, or a head count and nothing else, as in 2大1小."""
        present = [
            each for each in self._between(self._reassured, len(self._text)) if each.meaning in PRESENT
        ]
        if self._menaced:
            present = [
                each for each in present if hedges.fear_before(self._text, each.start, each.end) is None
            ]
            return Danger.POSSIBLE if present else Danger.NONE
        only_counts = (
            len(self._text) <= _A_JOTTING and not self._has_no_power and bool(head_counts(self._text))
        )
        if (self._in_distress or only_counts) and any(each.meaning == Subject.FRAIL for each in present):
            return Danger.POSSIBLE
        return Danger.POSSIBLE if len(present) > 1 and _HEAD_COUNT_ONLY.fullmatch(self._text) else Danger.NONE

    def danger_of(self, cue: Word[_Cue]) -> Danger:
        text, (start, end, _) = self._text, cue
        danger = self._if_stated(cue)
        if not danger or hedges.is_denied(text, start, end):
            return Danger.NONE
        fear = None if cue.meaning in (_Cue.CRY, _Cue.EVACUATION) else hedges.fear_before(text, start, end)
        if fear is not None:  # 怕砸到人 is a warning, but 怕阿公被沖走 is about someone
            about_someone = any(each.meaning in PARTICULAR for each in self._between(fear, start))
            return (
                Danger.POSSIBLE
                if cue.meaning == _Cue.TRAPPED or (about_someone and self._menaced)
                else Danger.NONE
            )
        if cue.meaning != _Cue.CRY and (hedges.is_doubted(text, start) or hedges.is_hearsay(text, start)):
            return Danger.POSSIBLE
        return danger

    def _if_stated(self, cue: Word[_Cue]) -> Danger:
        match cue.meaning:
            case _Cue.CRY:
                return Danger.TRAPPED
            case _Cue.TRAPPED:
                return self._unless_a_thing(cue, Danger.TRAPPED)
            case _Cue.HARMED:
                return self._unless_a_thing(cue, Danger.HARMED)
            case _Cue.EVACUATION:
                return self._evacuation(cue)
            case _Cue.TRAPPED_IF_PERSON if self._befalls_a_person(cue):
                return Danger.TRAPPED
            case _Cue.HARMED_IF_PERSON if self._befalls_a_person(cue):
                return Danger.HARMED
            case _Cue.BLOW if self._strikes_a_person(cue):
                return Danger.HARMED
            case _Cue.EXPOSED if self._in_disaster and self._gives_reason(cue):
                return Danger.TRAPPED
        return Danger.POSSIBLE if self._gives_reason(cue) else Danger.NONE

    def _gives_reason(self, cue: Word[_Cue]) -> bool:
        match cue.meaning:
            case _Cue.HAZARD:
                return True
            case _Cue.FIRE:
                outdoors = _OUTDOOR_FIRE.search(self._text, max(0, cue.start - 12), cue.end + 2)
                return self._names_a_building or not outdoors
            case _Cue.LIFE_SUPPORT:
                return self._has_no_power or self._menaced
            case _Cue.WORRYING:
                near = self._between(cue.start - hedges.REACH, cue.start)
                return self._befalls_a_person(cue) or any(each.meaning in PARTICULAR for each in near)
            case _Cue.EXPOSED:
                at_stake = (
                    self._menaced
                    or self._in_distress
                    or self._in_disaster
                    or self._text.startswith("還在", cue.start)
                )
                return at_stake and cue.start >= self._reassured and self._befalls_a_person(cue)
            case _Cue.TRAPPED_IF_PERSON | _Cue.HARMED_IF_PERSON:  # perhaps to someone named further back
                earlier = self._between(max(0, cue.start - hedges.REACH), cue.start)
                if earlier and earlier[-1].meaning == Subject.VEHICLE:
                    return bool(_INTO_WATER.match(self._text, cue.end))
                return bool(earlier) and earlier[-1].meaning in PARTICULAR
        return False

    def _unless_a_thing(self, cue: Word[_Cue], danger: Danger) -> Danger:
        """小狗困在水溝裡 is no rescue. A car may have someone in it."""
        text, struck, word = self._text, self._object_of(cue), self._text[cue.start : cue.end]
        wounds = word.endswith("傷") and word[0] not in "受重輕"  # 砸傷 is said of cars too
        if struck and (wounds or struck in PERSONS):
            return danger if struck in PERSONS else Danger.NONE
        before = self._between(hedges.clause_start(text, cue.start), cue.start)
        sufferers = [
            each for each in before if not _CAUSE_OR_PLACE.search(text, max(0, each.start - 5), each.start)
        ]
        if not sufferers or sufferers[-1].meaning in PERSONS or any(map(self._suffers, before)):
            return danger
        subject = sufferers[-1]
        if subject.meaning == Subject.ANIMAL:
            return danger if " " in text[subject.end + 1 : cue.start] else Danger.NONE
        if not _AGENT.fullmatch(text, subject.end, cue.start) or word == "受困":
            return danger
        if danger == Danger.HARMED:
            return Danger.NONE if wounds and text[subject.end] in "被遭" else danger
        if subject.meaning == Subject.VEHICLE:
            return Danger.POSSIBLE if "困" in word or self._menaced else Danger.NONE
        return danger if "困" in word else Danger.NONE

    def _suffers(self, subject: Word[Subject]) -> bool:
        """Someone in particular, or anyone who is named along with a thing, as in 我跟狗."""
        joined = self._text[subject.end : subject.end + 1] in ("跟", "和", "與", "及", "連")
        return subject.meaning in PARTICULAR or (subject.meaning == Subject.ANYONE and joined)

    def _evacuation(self, cue: Word[_Cue]) -> Danger:
        """Certain when it is asked for; possible when it is only spoken of; nothing when it is done."""
        text, clause = self._text, hedges.clause_start(self._text, cue.start)
        if _NOT_OF_PEOPLE.match(text, cue.end) or _DONE.search(text, clause, cue.start):
            return Danger.NONE
        if _ONLY_ASKS.search(text, max(clause, text.rfind(" ", 0, cue.start)), cue.start):
            return Danger.NONE
        if _ASKED_FOR.search(text, clause, cue.start) or text.startswith("需求", cue.end):
            return self._unless_a_thing(cue, Danger.TRAPPED)
        return Danger.POSSIBLE if any(each.meaning in PARTICULAR for each in self._subjects) else Danger.NONE

    def _befalls_a_person(self, cue: Word[_Cue]) -> bool:
        text, start = self._text, hedges.clause_start(self._text, cue.start)
        if self._object_of(cue) in PERSONS:
            return True
        if text[cue.end - 1] == "人":
            return True
        before = self._between(start, cue.start)
        for person in (each for each in before if each.meaning in PERSONS):
            if _AGENT.fullmatch(text, person.end, cue.start):
                return True
        if before and before[-1].meaning in PARTICULAR and " " not in text[before[-1].end : cue.start]:
            return True
        phrase = max(start, text.rfind(" ", 0, cue.start) + 1)
        lead = text[phrase : cue.start]
        if not (_ADVERBS.fullmatch(lead) or (lead[0] in "被遭" and _AGENT.fullmatch(lead))):
            return False
        if phrase == 0:
            return "被" in text[: cue.end]  # with no subject at all, it is the writer
        earlier = self._between(hedges.clause_start(text, phrase - 1), phrase)
        return any(each.meaning in PARTICULAR for each in earlier) or (
            bool(earlier) and earlier[-1].meaning in PERSONS
        )

    def _strikes_a_person(self, cue: Word[_Cue]) -> bool:
        if self._object_of(cue) in PERSONS:
            return True
        passive = re.search(
            "[被遭給讓]",
            self._text[max(hedges.clause_start(self._text, cue.start), cue.start - 10) : cue.start],
        )
        return bool(passive) and self._befalls_a_person(cue)

    def _object_of(self, cue: Word[_Cue]) -> Subject | None:
        """The 阿伯 of 壓到一位阿伯. What follows 在 is a place."""
        if self._text[cue.end - 1] == "在":
            return None
        following = self._between(cue.end, cue.end + 6)
        return next(
            (each.meaning for each in following if _OBJECT.fullmatch(self._text, cue.end, each.start)), None
        )

    def frees_everyone(self, rescue: Word[_Cue]) -> bool:
        """Not so in 3人受困，1人已救出, nor in 阿公已救出，阿嬤還在裡面."""
        text, start = self._text, hedges.clause_start(self._text, rescue.start)
        if _SOME_REMAIN.search(text, rescue.end, rescue.end + 4 * hedges.REACH):
            return False
        if _ALL.search(text, start, rescue.end):
            return True
        if _A_PART.search(text, rescue.end, rescue.end + 4):
            return False
        return start == 0 or not any(
            each.meaning in PARTICULAR for each in self._between(start, rescue.start)
        )

    def _between(self, start: int, end: int) -> list[Word[Subject]]:
        return self._subjects[bisect_left(self._starts, start) : bisect_left(self._starts, end)]
