"""Learns `locales/vocabulary/weights.json` from real reports, by softmax regression.

    PYTHONPATH=. python tools/train_reader.py FOLDER

Run it again after a large change to the vocabulary. It never sees the rows that are held out for measuring.
"""

import json
import sys
from collections import Counter
from pathlib import Path

import numpy as np

from bot.reading.folding import fold
from bot.reading.reports.weights import WEIGHTS, clues
from storage.categories import EMIC_TYPES, Category
from tools.measure_reader import READER, UNLABELLED, calls, read, reports

KINDS = [category for category in Category if EMIC_TYPES[category] != UNLABELLED]
RAREST_CLUE = 6  # reports; rarer ones are mostly names of places
STEPS, STEP_SIZE, SHRINKAGE = 300, 0.3, 0.1
SLIGHTEST_WEIGHT = 0.1


def examples(folder: Path) -> list[tuple[dict[str, float], int]]:
    """Each distinct report's clues and kind."""
    kinds = {EMIC_TYPES[category]: n for n, category in enumerate(KINDS)}
    found = []
    held_out = {row.text for row in calls(folder, held_out=True)}
    rows = dict.fromkeys([*reports(folder, held_out=False), *calls(folder, held_out=False)])
    for text, label in (row for row in rows if row.text not in held_out):
        reading, guess = read(text), READER.vocabularys_guess(text)
        if label in kinds and guess.category:
            said = fold(text.replace(reading.address, " ") if reading.address else text)
            found.append((clues(said, guess.category, sure=guess.sure), kinds[label]))
    return found


def train(found: list[tuple[dict[str, float], int]]) -> dict[str, dict[str, float]]:
    counts = Counter(clue for each, _ in found for clue in each)
    known = sorted(clue for clue, count in counts.items() if count >= RAREST_CLUE)
    x = np.array([[each.get(clue, 0) for clue in known] for each, _ in found], dtype=np.float32)
    y = np.eye(len(KINDS), dtype=np.float32)[[kind for _, kind in found]]
    weights = np.zeros((len(known), len(KINDS)), dtype=np.float32)
    squares = np.full_like(weights, 1e-6)
    for _ in range(STEPS):  # AdaGrad
        odds = np.exp((scores := x @ weights) - scores.max(axis=1, keepdims=True))
        slope = x.T @ (odds / odds.sum(axis=1, keepdims=True) - y) + SHRINKAGE * weights
        squares += slope**2
        weights -= STEP_SIZE * slope / np.sqrt(squares)
    return {
        clue: {
            kind.value: round(float(w), 1)
            for kind, w in zip(KINDS, row, strict=True)
            if abs(w) >= SLIGHTEST_WEIGHT
        }
        for clue, row in zip(known, weights, strict=True)
    }


if __name__ == "__main__":
    learnt = train(examples(Path(sys.argv[1])))
    rows = (
        f"{json.dumps(clue, ensure_ascii=False)}:{json.dumps(each, separators=(',', ':'))}"
        for clue, each in learnt.items()
    )
    Path(str(WEIGHTS)).write_text("{\n" + ",\n".join(rows) + "\n}\n", "utf-8")
    print(f"{len(learnt)} clues")
