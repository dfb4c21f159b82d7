"""EMIC's public list of cases: a title, then a tab-separated line for each case in the country."""

import codecs
import re
import unicodedata
import zlib
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, timezone

from bot.problem import Problem
from bot.reading.tables.text_files import decode
from storage.categories import EMIC_TYPES

LARGEST_MB = 20
DEALT_WITH = "已處理"
FINISHED = (DEALT_WITH, "未受理")
_STATUSES = ("未指派", "待處理", "處理中", *FINISHED)
_LONGEST_PLACE, _LONGEST_WORDS = 300, 2000
_TAIWAN = timezone(timedelta(hours=8))
_ROW = re.compile(r'^"?(?=\d{12,20}"?\t)', re.MULTILINE)  # any other line break is inside a cell
_TIME = re.compile(r"(\d{4})[/-](\d+)[/-](\d+)[\sT]*(上午|下午)?\s*(\d+):(\d+)(?::(\d+))?")
_DEGREES = re.compile(r"\d{2,3}\.\d+")
_COUNTY = re.compile("[一-鿿]{2}[縣市]")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_COUNT = re.compile(r"(\d{1,4})(?:\.0*)?")
_MARKER = re.compile(
    r"(?P<denied>(?:非|不是|不算|並無|未|疑似?|是否|可能)(?:在|一?[場次個])?)?"
    r"(?:測試|演練|演習|誤報|兵推|兵棋推演|教育訓練|(?<![a-z])test(?![a-z]))(?!中心|[場廠站所區]|時(?!間)|途中|地[址點])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class EmicRow:
    number: str
    reported_at: datetime | None
    township: str  # with its county, spelt with 臺
    place: str
    words: str = ""
    point: tuple[float, float] | None = None  # latitude, longitude
    main_type: str = ""
    sub_type: str = ""
    status: str = ""
    source: str = ""  # such as 119消防署派遣系統
    injured: int = 0
    dead: int = 0
    trapped: int = 0
    missing: int = 0

    @property
    def is_finished(self) -> bool:
        return self.status in FINISHED

    @property
    def is_unreal(self) -> bool:
        """Only its words mark a test, a drill or a false alarm. 非演練, 疑似誤報 and 測試時 do not."""
        text = unicodedata.normalize("NFKC", f"{self.place}\n{self.words}")
        marks = list(_MARKER.finditer(text))
        return bool(marks) and not any(mark["denied"] for mark in marks)

    @property
    def harmed(self) -> dict[str, int]:
        counts = {name: getattr(self, name) for name in ("trapped", "missing", "injured", "dead")}
        return {name: count for name, count in counts.items() if count}

    @property
    def checksum(self) -> int:
        return zlib.crc32(f"{self.place}\t{self.words}\t{self.sub_type}\t{self.harmed}".encode())

    def is_in(self, township: str) -> bool:
        """By its place, if nobody has given it a township yet."""
        name = _spelt(township)
        return self.township == name or (name.startswith(self.township) and name in _spelt(self.place))


def read_emic_feed(content: bytes) -> list[EmicRow]:
    """The last of each number. Raises a Problem if it is some other page."""
    head, *records = _ROW.split(_text(content))
    if not records and not _is_only_a_title(head):
        raise Problem("emic.not_the_feed")
    rows = {row.number: row for row in map(_row, records)}
    if rows and not any(_COUNTY.match(row.township) for row in rows.values()):
        raise Problem("emic.not_the_feed")  # its encoding or columns have changed, so no row would be ours
    return _without_default_points(list(rows.values()))


def _text(content: bytes) -> str:
    if not content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.replace(b"\0", b"")  # a stray one would be taken for UTF-16
    try:
        text = decode(content)
    except Problem:  # one bad byte must not lose the other rows
        text = content.decode("utf-8-sig", errors="replace")
    return _CONTROL.sub("", text)


def _is_only_a_title(head: str) -> bool:
    written = [line for line in head.splitlines() if line.strip() and "CASE_ID" not in line]
    return bool(head.strip()) and len(written) <= 1 and not re.search(r"[<{\ufffd]", head)


def _row(record: str) -> EmicRow:
    """A tab in the text shifts what follows, so the type and the status are found by what they say."""
    cells = [cell.strip().strip('"') for cell in record.split("\t")]
    number, time, county, town, *rest = cells + [""] * (20 - len(cells))
    kind = next((n for n in range(3, len(rest) - 3) if rest[n] in EMIC_TYPES.values()), 3)
    status = next((n for n in range(len(rest) - 1, 0, -1) if rest[n] in _STATUSES), None)
    row = EmicRow(number, _moment(time), _spelt(county + town), _joined(rest[: kind - 2], _LONGEST_PLACE))
    if status is None or status < kind + 3:  # whatever it says may still be a cry for help
        said = [cell for cell in rest[kind - 2 : status] if re.search("[一-鿿]{2}", cell)]
        return replace(row, words=_joined(said, _LONGEST_WORDS), status=rest[status] if status else "")
    source, _, *counts = (rest[status + 1 :] + [""] * 6)[:6]
    injured, dead, trapped, missing = (int(n[1]) if n else 0 for n in map(_COUNT.fullmatch, counts))
    return replace(
        row,
        words=_joined(rest[kind + 2 : status], _LONGEST_WORDS),
        point=_point(rest[kind - 1]),
        main_type=rest[kind][:30],
        sub_type=rest[kind + 1][:30],
        status=rest[status],
        source=source[:30],
        injured=injured,
        dead=dead,
        trapped=trapped,
        missing=missing,
    )


def _joined(cells: list[str], most: int) -> str:
    """A long text keeps both ends."""
    text = " ".join(" ".join(cells).split())
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def _spelt(name: str) -> str:
    return name.replace("台", "臺")


def _moment(text: str) -> datetime | None:
    if not (found := _TIME.match(text)):
        return None
    try:
        year, month, day, hour, minute, second = (int(part or 0) for part in found.group(1, 2, 3, 5, 6, 7))
        hour = hour % 12 + 12 * (found[4] == "下午") if found[4] else hour
        return datetime(year, month, day, hour, minute, second, tzinfo=_TAIWAN) if year > 2000 else None
    except (ValueError, OverflowError):
        return None


def _point(text: str) -> tuple[float, float] | None:
    """The first of a list, in either order."""
    pair = sorted(map(float, _DEGREES.findall(text)[:2]))
    return (pair[0], pair[1]) if len(pair) == 2 and pair[0] < 90 < pair[1] < 180 else None


def _without_default_points(rows: list[EmicRow]) -> list[EmicRow]:
    """A point that different places share is only where the map stood when nobody moved it."""
    places: defaultdict[object, set[str]] = defaultdict(set)
    for row in rows:
        places[row.point].add(row.place)
    return [replace(row, point=None) if row.point and len(places[row.point]) > 1 else row for row in rows]
