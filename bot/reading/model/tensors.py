"""Reads a safetensors file piece by piece. The library maps all 470 MB, and most of that is never needed."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float32]


class Tensors:
    """The file is the length of a JSON header, the header, and then the numbers."""

    def __init__(self, file: Path) -> None:
        self._file = file
        with file.open("rb") as stream:
            length = int.from_bytes(stream.read(8), "little")
            self._header, self._start = json.loads(stream.read(length)), 8 + length

    @property
    def names(self) -> list[str]:
        return [name for name, entry in self._header.items() if entry.get("dtype") == "F32"]

    def __getitem__(self, name: str) -> Array:
        shape, (start, end) = self._header[name]["shape"], self._header[name]["data_offsets"]
        return np.fromfile(self._file, np.float32, (end - start) // 4, offset=self._start + start).reshape(
            shape
        )

    def rows(self, name: str, numbers: Sequence[int]) -> Array:
        width, start = self._header[name]["shape"][1], self._start + self._header[name]["data_offsets"][0]
        rows = np.empty((len(numbers), width), np.float32)
        with self._file.open("rb", buffering=0) as stream:
            for row, number in zip(rows, numbers, strict=True):
                stream.seek(start + number * width * 4)
                row[:] = np.frombuffer(stream.read(width * 4), np.float32)
        return rows
