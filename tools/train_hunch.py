"""Learns `locales/vocabulary/danger_weights.json`, by logistic regression.

    PYTHONPATH=. python tools/train_hunch.py FOLDER

Run it again after a change to the subjects of danger.toml, or to the sentences that it learns from.
It never sees the texts that are held out for measuring.
"""

import json
import sys
import tomllib
from collections import Counter
from pathlib import Path

import numpy as np

from bot.reading.reports.hunch import WEIGHTS, clues
from tools.measure_reader import READER, calls, label_of, read, reports

SPEECH = [Path(__file__).with_name("training_speech.toml"), Path("tests/reading/plain_speech.toml")]
RAREST_CLUE = 3  # texts
STEPS, STEP_SIZE, SHRINKAGE = 400, 0.5, 0.05
SLIGHTEST_WEIGHT = 0.1


def examples(folder: Path) -> dict[str, bool]:
    """Each text, and whether it tells of danger. Reports have no labels, so only trees and wires are used."""
    plain = ("路樹災情", "民生、基礎設施災情", "廣告招牌災情")
    found = {
        text: False
        for text, kind in reports(folder, held_out=False)
        if kind in plain and not read(text).life_at_risk
    }
    texts = [
        *(row.text for row in calls(folder, held_out=False)),
        *(folder / "rescue_texts.txt").read_text("utf-8").splitlines(),
    ]
    found |= {text: label_of(text) == "rescue" for text in texts if label_of(text) != "unclear"}
    for file in SPEECH:
        for label, sentences in tomllib.loads(file.read_text("utf-8")).items():
            found |= dict.fromkeys(sentences, label != "safe")
    held_out = {row.text for row in calls(folder, held_out=True)}
    return {text: danger for text, danger in found.items() if text not in held_out}


def train(labelled: dict[str, bool]) -> dict[str, float]:
    found = [clues(READER.masked(text)) for text in labelled]
    counts = Counter(clue for each in found for clue in each)
    known = {
        clue: n for n, clue in enumerate(sorted(c for c, count in counts.items() if count >= RAREST_CLUE))
    }
    entries = [
        (row, known[c], value) for row, each in enumerate(found) for c, value in each.items() if c in known
    ]
    rows, columns, values = map(np.array, zip(*sorted(entries), strict=True))
    truth = np.array(list(labelled.values()), dtype=float)
    weights, squares = np.zeros(len(known)), np.full(len(known), 1e-6)
    for _ in range(STEPS):  # AdaGrad
        errors = 1 / (1 + np.exp(-np.bincount(rows, values * weights[columns]))) - truth
        slope = np.bincount(columns, values * errors[rows]) + SHRINKAGE * weights
        squares += slope**2
        weights -= STEP_SIZE * slope / np.sqrt(squares)
    return {
        clue: round(float(weights[n]), 1) for clue, n in known.items() if abs(weights[n]) >= SLIGHTEST_WEIGHT
    }


if __name__ == "__main__":
    learnt = train(examples(Path(sys.argv[1])))
    Path(str(WEIGHTS)).write_text(
        json.dumps(learnt, ensure_ascii=False, indent=0, separators=(",", ":")) + "\n", "utf-8"
    )
    print(f"{len(learnt)} clues")
