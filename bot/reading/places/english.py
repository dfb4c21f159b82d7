"""Addresses in English, such as `No. 8, Ln. 90, Sec. 2, Zhongshan Rd.`. All take a folded text."""

import re
from collections.abc import Iterable
from itertools import product

from bot.reading.folding import Span
from bot.reading.places.sounds import as_spoken, sounds_of

_PARTS = {"段": "section|sec", "巷": "lane|ln", "弄": "alley|aly", "號": "number|no"}
_KINDS = {"road": "路", "rd": "路", "street": "街", "st": "街", "boulevard": "大道", "blvd": "大道"}
_DIRECTIONS = {"n": "北", "s": "南", "e": "東", "w": "西"}

_NUMBER = r"[0-9]{1,4}(?:-[0-9]{1,2})?(?![0-9])"
_PART = rf"\b(?:{'|'.join(_PARTS.values())})\.? ?{_NUMBER}"
_SYLLABLE = (
    r"(?:[zcs]h|[bpmfdtnlgkhjqxrzcsyw])(?:[iu]?(?:a[io]|ei|ou|[ae](?:ng?)?|o(?:ng)?)|[iu](?:ng?)?|iu|ui)"
)
_NO_NAME = r"(?!(?:the|a|this|that|our|my|main|whole|flooded|on|to|in|at|no|he|we|me|go|do|so|be|see) )"
_ADDRESS = re.compile(
    rf"(?:{_PART},? ?|\b(?P<bare>{_NUMBER}),? )?(?:{_PART},? ?){{0,3}}"
    rf"\b(?P<name>(?:{_NO_NAME}{_SYLLABLE}[ -](?={_SYLLABLE} ))?{_NO_NAME}[a-z][a-z']{{1,19}}) "
    r"(?:(?P<direction>north|south|east|west|[nsew])\.? |(?P<ordinal>[1-9])(?:st|nd|rd|th) ){0,2}"
    rf"(?P<kind>{'|'.join(_KINDS)}|avenue|ave|lane|bridge|temple|school|park|station|market)\b"
    rf"(?:\.?,? {_PART}){{0,4}}"
)
_HOUSE = re.compile(rf"^[0-9-]+,? [a-z]|\b(?:{_PARTS['號']})\.? ?[0-9]")


def find_addresses(text: str) -> list[Span]:
    return [found.span() for found in _ADDRESS.finditer(text)]


def is_a_house(address: str) -> bool:
    return bool(_HOUSE.search(address))


def in_chinese(text: str, streets: Iterable[str]) -> str:
    """Rewrites each address whose road is the Hanyu Pinyin of exactly one of these tidy streets."""

    def rewritten(found: re.Match[str]) -> str:
        if found["kind"] not in _KINDS:
            return found[0]
        direction = _DIRECTIONS.get((found["direction"] or "")[:1], "")
        ending = direction + (found["ordinal"] or "") + _KINDS[found["kind"]]
        sound = as_spoken(re.sub("[^a-z]", "", found["name"]))
        names = {street.partition(ending)[0] for street in streets if ending in street}
        fitting = [name for name in names if sound in _romanised(name)]
        return f"{fitting[0]}{ending}{_numbers(found)}," if len(fitting) == 1 else found[0]

    return _ADDRESS.sub(rewritten, text)


def _romanised(name: str) -> set[str]:
    return {as_spoken("".join(sounds)) for sounds in product(*map(sounds_of, name[:5]))}


def _numbers(address: re.Match[str]) -> str:
    """From the section down to the house, as Chinese orders them."""
    written = f"{address[0]} no {address['bare']}"
    parts = {word: re.search(rf"\b(?:{names})\.? ?({_NUMBER})", written) for word, names in _PARTS.items()}
    return "".join(part[1] + word for word, part in parts.items() if part)
