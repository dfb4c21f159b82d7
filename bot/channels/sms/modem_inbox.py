"""Reads gammu-smsd's `inbox`, where each part of a long text is a file of its own."""

import codecs
import hashlib
import logging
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
    body: str
    age: timedelta
    parts: list[_Part]


class Arrivals:
    def __init__(self, inbox: Path) -> None:
        self._inbox = inbox
        self._seen: set[_Part] = set()
        self._stuck: set[_Part] = set()  # could not be read or removed, and is logged only once

    def complete(self) -> list[Arrival]:
        """A sender's files count once they are unchanged between two looks, as gammu may be mid-text."""
        parts = {part for path in self._inbox.iterdir() if (part := _part(path))} - self._stuck
        writing, self._seen = {part.sender for part in parts - self._seen}, parts
        arrivals = []
        for text in _joined([part for part in parts if part.sender not in writing]):
            try:
                arrivals.append(_read(text))
            except OSError as error:
                self._give_up(text, "read", error)
        return arrivals

    def remove(self, arrival: Arrival) -> None:
        try:
            for part in arrival.parts:
                part.path.unlink(missing_ok=True)
        except OSError as error:
            self._give_up(arrival.parts, "removed", error)

    def _give_up(self, parts: list[_Part], verb: str, error: OSError) -> None:
        self._stuck.update(parts)
        log.error("a text in gammu's inbox cannot be %s (%s): run eocbot doctor", verb, type(error).__name__)


def _part(path: Path) -> _Part | None:
    if not (name := _NAME.fullmatch(path.name)):
        return None
    status, stamp = path.stat(), int(name["date"] + name["time"])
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


def _read(parts: list[_Part]) -> Arrival:
    """The age is the file's, since the time in its name is in the network's zone, which it does not say."""
    first, joined = parts[0], "".join(_decoded(part.path) for part in parts)
    # A character may be split between two parts.
    body = joined.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    # Gammu uses a name again once its file is gone.
    key = hashlib.sha256(f"{first.path.name!a} {first.written_ns}".encode()).hexdigest()[:32]
    age = timedelta(seconds=max(0, time.time() - first.written_ns / 1e9))
    sender = read_phone(first.sender) or re.sub(r"[^\w+]", "", first.sender)
    return Arrival(key, sender, body.strip(), age, parts)


def _decoded(path: Path) -> str:
    with path.open("rb") as file:
        content = file.read(_MOST_BYTES)
    if content.startswith((codecs.BOM_UTF16_BE, codecs.BOM_UTF16_LE)):
        return content[: len(content) // 2 * 2].decode("utf-16", "surrogatepass").partition("\0")[0]
    return content.decode("utf-8-sig", "replace").partition("\0")[0]
