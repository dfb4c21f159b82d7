"""Which of the places in a message is the scene of the incident."""

import re
from collections.abc import Sequence

from bot.reading.folding import Span
from bot.reading.lexicon import any_of
from bot.reading.places.addresses import PlaceRole, WrittenPlace, road_of
from bot.reading.reports.corrections import corrects_a_number
from bot.reading.reports.labels import Label, Labelled

_TAKES_BACK = re.compile(
    rf"{any_of('chatter.corrections')}|(?:地[址點]|門牌)\w{{0,2}}[改錯]|應該是\w{{0,8}}號"
    r"|[號路街巷里村][\W啊喔欸]{0,4}(?:不對|錯了|改成|改為|不是\W+是)|(?<!是)不是在?\w{0,9}[號路街巷里村]\W{0,2}(?:[啦喔而]?\W?是|$)"
)
_TELLS_OF = re.compile(rf"{any_of('voice.tells')}|看[到見]|發現|聽到")
_HARM_FOLLOWS = 12  # characters after a house number
_UNKNOWN = re.compile("不[明詳知清]|同上|待查|未知")
_PHRASE = re.compile(r"(?=\w)(?:(?!報案|上[址述]|民眾)[^,。;(]){2,30}")


def is_a_correction(text: str) -> bool:
    """Whether a folded text takes back something said before."""
    return bool(_TAKES_BACK.search(text)) or corrects_a_number(text)


def find_scene(
    text: str,
    places: Sequence[WrittenPlace],
    labels: Sequence[Labelled],
    happenings: Sequence[Span],
    *,
    corrects: bool,
) -> WrittenPlace | None:
    """What is labelled so; in a correction, the last place that stands; else the first house or place."""
    values = [(each.value, each.end) for each in labels if each.label == Label.PLACE]
    if labelled := [place for place in places if any(start <= place.start < end for start, end in values)]:
        return _best(labelled) or labelled[0]
    for start, end in values:  # whatever it says, up to what happened
        if (phrase := _PHRASE.match(text, start, end)) and not _UNKNOWN.match(phrase[0]):
            return WrittenPlace(
                start, min([phrase.end(), *(at for at, _ in happenings if at > start + 1)]), "landmark"
            )
    standing = [place for place in places if place.role == PlaceRole.SCENE]
    if corrects and standing:
        return standing[-1]
    for place in standing[1:]:
        if _is_only_the_tellers(text, standing[0], place, happenings) and is_harmed(text, place, happenings):
            return place
    return _best(places)


def is_harmed(text: str, place: WrittenPlace, happenings: Sequence[Span]) -> bool:
    """Something is said to happen at this house, or 在 this other place."""
    reach = _HARM_FOLLOWS if place.kind == "house" else 3 if text.endswith("在", 0, place.start) else -1
    return not place.bare and any(
        0 <= start - place.end <= reach or _leads_to(text, end, place) for start, end in happenings
    )


def _leads_to(text: str, end: int, place: WrittenPlace) -> bool:
    """As 樹倒 does in 樹倒在中山路102號."""
    return (
        end <= place.start and text[end : place.start] in ("", "在") and text.endswith("在", 0, place.start)
    )


def address_of(scene: WrittenPlace, places: Sequence[WrittenPlace], text: str) -> str:
    """As written. A bare house number is on the road that was named before it, if one was."""
    written = text[scene.start : scene.end].strip(" \u3000、-")
    houses = [
        place for place in places if place.end <= scene.start and place.kind == "house" and not place.bare
    ]
    return road_of(text[houses[-1].start : houses[-1].end]) + written if scene.bare and houses else written


def _is_only_the_tellers(
    text: str, first: WrittenPlace, later: WrittenPlace, happenings: Sequence[Span]
) -> bool:
    """Nothing happens at the first place: someone lives there, or saw it from there."""
    if any(start < later.start and not _leads_to(text, end, later) for start, end in happenings):
        return False
    is_a_home = text.endswith(("住", "住在", "家在"), 0, first.start) or text.startswith("的", first.end)
    return is_a_home or bool(_TELLS_OF.search(text, first.end, later.start))


def _best(places: Sequence[WrittenPlace]) -> WrittenPlace | None:
    possible = (place for place in places if place.role != PlaceRole.NOT_THE_SCENE)
    return min(possible, key=lambda place: (place.role, place.bare, place.kind != "house"), default=None)
