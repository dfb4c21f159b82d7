"""Who or what a sentence speaks of, so that 人被沖走 can be told from 機車被沖走."""

import re
from collections.abc import Sequence
from enum import Enum

from bot.reading.counts import head_counts
from bot.reading.lexicon import Word, any_of


class Subject(Enum):
    """Each but `NAMED` is a list in the vocabulary's `[subject]`, which says what it means."""

    ANYONE = "anyone"
    NAMED = "named"
    SOMEONE = "someone"
    FRAIL = "frail"
    VEHICLE = "vehicles"
    ANIMAL = "animals"
    THING = "things"


PERSONS = (Subject.ANYONE, Subject.NAMED, Subject.SOMEONE, Subject.FRAIL)
PARTICULAR = (Subject.NAMED, Subject.SOMEONE, Subject.FRAIL)
PRESENT = (Subject.SOMEONE, Subject.FRAIL)  # a name may be a clerk's or a shop's

_SURNAME = any_of("voice.surnames")
_NAMED = re.compile(
    rf"{_SURNAME}(?:桑|仔|伯|嫂|嬸|先生|小姐|太太|女士)|(?<![古年很太])老{_SURNAME}|(?<!\w)小{_SURNAME}(?![頭塊車])"
    r"|阿(?![里蓮摩彌公嬤伯婆])[^\W\d][伯叔嬸姨嫂姐哥仔]?(?!\w?[路街巷橋店])|(?<!\w)[男女](?:性|,)? ?(?=[0-9])"
)
_AGED = re.compile(r"(?<![0-9])(?:[6-9][0-9]|[六七八九]十.?)[幾多+]?歲|(?<!\w)[男女][ .,]?[6-9][0-9]")
_ONLY_TELLS = re.compile(rf"{any_of('subject.onlookers')}|{any_of('voice.tells')}")
_OWNS = re.compile(
    rf"的?(?:{any_of('subject.vehicles')}(?![上內裡禍])|{any_of('subject.things')}|{any_of('subject.animals')})|的"
)
_BODY = re.compile(rf"的?{any_of('subject.body')}|的?(?=[先太兒女孫媽爸阿老小家朋鄰父母姊姐哥弟妹])")
_NOBODY = re.compile(r"(?:(?<!有)[無沒未]有?|不是|\bno )(?:發現|看到|其他|任何)?$")


def find_subjects(listed: Sequence[Word[Subject]], text: str, taken: set[int]) -> list[Word[Subject]]:
    """The `listed` words, with names, ages and head counts; not the people of 民眾表示, 阿嬤家 or 沒有人.

    The `taken` positions belong to other words.
    """
    found = {word.start: word for word in listed}
    taken = taken | {at for word in listed for at in range(word.start + 1, word.end)}
    others = [
        *(Word(*each.span(), Subject.NAMED) for each in _NAMED.finditer(text)),
        *(Word(start, end, Subject.SOMEONE) for start, end in head_counts(text)),
        *(Word(*each.span(), Subject.FRAIL) for each in _AGED.finditer(text)),
    ]
    found = {word.start: word for word in others if word.start not in taken} | found
    return [
        word
        for _, word in sorted(found.items())
        if word.meaning not in PERSONS or _takes_part(word, found, text)
    ]


def _takes_part(person: Word[Subject], found: dict[int, Word[Subject]], text: str) -> bool:
    if _NOBODY.search(text, max(0, person.start - 6), person.start):
        return False
    if person.meaning == Subject.ANYONE and person.end in found:
        return False  # the 我 of 我兒子
    if _BODY.match(text, person.end) and not text.startswith("家", person.end):
        return True
    return not (_ONLY_TELLS.match(text, person.end) or _OWNS.match(text, person.end))
