"""Changes values in `.env`, and leaves every other line as it is."""

import io
import os
import re
from pathlib import Path

from dotenv.parser import parse_stream

from bot.problem import Problem
from storage.folder import write_private

FILE = Path(".env")
_PLAIN = re.compile(r"[A-Za-z0-9_+/=:.~%@-]*")  # needs no quotes, and cannot begin another line


def pasted(text: str) -> str:
    """A token without the spaces and line breaks that copying adds."""
    token = re.sub(r"[\s\u200b\ufeff]", "", text)
    if not token or not _PLAIN.fullmatch(token):
        raise Problem("setup.not_a_token")
    return token


def save(**settings: str) -> None:
    """By their names in `Settings`. An empty value turns one off."""
    wanted = {f"EOCBOT_{name.upper()}": value for name, value in settings.items()}
    for name, value in wanted.items():
        if not _PLAIN.fullmatch(value):
            raise Problem("setup.not_a_token")
        if (os.environ.get(name) or value) != value:
            raise Problem("setup.overridden", name=name)
    parts, absent = [], dict(wanted)
    for line in parse_stream(io.StringIO(FILE.read_text("utf-8-sig") if FILE.exists() else "")):
        written, name = line.original.string, (line.key or "").upper()
        if name in wanted:
            blank_lines, comment = written.removesuffix(written.lstrip()), re.search(r"[ \t]+#.*", written)
            # After an empty value, a comment would be read as the value.
            value = wanted[name] or ('""' if comment else "")
            written = f"{blank_lines}{name}={value}{comment[0] if comment else ''}\n"
            absent.pop(name, None)
        parts.append(written if written.endswith("\n") else written + "\n")
    parts += [f"{name}={value}\n" for name, value in absent.items() if value]
    write_private(FILE.resolve(), "".join(parts).encode())
