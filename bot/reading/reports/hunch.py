"""A hunch of danger where no word list has one: weights learnt from labelled calls and plain speech."""

import json
import math
import re
from functools import cache
from importlib.resources import files

WEIGHTS = files("locales") / "vocabulary" / "danger_weights.json"  # written by tools/train_hunch.py
THRESHOLD = 0.6  # the chance above which someone is asked
_SHORTEST, _LONGEST = 3, 300  # characters


def clues(masked: str) -> dict[str, float]:
    """Each run of up to three characters in a sentence whose people and things are masked by their kinds."""
    runs = re.findall(r"[^\W\da-z_]+", masked[-_LONGEST:])
    pieces = {run[at : at + size] for run in runs for size in (1, 2, 3) for at in range(len(run) - size + 1)}
    return dict.fromkeys(pieces, 1 / math.sqrt(len(pieces) or 1)) | {"#": 0.3}


def suggests_danger(masked: str) -> bool:
    if len(re.findall(r"[^\W\da-z_]", masked)) < _SHORTEST:
        return False
    weights = _weights()
    score = sum(strength * weights.get(clue, 0) for clue, strength in clues(masked).items())
    return score > math.log(THRESHOLD / (1 - THRESHOLD))


@cache
def _weights() -> dict[str, float]:
    loaded: dict[str, float] = json.loads(WEIGHTS.read_text("utf-8"))
    return loaded
