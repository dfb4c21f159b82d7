"""Whether a sentence says that a life is at risk (certain), or only gives reason to think so (possible)."""

import re
from collections.abc import Sequence
from enum import Enum, IntEnum

from bot.reading.folding import Span, blank
from bot.reading.lexicon import Lexicon, Word, any_of, words
from bot.reading.reports import hedges
from bot.reading.reports.counts import head_counts
from bot.reading.reports.hunch import suggests_danger
from bot.reading.reports.subjects import PARTICULAR, PERSONS, PRESENT, Subjects, Victim
from storage.categories import Category


class Danger(IntEnum):
    NONE = 0
    HUNCH = 1  # a weak sign: a learnt guess, a memory, a question, or someone named in a routine request
    POSSIBLE = 2
    HARMED = 3  # hurt, swept away, missing
    TRAPPED = 4  # or asking to be brought out


class _Cue(Enum):
    """Each is a list in the vocabulary's `[danger]`, which says what it means."""

    IDLE = "idle"
    RESCUED = "rescued"
    EXPOSED = "exposed"
    WORRYING = "worrying"
    UNCLEAR = "unclear"
    HAZARD = "hazards"
    GAS = "gas"
    FIRE = "fires"
    LIFE_SUPPORT = "life_support"
    EVACUATION = "evacuation"
    CARRYING = "carrying"
    TRANSPORT = "transport"
    BLOW = "blows"
    HARMED_IF_PERSON = "harmed_if_person"
    TRAPPED_IF_PERSON = "trapped_if_person"
    HARMED = "harmed"
    BLOCKED = "blocked"
    TRAPPED = "trapped"
    CRY = "cries"


_MENACE, _DISASTER = re.compile(any_of("danger.menaces")), re.compile(any_of("danger.disasters"))
_DISTRESS, _NO_POWER = re.compile(any_of("danger.distress")), re.compile(any_of("danger.no_power"))
_ALL_WELL = re.compile(rf"(?<![不沒無否我])(?<!我[很們還]){any_of('danger.all_well')}")
_ERRAND = re.compile(any_of("danger.errands"))
_CHORE, _AFTERMATH = re.compile(any_of("danger.chores")), re.compile(any_of("danger.aftermath"))
_LEAK = re.compile(any_of("danger.leaks"))
_BURNS_HARMLESSLY = re.compile(any_of("danger.burns_harmlessly"))
_BURNS_DANGEROUSLY = re.compile(any_of("danger.burns_dangerously"))
_STRUCK_AT_A_SPOT = re.compile(r"(?:人在\w{2,16}|[號路街](?:前面?|旁邊?|附近|口))被\w{1,4}\Z")
_INTO_WATER = re.compile(r"[入進到下了去]{0,2}(?:[河溪海圳谷橋]|大排|排水|水[裡中溝]|山[谷崖溝])|去")

_ASKED_FOR = re.compile(rf"{any_of('danger.requests')}[^\W不已]{{0,8}}\Z")
_ONLY_SPOKEN_OF = re.compile(
    rf"{any_of('danger.no_requests')}[^ ]*\Z|(?:已經?|完成|預防性)[^\W需要請]{{0,6}}\Z|或\Z"
)
_CALLED_FOR = re.compile(rf"(?:{any_of('danger.requests')}|[叫快缺])[^\W不是]{{0,4}}\Z|(?<!\w)\Z")
# Behind a fallen tree or a dead shutter it is mostly a car that cannot leave, but not with one of these.
_SHUT_IN = re.compile("我|(?<![派路行])人(?!員?處)|壓|[裡內]|電梯|瓦斯")
_IN_TRAFFIC = re.compile(rf"\w{{0,4}}?{any_of('danger.traffic')}")
_NOT_OF_PEOPLE = re.compile(rf"[ ,:]?{any_of('danger.not_evacuations')}|了(?![嗎沒])")

_FORETOLD = re.compile(r"(?<!不)會有\w{0,2}\Z")  # 不然會有車受困
_SOME_REMAIN = re.compile(any_of("danger.some_remain"))
_ALL = re.compile(r"全[部數員都]|[都皆均]|\b(?:all|everyone)\b")
_A_PART = re.compile("[0-9一二兩三四五六七八九十] ?[人位名個]|部[分份]|其中")
_HEAD_COUNTS_ONLY = re.compile(r"[\W\d一二兩三四五六七八九十大小老男女人位名個共號歲]+")
_WRITER_OR_VICTIM = re.compile(any_of("danger.victims"))
_A_WORD = re.compile(r"[a-z]+|[^\W\d]")
_A_LETTER = 50  # words in one line, such as a complaint to a hotline
_OF_THINGS = (Category.TREE, Category.SIGNBOARD, Category.UTILITY)
_A_JOTTING = 24  # characters, such as 殘障老人1名


