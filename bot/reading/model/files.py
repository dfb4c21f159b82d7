"""The model's files: which they are, where they come from, and whether a folder holds them intact."""

import hashlib
from pathlib import Path
from typing import NamedTuple


class File(NamedTuple):
    name: str
    size: int
    sha256: str

    def is_intact_at(self, path: Path) -> bool:
        if not path.is_file() or path.stat().st_size != self.size:
            return False
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest() == self.sha256


HUB = "https://huggingface.co"
REPOSITORY = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
REVISION = "e8f8c211226b894fcb81acc59f3b34ba3efd5f42"
TOKENS = File(
    "sentencepiece.bpe.model", 5_069_051, "cfc8146abe2a0488e9e2a0c56de7952f7c11ab059eca145a0a727afce0db2865"
)
WEIGHTS = File(
    "model.safetensors", 470_641_600, "eaa086f0ffee582aeb45b36e34cdd1fe2d6de2bef61f8a559a1bbc9bd955917b"
)
FILES = (TOKENS, WEIGHTS)
TRAINED = Path(__file__).with_name("danger.npz")  # ours, written by tools/train_model.py


def is_fetched(folder: Path) -> bool:
    """Someone has put a model there, intact or not."""
    return any((folder / file.name).exists() for file in FILES)


def damaged(folder: Path) -> list[str]:
    """The files that are missing or altered. It reads them all, which takes a second or more."""
    return [file.name for file in FILES if not file.is_intact_at(folder / file.name)]
