"""How deep a sentence says the water is."""

import re

from bot.reading.lexicon import Lexicon, any_of, words
from bot.reading.numbers import NUMERAL, value_of

_BODY_CM = {"ankle": 10, "shin": 30, "knee": 50, "thigh": 70, "waist": 100, "chest": 130, "neck": 150}
_BODY = Lexicon({cm: words(f"depth.{part}") for part, cm in (_BODY_CM | {"head": 170}).items()})
_STOREY_CM = 300
_DEEPEST_CM = 1000
_UNIT_CM = {"公分": 1, "厘米": 1, "cm": 1, "公尺": 100, "米": 100, "m": 100, "台尺": 30, "尺": 30}
_UNIT_CM |= dict.fromkeys(("meters", "metres", "meter", "metre"), 100)

_NUMBER = rf"(?<![0-9.])[0-9]{{1,3}}\.[0-9]{{1,2}}|[零一二兩三]點[一二三四五六七八九]|{NUMERAL}|半"
_LENGTH = re.compile(
    rf"(?P<number>{_NUMBER}) ?[多幾餘]?(?P<unit>{'|'.join(_UNIT_CM)})(?![a-z])"
    rf"(?P<rest>半|{NUMERAL}(?![0-9人位名個戶台大小樓號點分]))?"
)
_STOREYS = re.compile(
    rf"(?P<number>{NUMERAL}|半)個?(?:層樓|層高|樓[高深]| stor(?:e?y|eys|ies))"
    r"|(?P<first>淹[過滿沒]了?[一1]樓|[一1]樓[全都已]{0,2}被?[淹滅][沒滿頂]|[淹到至]到?[二2]樓|淹到(?:屋頂|天花板))"
)
_WATER = re.compile(any_of("depth.water"))
_NOT_DEPTH_BEFORE = re.compile(r"(?:[長寬距離前後]度?|範圍|面積|樹高?|直徑|雨量)[約達有大概: ]{0,3}$")
_NOT_DEPTH_AFTER = re.compile(
    r"[長寬](?![約0-9])|[遠處外]|的?[路道巷]|高?的?[大路]?樹| (?:long|wide|away|from)"
)
_FILLER = re.compile(rf"{any_of('depth.fillers')}|\W")
_NEAR = 14


def find_depth(text: str) -> int | None:
    """Centimetres, from a folded sentence that speaks of water or is a depth and nothing else."""
    measured = [(*found.span(), _length(found)) for found in _LENGTH.finditer(text)]
    compared = [(*found.span(), _storeys(found)) for found in _STOREYS.finditer(text)] + _BODY.find(text)
    for candidates in (measured, compared):
        depths = [
            cm for start, end, cm in candidates if 0 < cm <= _DEEPEST_CM and _is_depth(text, start, end)
        ]
        if depths:
            return max(depths)
    return None


def _length(found: re.Match[str]) -> int:
    number, unit, rest = found["number"], _UNIT_CM[found["unit"]], found["rest"]
    cm = (value_of(number) or value_of(number[1:]) or 0) * unit  # 三四十公分 is forty
    if rest and unit == 100:
        more = 5 if rest == "半" else value_of(rest) or 0
        cm += more * 10 if more < 10 else more  # 1米5, 1米50
    return round(cm)


def _storeys(found: re.Match[str]) -> int:
    return _STOREY_CM if found["first"] else round((value_of(found["number"]) or 0) * _STOREY_CM)


def _is_depth(text: str, start: int, end: int) -> bool:
    before, after = text[max(0, start - _NEAR) : start], text[end : end + _NEAR]
    if _NOT_DEPTH_BEFORE.search(before) or _NOT_DEPTH_AFTER.match(after):
        return False
    if _WATER.search(before + text[start:end] + after):
        return True
    return len(text) <= _NEAR + end - start and not _FILLER.sub("", before + after)
