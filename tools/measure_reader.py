"""Measures the sentence reader on real reports. docs/reading.md gives the method and the figures.

python tools/measure_reader.py FOLDER
"""

import argparse
import csv
import hashlib
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import NamedTuple

from bot.reading.reports.sentence import Reader, Reading

REPORTS_HELD_OUT_FROM = 7200  # the rows are in order of time, so these come from the last storms
UNLABELLED = "其他災情"
LABELS = Path(__file__).with_name("danger_labels.toml")
UNSEEN = Path(__file__).with_name("unseen_speech.toml")
READER = Reader([], {})


class Row(NamedTuple):
    text: str
    main_type: str  # as EMIC's operators filed it


@cache
def read(text: str) -> Reading:
    return READER.read(text, datetime.now(UTC))


def digest(text: str) -> str:
    """Stands for a text in the labels, since the texts themselves are not in this repository."""
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def share(results: Iterable[bool]) -> str:
    counted = list(results)
    return f"{sum(counted)}/{len(counted)} = {sum(counted) / max(1, len(counted)):.1%}"


def calls(folder: Path, *, held_out: bool) -> list[Row]:
    """A quarter is held out, by a hash of the text."""
    rows = _rows(folder / "call_texts.csv")
    return [row for row in rows if (int(digest(row.text), 16) % 4 == 0) == held_out]


def reports(folder: Path, *, held_out: bool) -> list[Row]:
    """The last rows are held out, unless the same text occurs earlier."""
    rows = _rows(folder / "report_texts.csv")
    seen = {row.text for row in rows[:REPORTS_HELD_OUT_FROM]}
    return [row for row in rows if (row.text not in seen) == held_out]


def _rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [Row(row["text"], row["main_type"]) for row in csv.DictReader(file)]


def measure_types(name: str, rows: Sequence[Row]) -> None:
    readings = [(read(text), label) for text, label in rows if label != UNLABELLED]
    print(f"EMIC type, {name}")
    print("  right:          ", share(reading.emic_type == label for reading, label in readings))
    print("  sure:           ", share(reading.sure for reading, _ in readings))
    print("  right when sure:", share(each.emic_type == label for each, label in readings if each.sure))


def label_of(text: str) -> str:
    return _labels().get(digest(text), "other")


@cache
def _labels() -> dict[str, str]:
    listed = tomllib.loads(LABELS.read_text("utf-8"))
    return {each: label for label, digests in listed.items() for each in digests.split()}


def measure_danger(name: str, texts: Iterable[str]) -> None:
    by_label = defaultdict(list)
    for text in texts:
        by_label[label_of(text)].append(text)
    _print_levels(name, by_label)


def _print_levels(name: str, by_label: dict[str, list[str]]) -> None:
    print(f"Danger, {name}")
    for label, texts in sorted(by_label.items()):
        levels = ["weak" if read(text).hunch else read(text).danger for text in texts]
        shares = (
            f"{name} {share(each == name for each in levels)}" for name in ("certain", "possible", "weak")
        )
        print(f"  {label + ':':9}", ", ".join(shares))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", type=Path, help="holds call_texts.csv, report_texts.csv and rescue_texts.txt"
    )
    parser.add_argument("--held-out", action="store_true", help="score what is held out; not while tuning")
    arguments = parser.parse_args()
    folder, held_out = arguments.folder, arguments.held_out
    measure_types("reports", reports(folder, held_out=held_out))
    measure_types("calls", calls(folder, held_out=held_out))
    measure_danger("calls", (row.text for row in calls(folder, held_out=held_out)))
    if held_out:
        _print_levels("plain speech", tomllib.loads(UNSEEN.read_text("utf-8")))
    else:
        measure_danger(
            "texts with rescue words", (folder / "rescue_texts.txt").read_text("utf-8").splitlines()
        )


if __name__ == "__main__":
    main()
