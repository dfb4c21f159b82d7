"""Whether a sentence says that a life is at risk. In doubt it does: a miss is worse than a false alarm."""

import re
from collections.abc import Sequence
from enum import Enum, IntEnum

from bot.reading.lexicon import Lexicon, Word, any_of, words
from bot.reading.numbers import NUMERAL


class Danger(IntEnum):
    NONE = 0
    POSSIBLE = 1  # inferred
    HARMED = 2  # hurt, swept away, missing
    TRAPPED = 3


class _Cue(Enum):
    """Each is a list in the vocabulary's `[danger]`, which says what it means."""

    IDLE = "idle"
    PERSON = "people"
    SOMEONE = "someone"
    RESCUED = "rescued"
    HELPLESS = "helpless"
    EXPOSED = "exposed"
    HAZARD = "hazards"
    WORRYING = "worrying"
    MISHAP = "mishaps"
    HARMED_IF_PERSON = "harmed_if_person"
    TRAPPED_IF_PERSON = "trapped_if_person"
    HARMED = "harmed"
    TRAPPED = "trapped"


_DANGERS = {
    _Cue.TRAPPED: Danger.TRAPPED,
    _Cue.TRAPPED_IF_PERSON: Danger.TRAPPED,
    _Cue.EXPOSED: Danger.POSSIBLE,
    _Cue.HELPLESS: Danger.POSSIBLE,
    _Cue.SOMEONE: Danger.POSSIBLE,
    _Cue.HAZARD: Danger.POSSIBLE,
    _Cue.WORRYING: Danger.POSSIBLE,
    _Cue.MISHAP: Danger.HARMED,
    _Cue.HARMED: Danger.HARMED,
    _Cue.HARMED_IF_PERSON: Danger.HARMED,
}
_REACH = 24  # characters on either side that can bear on a word
_BREAK = re.compile(r"[,。;!?\n/]|\.(?![0-9])")
_ANYONE = "(?:人員|民眾|住戶|居民|乘客|駕駛|任何人|其他人|人車|人)"
_HURT = "(?:受傷|傷亡|受困|被困|失蹤|失聯|死亡|傷者|傷患)"
_DENIAL = re.compile(
    r"(?:(?<!有)(?<!不是)(?:[無沒未]有?|不是|並非|不用|不必|不需要?|無需|無須|(?<![0-9])0(?=人))"
    rf"(?:發現|造成|傳出|看到|聽說|發生|見)?有?(?:車輛[或及與、])?{_ANYONE}?(?:因此|員)?"
    rf"(?P<listed>(?:{_HURT}[、及或與和跟/]?){{0,3}})(?:[被遭受有]|需要?|叫)?"
    r"|\b(?:no|not|nobody|none|no one|never|without|\w{2,5}n't)"
    r"(?: (?:one|people|person|body|is|was|are|were|got|been|else|hurt|injured|injuries|or|and)){0,5} )$"
)
_ENDS_A_LIST = re.compile(rf"{_HURT}(?![0-9一二兩三四五六七八九十在於車屋家]|.{{0,2}}樓)")
_DENIAL_AFTER = re.compile(
    r"(?:人[數員]|情形|狀況)?(?:[: ]{0,2}[0零][人名位]?|[: ]{1,2}(?:無|沒有|否))(?![\w.])"
)
_DOUBT = re.compile("不知|不確定|不清楚|不曉得|是否|是不是")
_FEAR = re.compile(f"(?<![不沒恐]){any_of('danger.fears')}(?!怕)")  # not 不小心, nor 恐怕
_MENACE = re.compile("(?<![停斷缺])" + any_of("danger.menaces"))  # 停水 is no flood
_ALL_WELL = re.compile(rf"(?<![不沒無否我])(?<!我[很們還]){any_of('danger.all_well')}")
_OBJECT = re.compile(rf"了?(?:(?:{NUMERAL}|好?幾) ?[位名個]?)?| (?:an? |the )?")
_ONLY_TELLS = re.compile(any_of("danger.onlookers"))
_ADVERBS = re.compile(rf"(?:{any_of('danger.adverbs')}| )*")
_SOME_REMAIN = re.compile(any_of("danger.some_remain"))
_ALL = re.compile(r"全[部數員都]|[都皆均]|\b(?:all|everyone)\b")
_PARTICULAR = re.compile("[0-9一二兩三四五六七八九十] ?[人位名個]|部[分份]|其中")


