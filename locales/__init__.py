"""Every sentence a user reads. A language is a folder of TOML files, merged into one table of dotted keys."""

import tomllib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any, Literal, get_args

Language = Literal["zh-TW", "en"]
LANGUAGES: tuple[Language, ...] = get_args(Language)


class Wording:
    """Call it for a sentence: `t("case.receipt", number="115-0001")`."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self.sentences: dict[str, str] = {}
        for file in (files(__name__) / language).iterdir():
            if file.name.endswith(".toml"):
                for key, sentence in _flattened(tomllib.loads(file.read_text("utf-8"))):
                    if key in self.sentences:
                        raise ValueError(f"{language}/{file.name} repeats {key}")
                    self.sentences[key] = sentence

    def __call__(self, key: str, /, **values: object) -> str:
        return self.sentences[key].format_map(values)

    def __contains__(self, key: str) -> bool:
        return key in self.sentences

    def join(self, items: list[str]) -> str:
        return self("list.separator").join(items)

    def settings_template(self) -> str:
        """A commented `township.toml`, from the numbered pieces in `settings/`."""
        pieces = sorted((files(__name__) / self.language / "settings").iterdir(), key=lambda file: file.name)
        return "\n".join(piece.read_text("utf-8") for piece in pieces)


@cache
def wording(language: Language) -> Wording:
    return Wording(language)


def in_every_language(key: str) -> list[str]:
    """For words that people type, which are understood whatever the township's language."""
    return [wording(language)(key) for language in LANGUAGES]


def _flattened(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