class DangerReader:
    def __init__(self, trapped: Sequence[str], harmed: Sequence[str]) -> None:
        """Takes a township's own words for each, folded."""
        lists: dict[_Cue | Victim, list[str]] = {each: words(f"subject.{each.value}") for each in Victim}
        lists |= {cue: words(f"danger.{cue.value}") for cue in _Cue}
        lists[_Cue.TRAPPED] = [*lists[_Cue.TRAPPED], *trapped]
        lists[_Cue.HARMED] = [*lists[_Cue.HARMED], *harmed]
        self._lexicon = Lexicon(lists)

    def read(self, text: str, address: Span, incident: Category | None) -> Danger:
        """`text` is folded. `incident` is the kind that it plainly tells of, if any."""
        sentence = _Sentence(text, self._lexicon.find(text), incident)
        danger = sentence.by_presence()
        harm = Danger.NONE  # which a rescue does not undo
        for cue in sentence.cues:
            if cue.meaning == _Cue.RESCUED:
                danger = harm if sentence.frees_everyone(cue) else danger
            else:
                danger = max(danger, told := sentence.danger_of(cue))
                harm = max(harm, told) if cue.meaning in (_Cue.HARMED, _Cue.TRANSPORT, _Cue.FIRE) else harm
        is_of_things = incident or sentence.subjects.has([Victim.ANIMAL], 0, len(text))
        if (
            danger
            or sentence.is_reassuring()
            or _ERRAND.search(text)
            or (is_of_things and not sentence.subjects.has(PERSONS, 0, len(text)))
        ):
            return danger
        return Danger.HUNCH if suggests_danger(self.masked(blank(text, *address))) else Danger.NONE

    def masked(self, text: str) -> str:
        """A folded text as the learnt weights see it."""
        return _Sentence(text, self._lexicon.find(text), None).subjects.masked()

    def happenings(self, text: str) -> list[Span]:
        """The words of a folded text that tell of danger."""
        sentence = _Sentence(text, self._lexicon.find(text), None)
        return [(cue.start, cue.end) for cue in sentence.cues if sentence.danger_of(cue)]


