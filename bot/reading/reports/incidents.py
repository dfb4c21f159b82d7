"""Which kind of incident a sentence tells of, by weighing its words."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from enum import Enum
from itertools import zip_longest
from typing import NamedTuple

from bot.reading.lexicon import Lexicon, Word, any_of, words
from storage.categories import Category


class WordRole(Enum):
    """Each is a list in the vocabulary, which says what it means."""

    IDLE = "idle"
    HARM = "harm"
    HINT = "hints"
    SETTING = "settings"
    THING = "things"
    SAYS = "says"


class Sense(NamedTuple):
    role: WordRole
    category: Category = Category.OTHER


class Guess(NamedTuple):
    category: Category | None
    sure: bool


_WEIGHTS = {WordRole.SAYS: 10, WordRole.THING: 10, WordRole.SETTING: 4, WordRole.HINT: 2}
_UNHARMED = 0.5  # a thing of which no harm is told
_BYSTANDER = 0.3  # a thing that only says where, or that something else fell on
_LATER = 0.8  # for each kind mentioned earlier: people start with the cause
_DEBRIS = 0.75  # a roof on a wire is first of all a job for the power company
_SURE_SCORE, _SURE_LEAD = 7, 1.5

_BESIDE = re.compile(any_of("incident.beside"))
_NAMED_AFTER = re.compile(
    rf"(?P<gap>\w?[一二三四五六七八九十]?){any_of('incident.names')}(?!(?<=路)[中上邊旁面樹燈])"
)
_STRUCK = re.compile(rf"{any_of('incident.strikes')}[^,。; ]{{0,3}}\Z")
_DENIED = re.compile(
    r"(?:(?:(?<!有)[無沒未]有?|不會)(?:看到|發現|發生|傳出|再|在|什麼|任何|明顯)?"
    r"(?:積水|淹水|停電|樹倒?|路樹)?[或及、]?|\bno |\bnot )\Z"
)
_LINK = re.compile("[上內外裡處]?[的之有]?")
_HARM_REACH = 12


class IncidentReader:
    def __init__(self, own_words: Mapping[str, Sequence[str]], names: Sequence[str]) -> None:
        """`names` are of local places, which tell of no incident whatever they contain."""
        lists = {
            Sense(WordRole.HARM): words("incident.harm"),
            Sense(WordRole.IDLE): [*words("incident.idle"), *names],
        }
        for role in _WEIGHTS:
            for category in Category:
                own = own_words.get(category, []) if role == WordRole.SAYS else []
                lists[Sense(role, category)] = [*words(f"{category}.{role.value}"), *own]
        self._lexicon = Lexicon(lists)

    def words_in(self, text: str) -> list[Word[Sense]]:
        """The words of a folded sentence that tell of an incident, and are not part of a name."""
        found = self._lexicon.find(text)
        starts = {word.start for word in found}
        return [
            word
            for word in found
            if word.meaning.role != WordRole.IDLE and not _is_a_name(word, text, starts)
        ]


def says_what(word: Word[Sense]) -> bool:
    """A faint word of one character, such as 厝, is as likely to be part of an address."""
    return word.meaning.role not in (WordRole.SETTING, WordRole.HINT) or word.end - word.start > 1


def is_a_happening(word: Word[Sense], text: str) -> bool:
    """Harm that is told and not denied, as opposed to a thing that is only named."""
    role = word.meaning.role
    tells = role in (WordRole.HARM, WordRole.SAYS) or (role == WordRole.HINT and says_what(word))
    return tells and not is_denied(word, text)


def guess(text: str, found: Sequence[Word[Sense]]) -> Guess:
    harms = {
        word.start for word in found if word.meaning.role in (WordRole.HARM, WordRole.SAYS, WordRole.HINT)
    }
    weights: dict[Category, list[float]] = defaultdict(list)
    for word, following in zip_longest(found, found[1:]):
        if weight := _weight(word, text, harms):
            weight *= _BYSTANDER if following and _qualifies(word, following, text) else 1
            weights[word.meaning.category].append(weight)
    if not weights:
        harmed = any(word.meaning.role == WordRole.HARM and not is_denied(word, text) for word in found)
        return Guess(Category.OTHER if harmed else None, sure=False)
    scores, earlier = {}, 0
    for category, each in weights.items():
        scores[category] = (max(each) + min(2, (sum(each) - max(each)) / 5)) * _LATER**earlier
        earlier += max(each) >= _SURE_SCORE
    best, runner_up = [*sorted(scores.values(), reverse=True), 0][:2]
    return Guess(max(scores, key=lambda kind: scores[kind]), best >= max(_SURE_SCORE, runner_up * _SURE_LEAD))


def _weight(word: Word[Sense], text: str, harms: set[int]) -> float:
    role, category = word.meaning
    weight = _WEIGHTS.get(role, 0) * (_DEBRIS if category == Category.BUILDING else 1)
    if role not in (WordRole.THING, WordRole.SETTING):
        return 0 if is_denied(word, text) else weight
    harmed = any(at in harms for at in range(word.start - 4, word.end + _HARM_REACH))
    if _BESIDE.match(text, word.end):
        return weight * _BYSTANDER if harms else 0
    if category != Category.UTILITY and _STRUCK.search(text[max(0, word.start - 6) : word.start]):
        return weight * _BYSTANDER
    if harmed:
        return weight
    return weight * _UNHARMED if harms or role == WordRole.THING else 0


def _qualifies(word: Word[Sense], following: Word[Sense], text: str) -> bool:
    """The dyke of 堤防路樹倒塌 only says which tree."""
    if word.meaning.role != WordRole.THING or following.meaning.role not in (WordRole.THING, WordRole.SAYS):
        return False
    differs = word.meaning.category != following.meaning.category
    return differs and bool(_LINK.fullmatch(text, word.end, following.start))


def is_denied(word: Word[Sense], text: str) -> bool:
    return bool(_DENIED.search(text[max(0, word.start - 8) : word.start]))


def _is_a_name(word: Word[Sense], text: str, starts: set[int]) -> bool:
    """As in 樹德路, 垂楊路 and 電信局, but not 樹倒路中."""
    found = _NAMED_AFTER.match(text, word.end)
    if not found or word.meaning.role == WordRole.SAYS or not starts.isdisjoint(range(word.end, found.end())):
        return False
    return word.meaning.role != WordRole.HARM or (word.end - word.start == 1 and bool(found["gap"]))
