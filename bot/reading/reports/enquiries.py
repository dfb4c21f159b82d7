"""Reads `高秀蘭 78歲 民權街7號 高先生 0900000502`: who is sought, and then who asks."""

import re
from typing import Any

from bot.reading.folding import cut_out, fold
from bot.reading.lexicon import any_of
from bot.reading.numbers import read_number
from bot.reading.phones import find_phones

_AGE = re.compile(
    r"(?:大約|約|今年)?(\d{1,3}|[一二兩三四五六七八九十]{1,3})\s?(?:多?歲多?|years? old|y/?o\b)(?:左右)?"
)
_PART = re.compile(r"[a-zà-ỹ][a-zà-ỹ.' -]*[a-zà-ỹ]|[^\s,、。;:()/]+")
_LABEL = re.compile(
    rf"{any_of('sought.before_a_name')}|{any_of('label.caller')}|{any_of('label.phone')}"
    rf"|{any_of('sought.lives')}|詢問人"
)
_OUT_OF_CONTACT = re.compile(any_of("sought.out_of_contact"))
_TITLED = re.compile(rf"\w{{1,3}}{any_of('voice.honorifics')}")
_NAMED = re.compile(rf"{any_of('voice.surnames')}\w{{1,2}}")
_RELATIVE = re.compile(any_of("sought.relatives"))
_LONGEST_NAME = 40


def read_enquiry(text: str, address: str | None, local_phone: str | None = None) -> dict[str, Any]:
    """The answers that it gives. `address` is as the report reader found it. What is left is the `note`."""
    folded, answers = fold(text), dict[str, Any]()
    phones = find_phones(folded)[:1]
    spans = [(start, end) for start, end, _ in phones]
    answers["phone"] = phones[0][2] if phones else local_phone
    if age := _AGE.search(folded):
        years = read_number(age[1])
        answers["age"] = int(years) if years is not None and years <= 130 else None
        spans += [age.span()] if answers["age"] is not None else []
    if address and (at := folded.find(fold(address))) >= 0:
        answers["address"] = address
        spans.append((at, at + len(address)))
    contact = [each.span() for each in _OUT_OF_CONTACT.finditer(folded)]
    parts = [
        text[each.start() : each.end()]
        for each in _PART.finditer(cut_out(folded, spans + contact))
        if not _LABEL.fullmatch(each[0])
    ]
    if name := next((each for each in parts if not _RELATIVE.fullmatch(fold(each))), None):
        bare = name[label.end() :] if (label := _LABEL.match(fold(name))) and not name.isascii() else name
        if _could_be_a_name(bare):
            answers["name"] = bare
            parts.remove(name)
    askers = [each for each in parts if _could_ask(fold(each))]
    answers["caller"] = " ".join(askers)[:_LONGEST_NAME]
    rest = [each for each in parts if each not in askers]
    answers["note"] = " ".join([*rest, *(text[start:end] for start, end in contact)])
    return {key: answer for key, answer in answers.items() if answer not in (None, "")}


def beyond_being_sought(note: str) -> str:
    """The note without the words that only say that someone is out of contact."""
    return _OUT_OF_CONTACT.sub("", fold(note)).strip()


def is_only_a_title(name: str) -> bool:
    """Whether it is a surname with a title, as 王阿嬤 is."""
    return bool(_TITLED.fullmatch(name))


def _could_be_a_name(part: str) -> bool:
    longest = 6 if re.fullmatch(r"[\u4e00-\u9fff]+", part) else _LONGEST_NAME
    return 1 < len(part) <= longest and not re.search(r"\d", part)


def _could_ask(part: str) -> bool:
    is_foreign = part[0].isascii() and part[0].isalpha() and part.count(" ") < 3
    part = part[label.end() :] if (label := _LABEL.match(part)) else part
    bare = _RELATIVE.sub("", part)
    return is_foreign or not bare or bool(_TITLED.fullmatch(bare) or _NAMED.fullmatch(bare))
