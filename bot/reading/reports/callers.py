"""A report's words without the name and phone of whoever called."""

import re

from bot.reading.folding import Span, fold
from bot.reading.lexicon import any_of
from bot.reading.phones import LOCAL_NUMBER, find_phones

_INTRODUCTION = re.compile(
    rf"(?:[【\[]?(?:{any_of('label.caller')}|{any_of('label.phone')})[】\]]?是?|我是|我叫|民眾|的電話)[ :]*\Z"
)
_TELLS = re.compile(rf"{any_of('voice.tells')}+")
_AFTER_A_NAME = re.compile(rf"(?![^\W\d])|{_TELLS.pattern}|的?{any_of('label.phone')}|零九")
_GAP = "\0"
_AROUND_A_GAP = re.compile(rf"[ 　,，、:：]*(?:[(（]{_GAP}[\W{_GAP}]*?[)）]|{_GAP})[ 　,，、:：{_GAP}]*")


def without_caller(text: str, name: str, phone: str | None) -> str:
    """Other people's names and phones stay, and so does the 王先生 of 王先生被樹壓到."""
    folded, characters = fold(text), list(text)
    spans = [*_phone_in(folded, phone or ""), *_name_in(folded, fold(name))]
    for start, end in spans:
        label = _INTRODUCTION.search(folded, max(0, start - 12), start)
        first = label.start() if label else start
        characters[first:end] = _GAP * (end - first)
    if not spans:
        return text
    lines = (line.strip() for line in _AROUND_A_GAP.sub(" ", "".join(characters)).splitlines())
    return "\n".join(line for line in lines if line)


def _phone_in(text: str, phone: str) -> list[Span]:
    """However it is written, and perhaps without its area code."""
    local = (each for each in LOCAL_NUMBER.finditer(text) if phone.endswith(each[0].replace("-", "")))
    return [
        *((start, end) for start, end, digits in find_phones(text) if digits == phone),
        *(each.span() for each in local),
    ]


def _name_in(text: str, name: str) -> list[Span]:
    for found in re.finditer(re.escape(name), text) if name else ():
        if _AFTER_A_NAME.match(text, found.end()):
            return [(found.start(), (_TELLS.match(text, found.end()) or found).end())]
    return []
