"""Learns `bot/reading/model/danger.npz`: low-rank adapters and a head for the base model.

    pip install torch
    PYTHONPATH=. python tools/train_model.py MODEL_FOLDER CALLS_FOLDER

It takes about ten minutes on one core, and never sees the texts that are held out or kept apart.
"""

import argparse
import random
import time
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from bot.reading.model.encoder import HEADS, KEY, LAYERS, MIXED, NARROW, QUERY, VALUE, WIDE, WORDS
from bot.reading.model.files import TOKENS, TRAINED, WEIGHTS
from bot.reading.model.tensors import Tensors
from bot.reading.model.tokens import Tokenizer
from tools import model_examples

RANK, SCALE, DROPOUT = 8, 2.0, 0.1
BATCH, STEP_SIZE, WARM_UP, SMOOTHING = 16, 1.2e-3, 0.06, 0.02
ADAPTED = [f"encoder.layer.{n}.{name}" for n in range(LAYERS) for name in (QUERY, VALUE, WIDE, NARROW)]

Example = tuple[list[int], bool]


class Learner:
    """`Encoder`'s arithmetic, in batches and with gradients."""

    def __init__(self, folder: Path) -> None:
        self.file = Tensors(folder / WEIGHTS.name)
        self.base = {name: torch.from_numpy(self.file[name]) for name in self.file.names}
        self.ours = {"head": torch.randn(self.base[WORDS].shape[1]) * 0.02, "bias": torch.zeros(())}
        for name in ADAPTED:
            outputs, inputs = self.base[f"{name}.weight"].shape
            self.ours[f"{name}.down"] = torch.randn(RANK, inputs) / (3 * inputs) ** 0.5
            self.ours[f"{name}.up"] = torch.zeros(outputs, RANK)
        for each in self.ours.values():
            each.requires_grad_()

    def scores(self, texts: list[list[int]]) -> Tensor:
        longest = max(map(len, texts))
        tokens = torch.tensor([text + [1] * (longest - len(text)) for text in texts])
        is_text = tokens != 1
        state = self.base[WORDS][tokens] + self.base["embeddings.token_type_embeddings.weight"][0]
        state = self._normal(
            state + self.base["embeddings.position_embeddings.weight"][:longest], "embeddings"
        )
        state = functional.dropout(state, DROPOUT)
        for layer in (f"encoder.layer.{n}." for n in range(LAYERS)):
            query, key, value = (
                self._linear(state, layer + name).unflatten(-1, (HEADS, -1)).transpose(1, 2)
                for name in (QUERY, KEY, VALUE)
            )
            attended = functional.scaled_dot_product_attention(query, key, value, is_text[:, None, None])
            mixed = self._linear(attended.transpose(1, 2).flatten(2), layer + MIXED)
            state = self._normal(state + mixed, layer + "attention.output")
            wide = functional.gelu(self._linear(state, layer + WIDE), approximate="tanh")
            narrow = functional.dropout(self._linear(wide, layer + NARROW), DROPOUT)
            state = self._normal(state + narrow, layer + "output")
        mean = (state * is_text[..., None]).sum(1) / is_text.sum(1, keepdim=True)
        return mean @ self.ours["head"] + self.ours["bias"]

    def save(self, file: Path) -> None:
        scaled = {name: each * (SCALE if name.endswith(".up") else 1) for name, each in self.ours.items()}
        np.savez_compressed(file, **{name: each.detach().half().numpy() for name, each in scaled.items()})

    def _linear(self, state: Tensor, name: str) -> Tensor:
        result = functional.linear(state, self.base[f"{name}.weight"], self.base[f"{name}.bias"])
        if name not in ADAPTED:
            return result
        return result + (state @ self.ours[f"{name}.down"].T * SCALE) @ self.ours[f"{name}.up"].T

    def _normal(self, state: Tensor, name: str) -> Tensor:
        weight, bias = (self.base[f"{name}.LayerNorm.{part}"] for part in ("weight", "bias"))
        return functional.layer_norm(state, weight.shape, weight, bias, 1e-12)


def batches(folder: Path, calls: Path, epochs: int) -> list[list[Example]]:
    """Each epoch has the fictional sentences, new composed ones, and half of the real ones."""
    tokenizer, dice, found = Tokenizer(folder / TOKENS.name), random.Random(0), []
    fictional, real = model_examples.fictional(), model_examples.real(calls)
    for epoch in range(epochs):
        speech = model_examples.composed(dice) | fictional
        texts = [(text, model_examples.varied(text, dice), danger) for text, danger in speech.items()]
        texts += [(text, text, danger) for text, danger in real.items()][epoch % 2 :: 2]
        examples = [
            (windows[0], danger)
            for text, written, danger in texts
            if not model_examples.is_for_checking(text)
            and (len(windows := tokenizer.windows(written)) == 1 or not danger)
        ]
        examples.sort(key=lambda each: len(each[0]) + 3 * dice.random())
        grouped = [examples[start : start + BATCH] for start in range(0, len(examples), BATCH)]
        found += dice.sample(grouped, len(grouped))
    return found


def train(learner: Learner, steps: list[list[Example]]) -> None:
    optimizer = torch.optim.AdamW(learner.ours.values(), STEP_SIZE, foreach=True)
    losses = []
    for n, batch in enumerate(steps, 1):
        done = n / len(steps)
        optimizer.param_groups[0]["lr"] = STEP_SIZE * min(done / WARM_UP, (1 - done) / (1 - WARM_UP))
        truth = torch.tensor([1 - SMOOTHING if danger else SMOOTHING for _, danger in batch])
        loss = functional.binary_cross_entropy_with_logits(learner.scores([text for text, _ in batch]), truth)
        optimizer.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(learner.ours.values(), 1.0)
        optimizer.step()
        losses.append(loss.item())
        if n % 25 == 0:
            print(
                f"{n}/{len(steps)}  loss {np.mean(losses[-25:]):.3f}  {time.process_time():.0f} s", flush=True
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="the folder that `eocbot model fetch` filled")
    parser.add_argument("calls", type=Path, help="the folder that tools/measure_reader.py reads")
    parser.add_argument("--epochs", type=int, default=5)
    parser.add_argument("--output", type=Path, default=TRAINED)
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(0)
    learner = Learner(arguments.model)
    train(learner, batches(arguments.model, arguments.calls, arguments.epochs))
    learner.save(arguments.output)


if __name__ == "__main__":
    main()
