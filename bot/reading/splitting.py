"""Cutting a message that tells of several incidents into one piece for each."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from bot.reading.addresses import Place, address_key
from bot.reading.folding import Span
from bot.reading.labels import Label, Labelled

_MARKER = re.compile(
    r"(?<![0-9a-z.:/-])(?:\(?(?P<number>[0-9]{1,2})(?:[.、)](?![0-9]{1,3}(?:[.k公米m,號]|[0-9])))"
    r"|(?<!\w)\(?[一二三四五六七八九十][、.)]|第[一二三四五六七八九十][件處個][是,: ]?)"
    r"|[①-⑳❶-❿]|[0-9]\ufe0f?\u20e3|(?<![^\n])[-*•●◆■▪・‧·※]"
)
# Where to cut between two places, from the best.
_SEPARATORS = [
    re.compile(each) for each in (r"\n\s*\n", r"\n", r"[。;!]", r"(?=另外|還有|然後|再來)", r"[,、/ ]")
]
_JOINS = re.compile(r"[ ,、]*(?:跟|和|與|及|以及|還有)?[ ,、]*")
_NEXT_DOOR = re.compile(r"(?:[ ,、]{1,2}|跟|和|與|及|還有)([0-9]{1,4}(?:[之-][0-9]{1,2})?號)")
_SIGNATURE = re.compile(
    r"\n\s*(?:以上|報案人|通報人|聯絡|電話|\w{0,8}(?:[里村]長|幹事|先生|小姐|敬上|派出所)|09[0-9])[^\n]*"
)
_TRIMMED = " \u3000\r\n,，、;；/"


@dataclass(frozen=True)
class Outline:
    """What a message says where. Positions are the same in both texts."""

    text: str
    folded: str
    labels: Sequence[Labelled]
    places: Sequence[Place]
    happenings: Sequence[Span]  # words that tell of an incident or of danger

    def has_place(self, span: Span) -> bool:
        return any(span[0] <= place.start < span[1] for place in self.places)

    def tells(self, span: Span) -> bool:
        return any(span[0] <= start < span[1] for start, _ in self.happenings)


def split(outline: Outline) -> list[str]:
    """A heading and a signature go with every piece."""
    ways: list[Callable[[Outline], list[Span]]] = [_by_template, _by_list, _by_place]
    if sum(each.label == Label.PLACE for each in outline.labels) == 1:
        ways = [_by_list]
    for way in ways:
        if len(spans := way(outline)) > 1:
            return _with_shared_words(outline, spans)
    return _by_house(outline) or [outline.text]


def _by_template(outline: Outline) -> list[Span]:
    """Each copy starts with the first label that comes again."""
    names = [(outline.folded[each.start : each.value].strip(), each.start) for each in outline.labels]
    copies = sum(each.label == Label.PLACE for each in outline.labels)
    counts = Counter(name for name, _ in names)
    first = next((name for name, _ in names if counts[name] == copies), None)
    if copies < 2 or not first:
        return []
    return list(pairwise([*(start for name, start in names if name == first), len(outline.text)]))


def _by_list(outline: Outline) -> list[Span]:
    markers: list[re.Match[str]] = []
    for found in _MARKER.finditer(outline.folded):
        if not found["number"] or int(found["number"]) == len(markers) + 1:
            markers.append(found)
    ends = [*(found.start() for found in markers[1:]), len(outline.text)]
    items = [(found.end(), end) for found, end in zip(markers, ends, strict=False)]
    if len(items) < 2 or any(
        each.label == Label.PLACE and each.start >= items[0][0] for each in outline.labels
    ):
        return []
    heading = (0, markers[0].start())
    placed, telling = sum(map(outline.has_place, items)), sum(map(outline.tells, items))
    if placed < 2 and (outline.has_place(heading) or telling < len(items)):
        return []  # the points of one report
    if not outline.tells(heading) and telling < 2:
        return []
    return items


def _by_place(outline: Outline) -> list[Span]:
    places = _distinct(outline)
    if len(places) < 2:
        return []
    end = len(outline.text)
    what_comes_first = not outline.tells((places[-1].end, end))
    starts = [_after_heading(outline, places[0], what_comes_first)]
    for (first, second), limit in zip(pairwise(places), [*(p.start for p in places[2:]), end], strict=True):
        cut = _cut(outline, first.end, second.start, what_comes_first)
        if outline.tells((starts[-1], cut)) and outline.tells((cut, limit)):
            starts.append(cut)
    return list(pairwise([*starts, end]))


def _by_house(outline: Outline) -> list[str]:
    """Houses that share their words: 中華路20號、22號都淹水."""
    text, houses = outline.text, [place for place in _distinct(outline) if place.kind == "house"]
    if not houses or not outline.happenings:
        return []
    start, end = houses[0].start, houses[0].start + outline.folded[houses[0].start :].find("號") + 1
    named, road = [text[start:end]], re.sub(r"[\d之-]+[號号]$", "", text[start:end])
    while True:
        if door := _NEXT_DOOR.match(outline.folded, end):
            named.append(road + text[door.start(1) : door.end()])
            end = door.end()
        elif house := next(
            (h for h in houses if h.start > end and _JOINS.fullmatch(outline.folded, end, h.start)), None
        ):
            named.append(text[house.start : house.end])
            road, end = re.sub(r"[\d之-]+[號号].*", "", named[-1]), house.end
        else:
            break
    if len(named) < 2 or re.match("之?間|中間", outline.folded[end:]):
        return []
    return [text[:start] + house + text[end:] for house in named]


def _distinct(outline: Outline) -> list[Place]:
    """Without those that are only passed by, or that say an earlier one again."""
    places, keys = [], list[str]()
    for place in outline.places:
        words = outline.folded[place.start : place.end]
        key = address_key(words, []) or words
        if not place.aside and not any(key in each or each in key for each in keys):
            places.append(place)
            keys.append(key)
    return places


def _after_heading(outline: Outline, first: Place, what_comes_first: bool) -> int:
    line = max(outline.folded.rfind(each, 0, first.start) for each in "\n:") + 1
    if outline.tells((0, first.start)):
        return line if outline.tells((line, first.start)) or not what_comes_first else 0
    return max(line, outline.folded.rfind(" ", 0, first.start) + 1)


def _cut(outline: Outline, start: int, end: int, what_comes_first: bool) -> int:
    for separator in _SEPARATORS:
        cuts = [found.end() for found in separator.finditer(outline.folded, start, end)]
        if what_comes_first:
            cuts = [cut for cut in cuts if outline.tells((cut, end))]
        else:
            cuts = [cut for cut in cuts if outline.tells((start, cut))]
        if cuts:
            return cuts[-1]
    return end


def _with_shared_words(outline: Outline, spans: list[Span]) -> list[str]:
    text, (last, end) = outline.text, spans[-1]
    for line in _SIGNATURE.finditer(outline.folded, last):
        rest = (line.start(), end)
        repeated = any(line[0].split()[0][:3] in outline.folded[start:stop] for start, stop in spans[:-1])
        if not (outline.tells(rest) or outline.has_place(rest) or repeated):
            end = line.start()
            break
    heading, signature = _unmarked(outline, 0, spans[0][0]), text[end:].strip()
    pieces = [_unmarked(outline, start, min(stop, end)) for start, stop in spans]
    return ["\n".join(filter(None, (heading, piece, signature))) for piece in pieces]


def _unmarked(outline: Outline, start: int, end: int) -> str:
    """Without the number of the next item."""
    last = [found for found in _MARKER.finditer(outline.folded, start, end) if found.end() == end]
    return outline.text[start : last[0].start() if last else end].strip(_TRIMMED)
