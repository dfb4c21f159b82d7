"""How many people a sentence tells of."""

import re

from bot.reading.folding import Span
from bot.reading.lexicon import any_of
from bot.reading.numbers import NUMERAL, value_of

_COUNT = re.compile(
    rf"(?<![第0-9])(?P<sex>[男女]性?)?(?P<number>{NUMERAL}) ?[多餘幾]?(?:"
    rf"[個位名]? ?(?P<kind>{any_of('people.kinds')})"
    r"|(?P<short>[大小老男女])(?:(?<=[大老男女]..)|(?=[0-9一二兩三四五六七八九]|受困|被|待|在|\W|$))"
    r"|(?P<couples>對)(?=老?夫[妻婦])"
    r"|個?人(?![高孔行座份深次])|[位名](?![置於間])|口(?=人|受困|被|都)|個?(?=疑?受困|被困)|個(?=還在裡)|people|persons?"
    r")"
)
_AFTER_TRAPPED = re.compile(rf"(?:受困人數|人數|一家)[: ]{{0,2}}({NUMERAL})")
_SOME_ARE_OUT = re.compile("(?<![沒未不])(?:救出|出來了|脫困|獲救|已經?出來)")
_REMAIN = re.compile(rf"(?:還有|還剩下?|剩下?|尚有|仍有|尚餘) ?({NUMERAL}) ?[個位名人]")
_HELPERS = any_of("people.helpers")
_NOT_VICTIMS = re.compile(
    rf"(?:{_HELPERS}|派)(?:{NUMERAL}) ?(?:個?人|[位名個])"
    rf"|{NUMERAL} ?(?:個?人|[位名個])(?:{_HELPERS}|(?:民眾|阿[伯嬤公婆]|先生|小姐){any_of('voice.tells')})"
)
_COUNTED = "|".join(any_of(f"people.{name}") for name in ("counted", "kinds", "one"))
_PERSON = re.compile(
    rf"(?<!第)(?P<number>{NUMERAL}) ?[個位名](?:{_COUNTED})"
    rf"|(?:[我他]的?|{any_of('voice.surnames')})?{any_of('people.one')}|阿\w[伯叔嬸姨嫂]"
)
_PAIRS = ("阿公阿嬤", "爺爺奶奶", "外公外婆", "爸爸媽媽", "爸媽", "我爸媽")  # otherwise 我兒子 is one
_TALK = re.compile("說|講|聯絡|通過?電話")  # 我跟阿嬤說
_SOMEBODY = re.compile(rf"{_PERSON.pattern}|有人|他(?!們)|伊")
_OTHERS = re.compile("他們|全家|一家|都|很多|好多|好幾|幾[個位名]|多人|數人|有的")
_AND = re.compile("[跟和與及、]|還有|")


def count_people(text: str, *, at_risk: bool = False) -> int | None:
    """In a folded sentence. Kinds add up, as in 2大1小; a total said twice counts once.

    Where some are out, it is those who remain. People who are named and not counted add up only `at_risk`.
    """
    if (out := _SOME_ARE_OUT.search(text)) and (remaining := _REMAIN.findall(text, out.end())):
        return _at_most(remaining[-1]) or None
    text = _NOT_VICTIMS.sub(",", text)
    totals = [_at_most(found[1]) for found in _AFTER_TRAPPED.finditer(text)]
    totals += _lists_of_people(text) if at_risk else []
    kinds: dict[str, int] = {}
    for found in _COUNT.finditer(text):
        number = _at_most(found["number"]) * (2 if found["couples"] else 1)
        if kind := found["kind"] or found["short"] or found["sex"]:
            kinds[kind[0]] = max(number, kinds.get(kind[0], 0))  # 大 and 大人 are one kind
        else:
            totals.append(number)
    return max([*totals, sum(kinds.values())]) or None


def is_of_one_person(text: str) -> bool:
    """Whether a folded sentence names somebody, and has no word of others."""
    return bool(_SOMEBODY.search(text)) and not _OTHERS.search(text)


def head_counts(text: str) -> list[Span]:
    """Where a folded sentence counts people."""
    return [found.span() for found in _COUNT.finditer(text)]


def _lists_of_people(text: str) -> list[int]:
    """阿公阿嬤跟兩個孫子 are four. A lone 阿嬤 is no count, since others may be with her."""
    lists: list[list[re.Match[str]]] = []
    for person in _PERSON.finditer(text):
        link = _AND.fullmatch(text, lists[-1][-1].end(), person.start()) if lists else None
        if link and (link[0] or lists[-1][-1][0] + person[0] in _PAIRS):
            lists[-1].append(person)
        else:
            lists.append([person])
    return [
        sum(_at_most(person["number"] or "1") for person in listed)
        for listed in lists
        if (len(listed) > 1 or listed[0]["number"]) and not _TALK.match(text, listed[-1].end())
    ]


def _at_most(numeral: str) -> int:
    """兩三 is three: better a seat too many in the boat."""
    return int(value_of(numeral) or value_of(numeral[1:]) or 0)
