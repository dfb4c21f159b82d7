"""A storm's reports: read from a file whose cells may be empty or wrong, or made up."""

import csv
import io
import random
import re
import sys
from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta

from bot.reading.tables.text_files import decode
from storage.categories import EMIC_TYPES, Category
from tests.support.town import TAIPEI, spot

_CATEGORIES = {name: category for category, name in EMIC_TYPES.items()}  # 其他災情 is OTHER, the later one
_FURTHEST = timedelta(days=30)  # from the middle report; beyond it a date is a typing mistake
_ONE_DIGIT = re.compile(r"(?<=[- ])(\d)\b")  # a spreadsheet saves 2024/7/5 8:05


class Unreadable(Exception):
    pass


@dataclass
class Row:
    reported_at: datetime
    place: str = ""
    position: tuple[float, float] | None = None
    category: Category = Category.OTHER
    text: str = ""
    rescue: bool = False
    started_at: datetime | None = None
    finished_at: datetime | None = None


@dataclass
class Storm:
    township: str
    rows: list[Row]  # in order of time

    @property
    def opens_at(self):
        return self.rows[0].reported_at - timedelta(hours=3)

    @property
    def ends_at(self):
        return self.rows[-1].reported_at + timedelta(hours=12)


def read(path):
    table = csv.DictReader(io.StringIO(decode(path.read_bytes()), newline=""))
    records = [{name: (cell or "").strip() for name, cell in each.items() if name} for each in table]
    townships = Counter(each["township"] for each in records if each.get("township"))
    rows = sorted(filter(None, map(_row, records)), key=lambda row: row.reported_at)
    if not (rows and townships):
        raise Unreadable(f"{path} has no row with a township and a reported_at")
    middle = rows[len(rows) // 2].reported_at
    rows = [row for row in rows if abs(row.reported_at - middle) < _FURTHEST]
    if left_out := len(records) - len(rows):
        print(f"{left_out} rows have no usable reported_at, and are left out", file=sys.stderr)
    return Storm(townships.most_common(1)[0][0], rows)


def made_up(reports=240):
    """A fictional cloudburst: most calls come in six hours, and one in six is a rescue."""
    chance, peak = random.Random(0), datetime(2026, 8, 10, 21, tzinfo=TAIPEI)
    routine = [
        (Category.FLOOD, "道路積水約30公分"),
        (Category.FLOOD, "住家一樓進水，需要抽水機"),
        (Category.TREE, "路樹倒塌擋住車道"),
        (Category.UTILITY, "整條巷子停電"),
        (Category.VEHICLE, "汽車泡水拋錨在路中間"),
        (Category.OTHER, ""),
    ]
    rescues = ["淹水到胸口，2人受困在二樓", "車子卡在地下道，駕駛出不來", "獨居老人行動不便，家裡進水"]
    rows = []
    for n in range(reports):
        at, rescue = peak + timedelta(hours=chance.triangular(-4, 12, 0)), n % 6 == 5
        category, text = (Category.FLOOD, chance.choice(rescues)) if rescue else chance.choice(routine)
        row = Row(at.replace(microsecond=0), f"虛構路{n + 1}號", spot(n % 120), category, text, rescue)
        row.started_at = at + timedelta(minutes=chance.uniform(10, 240)) if n % 4 else None
        row.finished_at = at + timedelta(hours=chance.uniform(1, 20)) if n % 10 else None
        rows.append(row)
    return Storm("彰化縣北斗鎮", sorted(rows, key=lambda row: row.reported_at))


def _row(cells):
    if not (reported_at := _time(cells.get("reported_at", ""))):
        return None
    started_at, finished_at = (
        at if (at := _time(cells.get(name, ""))) and timedelta() <= at - reported_at < _FURTHEST else None
        for name in ("started_at", "finished_at")
    )
    return Row(
        reported_at,
        cells.get("place", ""),
        _position(cells.get("latitude", ""), cells.get("longitude", "")),
        _CATEGORIES.get(cells.get("emic_type", ""), Category.OTHER),
        cells.get("text", ""),
        cells.get("rescue", "").lower() in ("1", "1.0", "true", "yes"),
        started_at,
        finished_at,
    )


def _time(cell):
    try:
        moment = datetime.fromisoformat(_ONE_DIGIT.sub(r"0\1", cell.replace("/", "-")))
    except ValueError:
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=TAIPEI)


def _position(latitude, longitude):
    """One that no phone could send is none. One in the wrong county is kept, as a wrong pin is."""
    try:
        position = float(latitude), float(longitude)
    except ValueError:
        return None
    return position if 0 < abs(position[0]) <= 90 and 0 < abs(position[1]) <= 180 else None
