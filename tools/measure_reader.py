"""Measures the sentence reader on real reports. docs/reading.md gives the method and the figures.

python tools/measure_reader.py report_texts.csv rescue_texts.txt
"""

import argparse
import csv
import hashlib
import tomllib
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path

from bot.reading.sentence import Reader, Reading

HELD_OUT_FROM = 7200  # the rows are in order of time, so these come from the last storms
UNLABELLED = "其他災情"
LABELS = Path(__file__).with_name("rescue_labels.toml")
UNSEEN = Path(__file__).with_name("unseen_speech.toml")
READER = Reader([], {})


def read(text: str) -> Reading:
    return READER.read(text, datetime.now(UTC))


def share(results: Iterable[bool]) -> str:
    counted = list(results)
    return f"{sum(counted)}/{len(counted)} = {sum(counted) / max(1, len(counted)):.1%}"


def split(path: Path) -> dict[str, list[dict[str, str]]]:
    """A text that occurs among the tuning rows is never held out."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    tuning, later = rows[:HELD_OUT_FROM], rows[HELD_OUT_FROM:]
    seen = {row["text"] for row in tuning}
    return {
        "tuning": tuning + [row for row in later if row["text"] in seen],
        "held out": [row for row in later if row["text"] not in seen],
    }


def measure_types(name: str, rows: list[dict[str, str]]) -> None:
    readings = [(read(row["text"]), row["main_type"]) for row in rows if row["main_type"] != UNLABELLED]
    print(f"EMIC type, {name}")
    print("  right:          ", share(reading.emic_type == label for reading, label in readings))
    # Operators file a bare 2人受困 under the storm of the day, which the text does not tell.
    told = [each for each in readings if not (each[0].life_at_risk and each[0].emic_type == UNLABELLED)]
    print("  cause told:     ", share(reading.emic_type == label for reading, label in told))
    print("  sure:           ", share(reading.sure for reading, _ in readings))
    print(
        "  right when sure:", share(reading.emic_type == label for reading, label in readings if reading.sure)
    )


def measure_rescues(path: Path) -> None:
    labels = tomllib.loads(LABELS.read_text("utf-8"))
    if hashlib.sha256(path.read_bytes()).hexdigest() != labels["sha256"]:
        raise SystemExit(f"{path} is not the file that {LABELS.name} labels")
    lines = path.read_text("utf-8").splitlines()
    flagged = {number: read(line).life_at_risk for number, line in enumerate(lines, 1)}
    at_risk = flagged.keys() - {*labels["denial"], *labels["idle"], *labels["unclear"]}
    print("Life at risk, flagged")
    for name, numbers in (
        ("at risk", at_risk),
        *((key, labels[key]) for key in ("denial", "idle", "unclear")),
    ):
        print(f"  {name + ':':16}", share(flagged[number] for number in numbers))


def measure_speech() -> None:
    print("Life at risk in unseen plain speech, flagged")
    for name, sentences in tomllib.loads(UNSEEN.read_text("utf-8")).items():
        print(f"  {name.replace('_', ' ') + ':':16}", share(read(each).life_at_risk for each in sentences))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reports", type=Path, help="CSV with the columns text and main_type")
    parser.add_argument("rescues", type=Path, nargs="?", help="the texts that rescue_labels.toml labels")
    parser.add_argument(
        "--held-out", action="store_true", help="score the held-out rows too; not while tuning"
    )
    arguments = parser.parse_args()
    for name, rows in split(arguments.reports).items():
        if name == "tuning" or arguments.held_out:
            measure_types(name, rows)
    if arguments.rescues:
        measure_rescues(arguments.rescues)
    if arguments.held_out:
        measure_speech()


if __name__ == "__main__":
    main()
