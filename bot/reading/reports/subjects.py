"""Who or what a word of harm is said of, so that 人被沖走 can be told from 機車被沖走."""

import re
from bisect import bisect_left
from collections.abc import Collection, Sequence
from enum import Enum

from bot.reading.lexicon import Word, any_of
from bot.reading.numbers import NUMERAL
from bot.reading.reports.counts import head_counts
from bot.reading.reports.hedges import clause_start


class Victim(Enum):
    """Each is a list in the vocabulary's `[subject]`, which says what it means."""

    ANYONE = "anyone"
    INDIVIDUAL = "individuals"
    SOMEONE = "someone"
    FRAIL = "frail"
    VEHICLE = "vehicles"
    ANIMAL = "animals"
    THING = "things"


PRESENT = (Victim.SOMEONE, Victim.FRAIL)  # whose mere mention says that they are there
PARTICULAR = (Victim.INDIVIDUAL, *PRESENT)
PERSONS = (Victim.ANYONE, *PARTICULAR)
_LETTERS = dict(zip(Victim, "PPPPVAT", strict=True)) | {Victim.ANYONE: "X"}  # a folded text has no capitals

_SURNAME, _GIVEN = any_of("voice.surnames"), any_of("voice.given_names")
_NAME = re.compile(
    rf"{_SURNAME}(?:桑|仔|伯|嫂|嬸|先生|小姐|太太|女士)"
    rf"|(?<!\w)(?:{_SURNAME}\w|{_GIVEN}){_GIVEN}(?=[被掉摔跌去在])"
    rf"|(?<![古年很太])老{_SURNAME}|(?<!\w)小{_SURNAME}(?![頭塊車])"
    r"|阿(?![里蓮摩彌公嬤伯婆])[^\W\d][伯叔嬸姨嫂姐哥仔]?(?!\w?[路街巷橋店])"
    r"|(?<!\w)[男女](?:性|,)? ?(?=[0-9])"
)
_AGED = re.compile(r"(?<![0-9])(?:[6-9][0-9]|[六七八九]十.?)[幾多+]?歲|(?<!\w)[男女][ .,]?[6-9][0-9]")
_ONLY_TELLS = re.compile(rf"{any_of('subject.onlookers')}|{any_of('voice.tells')}")
_OWNS = re.compile(
    rf"的|{any_of('subject.vehicles')}(?![上內裡禍])|{any_of('subject.things')}|{any_of('subject.animals')}"
)
_BODY_OR_KIN = re.compile(rf"的?(?:{any_of('subject.body')}|[先太兒女孫媽爸阿老小朋鄰父母姊姐哥弟妹])|的家人")
_NOBODY = re.compile(r"(?:(?<!有)[無沒未]有?|不是|\bno )(?:發現|看到|其他|任何)?\Z")

_ADVERBS = re.compile(rf"(?:{any_of('subject.adverbs')}|[1-9兩三四五]個| ){{0,8}}")
# What may lie between a subject and its verb: 剛剛被倒下的樹, 去巡田水.
_AGENT = re.compile(
    rf"{_ADVERBS.pattern}(?:[被遭給讓從在因騎開去連碰卡][^\W的]{{0,8}}(?:的\w{{1,4}})?)?| \w+ (?:\w+ )?"
)
# What may lie between a verb and its object: 一位路過的.
_QUANTITY = re.compile(
    rf"[了到]?(?:(?:{NUMERAL}|好?幾) ?[位名個]?)?(?:路過的|騎車的|機車|我|多[部輛台])?| (?:an? |the )?"
)
_NO_WORDS = re.compile(r"(?:代報)?[\W\d]*")
_CAUSE_OR_PLACE = re.compile(r"(?:[被遭][^\W到住]{0,4}|在|撞到\w?|[爬修綁補]|(?<=[去爬生公伯爸人他])上)\Z")