class _Sentence:
    """A folded sentence's cues, and the circumstances that weigh on them."""

    def __init__(self, text: str, found: Sequence[Word[_Cue | Victim]], incident: Category | None) -> None:
        self._text = text
        cues = [Word(start, end, meaning) for start, end, meaning in found if isinstance(meaning, _Cue)]
        named = [Word(start, end, meaning) for start, end, meaning in found if isinstance(meaning, Victim)]
        idle = {at for cue in cues if cue.meaning == _Cue.IDLE for at in range(cue.start, cue.end)}
        self.cues = [cue for cue in cues if cue.meaning != _Cue.IDLE]
        self.subjects = Subjects(text, named, idle)
        menaced = incident in (Category.FLOOD, Category.LANDSLIDE)
        menaces = (each.span() for each in _MENACE.finditer(text))
        self._menaced = menaced or any(not hedges.is_denied(text, *span) for span in menaces)
        self._in_distress, self._in_disaster = bool(_DISTRESS.search(text)), bool(_DISASTER.search(text))
        self._has_no_power = bool(_NO_POWER.search(text))
        self._names_a_building = bool(_BURNS_DANGEROUSLY.search(text))
        self._names_someone = self.subjects.has(PARTICULAR, 0, len(text))
        # Whoever writes at length of a rescue says who it is for.
        is_long = any(len(_A_WORD.findall(line)) > _A_LETTER for line in text.splitlines())
        self._is_a_complaint = is_long and not self._names_someone and not _WRITER_OR_VICTIM.search(text)
        is_of_things = incident in _OF_THINGS or self.subjects.has([Victim.ANIMAL], 0, len(text))
        self._is_routine = is_of_things and not self._menaced and not self._names_someone
        self._reassured = max((each.end() for each in _ALL_WELL.finditer(text)), default=0)

    def by_presence(self) -> Danger:
        """Someone amid a menace, the frail in distress, or what a clerk jots down of a call: 2大1小."""
        text = self._text
        present = [w for w in self.subjects.between(self._reassured, len(text)) if w.meaning in PRESENT]
        is_a_jotting = len(text) <= _A_JOTTING and not self._has_no_power and bool(head_counts(text))
        if self._menaced:
            at_risk = any(hedges.fear_before(text, each.start, each.end) is None for each in present)
        elif any(each.meaning == Victim.FRAIL for each in present):
            at_risk = self._in_distress or is_a_jotting
        else:
            at_risk = len(present) > 1 and bool(_HEAD_COUNTS_ONLY.fullmatch(text))
        if not at_risk:
            return Danger.NONE
        is_frail = any(each.meaning == Victim.FRAIL for each in present)
        wants_no_rescue = _AFTERMATH.search(text) or (_CHORE.search(text) and not is_frail)
        is_past = all(hedges.is_a_memory(text, each.start) for each in present)
        return Danger.HUNCH if wants_no_rescue or is_past else Danger.POSSIBLE

    def danger_of(self, cue: Word[_Cue]) -> Danger:
        text, (start, end, kind) = self._text, cue
        danger = self._unhedged(cue)
        if not danger or hedges.is_denied(text, start, end):
            return Danger.NONE
        if kind == _Cue.CRY:
            return danger
        fear = None if kind in (_Cue.EVACUATION, _Cue.CARRYING) else hedges.fear_before(text, start, end)
        if fear is not None:  # 怕砸到人 is a warning, but 怕阿公被沖走 is about someone
            may_be_so = kind in (_Cue.TRAPPED, _Cue.BLOCKED, _Cue.EXPOSED) or " " in text[fear:start]
            may_be_so = may_be_so and not _FORETOLD.search(text, max(0, start - 4), start)
            feared_for = (each for each in self.subjects.between(fear, start) if each.meaning in PRESENT)
            is_for_someone = any(text[each.start : each.end] != "有人" for each in feared_for)
            return Danger.POSSIBLE if may_be_so or is_for_someone else Danger.NONE
        if hedges.is_a_memory(text, start) or hedges.is_asked_about(text, end):
            return Danger.HUNCH
        if kind in (_Cue.UNCLEAR, _Cue.WORRYING) and (self._is_a_complaint or self._is_routine):
            return Danger.HUNCH
        if (
            hedges.is_doubted(text, start)
            or hedges.is_hearsay(text, start)
            or hedges.is_ruled_out(text, start, end)
        ):
            return Danger.POSSIBLE
        return Danger.POSSIBLE if self._is_a_complaint and "困" not in text[start:end] else danger

    def is_reassuring(self) -> bool:
        """Whether it calls all well, or takes a word of danger back. Learnt weights would not notice."""
        return self._reassured > 0 or any(
            kind == _Cue.RESCUED
            or hedges.is_denied(self._text, start, end)
            or hedges.fear_before(self._text, start, end) is not None
            for start, end, kind in self.cues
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
        return start == 0 or not self.subjects.has(PARTICULAR, start, rescue.start)

    def _unhedged(self, cue: Word[_Cue]) -> Danger:
        match cue.meaning:
            case _Cue.CRY:
                return Danger.TRAPPED
            case _Cue.TRAPPED:
                return self._unless_a_thing(cue, Danger.TRAPPED)
            case _Cue.BLOCKED:
                danger = Danger.POSSIBLE if self._is_routine else Danger.TRAPPED
                return self._unless_a_thing(cue, Danger.TRAPPED if _SHUT_IN.search(self._text) else danger)
            case _Cue.HARMED:
                return self._unless_a_thing(cue, Danger.HARMED)
            case _Cue.EVACUATION:
                return self._evacuation(cue)
            case _Cue.CARRYING:
                return self._evacuation(cue) if self._carries_a_person(cue) else Danger.NONE
            case _Cue.TRANSPORT:
                return self._transport(cue)
            case _Cue.TRAPPED_IF_PERSON if self.subjects.befalls_a_person(cue.start, cue.end):
                return Danger.TRAPPED
            case _Cue.HARMED_IF_PERSON if self.subjects.befalls_a_person(cue.start, cue.end):
                return Danger.HARMED
            case _Cue.BLOW if self._strikes_a_person(cue):
                return Danger.HARMED
            case _Cue.EXPOSED if self._in_disaster and self._gives_reason(cue):
                return Danger.TRAPPED
        return Danger.POSSIBLE if self._gives_reason(cue) else Danger.NONE

    def _gives_reason(self, cue: Word[_Cue]) -> bool:
        text, subjects, (start, end, kind) = self._text, self.subjects, cue
        match kind:
            case _Cue.HAZARD | _Cue.UNCLEAR:
                return True
            case _Cue.BLOW:  # 9號前面被樹壓到 names no victim, but a doorstep is not what gets hurt
                nothing_named = not subjects.has([Victim.VEHICLE, Victim.ANIMAL], 0, len(text))
                return nothing_named and bool(_STRUCK_AT_A_SPOT.search(text, max(0, start - 24), start))
            case _Cue.GAS:
                return bool(_LEAK.search(text, max(0, start - 6), end + 8))
            case _Cue.FIRE:
                return self._names_a_building or not _BURNS_HARMLESSLY.search(
                    text, max(0, start - 12), end + 2
                )
            case _Cue.LIFE_SUPPORT:
                return self._has_no_power or self._menaced
            case _Cue.WORRYING:
                return subjects.befalls_a_person(start, end) or subjects.has(
                    PARTICULAR, start - hedges.REACH, start
                )
            case _Cue.EXPOSED:
                at_stake = (
                    self._menaced or self._in_distress or self._in_disaster or text.startswith("還在", start)
                )
                return at_stake and start >= self._reassured and subjects.befalls_a_person(start, end)
            case _Cue.TRAPPED_IF_PERSON | _Cue.HARMED_IF_PERSON:  # perhaps to someone named further back
                last = next(
                    (each.meaning for each in subjects.between(start - hedges.REACH, start)[-1:]), None
                )
                return bool(_INTO_WATER.match(text, end)) if last == Victim.VEHICLE else last in PARTICULAR
        return False

    def _unless_a_thing(self, cue: Word[_Cue], danger: Danger) -> Danger:
        """小狗困在水溝裡 is no rescue, and nor is 車子出不來. A car that is caught may have someone in it."""
        text, word = self._text, self._text[cue.start : cue.end]
        struck, subject = self.subjects.object_of(cue.end), self.subjects.subject_of(cue.start)
        wounds = word.endswith("傷") and word[0] not in "受著重輕"  # 砸傷 is said of cars too
        if struck and (wounds or struck in PERSONS):
            return danger if struck in PERSONS else Danger.NONE
        if not subject or subject.meaning in PERSONS or self._has_company(cue):
            return danger
        if subject.meaning == Victim.ANIMAL:
            return danger if " " in text[subject.end + 1 : cue.start] else Danger.NONE
        if word == "受困" or not self.subjects.leads_to(subject, cue.start):
            return danger
        if danger == Danger.HARMED:
            if wounds and text[subject.end] in "被遭":
                return Danger.NONE
            return danger if self.subjects.has(PERSONS, 0, len(text)) else Danger.POSSIBLE
        if subject.meaning == Victim.VEHICLE:
            return Danger.POSSIBLE if "困" in word or self._menaced else Danger.NONE
        return danger if "困" in word else Danger.NONE

    def _has_company(self, cue: Word[_Cue]) -> bool:
        """Someone in particular is in the clause, or anyone is named along with the thing, as in 我跟狗."""
        return any(
            each.meaning in PARTICULAR or (each.meaning in PERSONS and self._text[each.end] in "跟和與及連")
            for each in self.subjects.between(hedges.clause_start(self._text, cue.start), cue.start)
            if each.end < len(self._text)
        )

    def _evacuation(self, cue: Word[_Cue]) -> Danger:
        """Certain when it is asked for; possible when it is said of someone; nothing when it is done."""
        text, clause = self._text, hedges.clause_start(self._text, cue.start)
        if _NOT_OF_PEOPLE.match(text, cue.end) or _ONLY_SPOKEN_OF.search(text, clause, cue.start):
            return Danger.NONE
        if _ASKED_FOR.search(text, clause, cue.start) or text.startswith("需求", cue.end):
            return self._unless_a_thing(cue, Danger.TRAPPED)
        return Danger.POSSIBLE if self._names_someone else Danger.NONE

    def _carries_a_person(self, cue: Word[_Cue]) -> bool:
        """阿嬤請載走, but not 樹枝請載走. It is the verb's object, or else the last that was named."""
        if carried := self.subjects.object_of(cue.end):
            return carried in PERSONS
        return any(
            each.meaning in PARTICULAR or self._text[each.start : each.end] in ("人", "他", "我們", "他們")
            for each in self.subjects.between(0, cue.start)[-1:]
        )

    def _transport(self, cue: Word[_Cue]) -> Danger:
        """An ambulance or a boat is certain when it is called for, and a weak sign as mere traffic."""
        text = self._text
        if _IN_TRAFFIC.match(text, cue.end):
            return Danger.POSSIBLE if self._names_someone else Danger.HUNCH
        if not _CALLED_FOR.search(text, hedges.clause_start(text, cue.start), cue.start):
            return Danger.POSSIBLE
        return Danger.HARMED if text.startswith("救護", cue.start) else Danger.TRAPPED

    def _strikes_a_person(self, cue: Word[_Cue]) -> bool:
        lead = self._text[max(hedges.clause_start(self._text, cue.start), cue.start - 10) : cue.start]
        is_passive = any(each in lead for each in "被遭給讓")
        suffers = is_passive and self.subjects.befalls_a_person(cue.start, cue.end)
        return suffers or self.subjects.object_of(cue.end) in PERSONS