class DangerReader:
    def __init__(self, trapped: Sequence[str], harmed: Sequence[str]) -> None:
        """Takes a township's own words for each, folded."""
        lists = {cue: words(f"danger.{cue.value}") for cue in _Cue}
        lists[_Cue.TRAPPED] = [*lists[_Cue.TRAPPED], *trapped]
        lists[_Cue.HARMED] = [*lists[_Cue.HARMED], *harmed]
        self._lexicon = Lexicon(lists)

    def words_in(self, text: str) -> list[Word[_Cue]]:
        """The words of a folded sentence that tell of danger, whoever it befalls."""
        return [
            word
            for word in self._lexicon.find(text)
            if word.meaning in _DANGERS and word.meaning != _Cue.SOMEONE
        ]

    def read(self, text: str, *, menaced: bool) -> Danger:
        """`text` is folded. `menaced` is by water, earth or fire, as its kind of incident says."""
        found = self._lexicon.find(text)
        people = _people_involved(found, text)
        menaced = menaced or bool(_MENACE.search(text))
        reassured = max((each.end() for each in _ALL_WELL.finditer(text)), default=0)
        danger, harmed = Danger.NONE, False
        for word in found:
            at_stake = menaced and word.start >= reassured
            if word.meaning == _Cue.RESCUED:
                if not harmed and _frees_everyone(word, text, people):
                    danger = Danger.NONE
            elif _applies(word, text, people, at_stake) and not _is_denied(word, text):
                danger = max(danger, _DANGERS[word.meaning])
                harmed |= word.meaning in (_Cue.HARMED, _Cue.MISHAP)  # which a rescue does not undo
        return danger


_People = dict[int, Word[_Cue]]  # by where each starts


def _applies(word: Word[_Cue], text: str, people: _People, menaced: bool) -> bool:
    match word.meaning:
        case _Cue.TRAPPED | _Cue.HARMED:
            return True
        case _Cue.MISHAP | _Cue.HAZARD:
            return not _is_only_feared(word, text, people)
        case _Cue.TRAPPED_IF_PERSON | _Cue.WORRYING:
            return _befalls_a_person(word, text, people)
        case _Cue.HARMED_IF_PERSON:
            return _befalls_a_person(word, text, people) and not _is_only_feared(word, text, people)
        case _Cue.EXPOSED:
            return menaced and _befalls_a_person(word, text, people)
        case _Cue.HELPLESS:
            return menaced
        case _Cue.SOMEONE:
            return menaced and word.start in people
    return False


def _is_only_feared(word: Word[_Cue], text: str, people: _People) -> bool:
    """怕砸到人 is a warning, but 怕阿公被沖走 is about someone."""
    fear = _FEAR.search(text, _clause_start(text, word.start), word.start)
    return fear is not None and not _anyone(people, fear.end(), word.start)


def _people_involved(found: Sequence[Word[_Cue]], text: str) -> _People:
    """Not those of 民眾表示, 阿嬤家 or 沒有人, nor the 我 of 我兒子."""
    named = {word.start: word for word in found if word.meaning in (_Cue.PERSON, _Cue.SOMEONE)}
    return {
        start: word
        for start, word in named.items()
        if not (word.meaning == _Cue.PERSON and word.end in named)
        and not _ONLY_TELLS.match(text, word.end)
        and not _is_denied(word, text)
    }


def _befalls_a_person(word: Word[_Cue], text: str, people: _People) -> bool:
    start = _clause_start(text, word.start)
    if _anyone(people, start, word.start):
        return True
    following = (at for at in range(word.end, word.end + 6) if at in people)
    if any(_OBJECT.fullmatch(text, word.end, at) for at in following):
        return True  # 壓到一位阿伯
    if not _ADVERBS.fullmatch(text, start, word.start):
        return False
    if start == 0:
        return "被" in text[: word.end]  # with no subject at all, it is the writer
    return _anyone(people, _clause_start(text, start - 1), start)


def _is_denied(word: Word[_Cue], text: str) -> bool:
    """A denial covers a plain list, 無人受傷受困, but not what 沒受傷困在車上 goes on to say."""
    if _DENIAL_AFTER.match(text, word.end):
        return True
    denial = _DENIAL.search(_before(word, text))
    if not denial or _DOUBT.search(text, _clause_start(text, word.start), word.start):
        return False
    listed = denial["listed"]
    return not listed or listed[-1] in "及或與和跟" or bool(_ENDS_A_LIST.match(text, word.start))


def _frees_everyone(rescue: Word[_Cue], text: str, people: _People) -> bool:
    """Not so in 3人受困，1人已救出, nor in 阿公已救出，阿嬤還在裡面."""
    start = _clause_start(text, rescue.start)
    if _SOME_REMAIN.search(text, rescue.end, rescue.end + 4 * _REACH):
        return False
    if _ALL.search(text, start, rescue.end):
        return True
    if _PARTICULAR.search(text, rescue.end, rescue.end + 4):
        return False
    if start == 0:
        return True
    named = (people[at] for at in range(start, rescue.start) if at in people)
    in_general = all(re.fullmatch(_ANYONE, text[word.start : word.end]) for word in named)
    return in_general and not _PARTICULAR.search(text, start, rescue.start)


def _anyone(people: _People, start: int, end: int) -> bool:
    return any(at in people for at in range(start, end))


def _before(word: Word[_Cue], text: str) -> str:
    return text[max(0, word.start - _REACH) : word.start]


def _clause_start(text: str, at: int) -> int:
    earliest = max(0, at - _REACH)
    return max((found.end() for found in _BREAK.finditer(text, earliest, at)), default=earliest)
