"""Whether an alert touches the township, and which opening criteria it meets."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Final

from bot.eoc.alerts.waters import are_waters_of
from bot.reading.feeds.cap import Cap, Info, Zone
from bot.township.atlas import Area
from bot.township.township import Township

_KILOMETRES_A_DEGREE = 102  # of longitude in Taiwan, so that a circle errs on the wide side
_SEVERITIES = ("Extreme", "Severe", "Moderate", "Minor")
_UNLESS_IT_SAYS = timedelta(hours=24)  # how long an alert lasts
_LIFTED: Final = "解除"
# An earthquake's colour is its epicentre's, and heat and cold are forecast a day ahead.
_RED_IS_NO_ALARM = ("地震", "高溫", "低溫")
# By an alert's event code, and by the words that the feed and the alert call it.
_HAZARDS = {
    "typhoon": ("typhoon", "颱風"),
    "flood": ("rainfall", "降雨", "豪雨"),
    "earthquake": ("earthquake", "地震"),
    "tsunami": ("tsunami", "海嘯"),
}
# These open no centre by themselves, but people may have to leave their homes within the hour.
_CALLS_FOR_LEAVING = ("土石流", "崩塌", "淹水", "水位", "堰塞湖", "放流", "洩洪", "疏散", "撤離")


@dataclass(frozen=True)
class LocalInfo:
    """One `info` of an alert, with those of its areas that touch the township."""

    info: Info
    areas: list[str]
    expires: datetime

    @property
    def lifts(self) -> bool:
        return any(_LIFTED in (words[:2], words[-2:]) for words in (self.info.headline, self.info.grade))

    @property
    def is_red(self) -> bool:
        info = self.info
        if self.lifts or any(kind in info.event for kind in _RED_IS_NO_ALARM):
            return False
        return "紅色" in (info.grade + info.colour or info.headline)  # a headline can name several colours

    @property
    def activation(self) -> tuple[str, int] | None:
        """The hazard and the level that it calls for."""
        hazard = hazard_of(f"{self.info.event_code} {self.info.event}")
        level = _level(hazard, self) if hazard and not self.lifts else None
        return (hazard, level) if hazard and level else None


def applies(cap: Cap, parts: list[LocalInfo]) -> bool:
    """Whatever its age."""
    return cap.status == "Actual" and cap.message_type in ("Alert", "Update") and bool(parts)


def parts_for(cap: Cap, township: Township) -> list[LocalInfo]:
    """The gravest first, and among equals the one in the township's language."""
    parts = [
        LocalInfo(info, list(dict.fromkeys(areas)), info.expires or cap.sent + _UNLESS_IT_SAYS)
        for info in cap.infos
        if (areas := [zone.name for zone in info.zones if _concerns(info, zone, township.area)])
    ]

    def rank(part: LocalInfo) -> tuple[int, bool, bool, int, bool]:
        severity = (*_SEVERITIES, part.info.severity).index(part.info.severity)
        foreign = part.info.language[:2].lower() != township.config.language[:2]
        return part.activation[1] if part.activation else 3, part.lifts, not part.is_red, severity, foreign

    return sorted(parts, key=rank)


def distinct(parts: list[LocalInfo]) -> list[LocalInfo]:
    """Without translations of the first, and with the areas of parts that say the same put together."""
    merged: dict[tuple[str, ...], LocalInfo] = {}
    for part in parts:
        info = part.info
        if (info.language or "zh")[:2].lower() == (parts[0].info.language or "zh")[:2].lower():
            key = (info.headline, info.grade, info.colour, info.description, info.instruction)
            first = merged.get(key, part)
            areas = list(dict.fromkeys([*first.areas, *part.areas]))
            merged[key] = LocalInfo(first.info, areas, max(first.expires, part.expires))
    return list(merged.values())


def hazard_of(kind: str) -> str | None:
    return next((key for key, words in _HAZARDS.items() if any(word in kind for word in words)), None)


def is_pressing(kind: str) -> bool:
    """Such an alert is fetched before a backlog, and the desk hears if it cannot be read."""
    return hazard_of(kind) is not None or any(word in kind for word in _CALLS_FOR_LEAVING)


def _concerns(info: Info, zone: Zone, area: Area) -> bool:
    """The manuals open every township's centre when a typhoon threatens the county's waters."""
    typhoon = hazard_of(f"{info.event_code} {info.event}") == "typhoon"
    return (typhoon and are_waters_of(area.county, zone.name)) or touches(zone, area)


def touches(zone: Zone, area: Area) -> bool:
    if not (zone.geocodes or zone.polygons or zone.circles):
        name = zone.name.replace("台", "臺")
        return name == area.county or name.startswith(area.county + area.town)
    codes = _geocodes(area)
    named = any(code.partition("-")[0] in codes or code[:8] == area.code for code in zone.geocodes)
    return named or _overlaps(zone, area)


def _geocodes(area: Area) -> set[str]:
    """The township's and its county's. A municipality's differ from the boundaries': 66000080 is 6600800."""
    code = area.code
    if not code.startswith("6"):
        return {code[:5], code[:7]}
    before_2014 = {"10003", f"10003{code[5:7]}"} if code.startswith("68") else set()  # 桃園 was a county
    return {code[:2], code[:5], f"{code[:2]}{code[4:7]}00", *before_2014}


def _overlaps(zone: Zone, area: Area) -> bool:
    import shapely

    for points in zone.polygons:
        outline = shapely.Polygon([(longitude, latitude) for latitude, longitude in points])
        if shapely.make_valid(outline).intersects(area.shape):
            return True
    return any(
        area.shape.distance(shapely.Point(longitude, latitude)) <= radius / _KILOMETRES_A_DEGREE
        for (latitude, longitude), radius in zone.circles
    )


def _level(hazard: str, part: LocalInfo) -> int | None:
    grade = part.info.grade or part.info.headline  # one headline can cover areas of several grades
    match hazard:
        case "typhoon" if "警報" in grade + part.info.headline:
            on_land = any(not re.search("海面|海峽|近海", name) for name in part.areas)
            return 1 if on_land and "陸上" in grade + part.info.headline else 2
        case "flood" if "豪雨" in grade:
            return 1 if "大豪雨" in grade else 2
        case "earthquake":
            # The county's own intensity, which is in its area's name, and not the epicentre's.
            intensity = max(map(int, re.findall(r"震度\s*(\d)", " ".join(part.areas))), default=0)
            return 1 if intensity >= 6 else 2 if intensity == 5 else None
        case "tsunami" if "警報" in grade + part.info.headline:
            return 1
    return None
