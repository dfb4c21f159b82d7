"""Which of the places in a message is the scene of the incident."""

import re
from collections.abc import Sequence

from bot.reading.folding import Span, fold
from bot.reading.lexicon import any_of
from bot.reading.numbers import NUMERAL
from bot.reading.places.addresses import AddressKind, PlaceRole, WrittenPlace, bare_numbers, road_of
from bot.reading.reports.corrections import corrects_a_number
from bot.reading.reports.labels import Label, Labelled

_TAKES_BACK = re.compile(
    rf"{any_of('chatter.corrections')}|(?:地[址點]|門牌)\w{{0,2}}[改錯]|正確的?(?:地[址點]|門牌)|[講說打寫]成\w{{1,9}}[段號路街巷]|應該是\w{{0,8}}號"
    r"|[號路街巷里村][\W啊喔欸]{0,4}(?:不對|錯了|改成|改為|不是\W+是)|(?<!是)不是在?\w{0,9}[號路街巷里村]\W{0,2}(?:[啦喔而]?\W?是|$)"
)
_TELLS_OF = re.compile(rf"{any_of('voice.tells')}|看[到見]|發現|聽到")
_HARM_FOLLOWS = 12  # characters after a house number
_UNKNOWN = re.compile("不[明詳知清]|同上|待查|未知")
_IN_THE_LANE = re.compile(r"^巷子?[底尾內口裡]面?")
_NO_ROAD = re.compile(rf"(?:{_IN_THE_LANE.pattern})?(?:{NUMERAL}[段巷弄之-])*{NUMERAL} ?號")
_ROAD = re.compile(r".*(?:[路街段巷弄]|大道)")  # without its 口 or 附近
_AFTER_ITS_ROAD = re.compile(rf"(?<=[路街])(?:{NUMERAL}[段巷弄之-])*{NUMERAL} ?號.*")
_OPENS_A_PHRASE = re.compile(r"(?<![^\W在是約概那邊])")
# What shows a bare number to be a house's, and not that of 3號抽水機.
_IS_A_DOOR = re.compile(rf"{any_of('place.bearings')}{{1,2}}|(?!\w)|(?=[那這的有啦]|住戶|[淹積進]水|[0-9])")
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
    """As written. A house number without its road is on the road that was named before it, if one was."""
    written = _written(scene, text)
    if scene.bare and (house := _last_before(scene, "house", places, text)):
        return road_of(house) + written
    if _lacks_its_road(scene, text) and (road := _last_before(scene, "road", places, text)):
        return _joined(road, written)
    return written


def house_on(road: WrittenPlace, places: Sequence[WrittenPlace], text: str, *, corrects: bool) -> str | None:
    """The address of a scene that is a road, where its house number was said apart from it."""
    written, folded = _written(road, text), fold(text)
    if road.kind != "road" or not _ROAD.match(written):
        return None
    rest = _AFTER_ITS_ROAD.search(_last_before(road, "house", places, text))
    if corrects and rest and written[-1] in "路街":
        return written + rest[0]  # only the road's name was wrong
    following = min((each.start for each in places if each.start >= road.end), default=len(text))
    for number in bare_numbers(folded, places):
        is_next = road.end <= number.start < following and number.role == PlaceRole.SCENE
        opens_a_phrase = _OPENS_A_PHRASE.match(folded, number.start)
        if is_next and opens_a_phrase and (door := _IS_A_DOOR.match(folded, number.end)):
            return _joined(written, text[number.start : door.end()])
    return None


def _last_before(scene: WrittenPlace, kind: AddressKind, places: Sequence[WrittenPlace], text: str) -> str:
    earlier = (each for each in reversed(places) if each.end <= scene.start and each.kind == kind)
    named = (each for each in earlier if not _lacks_its_road(each, text))
    return next(
        (_written(each, text) for each in named if kind == "house" or each.role == PlaceRole.SCENE), ""
    )


def _written(place: WrittenPlace, text: str) -> str:
    return text[place.start : place.end].strip(" \u3000、-")


def _lacks_its_road(place: WrittenPlace, text: str) -> bool:
    return place.kind == "house" and bool(_NO_ROAD.match(fold(_written(place, text))))


def _joined(road: str, house: str) -> str:
    """復興路90巷 and 巷底8號 are 復興路90巷8號. A section or a lane that is said twice counts once."""
    found, house = _ROAD.match(road), _IN_THE_LANE.sub("", house)
    road = found[0] if found else road
    repeated = next((word for word in "段巷弄" if word in road and word in house), None)
    return (re.split(f"{NUMERAL}{repeated}", road)[0] if repeated else road) + house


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
