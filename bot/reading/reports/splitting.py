"""Cutting a message that tells of several incidents into one piece for each."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from bot.reading.folding import Span, fold
from bot.reading.numbers import value_of
from bot.reading.phones import find_phones
from bot.reading.places.addresses import PlaceRole, WrittenPlace, address_key
from bot.reading.reports.labels import Label, Labelled
from bot.reading.reports.scene import address_of

_MARKER = re.compile(
    r"(?<![0-9a-z./-])(?<![0-9]:)\(?(?P<digits>[0-9]{1,2})[.、)](?![0-9]{1,3}[.k公米m,]|[0-9]{4})"
    r"|(?<![^\n])(?P<spaced>[0-9]{1,2}) (?![人位名號])"
    r"|\(?(?P<spelt>[一二三四五六七八九十])[、)]|第(?P<nth>[一二三四五六七八九十])[件處個][是,: ]?"
    r"|[①-⑳❶-❿]|[0-9]\ufe0f?\u20e3|(?<![^\n])[-*•●◆■▪・‧·※]"
)
# Where to cut between two places, from the best.
_SEPARATORS = [
    re.compile(each)
    for each in (r"\n\s*\n", r"\n", r"[。;!]", r"(?=另外|還有|然後|再來|隔壁|對面)", r"[,、/ ]")
]
_JOINS = re.compile(rf"[\s,、]*(?:跟|和|與|及|以及|還有|{_MARKER.pattern})?[\s,、]*")
_SIGNATURE = re.compile(
    r"(?:\n|。| (?=以上|報案人|通報人))\s*"
    r"(?P<opening>以上|報案人|通報人|聯絡|電話|\w{0,8}(?:[里村]長|幹事|先生|小姐|敬上|派出所)|09[0-9])"
)
_SAME_PLACE = re.compile(" ?同(?:上|址|一?(?:地點|處))")
_DITTO = re.compile(r"(?:那邊)?也(?:是|一樣|有)\W*")
_OPENING = re.compile(r"(?:\W|了|另外|還有|然後|再來|隔壁|對面)[在是]?\Z")
_REACH = 12  # characters between a place and what happened there
_TRIMMED = " \u3000\r\n,，、;；/。"
_MOST_PIECES = 50  # a longer list is left whole, for a person to read


@dataclass(frozen=True)
class MessageOutline:
    """What a message says where. Positions are the same in both texts, and each list is in their order."""

    text: str
    folded: str
    labels: Sequence[Labelled]
    places: Sequence[WrittenPlace]
    happenings: Sequence[Span]  # words that tell of an incident or of danger

    def has_place(self, start: int, end: int) -> bool:
        return any(start <= place.start < end for place in self.places)

    def tells(self, start: int, end: int) -> bool:
        return bisect_left(self.happenings, (start, 0)) < bisect_left(self.happenings, (end, 0))


def split(outline: MessageOutline) -> list[str]:
    """By template, by list or by place, whichever the writer used. A heading and a signature go with each."""
    templates = sum(each.label == Label.PLACE for each in outline.labels)
    if templates == 1:
        spans = _by_list(outline)
    else:
        spans = _by_template(outline, templates) or _by_list(outline) or _by_place(outline)
    return _with_shared_words(outline, spans) if 1 < len(spans) <= _MOST_PIECES else [outline.text]


def split_places(outline: MessageOutline) -> list[str]:
    """Places that share their words, as in 中華路20號、22號都淹水 and 中華路20號淹水，22號也是."""
    text, places = outline.text, _distinct(outline)
    if len(places) == 2 and _DITTO.fullmatch(outline.folded, places[1].end):
        told = text[: places[1].start].strip(_TRIMMED)
        return [told, told[: places[0].start] + address_of(places[1], places, text) + told[places[0].end :]]
    row = places[:1]
    for place in places[1:]:
        joint = _JOINS.fullmatch(outline.folded, row[-1].end, place.start)
        if not joint or not ("\n" in joint[0] or place.kind == row[-1].kind == "house"):
            break
        row.append(place)
    if not 1 < len(row) <= _MOST_PIECES or not outline.happenings:
        return [text]
    before, after = text[: row[0].start], text[row[-1].end :]
    is_one_place = re.match("之?間|中間", after) or (row[0].kind != row[1].kind and len(row) == 2)
    if is_one_place:
        return [text]
    before = before[
        : next((m.start() for m in _MARKER.finditer(outline.folded) if m.end() == len(before)), None)
    ]
    return [before + address_of(place, outline.places, text) + after for place in row]


def _by_template(outline: MessageOutline, copies: int) -> list[Span]:
    """Each copy starts with the first label that comes as often as the place's."""
    names = [
        (outline.folded[each.start : each.value].strip(" \n:123456789"), each.start)
        for each in outline.labels
    ]
    counts = Counter(name for name, _ in names)
    first = next((name for name, _ in names if counts[name] == copies), None)
    if copies < 2 or not first:
        return []
    spans = list(pairwise([*(start for name, start in names if name == first), len(outline.text)]))
    said_again = len(outline.places) > 1 and len(_distinct(outline)) == 1
    return [] if said_again else spans


