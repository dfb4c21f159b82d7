"""Text as the numbers that the base model knows it by."""

from pathlib import Path

from sentencepiece import SentencePieceProcessor

from bot.reading.folding import fold

WINDOW = 62  # tokens read at once
_OVERLAP = 16
_START, _END, _UNKNOWN = 0, 2, 3  # XLM-R's own. Its other numbers are SentencePiece's plus one


class Tokenizer:
    def __init__(self, file: Path) -> None:
        self._pieces = SentencePieceProcessor(model_proto=file.read_bytes())

    def windows(self, text: str) -> list[list[int]]:
        """One for a sentence, and overlapping ones for a long text."""
        plain = fold(text).encode(errors="ignore").decode().lower()
        tokens = [each + 1 if each else _UNKNOWN for each in self._pieces.encode(plain)]
        starts = range(0, max(1, len(tokens) - _OVERLAP), WINDOW - _OVERLAP)
        return [[_START, *tokens[start : start + WINDOW], _END] for start in starts]
