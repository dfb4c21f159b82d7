"""Reads gammu-smsd's `inbox`, where each part of a long text is a file of its own."""

import codecs
import hashlib
import logging
import os
import re
import time
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from bot.reading.phones import read_phone

log = logging.getLogger(__name__)
_NAME = re.compile(r"IN(?P<date>\d{8})_(?P<time>\d{6})_(?P<serial>\d+)_(?P<sender>.*)_(?P<part>\d+)\.txt")
_MOST_BYTES = 4096  # of a file; a part is at most 320


@dataclass(frozen=True)
class _Part:
    path: Path
    sender: str
    serial: str
    index: int
    stamp: int  # the network's time, as digits
    written_ns: int
    size: int


@dataclass(frozen=True)
class Arrival:
    key: str
    phone: str
    body: str | None  # none if it cannot be read
    age: timedelta
    parts: list[_Part]


class Arrivals:
    def __init__(self, inbox: Path) -> None:
        self._inbox = inbox
        self._seen: set[_Part] = set()
        self._passed_over: set[_Part] = set()  # told of once, and tried again at each look
        self._stuck: set[_Part] = set()  # read, and could not be removed

    def complete(self) -> list[Arrival]:
        """A sender's files count once they are unchanged between two looks, as gammu may be mid-text."""
        parts = {part for path in self._inbox.iterdir() if (part := _part(path))} - self._stuck
        writing, self._seen = {part.sender for part in parts - self._seen}, parts
        self._passed_over &= parts
        words = {part: _decoded(part.path) for part in parts if part.sender not in writing}
        readable = {part: text for part, text in words.items() if text is not None}
        return [
            *(_arrival(text, "".join(readable[part] for part in text)) for text in _joined([*readable])),
            *(
                _arrival(text, None)
                for text in _joined([*words.keys() - readable.keys() - self._passed_over])
            ),
        ]

    def pass_over(self, arrival: Arrival) -> None:
        self._passed_over.update(arrival.parts)
        log.error("a text in gammu's inbox cannot be read: run eocbot doctor")

    def remove(self, arrival: Arrival) -> None:
        try:
            for part in arrival.parts:
                part.path.unlink(missing_ok=True)
        except OSError as error:
            self._stuck.update(arrival.parts)
            log.error(
                "a text in gammu's inbox cannot be removed (%s): run eocbot doctor", type(error).__name__
            )


def _part(path: Path) -> _Part | None:
    if not (name := _NAME.fullmatch(path.name)):
        return None
    try:
        status = path.stat() if os.path.exists(path) else path.lstat()  # noqa: PTH110 (Path's own may raise)
    except FileNotFoundError:  # it has just been taken away
        return None
    stamp = int(name["date"] + name["time"])
    return _Part(
        path, name["sender"], name["serial"], int(name["part"]), stamp, status.st_mtime_ns, status.st_size
    )


def _joined(parts: list[_Part]) -> list[list[_Part]]:
    """Oldest first. Each part has its own time, so it joins the nearest text that has come up to it."""
    texts: list[list[_Part]] = []
    for part in sorted(parts, key=lambda part: (part.index, part.stamp, part.serial)):
        before = (part.sender, part.serial, part.index - 1)
        if open_ones := [t for t in texts if (t[-1].sender, t[-1].serial, t[-1].index) == before]:
            min(open_ones, key=lambda text: abs(text[-1].stamp - part.stamp)).append(part)
        else:
            texts.append([part])
    return texts


def _arrival(parts: list[_Part], joined: str | None) -> Arrival:
    """The age is the file's, since the time in its name is in the network's zone, which it does not say."""
    first = parts[0]
    # A character may be split between two parts.
    body = joined and joined.encode("utf-16", "surrogatepass").decode("utf-16", "replace").strip()
    # Gammu uses a name again once its file is gone.
    key = hashlib.sha256(f"{first.path.name!a} {first.written_ns}".encode()).hexdigest()[:32]
    age = timedelta(seconds=max(0, time.time() - first.written_ns / 1e9))
    sender = read_phone(first.sender) or re.sub(r"[^\w+]", "", first.sender)
    return Arrival(key, sender, body, age, parts)


def _decoded(path: Path) -> str | None:
    """Without `inboxformat = unicode` gammu writes in the system's encoding, which on Windows is Big5."""
    try:
        if not path.is_file():  # opening a pipe would wait for ever
            return None
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES)
    except OSError:
        return None
    if content.startswith((codecs.BOM_UTF16_BE, codecs.BOM_UTF16_LE)):
        return content[: len(content) // 2 * 2].decode("utf-16", "surrogatepass").partition("\0")[0]
    readings = (
        content.partition(b"\0")[0].decode(encoding, "replace") for encoding in ("utf-8-sig", "cp950")
    )
    return min(readings, key=lambda text: text.count("\ufffd"))
