"""Which columns a kind of table has, and what a header means."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, lru_cache

from bot.reading.synonyms import plain, synonyms, without_brackets
from bot.reading.tables.sheets import Sheet
from locales import LANGUAGES, wording

LONGEST_HEADER = 60
_BRACKETED, _BY_ENDING = 1000, 2000  # how far down such a match ranks
_NUMBERING = "123456789一二三四五"

Places = dict[str, list[int]]  # the columns of each key, counted from 0, best first


@dataclass(frozen=True)
class Header:
    number: int  # of its last row
    texts: list[str]
    places: Places


@dataclass(frozen=True)
class Block:
    """The part of every row that makes one record: one of its two people, or one cell of a grid."""

    places: Places
    given: dict[str, str] = field(default_factory=dict)  # what the header itself says, such as the shift

    def __contains__(self, key: str) -> bool:
        return key in self.places or key in self.given


def whole_row(header: Header, sheet: Sheet) -> list[Block]:
    return [Block(header.places)]


@dataclass(frozen=True)
class Layout:
    """The wanted columns. Their headers are in locales, as comma-separated lists:

    - `column.<name>.<key>`: whole headers, best first;
    - `column_ending.<name>.<key>`, if any: how other headers end, as 里辦公處電話 ends in 電話;
    - `column_never.<name>`, if any: words that rule a header out, such as 傳真;
    - `column_sign.<name>`, if any: words of which the headers need one, for the file to be recognised;
    - `column_doubt.<name>`, if any: words in the headers, titles or file name that suggest another kind.
    """

    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    usual: tuple[str, ...] = ()  # keys that speak for this kind of table
    telling: tuple[str, ...] = ()  # keys that settle it
    people: tuple[str, ...] = ()  # keys whose columns name someone
    split: Callable[[Header, Sheet], list[Block]] = whole_row
    grid_key: Callable[[str], str | None] | None = None  # for a header that is itself a value, such as a date

    @property
    def keys(self) -> tuple[str, ...]:
        return self.required + self.optional

    def match(self, header: str) -> tuple[str, int] | None:
        """The column that it names, and how far down the list. `電話(必填)` and `電話2` come late."""
        return _match(self, header) if 0 < len(header) <= LONGEST_HEADER else None

    def key_of(self, header: str) -> str | None:
        return found[0] if (found := self.match(header)) else None


def listed(key: str) -> tuple[str, ...]:
    """The words of a list that locales need not have."""
    return tuple(map(spelling, synonyms(key))) if key in wording(LANGUAGES[0]) else ()


def spelling(header: str) -> str:
    return plain(header).replace("連絡", "聯絡").replace("座標", "坐標")


def best_columns(places: Places, *, but_all_of: tuple[str, ...] = ()) -> Places:
    """One column a key, so that the runners-up are reported as ignored."""
    return {key: columns if key in but_all_of else columns[:1] for key, columns in places.items()}


@cache
def _words(layout: Layout, kind: str) -> dict[str, tuple[str, int]]:
    """Each word's key and rank. A word that two keys list is the first one's."""
    words: dict[str, tuple[str, int]] = {}
    for key in layout.keys:
        for rank, word in enumerate(listed(f"{kind}.{layout.name}.{key}")):
            words.setdefault(word, (key, rank))
    return words


@lru_cache(maxsize=4096)
def _match(layout: Layout, header: str) -> tuple[str, int] | None:
    whole, headers, endings = spelling(header), _words(layout, "column"), _words(layout, "column_ending")
    if whole in headers:
        return headers[whole]
    if any(word in whole for word in listed(f"column_never.{layout.name}")):
        return None
    if layout.grid_key and (key := layout.grid_key(header)):
        return key, 0
    bare = spelling(without_brackets(header)).rstrip(_NUMBERING)
    if bare in headers:
        return headers[bare][0], _BRACKETED + headers[bare][1]
    for written in (bare, whole):
        if ending := max(filter(written.endswith, endings), key=len, default=None):
            return endings[ending][0], _BY_ENDING + endings[ending][1]
    return None
