"""A second opinion where the vocabulary is unsure: weights learnt from how EMIC's operators filed reports."""

import json
import math
import re
from collections import defaultdict
from functools import cache
from importlib.resources import files

from storage.categories import Category

WEIGHTS = files("locales") / "vocabulary" / "weights.json"  # written by tools/train_reader.py
_VOCABULARYS_SAY = 0.3


def clues(said: str, guessed: Category | None, *, sure: bool) -> dict[str, float]:
    """Each character and each pair of them in a folded sentence, and the vocabulary's own guess."""
    runs = re.findall(r"[^\W\da-z_]+", said)
    pieces = {run[at : at + size] for run in runs for size in (1, 2) for at in range(len(run) - size + 1)}
    found = dict.fromkeys(pieces, 1 / math.sqrt(len(pieces) or 1))
    return found | {f"#{guessed}{'!' if sure else '?'}": _VOCABULARYS_SAY, "#": _VOCABULARYS_SAY}


def second_opinion(said: str, guessed: Category) -> Category:
    found, weights = clues(said, guessed, sure=False), _weights()
    if sum(clue in weights for clue in found) <= 2:  # nothing that it has seen, such as English
        return guessed
    scores: dict[str, float] = defaultdict(float)
    for clue, strength in found.items():
        for category, weight in weights.get(clue, {}).items():
            scores[category] += strength * weight
    return Category(max(scores, key=lambda category: (scores[category], category)))


@cache
def _weights() -> dict[str, dict[str, float]]:
    loaded: dict[str, dict[str, float]] = json.loads(WEIGHTS.read_text("utf-8"))
    return loaded
