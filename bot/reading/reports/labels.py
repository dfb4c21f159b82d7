"""The labels of a template, such as 地點： and 【狀況】, on lines of their own or run together."""

import re
from enum import StrEnum
from typing import NamedTuple

from bot.reading.lexicon import any_of


class Label(StrEnum):
    """Each is a list in the vocabulary's `[label]`."""

    PLACE = "place"
    WHAT = "what"
    TIME = "time"
    SOURCE = "source"
    CALLER = "caller"
    PHONE = "phone"


class Labelled(NamedTuple):
    label: Label
    start: int  # of the label
    value: int  # where what it labels starts
    end: int


_NAMES = "|".join(f"(?P<{label}>{any_of(f'label.{label}')})" for label in Label)
_LABEL = re.compile(
    rf"(?P<open>[【\[〔])?(?:{_NAMES})"
    r"(?(open)(?:[】\]〕] ?:?| ?:)|(?:[1-9]? {0,2}:|(?:(?<=地點)|(?<=地址)|(?<=報案人)|(?<=通報人)) ))\s{0,3}"
)
_LINE = re.compile(r"[^\n]*")
_PHRASE = re.compile(r"[^\s,。;]{0,16}")

_HARM = "(?:受困|受傷|傷亡|死亡|失蹤|失聯|傷者|傷患|危險)"
_BOXES = re.compile(r"[□☐] ?[是否有無]|[■☑☒✓✔](?= ?[是否有無])")  # an empty box with its word, or a tick
_QUESTION = re.compile(
    rf"[【\[]?(?P<asks>(?:是否|有無|有沒有)[\w/、]{{1,10}}?|(?:人員|有人)?(?:{_HARM}[/、或及]?){{1,3}}(?:人[數員]|情形|狀況|嗎)?)"
    r"(?:\?? ?:|[】\]]:?|\?(?= ?[否無沒是有])) {0,8}"
    r"(?:(?P<no>(?:目前|暫時?|尚)?(?:待查證?|待確認|查證中|不明|不詳|"
    r"否|無|沒有?|不用|不需要?|[0零] ?[人名位]?|no|none)(?![\w.])|(?<=:)(?=\n))"
    r"|(?P<yes>[是有]|yes|[1-9一二兩三四五六七八九]))?"
)


def find_labels(text: str) -> list[Labelled]:
    """In a folded text. A value ends with its line or at the next label."""
    found = list(_LABEL.finditer(text))
    labelled = []
    for each, limit in zip(found, [*(each.start() for each in found[1:]), len(text)], strict=False):
        label = next(label for label in Label if each[label])
        value = (_LINE if label in (Label.PLACE, Label.WHAT) else _PHRASE).match(text, each.end(), limit)
        labelled.append(Labelled(label, each.start(), each.end(), value.end() if value else each.end()))
    return labelled


def settle_questions(text: str) -> str:
    """Hides 是否有人受困：否, and turns 是否有人受困：是 into a statement. Positions are kept."""

    def settled(question: re.Match[str]) -> str:
        if question["no"] is not None:
            return ",".ljust(len(question[0]))
        if question["yes"]:
            return re.sub("是否|有無|有沒(?=有)", "  ", question[0]).replace("?", ":")
        return question[0]

    return _QUESTION.sub(settled, _BOXES.sub(lambda box: " " * len(box[0]), text))
