"""The model in NumPy: a BERT encoder with our adapters added in, and our head on the mean of its tokens."""

import math
from pathlib import Path

import numpy as np

from bot.reading.model.files import TOKENS, TRAINED, WEIGHTS
from bot.reading.model.tensors import Array, Tensors
from bot.reading.model.tokens import Tokenizer

LAYERS, HEADS = 12, 12
QUERY, KEY, VALUE = (f"attention.self.{name}" for name in ("query", "key", "value"))
MIXED, WIDE, NARROW = "attention.output.dense", "intermediate.dense", "output.dense"
WORDS = "embeddings.word_embeddings.weight"  # 384 MB, so its rows stay on disk
_FIRST_WINDOWS, _LAST_WINDOWS = 8, 4  # of a very long text, which would keep others waiting


class Encoder:
    def __init__(self, folder: Path, trained: Path = TRAINED) -> None:
        self._tokenizer, self._base = Tokenizer(folder / TOKENS.name), Tensors(folder / WEIGHTS.name)
        self._weights = {name: self._base[name] for name in self._base.names if name != WORDS}
        with np.load(trained) as ours:
            self._head, self._bias = ours["head"].astype(np.float32), float(ours["bias"])
            for name in (each.removesuffix(".up") for each in ours.files if each.endswith(".up")):
                up, down = (ours[f"{name}.{side}"].astype(np.float32) for side in ("up", "down"))
                self._weights[f"{name}.weight"] += up @ down

    def chance(self, text: str) -> float:
        """That it tells of a life at risk, from 0 to 1. A long text counts by its gravest stretch."""
        windows = self._tokenizer.windows(text)
        del windows[_FIRST_WINDOWS:-_LAST_WINDOWS]
        return 1 / (1 + math.exp(-max(map(self._score, windows))))

    def _score(self, tokens: list[int]) -> float:
        state = self._base.rows(WORDS, tokens) + self._weights["embeddings.token_type_embeddings.weight"][0]
        state += self._weights["embeddings.position_embeddings.weight"][: len(tokens)]
        state = self._normal(state, "embeddings")
        for layer in (f"encoder.layer.{n}." for n in range(LAYERS)):
            mixed = self._linear(self._attend(state, layer), layer + MIXED)
            state = self._normal(state + mixed, layer + "attention.output")
            narrow = self._linear(_gelu(self._linear(state, layer + WIDE)), layer + NARROW)
            state = self._normal(state + narrow, layer + "output")
        return float(state.mean(0) @ self._head) + self._bias

    def _attend(self, state: Array, layer: str) -> Array:
        query, key, value = (
            self._linear(state, layer + name).reshape(len(state), HEADS, -1).swapaxes(0, 1)
            for name in (QUERY, KEY, VALUE)
        )
        scores = query @ key.swapaxes(1, 2) / math.sqrt(query.shape[-1])
        shares = np.exp(scores - scores.max(-1, keepdims=True))
        attended: Array = (shares / shares.sum(-1, keepdims=True)) @ value
        return attended.swapaxes(0, 1).reshape(state.shape)

    def _linear(self, state: Array, name: str) -> Array:
        return (self._weights[f"{name}.weight"] @ state.T).T + self._weights[f"{name}.bias"]

    def _normal(self, state: Array, name: str) -> Array:
        centred = state - state.mean(-1, keepdims=True)
        scaled: Array = centred / np.sqrt((centred * centred).mean(-1, keepdims=True) + 1e-12)
        return scaled * self._weights[f"{name}.LayerNorm.weight"] + self._weights[f"{name}.LayerNorm.bias"]


def _gelu(state: Array) -> Array:
    """By tanh, as in training, since NumPy has no erf."""
    smoothed: Array = 0.5 * state * (1 + np.tanh(0.7978846 * (state + 0.044715 * state * state * state)))
    return smoothed