class Subjects:
    """The people, animals and things of a folded sentence. Not the people of 民眾表示, 阿嬤家 or 沒有人."""

    def __init__(self, text: str, listed: Sequence[Word[Victim]], taken: Collection[int]) -> None:
        """Adds names, ages and head counts to the `listed` words, except at the `taken` positions."""
        self._text = text
        taken = {*taken, *(at for word in listed for at in range(word.start + 1, word.end))}
        unlisted = [
            *(Word(*each.span(), Victim.INDIVIDUAL) for each in _NAME.finditer(text)),
            *(Word(start, end, Victim.SOMEONE) for start, end in head_counts(text)),
            *(Word(*each.span(), Victim.FRAIL) for each in _AGED.finditer(text)),
        ]
        found = {word.start: word for word in unlisted if word.start not in taken}
        found |= {word.start: word for word in listed}
        self._words = [word for _, word in sorted(found.items()) if self._takes_part(word, found)]
        self._starts = [word.start for word in self._words]

    def between(self, start: int, end: int) -> list[Word[Victim]]:
        return self._words[bisect_left(self._starts, start) : bisect_left(self._starts, end)]

    def has(self, kinds: Collection[Victim], start: int, end: int) -> bool:
        return any(word.meaning in kinds for word in self.between(start, end))

    def masked(self) -> str:
        """The sentence with a letter for each, so that what is learnt of 阿公 holds for 孕婦 too."""
        pieces, end = [], 0
        for word in self._words:
            if word.start >= end:
                pieces += [self._text[end : word.start], _LETTERS[word.meaning]]
                end = word.end
        return "".join([*pieces, self._text[end:]])

    def subject_of(self, start: int) -> Word[Victim] | None:
        """The last that is named in the verb's clause, other than as its cause or its place."""
        for word in reversed(self.between(clause_start(self._text, start), start)):
            if not _CAUSE_OR_PLACE.search(self._text, max(0, word.start - 5), word.start):
                return word
        return None

    def object_of(self, end: int) -> Victim | None:
        """The 阿伯 of 壓到一位阿伯. What follows 在 is a place, and what follows 吹走 and a pause is news."""
        if self._text[end - 1] == "在" or self._text.startswith("走 ", end - 1):
            return None
        following = self.between(end, end + 6)
        return next((w.meaning for w in following if _QUANTITY.fullmatch(self._text, end, w.start)), None)

    def leads_to(self, subject: Word[Victim], start: int) -> bool:
        """Whether nothing but adverbs and a cause lie between a subject and the verb."""
        return bool(_AGENT.fullmatch(self._text, subject.end, start))

    def befalls_a_person(self, start: int, end: int) -> bool:
        """Whether the verb at this stretch has a person for its object or its subject, said or understood."""
        text, clause = self._text, clause_start(self._text, start)
        if self.object_of(end) in PERSONS or text[end - 1] == "人":
            return True
        if any(w.meaning in PERSONS and self.leads_to(w, start) for w in self.between(clause, start)):
            return True
        phrase, subject = max(clause, text.rfind(" ", clause, start) + 1), self.subject_of(start)
        if subject and subject.meaning in PARTICULAR and subject.start >= phrase:
            return True
        lead = text[phrase:start]
        if not (_ADVERBS.fullmatch(lead) or (lead[0] in "被遭" and _AGENT.fullmatch(lead))):
            return False
        if _NO_WORDS.fullmatch(text, 0, phrase):
            return "被" in text[:end]  # with no subject at all, it is the writer
        earlier = [word.meaning for word in self.between(clause_start(text, phrase - 1), phrase)]
        return any(kind in PARTICULAR for kind in earlier) or any(kind in PERSONS for kind in earlier[-1:])

    def _takes_part(self, word: Word[Victim], found: dict[int, Word[Victim]]) -> bool:
        text, following = self._text, found.get(word.end)
        if word.meaning not in PERSONS:
            return True
        if _NOBODY.search(text, max(0, word.start - 6), word.start):
            return False
        counts_them = (
            following is not None and following.meaning in PERSONS and text[word.end - 1] in "位名個"
        )
        if counts_them or (following and word.meaning == Victim.ANYONE):
            return False  # the 2名 of 2名員警, and the 我 of 我兒子
        if _BODY_OR_KIN.match(text, word.end):
            return True
        return not (_ONLY_TELLS.match(text, word.end) or _OWNS.match(text, word.end))