def _by_list(outline: MessageOutline) -> list[Span]:
    markers = [each for each in _markers(outline.folded) if not _SAME_PLACE.match(outline.folded, each.end())]
    if len(markers) < 2 or any(
        e.label == Label.PLACE and e.start >= markers[0].end() for e in outline.labels
    ):
        return []
    ends = [*(found.start() for found in markers[1:]), len(outline.text)]
    items = [(found.end(), end) for found, end in zip(markers, ends, strict=True)]
    heading = (0, markers[0].start())
    placed = sum(outline.has_place(*item) for item in items)
    telling = sum(outline.tells(*item) for item in items)
    if placed < 2 and (outline.has_place(*heading) or telling < len(items)):
        return []  # the points of one report
    return items if outline.tells(*heading) or telling > 1 else []


def _markers(folded: str) -> list[re.Match[str]]:
    """Bullets, and numbers that count up from one."""
    markers: list[re.Match[str]] = []
    for found in _MARKER.finditer(folded):
        if not found.lastgroup or value_of(found[found.lastgroup]) == len(markers) + 1:
            markers.append(found)
    return markers


def _by_place(outline: MessageOutline) -> list[Span]:
    """Each piece needs a place and a happening of its own."""
    places, end = _distinct(outline), len(outline.text)
    if len(places) < 2:
        return []
    first, *others = places
    what_comes_first = not outline.tells(others[-1].end, end)
    starts, last = [_after_heading(outline, first, what_comes_first)], first
    for place in others:
        cut = _cut(outline, last.end, place.start, what_comes_first)
        if what_comes_first:
            is_its_own = outline.tells(starts[-1], last.start) and outline.tells(cut, place.start)
            is_its_own &= place.kind != "landmark" and place.start - cut <= _REACH
        else:
            is_its_own = outline.tells(last.end, cut) and _opens_a_report(outline, place)
        if is_its_own:
            starts.append(cut)
        if is_its_own or not outline.tells(last.end, place.start):
            last = place
    return list(pairwise([*starts, end]))


def _opens_a_report(outline: MessageOutline, place: WrittenPlace) -> bool:
    """A house does anywhere. A road or a landmark must open a phrase, with its happening close by."""
    if place.kind == "house" and not place.bare:
        return outline.tells(place.end, len(outline.text))
    opens = _OPENING.search(outline.folded, max(0, place.start - 3), place.start)
    follows = any(end == place.start for _, end in outline.happenings)
    return bool(opens or follows) and outline.tells(place.end, place.end + _REACH)


def _distinct(outline: MessageOutline) -> list[WrittenPlace]:
    """The places that could be a scene, without those that say an earlier one again."""
    places: list[WrittenPlace] = []
    keys: list[str] = []
    for place in [each for each in outline.places if each.role == PlaceRole.SCENE][: 2 * _MOST_PIECES]:
        words = address_of(place, outline.places, outline.folded)
        key = address_key(words, []) or words
        if not any(key in each or key.endswith(each) or key.startswith(each) for each in keys):
            places.append(place)
            keys.append(key)
    return places


def _after_heading(outline: MessageOutline, first: WrittenPlace, what_comes_first: bool) -> int:
    line = max(outline.folded.rfind(each, 0, first.start) for each in "\n:") + 1
    if not outline.tells(0, first.start):
        return max(line, outline.folded.rfind(" ", 0, first.start) + 1)
    return 0 if what_comes_first and not outline.tells(line, first.start) else line


def _cut(outline: MessageOutline, start: int, end: int, what_comes_first: bool) -> int:
    """The best separator between two places that leaves each with its own words."""
    for separator in _SEPARATORS:
        cuts = [found.end() for found in separator.finditer(outline.folded, start, end)]
        cuts = [
            at for at in cuts if (outline.tells(at, end) if what_comes_first else outline.tells(start, at))
        ]
        if cuts:
            return cuts[-1]
    return start if what_comes_first else end


def _with_shared_words(outline: MessageOutline, spans: list[Span]) -> list[str]:
    text, end = outline.text, _signature_start(outline, spans)
    first = spans[0][0]
    heading = text[: next((m.start() for m in _markers(outline.folded) if m.end() == first), first)]
    pieces = [_with_road(outline, start, min(stop, end)) for start, stop in spans]
    shared = heading.strip(_TRIMMED), text[end:].strip(_TRIMMED)
    return [_joined(shared[0], piece.strip(_TRIMMED), shared[1]) for piece in pieces]


def _joined(heading: str, piece: str, signature: str) -> str:
    """A piece with a phone of its own is another person's call."""
    shared = [
        "" if find_phones(fold(piece)) and find_phones(fold(each)) else each for each in (heading, signature)
    ]
    return "\n".join(filter(None, (shared[0], piece, shared[1])))


def _signature_start(outline: MessageOutline, spans: list[Span]) -> int:
    """Closing words that tell of nothing, and that the earlier pieces do not have their own of."""
    last, end = spans[-1]
    for line in _SIGNATURE.finditer(outline.folded, last):
        own = outline.tells(line.start(), end) or outline.has_place(line.start(), end)
        if not own and line["opening"] not in outline.folded[spans[0][0] : last]:
            return line.start()
    return end


def _with_road(outline: MessageOutline, start: int, end: int) -> str:
    """The 38號 of 中華路20號淹水，38號有人受困 needs its road once it stands alone."""
    text = outline.text
    place = next((each for each in outline.places if start <= each.start < end), None)
    if not place or not place.bare:
        return text[start:end]
    return text[start : place.start] + address_of(place, outline.places, text) + text[place.end : end]
