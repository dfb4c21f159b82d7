"""Reads an alert in the Common Alerting Protocol, as Taiwan's agencies write it, and NCDR's feed of them."""

import math
import re
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from bot.problem import Problem
from bot.reading.tables.text_files import decode

LARGEST_MB = 5
_TAIWAN = timezone(timedelta(hours=8))
_LOCAL_TIME = re.compile(r"(\d{4})/(\d+)/(\d+)\s*(上午|下午)?\s*(\d+):(\d+):(\d+)")
_WANTS_A_KEY = re.compile(r"登入|會員|金鑰|授權|api\s*key", re.IGNORECASE)

Point = tuple[float, float]  # latitude, longitude


@dataclass(frozen=True)
class Zone:
    name: str
    geocodes: list[str]
    polygons: list[list[Point]]
    circles: list[tuple[Point, float]]  # the radius is in kilometres


@dataclass(frozen=True)
class Info:
    language: str
    event: str
    event_code: str
    severity: str
    grade: str  # the issuer's own, such as 大豪雨
    colour: str  # such as 紅色
    headline: str
    description: str
    instruction: str
    issuer: str
    web: str
    expires: datetime | None
    zones: list[Zone]


@dataclass(frozen=True)
class Cap:
    identifier: str
    sent: datetime
    status: str
    message_type: str
    references: list[str]  # the identifiers of the alerts that it updates or cancels
    infos: list[Info]


@dataclass(frozen=True)
class FeedEntry:
    link: str
    title: str
    issuer: str
    version: str
    updated: datetime | None
    expires: datetime | None
    status: str
    message_type: str


def read_cap(content: bytes) -> Cap:
    root = _root(content, "alert")
    for name in ("identifier", "status", "msgType"):
        if not _text(root, name):
            raise Problem("alert.bad.missing", name=name)
    if not (sent := _moment(_text(root, "sent"))):
        raise Problem("alert.bad.missing", name="sent")
    triples = (reference.split(",") for reference in _text(root, "references").split())
    return Cap(
        identifier=_text(root, "identifier"),
        sent=sent,
        status=_text(root, "status").capitalize(),
        message_type=_text(root, "msgType").capitalize(),
        references=[parts[1] if len(parts) > 1 else parts[0] for parts in triples],
        infos=[_info(info) for info in root.findall("{*}info")],
    )


def read_feed(content: bytes) -> list[FeedEntry]:
    return [
        FeedEntry(
            link=link,
            title=_text(entry, "title"),
            issuer=_text(entry, "author/{*}name"),
            version=_text(entry, "updated"),
            updated=_moment(_text(entry, "updated")),
            expires=_moment(_text(entry, "expires")),
            status=_text(entry, "status").capitalize(),
            message_type=_text(entry, "msgType").capitalize(),
        )
        for entry in _root(content, "feed").findall("{*}entry")
        if (link := _link(entry))
    ]


def _root(content: bytes, expected: str) -> Element:
    if len(content) > LARGEST_MB * 2**20:
        raise Problem("file.too_large", most=LARGEST_MB)
    text = decode(content).strip()  # the XML parser itself knows no Big5
    if re.match(r"(<\?xml[^>]*>\s*)?<(!doctype\s+)?html", text, re.IGNORECASE):
        raise Problem("alert.bad.web_page")
    try:
        root: Element = ElementTree.fromstring(text, forbid_dtd=True)
    except (ParseError, DefusedXmlException) as error:
        raise Problem("alert.bad.not_xml", cause=error) from error
    name = root.tag.rpartition("}")[2]
    if name == "WarningMessage":
        words = " ".join("".join(root.itertext()).split())[:80]
        raise Problem("alert.bad.login" if _WANTS_A_KEY.search(words) else "alert.bad.warned", words=words)
    if name != expected:
        raise Problem("alert.bad.other_xml", found=name[:40], expected=expected)
    return root


def _info(info: Element) -> Info:
    parameters = {_text(each, "valueName"): _text(each, "value") for each in info.findall("{*}parameter")}
    return Info(
        language=_text(info, "language"),
        event=_text(info, "event"),
        event_code=_text(info, "eventCode/{*}value"),
        severity=_text(info, "severity").capitalize(),
        grade=parameters.get("severity_level", ""),
        colour=parameters.get("alert_color", ""),
        headline=_text(info, "headline") or _text(info, "event"),
        description=_description(info),
        instruction=_text(info, "instruction"),
        issuer=_text(info, "senderName"),
        web=_text(info, "web"),
        expires=_moment(_text(info, "expires")),
        zones=[_zone(area) for area in info.findall("{*}area")],
    )


def _description(info: Element) -> str:
    """A typhoon's holds XML: its data, and then titled sections of hard-wrapped prose."""
    sections = info.findall("{*}description/{*}section")
    paragraphs = [re.sub(r"\s*\n\s*", "", section.text or "") for section in sections]
    return "\n".join(filter(None, paragraphs)) or _text(info, "description")


def _zone(area: Element) -> Zone:
    polygons = [_points(each.text or "") for each in area.findall("{*}polygon")]
    circles = [_circle(each.text or "") for each in area.findall("{*}circle")]
    return Zone(
        name=_text(area, "areaDesc"),
        geocodes=[_text(geocode, "value") for geocode in area.findall("{*}geocode")],
        polygons=[points for points in polygons if len(points) >= 3],
        circles=[circle for circle in circles if circle],
    )


def _points(text: str) -> list[Point]:
    """One garbled point must not cost the whole alert."""
    pairs = (_numbers(pair) for pair in re.sub(r"\s*,\s*", ",", text).split())
    return [(pair[0], pair[1]) for pair in pairs if len(pair) == 2]


def _circle(text: str) -> tuple[Point, float] | None:
    numbers = _numbers(text)
    return ((numbers[0], numbers[1]), numbers[2]) if len(numbers) == 3 else None


def _numbers(text: str) -> list[float]:
    try:
        numbers = [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        return []
    return numbers if all(map(math.isfinite, numbers)) else []


def _link(entry: Element) -> str:
    links = sorted(entry.findall("{*}link"), key=lambda link: link.get("rel", "alternate") != "alternate")
    return links[0].get("href", "").strip() if links else ""


def _text(parent: Element, path: str) -> str:
    found = parent.find("{*}" + path)
    return "" if found is None else "".join(found.itertext()).strip()


def _moment(text: str) -> datetime | None:
    """ISO 8601, or the feed's `2026/7/7 下午 03:59:00`. With no zone it is Taiwan's."""
    try:
        if found := _LOCAL_TIME.fullmatch(text):
            year, month, day, hour, minute, second = map(int, found.group(1, 2, 3, 5, 6, 7))
            hour = hour % 12 + 12 * (found[4] == "下午") if found[4] else hour
            moment = datetime(year, month, day, hour, minute, second, tzinfo=_TAIWAN)
        else:
            moment = datetime.fromisoformat(text)
    except (ValueError, OverflowError):
        return None
    return moment.replace(tzinfo=moment.tzinfo or _TAIWAN) if 1990 < moment.year < 3000 else None
