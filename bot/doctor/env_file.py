"""Mistakes in `.env` that are otherwise passed over in silence. No line is shown, as it may hold a token."""

import io
from collections.abc import Iterator
from pathlib import Path

from dotenv.parser import parse_stream

from bot.doctor.finding import Finding, warning
from bot.settings import Settings

_PREFIX = "EOCBOT_"


def check() -> Iterator[Finding]:
    file = Path(".env")
    if file.is_file():
        if numbers := list(_ignored_lines(file.read_text("utf-8-sig"))):
            yield warning("env.ignored", numbers=", ".join(map(str, numbers)))
    elif Path(".env.txt").exists():  # Notepad adds the ending, and Windows hides it
        yield warning("env.misnamed")


def _ignored_lines(text: str) -> Iterator[int]:
    ours = {_PREFIX + name.upper() for name in Settings.model_fields}
    for setting in parse_stream(io.StringIO(text)):
        name, (written, first_line) = (setting.key or "").upper(), setting.original
        misspelt = name.startswith(_PREFIX) and name not in ours
        if setting.error or misspelt or (name and setting.value is None):
            yield first_line + written.removesuffix(written.lstrip()).count("\n")  # past blank lines
