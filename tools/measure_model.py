"""Measures danger as the bot weighs it, with and without the model. docs/model.md gives the figures.

PYTHONPATH=. python tools/measure_model.py MODEL_FOLDER CALLS_FOLDER [--held-out]
"""

import argparse
import os
import statistics
import time
from collections import defaultdict
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as in the model's own process

from bot.eoc.intake import danger
from bot.eoc.intake.danger import Sign
from bot.reading.model.encoder import Encoder
from bot.reading.model.files import TRAINED
from storage.tellings import Opinion
from tools import model_examples
from tools.measure_reader import calls, label_of, read, share

LEVELS = {"noticed": Sign.FAINT, "raised": Sign.WEAK, "certain": Sign.CERTAIN}

Samples = dict[str, list[str]]


def for_checking(folder: Path) -> Samples:
    samples = defaultdict(list)
    for source, labelled in (("speech", model_examples.fictional()), ("calls", model_examples.real(folder))):
        for text in filter(model_examples.is_for_checking, labelled):
            samples[f"{source}, {'danger' if labelled[text] else 'harmless'}"].append(text)
    return samples


def held_out(folder: Path) -> Samples:
    samples: Samples = defaultdict(list)
    for (label, kind), texts in model_examples.by_kind(model_examples.SPEECH / "apart.toml").items():
        samples[f"speech, {label}"] += texts
        samples[f"speech, {label}: {kind}"] += texts
    for row in calls(folder, held_out=True):
        samples[f"calls, {label_of(row.text)}"].append(row.text)
    return samples


def report(name: str, texts: list[str], opinions: dict[str, Opinion]) -> None:
    """What is noticed is at least shown to the desk. What is raised rings an alarm, or is dispatched."""
    alone = [danger.sign_of(text, read, placed=bool(read(text).address)) for text in texts]
    helped = [
        danger.reconsidered(sign, [opinions[text]], elsewhere=read(text).elsewhere)
        for text, sign in zip(texts, alone, strict=True)
    ]
    print(name)
    for by, signs in (("rules", alone), ("both", helped)):
        shares = (f"{level} {share(sign >= least for sign in signs)}" for level, least in LEVELS.items())
        print(f"  {by:6}", ", ".join(shares))
    suspected, cleared = (
        share(opinions[text] is each for text in texts) for each in (Opinion.DANGER, Opinion.HARMLESS)
    )
    print(f"  model  danger {suspected}, harmless {cleared}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="the folder that `eocbot model fetch` filled")
    parser.add_argument("calls", type=Path, help="the folder that tools/measure_reader.py reads")
    parser.add_argument("--trained", type=Path, default=TRAINED)
    parser.add_argument("--held-out", action="store_true", help="score what is kept apart; not while tuning")
    arguments = parser.parse_args()
    samples = (held_out if arguments.held_out else for_checking)(arguments.calls)
    encoder, opinions, seconds = Encoder(arguments.model, arguments.trained), {}, {}
    for text in {text for texts in samples.values() for text in texts}:
        began = time.process_time()
        opinions[text] = danger.opinion_of(encoder.chance(text))
        seconds[text] = time.process_time() - began
    for name, texts in sorted(samples.items()):
        report(name, texts, opinions)
        cuts = statistics.quantiles([1000 * seconds[text] for text in texts], n=20, method="inclusive")
        print(f"  time   median {cuts[9]:.0f} ms, 95th percentile {cuts[-1]:.0f} ms")


if __name__ == "__main__":
    main()
